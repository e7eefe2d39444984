"""The families of graphs: how each is grown, and the class that shrinking and mutation must stay in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import networkx as nx

from capdom.errors import InputError
from capdom.instance import Instance
from capdom.structure import bare_graph
from capdom.structure.circle import circle_of
from capdom.structure.plane import embed, levels_of
from fuzz.instances import growth, hard_graphs
from fuzz.instances.growth import Shape, Step

Grower: TypeAlias = Callable[[Sequence[Step]], Shape]


@dataclass(frozen=True)
class Family:
    grow: Grower
    contains: Callable[[Instance], bool]
    thinned: bool = False  # edges are dropped, which makes cut vertices and components
    always_connected: bool = False
    only_induced: bool = False  # `contains` cannot tell, so no change may be made to the edges


def _graph(instance: Instance) -> "nx.Graph[Any]":
    return bare_graph(instance.neighbours)


def _is_outerplanar(instance: Instance) -> bool:
    return circle_of(instance) is not None


def _is_planar(instance: Instance) -> bool:
    return _is_outerplanar(instance) or nx.is_planar(_graph(instance))


def _is_cactus(instance: Instance) -> bool:
    graph = _graph(instance)
    blocks = map(graph.subgraph, nx.biconnected_components(graph))
    return nx.is_connected(graph) and all(block.number_of_edges() <= len(block) for block in blocks)


def _is_connected(instance: Instance) -> bool:
    return nx.is_connected(_graph(instance))


def _is_cubic(instance: Instance) -> bool:
    degrees, size = sorted(map(len, instance.neighbours)), len(instance.nodes)
    return _is_connected(instance) and degrees == ([size - 1] * size if size < 4 else [3 - size % 2, *[3] * (size - 1)])


def _is_any(_: Instance) -> bool:
    return True


def _has_levels(count: int, instance: Instance) -> bool:
    embedding = embed(instance)
    return embedding is not None and max(levels_of(embedding).level) < count


def _same_as(grow: Grower) -> Family:
    """A family with one graph for each size, or (for grids) a few."""

    def contains(instance: Instance) -> bool:
        shapes = (grow([Step(0, how, 0)] * len(instance.nodes)) for how in range(3))
        return len(instance.nodes) == 1 or any(nx.is_isomorphic(_graph(instance), nx.Graph(s.edges)) for s in shapes)

    return Family(grow, contains)


def _k_outerplanar(count: int) -> Family:
    return Family(partial(growth.rings, count=count), partial(_has_levels, count), thinned=True, always_connected=True)


FOR_CLAIMS = {
    "tree": Family(growth.tree, lambda one: nx.is_tree(_graph(one))),
    "forest": Family(growth.tree, lambda one: nx.is_forest(_graph(one)), thinned=True),
    "cactus": Family(growth.cactus, _is_cactus),
    "outerplanar": Family(growth.maximal_outerplanar, _is_outerplanar, thinned=True),
    "maximal-outerplanar": Family(
        growth.maximal_outerplanar, lambda one: one.edge_count >= 2 * len(one.nodes) - 3 and _is_outerplanar(one)
    ),
    "k-outerplanar": _k_outerplanar(3),
    "planar": Family(growth.triangulation, _is_planar, thinned=True),
    "triangulation": Family(
        growth.triangulation,
        lambda one: one.edge_count >= max(3 * len(one.nodes) - 6, len(one.nodes) - 1) and _is_planar(one),
    ),
    "hub": Family(growth.hub, _is_planar, thinned=True),
    "grid": _same_as(growth.grid),
    "fan": _same_as(growth.fan),
    "wheel": _same_as(growth.wheel),
    "star": _same_as(growth.star),
    "path": _same_as(growth.path),
    "general": Family(growth.sparse, _is_any, thinned=True),
}
FOR_SOLVERS = {
    "twins": Family(hard_graphs.twins, _is_any),
    "nested": Family(hard_graphs.nested, _is_any),
    "pendants": Family(hard_graphs.pendants, _is_planar, thinned=True),
    "glued": Family(hard_graphs.glued, _is_any),
    "dense": Family(hard_graphs.dense, _is_any),
    "unit-disk": Family(hard_graphs.unit_disk, _is_connected, only_induced=True),
    "cubic": Family(hard_graphs.cubic, _is_cubic),
    "planted": Family(hard_graphs.planted, _is_any),
}
FAMILIES = FOR_CLAIMS | FOR_SOLVERS


def family_named(name: str) -> Family:
    """A name in FAMILIES, or `2-outerplanar`, `5-outerplanar` and so on. `k-outerplanar` means k = 3."""
    count, _, kind = name.partition("-")
    if kind == "outerplanar" and count.isdecimal() and len(count) < 9 and int(count) >= 1:
        return _k_outerplanar(int(count))
    if name not in FAMILIES:
        raise InputError(f"unknown family {name!r}: choose from {', '.join(FAMILIES)}, or one such as 2-outerplanar")
    return FAMILIES[name]
