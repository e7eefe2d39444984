"""For a client with nothing in reach: how far its nearest site is."""

from collections.abc import Sequence
from math import inf

import numpy as np

from capdom.errors import OutOfReach
from capdom.formats.pairs.scanning import Numbers, Pairs, Scan
from capdom.formats.pairs.values import are_true
from capdom.formats.tables.blocks import Block
from capdom.instance import Instance, Vertex
from capdom.wording import counted


def out_of_reach(instance: Instance, pairs: Pairs, found: Scan, vertices: Numbers) -> list[str]:
    """A note on the client that is worst off, if any is. `vertices` holds each code's vertex, for each side."""
    can_serve = [instance.can_serve(u) for u in instance.vertices]
    stranded = [
        v
        for v, row in enumerate(instance.neighbours)
        if instance.demand[v] and not can_serve[v] and not any(can_serve[u] for u in row)
    ]
    if not stranded or not any(can_serve):
        return []
    nearest = _nearest_sites(stranded, can_serve, pairs, found, vertices)
    worst = max(stranded, key=lambda v: nearest[v][0] if v in nearest else inf)
    text = f"client {instance.name(worst)} has no site in reach: "
    if worst in nearest:
        _, site, distance = nearest[worst]
        text += f"its nearest, {instance.name(site)}, is at {distance}"
    else:
        text += "the table gives no distance from it to any site"
    if len(stranded) > 1:
        text += f"; it is the farthest of {counted(len(stranded), 'such client')}"
    note = OutOfReach(text)
    note.client = instance.nodes[worst]
    return [note]


def _nearest_sites(
    clients: Sequence[Vertex], can_serve: Sequence[bool], pairs: Pairs, found: Scan, vertices: Numbers
) -> dict[Vertex, tuple[float, Vertex, str]]:
    """A second pass, since the first kept none of these rows. The text is the exact distance."""
    assert found.distances is not None
    is_wanted, is_site = np.isin(np.arange(len(can_serve)), clients), np.array(can_serve)
    texts = [{found.ids.texts[code] for code in np.flatnonzero(np.isin(side, clients))} for side in vertices]
    nearest: dict[Vertex, tuple[float, Vertex, str]] = {}
    for block in pairs.blocks():
        if all(not ids or ids.isdisjoint(column) for ids, column in zip(texts, block.columns, strict=False)):
            continue
        codes = found.ids.codes(block)
        sources, targets = vertices[0][codes[:, 0]], vertices[1][codes[:, 1]]
        for v, u in (sources, targets), (targets, sources):
            is_useful = is_wanted[v] & is_site[u]
            if found.where is not None:
                is_useful &= are_true(block, found.where, pairs.header[found.where], pairs.name)
            rows = np.flatnonzero(is_useful)
            floats, exact = found.distances.rounded(_part(block, rows.tolist()))
            order = np.argsort(floats, kind="stable")
            for at in order[np.unique(v[rows][order], return_index=True)[1]].tolist():
                client = int(v[rows[at]])
                if floats[at] < (nearest[client][0] if client in nearest else inf):
                    nearest[client] = float(floats[at]), int(u[rows[at]]), exact[at]
    return nearest


def _part(block: Block, rows: Sequence[int]) -> Block:
    return Block([block.lines[row] for row in rows], [[column[row] for row in rows] for column in block.columns])
