"""Someone's Python function as a solver of an IntegerProgram. What it must meet is stated as a lemma."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import networkx as nx

import oracles
from capdom.errors import InfeasibleError, InputError
from capdom.quantity import approximate, parse_number, simplest
from fuzz.engine.tally import Failure
from fuzz.targets.solvers.answers import CRASH, INVALID, RATIO, TIMEOUT, VALUE
from fuzz.targets.solvers.function import Ratio
from fuzz.targets.solvers.function_call import Function
from invariants.classes.scope import Scope
from invariants.core.outcome import Verdict
from invariants.lemmas.definition import Heading, Lemma
from invariants.lemmas.statements import NotApplicable, at_most
from invariants.symbolic.numbers import is_symbolic
from oracles.programs.program import IntegerProgram, ProgramSolution

Problem: TypeAlias = "Callable[[nx.Graph[Any]], IntegerProgram]"

ID = "problem"


def as_a_lemma(solver: Function, problem: Problem, ratio: Ratio, scope: Scope) -> Lemma:
    if not callable(problem):
        raise InputError("problem must be a function from a graph to a program, such as oracles.problems.vertex_cover")
    return Lemma(Heading(ID, "", scope, "solver", __file__, 0, ""), _Solves(solver, problem, ratio))


def as_a_solvers(failure: Failure) -> Failure:
    """With the kind of finding as its id."""
    if failure.id != ID:
        return failure
    verdict, detail = failure.outcome.verdict, failure.outcome.detail
    if verdict is Verdict.TIMEOUT:
        return failure._replace(id=TIMEOUT)
    for kind in (INVALID, VALUE):
        _, is_of_this_kind, said = detail.partition(f"{kind}: ")
        if is_of_this_kind:
            return Failure(kind, failure.instance, replace(failure.outcome, detail=said, trace=""))
    return failure._replace(id=CRASH if failure.outcome.bound is None else RATIO)


@dataclass(frozen=True)
class _Solves:
    solver: Function
    problem: Problem
    ratio: Ratio

    def __call__(self, graph: "nx.Graph[Any]") -> object:
        program = self.problem(graph.copy())
        try:
            best = oracles.exact(program)
        except InfeasibleError:
            raise NotApplicable("the problem has no solution") from None
        optimum, answer = best.cost, self.solver(_with_whole_numbers(graph))
        if isinstance(answer, Real) and not isinstance(answer, bool):
            if parse_number(answer) != optimum:
                raise AssertionError(f"{VALUE}: it returned {answer}, and the optimum is {approximate(optimum)}")
            return at_most(optimum, optimum)
        copies = _copies_in(answer, program)
        cost = _cost_of(program, copies)
        if self.ratio is None:
            return True
        times = self.ratio(_with_whole_numbers(graph)) if callable(self.ratio) else self.ratio
        comparison = at_most(cost, optimum, times) if program.sign > 0 else at_most(optimum, cost, times)
        if not is_symbolic(optimum) and comparison.outcome.verdict is Verdict.VIOLATED:
            print(f"It returned {_told(copies)}, and an optimum is {_told(best.copies)}.")  # beside the failure
        return comparison


def _with_whole_numbers(graph: "nx.Graph[Any]") -> "nx.Graph[Any]":
    """As any solver gets it."""
    given = graph.copy()
    for values in given.nodes.values():
        values |= {key: simplest(one) for key, one in values.items() if type(one) is Fraction and not is_symbolic(one)}
    return given


def _copies_in(answer: object, program: IntegerProgram) -> dict[Any, Any]:
    if isinstance(answer, ProgramSolution):
        answer = answer.copies
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
        raise AssertionError(f"{INVALID}: {answer!r} is no solution")
    try:
        listed = answer if isinstance(answer, Mapping) else Counter(answer)
        copies = {key: int(count) if isinstance(count, bool) else parse_number(count) for key, count in listed.items()}
    except (TypeError, ValueError) as error:
        raise AssertionError(f"{INVALID}: {error}") from None
    for key in copies:
        if key not in program.copies:
            raise AssertionError(f"{INVALID}: the program has no variable for {key!r}")
    return copies


def _cost_of(program: IntegerProgram, copies: Mapping[Any, Any]) -> Fraction:
    """Any other variables are completed as well as they can be."""
    values = {column: copies.get(key, 0) for key, one in program.copies.items() for column in one.terms}
    rows = list(enumerate(program.region.rows))
    for key, expression in program.copies.items():
        program.require(expression == copies.get(key, 0))
    try:
        return oracles.exact(program).cost
    except InfeasibleError:
        are_variables = all(list(one.terms.values()) == [1] for one in program.copies.values())
        known = ((place, row) for place, row in rows if are_variables and all(at in values for at, _ in row.terms))
        broken = (program.name_of(place) for place, row in known if row.slack_at(values) < 0)
        cause = next((f"it breaks the row {name!r}" for name in broken if name is not None), "it is no solution")
        raise AssertionError(f"{INVALID}: it returned {_told(copies)}, and {cause}") from None


def _told(copies: Mapping[Any, Any]) -> str:
    return "{" + ", ".join(f"{key!r}: {approximate(count)}" for key, count in copies.items() if count) + "}"
