"""Where each vertex goes, when the input does not say."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import sqrt
from typing import TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from capdom.drawing import planar, trees
from capdom.drawing.geometry import Indices, Spots, gaps, has_a_crossing, on_a_circle, with_unit_edges
from capdom.drawing.springs import SPRINGS_UP_TO, by_distances, relaxed
from capdom.instance import Adjacency, Instance, Vertex
from capdom.structure import bare_graph
from capdom.structure.circle import circle_order
from capdom.structure.plane import Embedding, embed

Points: TypeAlias = NDArray[np.float64]

_PLANAR_UP_TO = 20_000  # vertices; the edges of more cannot be told apart
_SEARCHED_UP_TO = 40  # vertices; up to here, several drawings are compared
_OUTER_FACES = 3  # that are compared
_ROOMY = 0.4  # mean edge lengths between a vertex and an edge; a drawing with that much needs no rival
_WIDEST_HANGING = 16  # vertices side by side; a wider tree is spread round its centre
_DENSE = 0.6  # the share of all pairs that are edges, from which only a circle leaves room for the labels


def positions(instance: Instance, *, as_springs: bool = False) -> Points:
    """The instance's own x and y; else each component on its own, packed in rows.

    A planar component has no crossing. `as_springs` instead draws each by its distances alone.
    """
    if instance.coordinates is not None and not as_springs:
        given = np.array(instance.coordinates)
        return np.asarray(given / (np.abs(given).max() or 1))
    graph = bare_graph(instance.neighbours)
    parts = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    pinned = embed(instance) if instance.pins.outer_face and len(graph) <= _PLANAR_UP_TO else None
    components = (_component(instance, part, pinned, as_springs=as_springs) for part in parts)
    drawn = list(map(_as_points, components))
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


def round_a_circle(places: Sequence[int]) -> Points:
    """Counter-clockwise from the top of the unit circle."""
    return _as_points(on_a_circle(np.argsort(places)) * 2 * np.pi / max(1, len(places)))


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


def _as_points(spots: Spots) -> Points:
    return np.column_stack([spots.real, spots.imag])


def _component(instance: Instance, part: list[Vertex], pinned: Embedding | None, *, as_springs: bool) -> Spots:
    """With edges about 1 long."""
    if len(part) <= 2:
        return np.arange(len(part), dtype=complex)
    place = {v: number for number, v in enumerate(part)}

    def renumbered(rows: Adjacency) -> Adjacency:
        return tuple(tuple(place[u] for u in rows[v]) for v in part)

    neighbours = renumbered(instance.neighbours)
    edges = np.array([(v, u) for v, row in enumerate(neighbours) for u in row if v < u])
    if as_springs or len(part) > _PLANAR_UP_TO:
        return by_distances(len(part), edges)
    if len(edges) == len(part) - 1:
        return _tree(neighbours, edges)
    if (order := circle_order(neighbours)) is not None:
        return _finished(on_a_circle(np.array(order)), edges)
    if pinned is not None:
        outer = next(face for face in pinned.outer_faces if face[0][0] in place)
        outer = tuple((place[v], place[u]) for v, u in outer)
        return _finished(planar.barycentric(renumbered(pinned.rotation), outer), edges)
    _, embedding = nx.check_planarity(bare_graph(neighbours))
    if not isinstance(embedding, nx.PlanarEmbedding):
        return _with_crossings(len(part), edges)
    rotation = tuple(tuple(embedding.neighbors_cw_order(v)) for v in range(len(part)))
    return _roomiest(_planar_starts(rotation, edges), edges)


def _tree(neighbours: Adjacency, edges: Indices) -> Spots:
    tree = bare_graph(neighbours)
    if max(map(len, neighbours)) == 2:
        return trees.in_bends(tree)
    hanging = trees.hanging(tree)
    if np.ptp(hanging.real) < _WIDEST_HANGING or len(tree) > SPRINGS_UP_TO:
        return hanging
    return _finished(on_a_circle(np.array(circle_order(neighbours))), edges)


def _planar_starts(rotation: Adjacency, edges: Indices) -> Iterator[Spots]:
    """Springs come first, since they show a grid or a wheel best."""
    if len(rotation) <= SPRINGS_UP_TO and not has_a_crossing(springs := by_distances(len(rotation), edges), edges):
        yield springs
    faces = planar.outer_faces(rotation)
    if len(rotation) > _SEARCHED_UP_TO:
        yield planar.barycentric(rotation, next(faces))
        yield planar.on_a_grid(rotation)
        return
    for face in islice(faces, _OUTER_FACES):
        yield planar.barycentric(*planar.with_more_outside(rotation, [v for v, _ in face]))


def _roomiest(starts: Iterator[Spots], edges: Indices) -> Spots:
    best = _finished(next(starts), edges)
    while len(best) <= SPRINGS_UP_TO and _room(best, edges) < _ROOMY and (start := next(starts, None)) is not None:
        best = max(best, _finished(start, edges), key=lambda spots: _room(spots, edges))
    return best


def _room(spots: Spots, edges: Indices) -> float:
    return float(gaps(with_unit_edges(spots, edges), edges).min())


def _with_crossings(size: int, edges: Indices) -> Spots:
    spots = by_distances(size, edges)
    if len(edges) >= _DENSE * size * (size - 1) / 2:
        return on_a_circle(np.argsort(np.angle(spots - spots.mean())))
    return _finished(spots, edges) if size <= _SEARCHED_UP_TO else spots


def _finished(spots: Spots, edges: Indices) -> Spots:
    """Relaxed, and turned so that an edge is level and the picture is as low as it can be."""
    if len(spots) > SPRINGS_UP_TO:
        return with_unit_edges(spots, edges)
    spots = relaxed(spots, edges)
    along = spots[edges[:, 0]] - spots[edges[:, 1]]
    turned = spots * (np.abs(along) / along)[:, None]
    lowest: Spots = turned[np.ptp(turned.imag, axis=1).argmin()]
    is_top_heavy = lowest.imag.mean() > (lowest.imag.min() + lowest.imag.max()) / 2
    return -lowest if is_top_heavy else lowest
