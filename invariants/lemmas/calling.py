"""From one call of a lemma's function, in this process, to a verdict."""

import reprlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from capdom.checker import Verification
from capdom.conversion import to_networkx_with_fractions
from capdom.errors import InputError, InternalError
from capdom.instance import Instance, Quantity
from invariants.core.outcome import Outcome, Raised, Verdict, share_of
from invariants.isolation import tracebacks
from invariants.isolation.clock import off_the_clock
from invariants.lemmas.definition import Lemma
from invariants.lemmas.statements import Comparison, NotApplicable, Statements, recording_statements
from oracles.answers import Budget, OracleError
from oracles.consultation import Consultation, consulting

_SKIPS = ("Skipped", "SkipTest", "XFailed")  # by which a test of pytest's or unittest's declines to give a verdict


def outcome_of(lemma: Lemma, instance: Instance, budget: Budget) -> Outcome:
    """A failure that rests on an optimum is confirmed with the oracles checked against each other."""
    if lemma.lacks:
        raise InputError(
            f"{lemma.heading.place}: the lemma {lemma.id} takes {' and '.join(lemma.lacks)} from pytest; "
            "run it with pytest, or from Python as lemma.given(name=value)"
        )
    outcome, optima = _called(lemma, instance, budget)
    if outcome.verdict in (Verdict.VIOLATED, Verdict.CRASH) and optima and not budget.distrust:
        second_outcome, second_optima = _called(lemma, instance, replace(budget, distrust=True))
        oracles_differ = any(first != second for first, second in zip(optima, second_optima, strict=False))
        if oracles_differ or second_outcome.verdict is Verdict.UNDECIDED:
            return second_outcome
    return outcome


def _called(lemma: Lemma, instance: Instance, budget: Budget) -> tuple[Outcome, list[Quantity]]:
    graph, consultation = to_networkx_with_fractions(instance), Consultation(budget, off_the_clock, instance)
    with consulting(consultation), recording_statements() as statements:
        try:
            result = lemma.function(graph)
        except (KeyboardInterrupt, OracleError, InternalError):  # none of them is the lemma's doing
            raise
        except BaseException as error:
            outcome = _raised(error)
        else:
            outcome = _returned(lemma, result, statements)
    if outcome.sides is None:
        outcome = replace(outcome, sides=_deciding_sides(outcome.verdict, statements.comparisons))
    if consultation.unsettled:
        outcome = Outcome(Verdict.UNDECIDED, consultation.unsettled)
    elif consultation.rests_on_cpsat and outcome.verdict in (Verdict.HOLDS, Verdict.VIOLATED):
        outcome = replace(outcome, rests_on_cpsat=True)
    return outcome, consultation.optima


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
