"""For a client with nothing in reach: how far its nearest site is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from capdom.errors import OutOfReach
from capdom.formats.pairs import Pairs
from capdom.formats.pairs.rule import transposing
from capdom.formats.pairs.scanning import Scan
from capdom.formats.pairs.values import are_true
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
    least, nearest = _nearest_sites(stranded, can_serve, pairs, found, vertices)
    worst = max(stranded, key=least.item)
    text = f"client {instance.name(worst)} has no site in reach: "
    if worst in nearest:
        site, distance = nearest[worst]
        text += f"its nearest, {instance.name(site)}, is at {distance}"
    else:
        text += "the table gives no distance from it to any site"
    if len(stranded) > 1:
        text += f"; it is the farthest of {counted(len(stranded), 'such client')}"
    if may_be_swapped:
        text += f"; if the rows are the sites, give {transposing()}"
    note = OutOfReach(text)
    note.client = instance.nodes[worst]
    return [note]


def _nearest_sites(
    clients: Sequence[Vertex], can_serve: Sequence[bool], pairs: Pairs, found: Scan, vertices: Numbers
) -> tuple[NDArray[np.float64], dict[Vertex, tuple[Vertex, str]]]:
    """A second pass over the pairs. Each client's least distance; and its site, with that distance as it is written."""
    assert found.distances is not None
    is_wanted, is_site = np.isin(np.arange(len(can_serve)), clients), np.array(can_serve)
    least, nearest = np.full(len(can_serve), np.inf), {}
    for block in pairs.blocks():
        codes = found.ids.codes(block)
        sources, targets = vertices[0].take(codes[:, 0]), vertices[1].take(codes[:, 1])
        for v, u in (sources, targets), (targets, sources):
            if not (is_useful := is_wanted.take(v) & is_site.take(u)).any():
                continue
            floats = found.distances.floats(block)
            rows = np.flatnonzero(is_useful & are_true(pairs, block, found.where) & (floats < least.take(v)))
            np.minimum.at(least, v[rows], floats[rows])
            for row in rows[floats[rows] == least[v[rows]]][::-1].tolist():  # of equals, the first is kept
                nearest[int(v[row])] = int(u[row]), found.distances.exact(block, row)
    return least, nearest
