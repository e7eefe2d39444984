"""Where each vertex goes, when the input does not say."""

from collections.abc import Sequence
from math import sqrt
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from capdom.instance import Instance, Vertex
from capdom.structure import bare_graph

Points: TypeAlias = NDArray[np.float64]

_REFINED_UP_TO = 400  # vertices in a component
_PIVOTS = 30


def positions(instance: Instance) -> Points:
    """The instance's own x and y; else each component drawn by its distances, packed in rows."""
    if instance.coordinates is not None:
        given = np.array(instance.coordinates)
        return np.asarray(given / (np.abs(given).max() or 1))
    graph = bare_graph(instance.neighbours)
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    drawn = [_component(graph, part) for part in parts]
    sizes = [np.ptp(points, axis=0) + 1 for points in drawn]
    width = max([1.3 * sqrt(sum(size.prod() for size in sizes)), *(size[0] for size in sizes)])
    placed = np.zeros((len(graph), 2))
    x = y = row_height = 0.0
    for part, points, size in zip(parts, drawn, sizes, strict=True):
        if x + size[0] > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        placed[part] = points - points.min(axis=0) + (x, y - size[1])
        x, row_height = x + size[0], max(row_height, size[1])
    return placed


def in_rows(layers: Sequence[Sequence[Vertex]]) -> Points:
    """Each layer on a line of its own, evenly spaced between 0 and 1."""
    points = np.zeros((sum(map(len, layers)), 2))
    for depth, layer in enumerate(layers):
        points[list(layer)] = [((place + 0.5) / len(layer), -depth) for place in range(len(layer))]
    return points


def spaced(points: Points, spacing: float, longest_side: float) -> Points:
    """From (0, 0), with neighbouring points about `spacing` apart, as far as the longest side allows."""
    if not len(points):
        return points
    points = points - points.min(axis=0)
    distinct = np.unique(points, axis=0)
    if len(distinct) == 1:
        return np.asarray(points)
    nearest = np.median(KDTree(distinct).query(distinct, 2)[0][:, 1])
    return np.asarray(points / max(nearest / spacing, points.max() / longest_side))


def _component(graph: "nx.Graph[Vertex]", part: list[Vertex]) -> Points:
    """With edges about 1 long: pivot MDS, refined by Kamada and Kawai's springs where that is quick."""
    if len(part) <= 2:
        return np.array([(float(place), 0.0) for place in range(len(part))])
    component = graph.subgraph(part)
    matrix = nx.to_scipy_sparse_array(component, part)
    matrix.indices, matrix.indptr = (one.astype(np.int32) for one in (matrix.indices, matrix.indptr))  # for scipy 1.13
    distances = [shortest_path(matrix, unweighted=True, indices=0)]
    while len(distances) < min(_PIVOTS, len(part)):
        distances.append(shortest_path(matrix, unweighted=True, indices=int(np.min(distances, axis=0).argmax())))
    squared = np.square(distances).T
    left, weights, _ = np.linalg.svd(squared - squared.mean(0) - squared.mean(1)[:, None] + squared.mean(), False)
    points: Points = left[:, :2] * np.sqrt(weights[:2])
    rows, columns = matrix.nonzero()

    def with_unit_edges(points: Points) -> Points:
        return np.asarray(points / (np.linalg.norm(points[rows] - points[columns], axis=1).mean() or 1))

    # Twins have the same distances, so they would stay on one spot.
    points = with_unit_edges(points) + np.random.default_rng(0).uniform(-0.3, 0.3, points.shape)
    if len(part) <= _REFINED_UP_TO:
        refined = nx.kamada_kawai_layout(component, pos=dict(zip(part, points, strict=True)))
        points = with_unit_edges(np.array([refined[v] for v in part]))
    return np.asarray(points)
