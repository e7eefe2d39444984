"""From one call of a lemma's function, in this process, to a verdict."""

import reprlib
from collections.abc import Callable, Iterator
from contextvars import copy_context
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from capdom.checker import Verification
from capdom.conversion import to_networkx_with_fractions
from capdom.errors import InputError, InternalError
from capdom.instance import Instance, Quantity
from capdom.stand_ins import StandIns, stand_in
from invariants.choices.choosing import any_lp_optimum
from invariants.choices.stored import in_words
from invariants.choices.walk import CURRENT, Script, Walk
from invariants.core.outcome import Lasting, Outcome, Raised, Verdict, share_of
from invariants.isolation import clock, tracebacks
from invariants.lemmas.definition import Lemma
from invariants.lemmas.statements import Comparison, NotApplicable, Statements, record_in, watched_verify
from oracles.answers import Budget, OracleError
from oracles.consultation import Consultation, begin

_SKIPS = ("Skipped", "SkipTest", "XFailed")  # by which a test of pytest's or unittest's declines to give a verdict


DESCENDING = {"neighbours": "descending"}
"""In an instance's story, it makes the graph list each vertex's neighbours against the order of the vertices."""

_INSIDE_A_LEMMA: StandIns = {"verify": watched_verify, "any_lp_optimum": any_lp_optimum}


class Ending(NamedTuple):
    result: object
    error: BaseException | None
    consultation: Consultation
    statements: Statements


class Calls:
    """Of one lemma on one instance."""

    def __init__(self, lemma: Lemma, instance: Instance, budget: Budget) -> None:
        self.lemma, self.instance, self.budget = lemma, instance, budget
        self._answers: dict[object, Any] | None = None
        self._optima: list[Quantity] = []  # that the last call was told

    def remember_answers(self) -> None:
        self._answers = {}

    def ending(self, function: Callable[[Any], object], walk: Walk) -> Ending:
        """Of `function` on a new graph."""
        graph, statements, result, raised = self._graph(), Statements([], {}, []), None, None
        consultation = Consultation(self.budget, clock.off_the_clock, self.instance, answers=self._answers)
        if self._answers is not None:
            clock.renew()

        def prepare() -> None:
            CURRENT.set(walk)
            begin(consultation)
            record_in(statements)
            stand_in(_INSIDE_A_LEMMA)

        context = copy_context()
        context.run(prepare)
        try:
            result = context.run(function, graph)
        except (KeyboardInterrupt, OracleError, InternalError):  # none of them is the lemma's doing
            raise
        except BaseException as error:
            raised = error
        walk.finish()
        return Ending(result, raised, consultation, statements)

    def _graph(self) -> Any:
        graph: Any = to_networkx_with_fractions(self.instance)
        if self.instance.finding and DESCENDING.items() <= self.instance.finding.items():
            graph._adj.update({node: dict(reversed(row.items())) for node, row in graph._adj.items()})
        return graph

    def once(self, walk: Walk) -> Outcome:
        result, error, consultation, statements = self.ending(self.lemma.function, walk)
        self._optima = consultation.optima
        if walk.escaped:
            return Lasting(Verdict.UNDECIDED, walk.escaped)
        if consultation.unsettled:
            return Outcome(Verdict.UNDECIDED, consultation.unsettled)
        outcome = _returned(self.lemma, result, statements) if error is None else _raised(error)
        if outcome.sides is None and statements.comparisons:
            outcome = replace(outcome, sides=_deciding_sides(outcome.verdict, statements.comparisons))
        if consultation.rests_on_cpsat and outcome.verdict in (Verdict.HOLDS, Verdict.VIOLATED):
            outcome = replace(outcome, rests_on_cpsat=True)
        return outcome

    def following(self, script: Script) -> Outcome:
        """One call, confirmed, with its choices in words."""
        calls, walk = Calls(self.lemma, self.instance, self.budget), Walk(script)
        walk.told = []
        outcome = calls.confirmed(calls.once(walk), walk.record)
        told = in_words(walk.told) if outcome.verdict is not Verdict.NOT_APPLICABLE and outcome.detail else ""
        return replace(outcome, detail=outcome.detail + told, choices=tuple(walk.told)) if walk.told else outcome

    def confirmed(self, outcome: Outcome, script: Script) -> Outcome:
        """Of the last call. A failure that rests on an optimum must stay when the oracles check each other."""
        if outcome.verdict not in (Verdict.VIOLATED, Verdict.CRASH) or not self._optima or self.budget.distrust:
            return outcome
        second = Calls(self.lemma, self.instance, replace(self.budget, distrust=True))
        again = second.once(Walk(script))
        oracles_differ = any(ours != theirs for ours, theirs in zip(self._optima, second._optima, strict=False))
        return again if oracles_differ or again.verdict is Verdict.UNDECIDED else outcome


def _deciding_sides(verdict: Verdict, comparisons: list[Comparison]) -> tuple[float, float] | None:
    """Of the at_most(...) that came nearest to changing the verdict, where the lemma did not return one."""
    made = [(one.outcome.verdict, one.outcome.sides) for one in comparisons if one.outcome.sides]
    if verdict is Verdict.HOLDS:
        return max((sides for said, sides in made if said is Verdict.HOLDS), key=share_of, default=None)
    said, sides = made[-1] if made else (None, None)
    return sides if said is Verdict.VIOLATED else None


def _raised(error: BaseException) -> Outcome:
    if isinstance(error, NotApplicable):
        return Outcome(Verdict.NOT_APPLICABLE, str(error))
    name, is_pytests = type(error).__name__, hasattr(error, "pytrace")
    if name in _SKIPS and (is_pytests or type(error).__module__ == "unittest.case"):
        return Raised(Verdict.UNDECIDED, crash_of(error).detail, exception=("", name))
    if not isinstance(error, AssertionError) and not is_pytests:  # as from pytest.fail or pytest.raises
        return crash_of(error)
    frame = tracebacks.users_frame(error)
    place, said = tracebacks.place_of(frame), tracebacks.message_of(error) or frame.line or "an assertion fails"
    return Outcome(Verdict.VIOLATED, f"{place}: {said}", cause=place, trace=tracebacks.whole_traceback(error))


def crash_of(error: BaseException) -> Outcome:
    place = tracebacks.place_of(tracebacks.users_frame(error))
    detail, cause = f"{place}: {tracebacks.headline(error)}", f"{type(error).__name__} at {place}"
    exception = type(error).__module__, type(error).__name__
    return Raised(Verdict.CRASH, detail, cause=cause, trace=tracebacks.whole_traceback(error), exception=exception)


def _returned(lemma: Lemma, result: object, statements: Statements) -> Outcome:
    outcome = _meaning_of(lemma, result, statements.comparisons)
    if outcome.verdict is Verdict.HOLDS:
        for place, call, is_true in _dropped(result, statements):
            if result is None or not is_true:
                raise InputError(f"{place}: the lemma {lemma.id} neither returns nor asserts this {call}(...)")
    return outcome


def _dropped(result: object, statements: Statements) -> Iterator[tuple[str, str, bool]]:
    """The place, the function and the truth of each statement that the lemma made and did not use."""
    for one in statements.comparisons:
        if not one.was_tested and one is not result:
            yield one.place, "at_most", one.outcome.verdict is Verdict.HOLDS
    for place, answer in list(statements.unread.values()):
        yield place, "verify", answer.valid


def _meaning_of(lemma: Lemma, result: object, comparisons: list[Comparison]) -> Outcome:
    if isinstance(result, Outcome):  # of one of the paper's claims
        return result
    if isinstance(result, Comparison):
        return result.outcome
    if isinstance(result, Verification):
        return Outcome(Verdict.HOLDS) if result else Outcome(Verdict.VIOLATED, result.faults[0])
    if result is None and lemma.heading.slip:
        raise InputError(f"{lemma.heading.place}: the lemma {lemma.id} returned nothing here; {lemma.heading.slip}")
    if result is None:
        return Outcome(Verdict.HOLDS)
    if not isinstance(result, bool | np.bool_):
        raise InputError(
            f"{lemma.heading.place}: the lemma {lemma.id} returned {reprlib.repr(result)}; "
            "it must return at_most(...), a bool or nothing"
        )
    if result:
        return Outcome(Verdict.HOLDS)
    failed = [comparison for comparison in comparisons if comparison.outcome.verdict is Verdict.VIOLATED]
    why = "".join(f"; at {comparison.place}, {comparison.outcome.detail}" for comparison in failed[-1:])
    return Outcome(Verdict.VIOLATED, f"it returned False{why}")
