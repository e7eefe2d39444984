"""Layouts in which the distance between two vertices is about that in the graph. Each graph here is connected."""

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from capdom.drawing.geometry import Indices, Reals, Spots, as_spots, foot, gaps, with_unit_edges

SPRINGS_UP_TO = 400  # vertices; the work is quadratic

_PIVOTS = 30  # vertices whose distances stand for those of all
_CLEARANCE = 0.6  # edge lengths; an edge pushes away a vertex that is nearer
_PUSH = 3.0  # its strength, where that between two vertices is 1
_MOMENTUM = 0.88  # the share of its last move that a vertex keeps
_LONGEST_MOVE = 0.08  # edge lengths
_SAFE_SHARE = 0.4  # of a gap, that each side may move; below a half, the two cannot meet
_ROUNDS, _MOVES_A_ROUND = 20, 8  # each round looks anew for the edges near a vertex
_AT_REST = 0.02  # the share of its longest safe move, below which a vertex has settled


def by_distances(size: int, edges: Indices) -> Spots:
    """Pivot MDS, refined by Kamada and Kawai's springs where that is quick. Edges may cross."""
    matrix = _matrix(size, edges)
    distances = [shortest_path(matrix, unweighted=True, indices=0)]
    while len(distances) < min(_PIVOTS, size):
        distances.append(shortest_path(matrix, unweighted=True, indices=int(np.min(distances, axis=0).argmax())))
    squared = np.square(distances).T
    left, weights, _ = np.linalg.svd(squared - squared.mean(0) - squared.mean(1)[:, None] + squared.mean(), False)
    spots = with_unit_edges(as_spots(left[:, :2] * np.sqrt(weights[:2])), edges)

    # Twins have the same distances, so they would stay on one spot.
    spots += as_spots(np.random.default_rng(0).uniform(-0.3, 0.3, (size, 2)))
    if size > SPRINGS_UP_TO:
        return spots
    start = {v: (spot.real, spot.imag) for v, spot in enumerate(spots)}
    refined = nx.kamada_kawai_layout(nx.Graph(edges.tolist()), pos=start)
    return with_unit_edges(np.array([complex(*refined[v]) for v in range(size)]), edges)


def relaxed(spots: Spots, edges: Indices) -> Spots:
    """Evenly spaced, and with no vertex near an edge.

    No vertex passes through an edge on the way, as in Bertault's PrEd. So the crossings and the faces stay as they are.
    """
    wanted = shortest_path(_matrix(len(spots), edges), unweighted=True)
    np.fill_diagonal(wanted, np.inf)
    spots = spots * len(spots) * (len(spots) - 1) / (np.abs(spots[:, None] - spots) / wanted).sum()
    move = np.zeros_like(spots)
    for _ in range(_ROUNDS):
        vertices, near = np.nonzero(gaps(spots, edges) < _CLEARANCE + 2 * _MOVES_A_ROUND * _LONGEST_MOVE)
        triples = np.vstack([vertices, edges[near].T])
        for _ in range(_MOVES_A_ROUND):
            pull, pull_stiffness = _between_vertices(spots, wanted)
            push, push_stiffness, room = _from_edges(spots, triples)
            move = _MOMENTUM * move + (pull + push) / (pull_stiffness + push_stiffness)
            move *= room / np.maximum(room, np.abs(move))
            spots = spots + move
        if (np.abs(move) < _AT_REST * room).all():
            break
    return spots


def _between_vertices(spots: Spots, wanted: Reals) -> tuple[Spots, Reals]:
    """Forces and their slopes. A spring pulls no harder as it gets longer, since a planar drawing needs long edges."""
    away = spots[:, None] - spots
    inverse = 1 / (np.abs(away) + np.diag(np.full(len(spots), np.inf)))
    force = (away * (inverse * (inverse - 1 / wanted))).sum(axis=1)
    return force, (inverse * np.maximum(inverse, 1 / wanted)).sum(axis=1)


def _from_edges(spots: Spots, triples: Indices) -> tuple[Spots, Reals, Reals]:
    """Forces, their slopes, and how far each vertex may move. A column is a vertex and the two ends of an edge."""
    place, away = foot(*spots[triples])
    gap = np.abs(away)
    shares = np.array([np.ones_like(place), place - 1, -place])
    force, stiffness, room = np.zeros_like(spots), np.zeros(len(spots)), np.full(len(spots), _LONGEST_MOVE)
    everyone = triples.ravel()
    np.add.at(force, everyone, (shares * (_PUSH * away / gap * np.maximum(0, 1 / gap - 1 / _CLEARANCE))).ravel())
    np.add.at(stiffness, everyone, (np.abs(shares) * (_PUSH * (gap < _CLEARANCE) / gap**2)).ravel())
    np.minimum.at(room, everyone, np.tile(_SAFE_SHARE * gap, 3))
    return force, stiffness, room


def _matrix(size: int, edges: Indices) -> csr_array:
    arcs = np.vstack([edges, edges[:, ::-1]]).astype(np.int32)  # scipy 1.13 takes no wider index
    return csr_array((np.ones(len(arcs)), tuple(arcs.T)), (size, size))
