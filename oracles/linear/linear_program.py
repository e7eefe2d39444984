"""`lp`: the exact optimum of the relaxation of program (1), with a solution of it and of its dual."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import overload

from capdom.conversion import Source
from capdom.instance import Instance, Node, Quantity, Vertex
from capdom.program import Arc
from capdom.program.building import program_of
from capdom.program.prices import capacity_price
from capdom.stand_ins import replaceable
from oracles import consultation
from oracles.answers import Relaxation
from oracles.linear.relaxation import relax_exactly
from oracles.programs import solving
from oracles.programs.program import IntegerProgram, ProgramSolution

_ZERO = Fraction(0)


@dataclass(frozen=True)
class LpSolution:
    """Each mapping has every vertex, or every pair of closed neighbours, so zeros are there too."""

    value: Fraction
    copies: Mapping[Node, Fraction]  # x
    assignment: Mapping[tuple[Node, Node], Fraction]  # f, keyed by (client, server)
    y: Mapping[Node, Fraction]  # the price of one unit of a client's demand
    z: Mapping[Node, Fraction]  # the price of one unit of a server's capacity
    g: Mapping[tuple[Node, Node], Fraction]  # keyed by (server, client), as the paper's g_{u,v}


@overload
def lp(graph: Source, *, time_limit: float | None = 60) -> LpSolution: ...
@overload
def lp(graph: IntegerProgram, *, time_limit: float | None = 60) -> ProgramSolution: ...
@replaceable
def lp(graph: "Source | IntegerProgram", *, time_limit: float | None = 60) -> LpSolution | ProgramSolution:
    """Both solutions have been checked exactly. Raises UndecidedError if `time_limit` seconds were not enough."""
    if isinstance(graph, IntegerProgram):
        with solving.solving("lp", time_limit) as budget:
            return solving.lp_of(graph, budget)
    instance = consultation.instance_of(graph)
    return consultation.remembered(("lp", time_limit), instance, lambda: _of_an_instance(instance, time_limit))


def _of_an_instance(instance: Instance, time_limit: float | None) -> LpSolution:
    with consultation.off_the_clock():
        budget = consultation.budget_for(time_limit)
        relaxation = relax_exactly(program_of(replace(instance, inseparable=False)), budget)  # which may split demand
        if relaxation is None:
            consultation.give_up("oracles.lp could not find the exact optimum within its budget")
        return _in_nodes(instance, relaxation)


def _in_nodes(instance: Instance, relaxation: Relaxation) -> LpSolution:
    nodes = instance.nodes
    y = [_fraction(relaxation.prices.get(v, 0)) for v in instance.vertices]
    z = [_capacity_price(instance, y, u) for u in instance.vertices]
    served = _without_excess(instance, relaxation)
    pairs = [(v, u) for v in instance.vertices for u in instance.closed_neighbours(v)]
    return LpSolution(
        value=Fraction(relaxation.bracket.lower),
        copies={node: _fraction(relaxation.copies.get(u, 0)) for u, node in enumerate(nodes)},
        assignment={(nodes[v], nodes[u]): _fraction(served.get((v, u), 0)) for v, u in pairs},
        y=dict(zip(nodes, y, strict=True)),
        z=dict(zip(nodes, z, strict=True)),
        g={(nodes[u], nodes[v]): y[v] - z[u] if y[v] > z[u] else _ZERO for u, v in pairs},
    )


def _capacity_price(instance: Instance, y: list[Fraction], server: Vertex) -> Fraction:
    capacity = instance.capacity[server]
    clients = ((y[v], instance.demand[v]) for v in instance.closed_neighbours(server))
    return _ZERO if capacity is None else _fraction(capacity_price(clients, capacity))


def _without_excess(instance: Instance, relaxation: Relaxation) -> dict[Arc, Quantity]:
    """The program lets a client be served more than it asks for, where that is free."""
    unmet = list(instance.demand)
    served = {}
    for (v, u), amount in relaxation.assignment.items():
        served[v, u] = min(amount, unmet[v])
        unmet[v] -= served[v, u]
    return served


def _fraction(value: Quantity) -> Fraction:
    return Fraction(value) if value else _ZERO
