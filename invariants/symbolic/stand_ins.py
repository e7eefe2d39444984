"""What `at_most`, `verify` and the oracles do when they are given traced numbers. On others they are the real ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from math import inf, lcm
from operator import mul
from typing import Any, NoReturn, TypeAlias

import oracles
from capdom import verification
from capdom.instance import Instance, Quantity
from capdom.quantity import parse_number
from capdom.solution import Solution
from capdom.stand_ins import StandIns, unreplaced
from invariants.choices import choosing
from invariants.choices.walk import Walk
from invariants.lemmas import statements
from invariants.lemmas.statements import Comparison, WatchedVerification
from invariants.symbolic.disguises import disguised
from invariants.symbolic.numbers import Least, Quotient, boxed, is_symbolic, quotient_of, tracer_of
from invariants.symbolic.questions import Question, costs_in, question_about
from invariants.symbolic.tracing import Tracer
from oracles.consultation import budget_for
from oracles.linear.cones import total_of
from oracles.linear.linear_program import LpSolution
from oracles.places import callers_place
from oracles.programs.faces import vector_of
from oracles.programs.program import ProgramSolution
from oracles.programs.region import Point

Solutions: TypeAlias = Callable[[Question, Tracer, bool], Sequence[Point] | None]
"""Among which a question's optimum lies, or its relaxation's."""

_REMEMBERED = 256  # answers; each run on one instance asks the same questions
_ONE_FOR_ALL = {"optima": False, "lp_optima": True, "any_lp_optimum": True}  # whether each is about the relaxation
REAL: dict[str, Callable[..., Any]] = {
    **{name: unreplaced(getattr(oracles, name)) for name in ("exact", "lp", "optima", "lp_optima")},
    "any_lp_optimum": choosing.any_lp_optimum,
}


@dataclass(eq=False, repr=False)
class SymbolicComparison:
    """From `at_most`. If the lemma returns it untested, it is judged on the whole cone at once."""

    a: Any
    b: Any
    factors: tuple[Quantity, ...]  # `times`, or both ends of what a long float may stand for
    tracer: Tracer
    place: str  # file:line
    was_tested: bool = False

    def __call__(self, attribute: str) -> Any:
        return self.test if attribute == "test" else self.tracer.escape(f".{attribute} of at_most cannot be traced")

    def test(self) -> bool:
        self.was_tested = True
        answers = {bool(self.a <= factor * self.b) for factor in self.factors}
        if len(answers) > 1:
            self.tracer.escape(statements.DEPENDS_ON_ROUNDING)
        return answers.pop()


@dataclass(eq=False)
class Asked:
    """A question with traced costs, and the solutions of which the cheapest answers it."""

    question: Question
    is_relaxed: bool
    forms: tuple[Quotient, ...]  # of its costs
    solutions: Sequence[Point]
    least: Least
    returned: Point | None = None  # if the lemma has read it


@dataclass
class SymbolicCalls:
    """For one run."""

    walk: Walk
    solutions: Solutions = lambda question, tracer, is_relaxed: question.solutions(tracer, is_relaxed=is_relaxed)
    comparisons: list[SymbolicComparison] = field(default_factory=list)
    asked: list[Asked] = field(default_factory=list)
    calls: list[Asked | None] = field(default_factory=list)  # of `exact` and `lp`; None where the real one answered
    picks: list[tuple[int, int]] = field(default_factory=list)  # which of how many tied optima it has read
    reads_one_optimum: bool = False
    lists_optima: bool = False

    @property
    def has_asked_a_real_oracle(self) -> bool:
        return None in self.calls

    @property
    def stand_ins(self) -> StandIns:
        return {
            "at_most": self._at_most,
            "verify": self._verify,
            **{name: partial(self._single, name) for name in ("exact", "lp")},
            **{name: partial(self._every, name) for name in _ONE_FOR_ALL},
        }

    def _at_most(self, a: Any, b: Any, times: Any = 1) -> Any:
        if is_symbolic(times):
            self.walk.escape("at_most's `times` depends on the costs")
        if not is_symbolic(a) and not is_symbolic(b):
            return unreplaced(statements.at_most)(a, b, times)
        if not 0 <= times < inf:
            return unreplaced(statements.at_most)(0, 0, times)  # which raises the error
        sides = [side for side in (a, b) if not is_symbolic(side)]
        if inf in sides:
            self.walk.escape("at_most compares a traced number with infinity")
        factor = statements.interval_of(times)
        is_rough = statements.has_rounded() or not all(statements.interval_of(side).exact for side in sides)
        doubt = 4 * statements.ROUNDING if is_rough else 0  # more than both sides together may be wrong by
        factors = tuple(dict.fromkeys((factor.lower * (1 - doubt), factor.upper * (1 + doubt))))
        a, b = (side if is_symbolic(side) else Fraction(parse_number(side)) for side in (a, b))
        self.comparisons.append(SymbolicComparison(a, b, factors, tracer_of(a, b), callers_place()))
        return disguised(Comparison, self.comparisons[-1])

    def _verify(self, graph: Any, solution: Any) -> Any:
        """Whether copies serve the demand does not depend on the costs."""
        if not any(map(is_symbolic, costs_in(graph))):
            return statements.watched_verify(graph, solution)
        if isinstance(solution, Solution) and solution != Solution(
            copies=solution.copies, assignment=solution.assignment
        ):
            self.walk.escape("capdom.verify is traced only for copies and an assignment")
        verdict = unreplaced(verification.verify)(question_about(graph).subject, solution)  # type: ignore[arg-type]
        return disguised(WatchedVerification, self._fields("capdom.verify", valid=verdict.valid, faults=verdict.faults))

    def _single(self, name: str, graph: Any, **options: Any) -> Any:
        if not any(map(is_symbolic, costs_in(graph))):
            self.calls.append(None)
            return watched(REAL[name](graph, **options), self._note_one_optimum)
        if options.keys() - {"time_limit"}:
            self.walk.escape(f"oracles.{name} is traced with no option but time_limit")
        budget_for(options.get("time_limit"))  # which refuses a bad one
        asked = self._ask(name, graph, is_relaxed=name == "lp")
        self.calls.append(asked)
        return self.answer(asked.question, name, boxed(asked.least), partial(self._one_optimum, asked))

    def _one_optimum(self, asked: Asked) -> Point:
        """The real oracle may return any, so each of the list that ties is a branch."""
        tied = asked.least.tied()
        self.picks.append((self.walk.take(tied, len(tied)), len(tied)))
        asked.returned = asked.solutions[tied[self.picks[-1][0]]]
        return asked.returned

    def _ask(self, name: str, problem: Any, *, is_relaxed: bool) -> Asked:
        question = question_about(problem)
        tracer = tracer_of(*question.costs)
        if not (solutions := self.solutions(question, tracer, is_relaxed)):
            REAL[name](question.at(tracer))  # which raises the error, if there is no solution
            self.walk.escape("the solutions that may be optimal here cannot all be listed")
        forms = tuple(quotient_of(cost, tracer) for cost in question.costs)
        least = Least(tracer, _costs_of(tuple(solutions), forms))
        self.asked.append(Asked(question, is_relaxed, forms, solutions, least))
        return self.asked[-1]

    def answer(self, question: Question, name: str, least: Any, point: Callable[[], Point]) -> Any:
        """Of `exact` or `lp`. `point` gives one of the cheapest solutions."""

        @cache
        def chosen() -> Point:
            self._note_one_optimum()
            return point()

        subject, program = question.subject, question.program
        if program is not None:
            value = _value_of(program, least)
            copies = cache(lambda: ProgramSolution(value, program, chosen()).copies)
            lazy = {"point": chosen, "copies": copies}
            return disguised(
                ProgramSolution, self._fields(f"oracles.{name}", lazy, cost=value, value=value, program=program)
            )
        assert isinstance(subject, Instance), "only a program has a region"
        if name == "lp":
            shares = cache(lambda: dict(zip(subject.nodes, map(Fraction, chosen()), strict=True)))
            return disguised(LpSolution, self._fields("oracles.lp", {"copies": shares}, value=least))
        bought = cache(lambda: {node: count for node, count in zip(subject.nodes, chosen(), strict=True) if count})
        known = {"cost": least, "lower_bound": least, "status": "optimal"}
        return disguised(Solution, self._fields("oracles.exact", {"copies": bought}, **known))

    def _every(self, name: str, problem: Any, **options: Any) -> Any:
        """The optimal solutions stay the same while the same ones of the list tie, and the same costs are 0."""
        self.lists_optima = True
        if not any(map(is_symbolic, costs_in(problem))):
            return REAL[name](problem, **options)
        asked = self._ask(name, problem, is_relaxed=_ONE_FOR_ALL[name])
        asked.least.tied()
        for cost in asked.question.costs:
            bool(cost)
        answers = REAL[name](asked.question.at(asked.least.tracer), **options)
        repriced = partial(self._repriced, name, asked.question, boxed(asked.least))
        return list(map(repriced, answers)) if isinstance(answers, list) else repriced(answers)

    def _repriced(self, name: str, question: Question, least: Any, real: Any) -> Any:
        if isinstance(real, Solution):
            known = {"copies": real.copies, "status": real.status, "cost": least, "lower_bound": least}
            return disguised(Solution, self._fields(f"oracles.{name}", **known))
        value = least if question.program is None else _value_of(question.program, least)
        real = replace(real, program=question.program or real.program)
        known = {"copies": real.copies, "point": real.point, "program": real.program, "cost": value, "value": value}
        return disguised(ProgramSolution, self._fields(f"oracles.{name}", **known))

    def _fields(
        self, function: str, lazy: Mapping[str, Callable[[], Any]] | None = None, **known: object
    ) -> Callable[[str], Any]:
        def look_up(name: str) -> Any:
            if name in known:
                return known[name]
            return lazy[name]() if lazy and name in lazy else self._refuse(name, function)

        return look_up

    def _refuse(self, attribute: str, function: str) -> NoReturn:
        self.walk.escape(f".{attribute} of {function}'s answer cannot be traced")

    def _note_one_optimum(self) -> None:
        self.reads_one_optimum = True


def _value_of(program: Any, least: Any) -> Any:
    """The least cost itself where that is the objective, so that it need not be worked out."""
    is_the_objective = program.sign > 0 and type(program.objective.constant) is int and not program.objective.constant
    return least if is_the_objective else program.value_at(least)


def watched(answer: Any, on_one_optimum: Callable[[], None]) -> Any:
    """A real answer that tells when more than its value is read."""

    def look_up(name: str) -> Any:
        if name not in ("cost", "value", "lower_bound", "status", "program", "rests_on_cpsat"):
            on_one_optimum()
        return getattr(answer, name)

    return disguised(type(answer), look_up)


def repeating(calls: Sequence[Asked | None], walk: Walk) -> StandIns:
    """For a run on plain costs along a traced one. The lists of solutions are far quicker than the real oracles."""
    pending, answering = list(reversed(calls)), SymbolicCalls(walk)

    def oracle(name: str, graph: Any, **options: Any) -> Any:
        asked = pending.pop() if pending else None
        if asked is None or (question := question_about(graph)).subject != asked.question.subject:
            return REAL[name](graph, **options)
        *costs, scale = vector_of((*question.costs, 1))
        values = [sum(map(mul, costs, solution)) for solution in asked.solutions]
        best = asked.returned or asked.solutions[values.index(min(values))]
        return answering.answer(question, name, Fraction(min(values), scale), lambda: best)

    return {name: partial(oracle, name) for name in ("exact", "lp")}


@lru_cache(maxsize=_REMEMBERED)
def _costs_of(solutions: tuple[Point, ...], costs: tuple[Quotient, ...]) -> tuple[Quotient, ...]:
    found = []
    for solution in solutions:
        weights = [Fraction(x, bottom[-1]) for x, (_, bottom) in zip(solution, costs, strict=True)]
        scale = lcm(*(weight.denominator for weight in weights))
        terms = (tuple(int(weight * scale) * x for x in top) for weight, (top, _) in zip(weights, costs, strict=True))
        top = total_of(terms)
        found.append((top, (*(0,) * (len(top) - 1), scale)))
    return tuple(found)
