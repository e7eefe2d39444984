"""What the ready problems read from a networkx graph."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import networkx as nx

from capdom.instance import Node, Quantity
from capdom.quantity import parse_number
from oracles.programs.expressions import refuse


def cost_of(graph: "nx.Graph[Any]") -> dict[Node, Quantity]:
    """Each vertex's `cost`, or 1. A loop or a direction would change what a neighbourhood means."""
    if graph.is_directed() or graph.is_multigraph() or any(v in row for v, row in graph.adjacency()):
        refuse("a ready problem takes a simple undirected graph, with no loops")
    return {v: number_in("cost", values["cost"]) if "cost" in values else 1 for v, values in graph.nodes(data=True)}


def number_in(what: str, value: Any) -> Quantity:
    """A float is the decimal that it prints as, as in any instance."""
    try:
        number = value if type(value) in (int, Fraction) else parse_number(value)
    except ValueError as error:
        refuse(f"{what}: {error}")
    if number < 0:
        refuse(f"{what}: {value} is negative")
    return number


def minimal_separators(graph: "nx.Graph[Any]") -> Iterator[frozenset[Node]]:
    """The minimal sets whose removal parts some two vertices, by the method of Berry, Bordat and Cogis.

    Each is the border of a component that is left when a closed neighbourhood is removed, perhaps with another border.
    """
    near = {v: frozenset(row) for v, row in graph.adjacency()}
    pending, seen = [near[v] | {v} for v in graph], set()
    while pending:
        for border in _borders(near, pending.pop()):
            if border not in seen:
                seen.add(border)
                yield border
                pending += (border | near[v] for v in near if v in border)


def _borders(near: dict[Node, frozenset[Node]], removed: frozenset[Node]) -> Iterator[frozenset[Node]]:
    visited = set(removed)
    for start in (v for v in near if v not in visited):
        component, touched = [start], set[Node]()
        visited.add(start)
        for v in component:
            touched |= near[v]
            component += near[v] - visited
            visited |= near[v]
        yield frozenset(touched & removed)
