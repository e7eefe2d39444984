"""The trusted rule for "there is no plan" (Hall's condition). Like checker.py, it uses the standard library alone.

If some clients need more than all the sites in their reach may hold, no plan serves them.
If demand is inseparable, the same is true of one client that needs more than any single site in its reach may hold.
"""

from collections.abc import Iterable
from typing import NamedTuple

from capdom.instance import Instance, Quantity, Vertex


class Totals(NamedTuple):
    demand: Quantity
    sites: list[Vertex]  # those in reach that may hold anything
    capacity: Quantity | None  # the most that they can give these clients; None if that is unlimited

    @property
    def is_short(self) -> bool:
        return self.capacity is not None and self.demand > self.capacity


def totals_for(instance: Instance, clients: Iterable[Vertex]) -> Totals:
    """A client that is named twice counts once."""
    distinct = set(clients)
    demand = sum(instance.demand[v] for v in distinct)
    sites = sorted({u for v in distinct for u in instance.closed_neighbours(v) if instance.can_serve(u)})
    rooms: list[Quantity] = []
    for u in sites:
        each, (_, most) = instance.capacity[u], instance.allowed(u)
        if each is None or most is None:
            return Totals(demand, sites, None)
        rooms.append(each * most)
    if needs_one_site(instance, distinct):
        return Totals(demand, sites, max(rooms, default=0))
    return Totals(demand, sites, sum(rooms))


def needs_one_site(instance: Instance, clients: Iterable[Vertex]) -> bool:
    """Whether all their demand must go to a single site."""
    return instance.inseparable and len(set(clients)) == 1
