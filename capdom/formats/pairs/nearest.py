"""For a client with nothing in reach: how far its nearest site is."""

from collections.abc import Sequence
from math import inf

import numpy as np

from capdom.errors import OutOfReach
from capdom.formats.pairs.rule import transposing
from capdom.formats.pairs.scanning import Pairs, Scan
from capdom.formats.pairs.values import Near, Nearest, are_true
from capdom.formats.tables.cells import Numbers
from capdom.instance import Instance, Vertex
from capdom.wording import counted


def out_of_reach(
    instance: Instance, pairs: Pairs, found: Scan, vertices: Numbers, *, may_be_swapped: bool
) -> list[str]:
    """A note on the client that is worst off, if any is. `vertices` holds each code's vertex, for each side."""
    can_serve = [instance.can_serve(u) for u in instance.vertices]
    stranded = [
        v
        for v, row in enumerate(instance.neighbours)
        if instance.demand[v] and not can_serve[v] and not any(can_serve[u] for u in row)
    ]
    if not stranded or not any(can_serve):
        return []
    sources, targets = (vertices[side][found.side(side)].tolist() for side in (0, 1))
    if found.nearest.by_source and all(can_serve[u] for u in targets) and len(set(sources)) == len(sources):
        nearest = {
            int(vertices[0, code]): near._replace(target=int(vertices[1, near.target]))
            for code, near in found.nearest.by_source.items()
        }
    else:  # the scan did not know which places are sites
        nearest = _in_a_second_pass(stranded, can_serve, pairs, found, vertices)

    worst = max(stranded, key=lambda v: nearest[v].distance if v in nearest else inf)
    text = f"client {instance.name(worst)} has no site in reach: "
    if worst in nearest:
        text += f"its nearest, {instance.name(nearest[worst].target)}, is at {nearest[worst].text}"
    else:
        text += "the table gives no distance from it to any site"
    if len(stranded) > 1:
        text += f"; it is the farthest of {counted(len(stranded), 'such client')}"
    if may_be_swapped:
        text += f"; if the rows are the sites, give {transposing()}"
    note = OutOfReach(text)
    note.client = instance.nodes[worst]
    return [note]


def _in_a_second_pass(
    clients: Sequence[Vertex], can_serve: Sequence[bool], pairs: Pairs, found: Scan, vertices: Numbers
) -> dict[Vertex, Near]:
    assert found.distances is not None
    is_wanted, is_site = np.isin(np.arange(len(can_serve)), clients), np.array(can_serve)
    nearest = Nearest()
    for block in pairs.blocks():
        codes = found.ids.codes(block)
        sources, targets = vertices[0].take(codes[:, 0]), vertices[1].take(codes[:, 1])
        for v, u in (sources, targets), (targets, sources):
            if (is_useful := is_wanted.take(v) & is_site.take(u)).any():
                if found.where is not None:
                    is_useful &= are_true(block, found.where, pairs.header[found.where], pairs.name)
                nearest.add(v, u, np.where(is_useful, found.distances.floats(block), inf), block, found.distances)
    return nearest.by_source
