"""What a lemma asks an oracle about: a graph or a program whose costs may be traced."""

import warnings
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import networkx as nx

from capdom.conversion import from_networkx
from capdom.errors import InputError
from capdom.instance import Instance, Quantity
from capdom.quantity import simplest
from invariants.symbolic.numbers import is_symbolic, quotient_of, tracer_of
from invariants.symbolic.plans import Objectives, extreme_solutions, lp_vertices, minimal_plans
from invariants.symbolic.tracing import Tracer
from oracles.linear.cones import Vector, dot, negated, primitive
from oracles.programs.expressions import Expression
from oracles.programs.program import IntegerProgram
from oracles.programs.region import Point, Region

_USUAL_ATTRIBUTES = {"cost", "capacity", "demand"}
_REMEMBERED = 256  # graphs; each run on one instance asks the same questions


@dataclass(frozen=True)
class Question:
    subject: Instance | Region  # with no costs of its own
    costs: Sequence[Any]  # of each vertex, or of each variable in the objective that is minimised
    program: IntegerProgram | None = None

    def solutions(self, tracer: Tracer, *, is_relaxed: bool) -> Sequence[Point] | None:
        """The cheapest of them is optimal, whatever the costs are. None if there are too many."""
        if isinstance(self.subject, Instance):
            return lp_vertices(self.subject) if is_relaxed else minimal_plans(self.subject)
        return extreme_solutions(self.subject.relaxed if is_relaxed else self.subject, self._objectives(tracer))

    def _objectives(self, tracer: Tracer) -> Objectives:
        """One for each cost up to a factor. Each is turned so that its weight is not negative."""
        columns: dict[Vector, list[Quantity]] = {}
        for column, cost in enumerate(self.costs):
            top, bottom = quotient_of(cost, tracer)
            if any(top):
                is_negative = max(top) <= 0 or (min(top) < 0 and cost < 0)
                weight = primitive(negated(top) if is_negative else top)
                place = next(at for at, factor in enumerate(weight) if factor)
                factor = simplest(Fraction(top[place], weight[place] * bottom[-1]))
                columns.setdefault(weight, [0] * len(self.costs))[column] = factor
        return tuple(map(tuple, columns.values()))

    def at(self, tracer: Tracer) -> Instance | IntegerProgram:
        """With plain costs that agree with the run so far."""
        point, quotients = tracer.point, (quotient_of(cost, tracer) for cost in self.costs)
        costs = [simplest(Fraction(dot(top, point), dot(bottom, point))) for top, bottom in quotients]
        if isinstance(self.subject, Instance):
            return replace(self.subject, cost=tuple(costs))
        assert self.program is not None, "a region comes from one"
        plain = copy(self.program)
        plain.objective, plain.sign = Expression(plain.token, dict(enumerate(costs))), 1
        return plain


def costs_in(problem: object) -> list[Any]:
    if isinstance(problem, IntegerProgram):
        return problem.costs
    return [values.get("cost") for values in problem.nodes.values()] if isinstance(problem, nx.Graph) else []


def question_about(problem: Any) -> Question:
    costs = costs_in(problem)
    if any(any(quotient_of(cost, tracer_of(cost))[1][:-1]) for cost in filter(is_symbolic, costs)):
        tracer_of(*costs).escape("an oracle is traced only on costs that are linear in the given ones")
    if isinstance(problem, IntegerProgram):
        return Question(problem.region, costs, problem)
    if not all(type(cost) in (int, Fraction) for cost in costs):
        tracer_of(*costs).escape("an oracle is traced only where each node's cost is an int or a Fraction")
    if any(map(_is_negative, costs)):
        raise InputError("a cost is negative")
    return Question(_with_unit_costs(problem), costs)


def _is_negative(cost: Any) -> bool:
    """No unknown is, so most need no branch."""
    if is_symbolic(cost):
        return min(quotient_of(cost, tracer_of(cost))[0]) < 0 and bool(cost < 0)
    return bool(cost.numerator < 0)


def _with_unit_costs(graph: "nx.Graph[Any]") -> Instance:
    """As the real oracles read it. They also heed defaults, pins and other spellings of an attribute's name."""
    nodes = graph.nodes(data=True)
    if graph.graph.keys() <= {"inseparable"} and all(values.keys() == _USUAL_ATTRIBUTES for _, values in nodes):
        loads = tuple((node, values["capacity"], values["demand"]) for node, values in nodes)
        return _of_usual_attributes(loads, tuple(graph.edges()), graph.graph.get("inseparable"))
    bare = graph.copy()
    for _, values in bare.nodes(data=True):
        values["cost"] = 1
    return _read_quietly(bare)


@lru_cache(maxsize=_REMEMBERED)
def _of_usual_attributes(
    loads: tuple[tuple[Any, Any, Any], ...], edges: tuple[tuple[Any, Any], ...], inseparable: object
) -> Instance:
    graph: nx.Graph[Any] = nx.Graph(inseparable=inseparable)
    for node, capacity, demand in loads:
        graph.add_node(node, capacity=capacity, demand=demand)
    graph.add_edges_from(edges)
    return _read_quietly(graph)


def _read_quietly(graph: "nx.Graph[Any]") -> Instance:
    with warnings.catch_warnings(action="ignore"):
        return from_networkx(graph)
