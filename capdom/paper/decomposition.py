"""The decomposition of section 3.1: the demand of every third layer is served on its own."""

from collections.abc import Iterable
from dataclasses import dataclass

from capdom.instance import Instance, Vertex
from capdom.program import Program, ServiceLists
from capdom.structure.ladder import Ladder

PERIOD = 3
"""Clients that are three layers apart share no server."""


@dataclass(frozen=True)
class Subproblem:
    """G_i or H_i."""

    name: str
    lists: ServiceLists  # for each v in R_i, its closed neighbourhood in this graph
    program: Program  # the same, less the clients with no demand and the servers with no capacity


def subproblem(name: str, instance: Instance, program: Program, members: Iterable[Vertex]) -> Subproblem:
    """`members` keep their demand and all their edges."""
    lists = {v: instance.closed_neighbours(v) for v in sorted(members)}
    return Subproblem(name, lists, program.restricted(lists))


def every_third_layer(ladder: Ladder, residue: int, period: int = PERIOD) -> list[Vertex]:
    """R_i."""
    return [v for layer in ladder.layers[residue::period] for v in layer]


def decompose(instance: Instance, program: Program, ladder: Ladder, period: int = PERIOD) -> tuple[Subproblem, ...]:
    """G_0, G_1 and G_2."""
    return tuple(subproblem(f"G_{i}", instance, program, every_third_layer(ladder, i, period)) for i in range(period))
