"""Drawings without a crossing, of a connected plane graph. `springs.relaxed` makes them even."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.linalg import spsolve

from capdom.drawing.geometry import Indices, Spots, on_a_circle, side
from capdom.instance import Adjacency, Vertex
from capdom.structure import bare_graph
from capdom.structure.plane import Face, faces_of

_SPREADING_ROUNDS = 20  # more make no difference that can be seen
_SPREADING_POWER = 0.3  # of a triangle's area, by which its pull grows in a round; a higher one overshoots
_LEAST_AREA = 1e-11  # of a triangle, as a share of the whole; rounding errors could turn a smaller one over


def outer_faces(rotation: Adjacency) -> Iterator[Face]:
    """The best first. Much room is outside, so it should have many vertices, and those with many edges."""

    def merit(face: Face) -> tuple[int, int]:
        vertices = {v for v, _ in face}
        return len(vertices), sum(len(rotation[v]) for v in vertices)

    yield from sorted(faces_of(rotation), key=merit, reverse=True)


def with_more_outside(neighbours: Adjacency, outside: list[Vertex]) -> tuple[Adjacency, Face]:
    """An embedding and its outer face, which holds `outside` and as many more as can be added one by one.

    Some vertices can share a face exactly if the graph stays planar with an apex that is joined to them.
    """
    graph, apex = bare_graph(neighbours), len(neighbours)
    graph.add_edges_from((apex, v) for v in outside)
    _, embedding = nx.check_planarity(graph)
    is_rigid = sum(map(len, neighbours)) == 2 * (3 * len(neighbours) - 6)  # a triangulation has one embedding
    for v in () if is_rigid else sorted(set(range(apex)) - set(outside)):
        graph.add_edge(apex, v)
        is_planar, wider = nx.check_planarity(graph)
        if is_planar:
            embedding = wider
        else:
            graph.remove_edge(apex, v)
    assert isinstance(embedding, nx.PlanarEmbedding)
    rotation = tuple(tuple(u for u in embedding.neighbors_cw_order(v) if u != apex) for v in range(apex))
    dart = (outside[0], embedding[outside[0]][apex]["ccw"])
    return rotation, next(face for face in faces_of(rotation) if dart in face)


def barycentric(rotation: Adjacency, outer: Face) -> Spots:
    """Tutte's drawing, in which each vertex is at a weighted mean of its neighbours.

    In a triangulation with a convex rim, any positive weights give no crossing (Floater). Equal weights crowd the
    vertices, so each round moves them towards the larger triangles.
    """
    triangles, rim = _triangulated(rotation, outer)
    size = triangles.max() + 1
    corners, across = np.tile(triangles.ravel(), 2), np.hstack([np.roll(triangles, by, 1).ravel() for by in (1, 2)])
    free = np.setdiff1d(np.arange(size), rim)
    spots, pull = np.zeros(size, complex), np.ones(triangles.shape)  # of each triangle on each of its corners
    spots[rim] = on_a_circle(np.arange(len(rim)))
    best, least_share = None, _LEAST_AREA
    for _ in range(_SPREADING_ROUNDS):
        pull /= np.bincount(triangles.ravel(), 2 * pull.ravel())[triangles]
        means = csr_array((np.tile(pull.ravel(), 2), (corners, across)), (size, size))
        system = (means - eye_array(size)).tocsr()[free]
        spots[free] = spsolve(system[:, free].astype(complex), -system[:, rim] @ spots[rim])
        areas = np.abs(side(*spots[triangles.T]))
        if areas.min() > least_share * areas.sum():
            best, least_share = spots[: len(rotation)].copy(), areas.min() / areas.sum()
        pull *= np.maximum(areas / areas.sum(), _LEAST_AREA)[:, None] ** _SPREADING_POWER
    return on_a_grid(rotation) if best is None else best


def _triangulated(rotation: Adjacency, outer: Face) -> tuple[Indices, Indices]:
    """Triangles, and the rim. A face is lined with a ring of new vertices, so it may meet a vertex more than once."""
    triangles: list[tuple[int, ...]] = []
    count, rim = len(rotation), range(0)
    for face in faces_of(rotation):
        is_outer = outer[0] in face
        if len(face) == 3 and not is_outer:
            triangles.append(tuple(v for v, _ in face))
            continue
        ring = range(count, count + len(face))
        count += len(face)
        for place, (v, u) in enumerate(face):
            triangles += (v, u, ring[place]), (ring[place - 1], v, ring[place])
        if is_outer:
            rim = ring
        else:
            triangles += ((ring[place - 1], ring[place], count) for place in range(len(face)))
            count += 1
    return np.array(triangles), np.array(rim)


def on_a_grid(rotation: Adjacency) -> Spots:
    """Chrobak and Payne's drawing. It is lopsided, but in whole numbers, however deeply the triangles are nested."""
    embedding: nx.PlanarEmbedding[Vertex] = nx.PlanarEmbedding()
    embedding.set_data(dict(enumerate(map(list, rotation))))
    found = nx.combinatorial_embedding_to_pos(embedding)
    return np.array([complex(*found[v]) for v in range(len(rotation))])
