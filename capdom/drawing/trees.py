"""A tree, hanging from its centre."""

from math import sqrt

import networkx as nx
import numpy as np

from capdom.drawing.geometry import Spots
from capdom.instance import Vertex

_LONGEST_ROW = 12  # vertices of a path; a longer one is bent
_FLATTEST = 0.4  # the least height of a wide tree, as a share of its width


def in_bends(path: "nx.Graph[Vertex]") -> Spots:
    """From left to right, and back again in the next row."""
    end = min(path, key=lambda v: len(path[v]))
    length = max(_LONGEST_ROW, round(sqrt(len(path))))
    row, column = np.divmod(np.argsort(list(nx.dfs_preorder_nodes(path, end))), length)
    return np.asarray(np.where(row % 2, length - 1 - column, column) - 1j * row)


def hanging(tree: "nx.Graph[Vertex]") -> Spots:
    """A row for each depth. Each subtree is as far left as its siblings allow, and a parent is above the middle."""
    root = _centre(tree)
    children_of = dict(nx.bfs_successors(tree, root))  # from the top
    shift = np.zeros(len(tree))  # from the parent
    outlines: dict[Vertex, list[tuple[float, float]]] = {}  # of a subtree: its left and right end in each row
    for v, children in reversed(children_of.items()):
        rows: list[tuple[float, float]] = []
        for child in children:
            own = outlines.pop(child, [(0, 0)])
            shift[child] = max((right - left + 1 for (_, right), (left, _) in zip(rows, own, strict=False)), default=0)
            moved = [(left + shift[child], right + shift[child]) for left, right in own]
            joined = [(left, right) for (left, _), (_, right) in zip(rows, moved, strict=False)]
            rows = joined + rows[len(joined) :] + moved[len(joined) :]
        middle = shift[children[-1]] / 2
        shift[children] -= middle
        outlines[v] = [(0, 0), *((left - middle, right - middle) for left, right in rows)]

    spots = np.zeros(len(tree), complex)
    for v, children in children_of.items():
        spots[children] = spots[v] + shift[children] - 1j
    row_height = max(1, _FLATTEST * np.ptp(spots.real) / np.ptp(spots.imag))
    return np.asarray(spots.real + 1j * row_height * spots.imag)


def _centre(tree: "nx.Graph[Vertex]") -> Vertex:
    """The middle of a longest path."""
    end = list(nx.single_source_shortest_path_length(tree, 0))[-1]
    other_end = list(nx.single_source_shortest_path_length(tree, end))[-1]
    path: list[Vertex] = nx.shortest_path(tree, end, other_end)
    return max(path[(len(path) - 1) // 2], path[len(path) // 2], key=lambda v: len(tree[v]))
