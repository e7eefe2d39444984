"""An instance with two sides: clients that cannot serve, and sites that have no demand."""

from collections.abc import Mapping
from math import inf

from capdom.formats.building import adjacency, within_limit
from capdom.formats.ids import one_spelling
from capdom.formats.notes import Caution
from capdom.formats.tables.cells import Numbers
from capdom.instance import ANY_NUMBER, Instance, as_limits
from capdom.wording import counted

KINDS = ("client", "site")
FIXED: tuple[Mapping[str, float], ...] = (
    {"cost": 0, "capacity": 0, "min_copies": 0, "max_copies": inf},
    {"demand": 0},
)


def joined(clients: Instance, sites: Instance, ends: Numbers, name: str) -> Instance:
    sides = dict(zip(KINDS, (clients, sites), strict=True))
    nodes = clients.nodes + sites.nodes
    notes = [f"{counted(len(clients.nodes), 'client')} and {counted(len(sites.nodes), 'site')}"]
    notes += (type(note)(f"{kind}s: {note}") for kind, part in sides.items() for note in part.notes)
    if {one_spelling(str(node)) for node in clients.nodes} & {one_spelling(str(node)) for node in sites.nodes}:
        nodes = tuple(f"{kind}:{node}" for kind, part in sides.items() for node in part.nodes)
        notes.append(Caution("a client and a site have the same id, so all ids start with 'client:' or 'site:'"))
    neighbours, _ = adjacency(within_limit(len(nodes), name), ends)
    if repeats := len(ends) - sum(map(len, neighbours)) // 2:
        notes.append(Caution(f"dropped {counted(repeats, 'repeated edge')}"))
    return Instance(
        nodes=nodes,
        cost=clients.cost + sites.cost,
        capacity=clients.capacity + sites.capacity,
        demand=clients.demand + sites.demand,
        neighbours=neighbours,
        coordinates=clients.coordinates + sites.coordinates if clients.coordinates and sites.coordinates else None,
        limits=as_limits((ANY_NUMBER,) * len(clients.nodes) + sites.limits),
        notes=tuple(notes),
    )
