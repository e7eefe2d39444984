"""An optimum that is known by construction. It travels as pairs (centre, private vertex), and is checked before use."""

from collections.abc import Sequence
from dataclasses import replace

from capdom.instance import Instance, Vertex
from capdom.solution import Solution

KEY = "planted"
"""Under `graph.finding`. The pairs are places in the list of nodes."""


def with_planted(instance: Instance, pairs: Sequence[tuple[Vertex, Vertex]]) -> Instance:
    """In dominating set, each centre swaps costs with the cheapest server of its private vertex."""
    if set(instance.demand) != {1} or set(instance.capacity) != {None}:
        return instance
    cost = list(instance.cost)
    for centre, private in pairs:
        cheapest = min(instance.closed_neighbours(private), key=cost.__getitem__)
        cost[centre], cost[cheapest] = cost[cheapest], cost[centre]
    return replace(instance, cost=tuple(cost), finding={KEY: [list(pair) for pair in sorted(pairs)]})


def planted_solution(instance: Instance, pairs: object) -> Solution | None:
    """The centres, with the prices that prove them optimal unless the instance has changed since."""
    places = instance.vertices
    if not isinstance(pairs, list) or not all(
        isinstance(pair, list) and len(pair) == 2 and all(type(v) is int and v in places for v in pair)
        for pair in pairs
    ):
        return None
    nodes = instance.nodes
    return Solution(
        copies={nodes[centre]: 1 for centre, _ in pairs},
        dual={nodes[private]: instance.cost[centre] for centre, private in pairs},
    )
