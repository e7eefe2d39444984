"""Distances and crossings in a drawing. A point is a complex number, and an edge a row of two vertices."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Spots: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]
Reals: TypeAlias = NDArray[np.float64]


def as_spots(points: Reals) -> Spots:
    return np.asarray(points @ (1, 1j), complex)


def foot(points: Spots, starts: Spots, ends: Spots) -> tuple[Reals, Spots]:
    """The nearest place on each segment, from 0 at its start to 1 at its end, and the way from there to the point."""
    along = ends - starts
    place = np.clip(((points - starts) / along).real, 0, 1)
    return place, points - starts - place * along


def gaps(spots: Spots, edges: Indices) -> Reals:
    """The distance from each vertex to each edge; infinite for its own edges."""
    distances = np.abs(foot(spots[:, None], *spots[edges.T])[1])
    distances[edges.T, np.arange(len(edges))] = np.inf
    return distances


def side(points: Spots | complex, starts: Spots | complex, ends: Spots) -> Reals:
    """Twice the triangle's area: positive to the left of the line, and negative to its right."""
    return np.asarray(((points - starts) * np.conj(ends - starts)).imag)


def has_a_crossing(spots: Spots, edges: Indices) -> bool:
    starts, ends = spots[edges.T]
    sides = side(spots, starts[:, None], ends[:, None])  # of each edge, for each vertex
    sides[np.arange(len(edges)), edges.T] = 0
    separates = sides[:, edges[:, 0]] * sides[:, edges[:, 1]] < 0
    return bool((separates & separates.T).any())


def with_unit_edges(spots: Spots, edges: Indices) -> Spots:
    return np.asarray(spots / (np.abs(spots[edges[:, 0]] - spots[edges[:, 1]]).mean() or 1))


def on_a_circle(order: Indices) -> Spots:
    """Counter-clockwise from the top, with neighbours in the order about 1 apart."""
    turns = np.argsort(order) / len(order)
    return np.asarray(1j * np.exp(2j * np.pi * turns) * len(order) / (2 * np.pi))
