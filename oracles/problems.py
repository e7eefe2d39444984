"""Ready problems, each typed as a user would type it. See docs/programs.md.

A vertex costs its attribute `cost`, or 1. The variables of the vertices are `program["x"]`, and a row about one vertex
or edge is named after it.
"""

from collections.abc import Hashable, Iterable, Mapping
from math import inf
from typing import Any, TypeAlias

import networkx as nx

from oracles.programs.graphs import cost_of, minimal_separators, number_in
from oracles.programs.program import IntegerProgram

Graph: TypeAlias = "nx.Graph[Any]"


def total_domination(graph: Graph) -> IntegerProgram:
    """Every vertex has a neighbour in the set."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for v, neighbours in graph.adjacency():
        program.require(program.sum([x[u] for u in neighbours]) >= 1, name=v)
    program.minimise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def k_tuple_domination(graph: Graph, k: int) -> IntegerProgram:
    """Every closed neighbourhood has k vertices of the set."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for v in graph:
        program.require(x[v] + program.sum(x[u] for u in graph[v]) >= k, name=v)
    program.minimise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def k_domination(graph: Graph, k: int) -> IntegerProgram:
    """Every vertex outside the set has k neighbours in it."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for v in graph:
        program.require(k * x[v] + program.sum(x[u] for u in graph[v]) >= k, name=v)
    program.minimise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def independent_domination(graph: Graph) -> IntegerProgram:
    """The set dominates, and no two of its vertices are adjacent."""
    program = k_tuple_domination(graph, 1)
    x = program["x"]
    for u, v in graph.edges():
        program.require(x[u] + x[v] <= 1, name=frozenset((u, v)))
    return program


def connected_domination(graph: Graph) -> IntegerProgram:
    """The set dominates and is connected. That is so exactly if it also meets every minimal vertex separator."""
    program = k_tuple_domination(graph, 1)
    x = program["x"]
    for separator in minimal_separators(graph):
        program.require(program.sum(x[v] for v in separator) >= 1, name=separator)
    return program


def distance_domination(graph: Graph, radius: int) -> IntegerProgram:
    """Every vertex is within `radius` edges of the set."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for v in graph:
        near = nx.single_source_shortest_path_length(graph, v, int(number_in("radius", radius)))
        program.require(program.sum(x[u] for u in near) >= 1, name=v)
    program.minimise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def roman_domination(graph: Graph) -> IntegerProgram:
    """Each vertex gets 0, 1 or 2 legions, and one with none has a neighbour with two."""
    program = IntegerProgram()
    one, two = program.variables(graph, upper=1, name="one"), program.variables(graph, upper=1, name="two")
    for v in graph:
        program.require(one[v] + two[v] + program.sum(two[u] for u in graph[v]) >= 1, name=v)
        program.require(one[v] + two[v] <= 1)
    program.copies = {v: one[v] + 2 * two[v] for v in graph}
    program.minimise(program.sum(cost * program.copies[v] for v, cost in cost_of(graph).items()))
    return program


def vertex_cover(graph: Graph) -> IntegerProgram:
    """Every edge has an end in the set."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for u, v in graph.edges():
        program.require(x[u] + x[v] >= 1, name=frozenset((u, v)))
    program.minimise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def capacitated_vertex_cover(graph: Graph) -> IntegerProgram:
    """Each edge is given to one end, and each copy of a vertex holds `capacity` edges, up to its `max_copies`."""
    program, costs = IntegerProgram(), cost_of(graph)
    x = program.variables(graph, upper=dict(graph.nodes(data="max_copies", default=inf)))
    holds = program.variables([(v, u) for v in graph for u in graph[v]], upper=1, name="holds")  # v has the edge to u
    for u, v in graph.edges():
        program.require(holds[u, v] + holds[v, u] >= 1, name=frozenset((u, v)))
    for v, values in graph.nodes(data=True):
        if (capacity := values.get("capacity", inf)) != inf:
            program.require(
                number_in("capacity", capacity) * x[v] >= program.sum(holds[v, u] for u in graph[v]), name=v
            )
        for u in graph[v]:
            program.require(x[v] >= holds[v, u])
        program.require(x[v] >= values.get("min_copies", 0))
    program.minimise(program.sum(cost * x[v] for v, cost in costs.items()))
    return program


def independent_set(graph: Graph) -> IntegerProgram:
    """No two vertices of the set are adjacent, and their cost is as large as can be."""
    program = IntegerProgram()
    x = program.variables(graph, upper=1)
    for u, v in graph.edges():
        program.require(x[u] + x[v] <= 1, name=frozenset((u, v)))
    program.maximise(program.sum(cost * x[v] for v, cost in cost_of(graph).items()))
    return program


def set_cover(sets: Mapping[Any, Iterable[Hashable]], costs: Mapping[Any, Any] | None = None) -> IntegerProgram:
    """Every element of any of the sets is in a chosen one."""
    program = IntegerProgram()
    x = program.variables(sets, upper=1)
    holders: dict[Hashable, dict[Any, None]] = {}
    for key, elements in sets.items():
        for element in elements:
            holders.setdefault(element, {})[key] = None
    for element, keys in holders.items():
        program.require(program.sum(x[key] for key in keys) >= 1, name=element)
    program.minimise(program.sum((1 if costs is None else number_in("cost", costs[key])) * x[key] for key in sets))
    return program
