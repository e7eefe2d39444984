"""The worst costs for which some code takes the same path as on a given instance. This runs in a helper process.

On a large graph a cone has too many rays to list, so each plan gets a linear program. These only propose costs: the
search for the worst case then examines them like any other instance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from capdom.instance import Instance
from capdom.program.building import program_of
from capdom.quantity import common_denominator
from invariants.choices.walk import Script, Walk
from invariants.isolation.clock import off_the_clock
from invariants.lemmas.calling import Calls
from invariants.lemmas.definition import Lemma
from invariants.lemmas.verdicts import outcome_of
from invariants.symbolic.disguises import fields_of, wearing_disguises
from invariants.symbolic.figures import Ratio, ratios_of
from invariants.symbolic.leaves import traced
from invariants.symbolic.plans import minimal_plans
from invariants.symbolic.questions import Question
from invariants.symbolic.seal import keeping_time, sealed
from invariants.symbolic.stand_ins import REAL, SymbolicCalls, SymbolicComparison
from invariants.symbolic.tracing import Following, Tracer
from oracles.answers import Budget
from oracles.integer.optimum import optimum
from oracles.linear.cones import Constraint, Sign, Vector, combined, primitive, unit
from oracles.linear.relaxation import relax
from oracles.programs.faces import vector_of
from oracles.programs.region import Point

_BUDGET = Budget(work=0.5)
_CALL_SECONDS = 2.0  # for the traced call; a slower one is not worth it
_MOST_PLANS = 400  # each costs one linear program
_LARGEST_DENOMINATOR = 10**5  # of a float solver's answer, read as a fraction
_NEARNESS = 10_000  # where a tie or a cost of 0 rules the vertex itself out, the proposal is this near to it


def sharper_costs(lemma: Lemma, instance: Instance, *, is_thorough: bool) -> list[Instance]:
    """The lemma returns at_most(...), after its worst choices. The result is empty if it cannot be traced.

    An optimum is taken to be the cost of the plan that is optimal now. If `is_thorough`, every minimal plan is tried.
    """

    def solutions(question: Question, tracer: Tracer, is_relaxed: bool) -> Sequence[Point]:
        if is_thorough and not is_relaxed and isinstance(question.subject, Instance):
            plans = minimal_plans(question.subject)
            if plans is not None and len(plans) <= _MOST_PLANS:
                return plans
        return [_optimal_now(question, tracer, is_relaxed)]

    def ratios(result: object) -> list[Ratio]:
        returned = fields_of(result)
        return ratios_of(returned) if type(returned) is SymbolicComparison else []

    def follow(script: Script) -> tuple[Following, object]:
        tracer = Following(Walk(script), point)
        calls = Calls(lemma.running(sealed(lemma.function, _CALL_SECONDS, is_profiled=False)), instance, _BUDGET)
        with keeping_time(_CALL_SECONDS), wearing_disguises():
            return tracer, traced(calls, tracer, SymbolicCalls(tracer.walk, solutions), ratios).result

    point = vector_of((*instance.cost, 1))
    tracer, result = follow(())
    if tracer.walk.record:
        tracer, result = follow([choice.taken for choice in outcome_of(lemma, instance, _BUDGET).choices])
    if tracer.walk.escaped or not isinstance(result, list):
        return []
    with off_the_clock():
        constraints = tracer.answers
        _, vertex = max(filter(None, (_peak(constraints, ratio) for ratio in result)), default=(0, None))
        if vertex is None:
            return []
        return [replace(instance, cost=costs) for costs in _near(vertex, _centre(constraints, len(point)) or point)]


def _optimal_now(question: Question, tracer: Tracer, is_relaxed: bool) -> Point:
    problem = question.at(tracer)
    if not isinstance(problem, Instance):
        return tuple(REAL["lp" if is_relaxed else "exact"](problem).point)
    program = program_of(problem)
    copies = relax(program).copies if is_relaxed else optimum(program, _BUDGET).plan.copies
    return tuple(copies.get(u, 0) for u in problem.vertices)


def _peak(constraints: Sequence[Constraint], ratio: Ratio) -> tuple[float, Vector] | None:
    """The most of the top where the bottom is 1, on the cone's closure."""
    at_least = [form for form, sign in constraints if sign is not Sign.ZERO]
    equal = [form for form, sign in constraints if sign is Sign.ZERO]
    return _maximised(ratio.top, at_least, equal, ratio.bottom)


def _centre(constraints: Sequence[Constraint], size: int) -> Vector | None:
    """A point that meets the strict constraints by as much as it can. The last unknown is that margin."""
    positive = [Constraint(unit(place, size), Sign.POSITIVE) for place in range(size)]
    rows = [((*form, -(sign is Sign.POSITIVE)), sign) for form, sign in (*constraints, *positive)]
    at_least = [form for form, sign in rows if sign is not Sign.ZERO]
    equal = [form for form, sign in rows if sign is Sign.ZERO]
    answer = _maximised(unit(size, size + 1), at_least, equal, (*[1] * size, 0))
    return answer and answer[1][:-1]


def _maximised(
    objective: Vector, at_least_zero: list[Vector], zero: list[Vector], one: Vector
) -> tuple[float, Vector] | None:
    """The optimum over the unknowns that are not negative, and a whole multiple of the point that has it."""
    from scipy.optimize import linprog

    try:
        answer = linprog(
            -np.array(objective, float),
            A_ub=-np.array(at_least_zero, float).reshape(-1, len(objective)),
            b_ub=np.zeros(len(at_least_zero)),
            A_eq=np.array([one, *zero], float),
            b_eq=[1, *[0] * len(zero)],
        )
    except OverflowError:
        return None
    if not answer.success or not answer.x.max():
        return None
    shares = [Fraction(x / answer.x.max()).limit_denominator(_LARGEST_DENOMINATOR) for x in answer.x.clip(0).tolist()]
    scale = min(common_denominator(shares), _LARGEST_DENOMINATOR**2)
    return -answer.fun, tuple(round(share * scale) for share in shares)


def _near(vertex: Vector, inside: Vector) -> Iterator[Vector]:
    """Whole costs: the vertex's, those with its zeros raised, and some a little way towards a point inside the cone."""
    costs, inside = vertex[:-1], inside[:-1]
    if not any(costs):
        return
    yield primitive(costs)
    yield primitive(tuple(_NEARNESS * cost or 1 for cost in costs))
    weight = _NEARNESS * max(inside) // max(costs) + 1
    yield primitive(combined(weight, costs, 1, inside))
