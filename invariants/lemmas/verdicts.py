"""A lemma's verdict on one instance, over all its choices."""

from collections.abc import Iterator
from dataclasses import replace

from capdom.errors import InputError
from capdom.instance import Instance
from invariants.choices import stored
from invariants.choices.every_sequence import Run, searched, shrunk, worst_of
from invariants.choices.walk import NOT_REPEATABLE, TooLarge, Walk, every_run
from invariants.core.outcome import FAILURES, Lasting, Outcome, Verdict
from invariants.lemmas.calling import Calls
from invariants.lemmas.definition import Lemma
from oracles.answers import Budget

_SEARCHED_RUNS_PER_WORK = 1_000  # in a tree that is too large


def outcome_of(lemma: Lemma, instance: Instance, budget: Budget) -> Outcome:
    """The choices that a finding has stored are tried first."""
    if lemma.lacks:
        raise InputError(
            f"{lemma.heading.place}: the lemma {lemma.id} takes {' and '.join(lemma.lacks)} from pytest; "
            'run it with pytest, or fill that in, as in mine = lemma.given("new-id", name=value)'
        )
    calls, walk = Calls(lemma, instance, budget), Walk()
    if (script := stored.script_in(instance.finding)) and (again := calls.following(script)).verdict in FAILURES:
        return again
    first = calls.once(walk)
    if not walk.record:
        return calls.confirmed(first, ())

    calls.remember_answers()
    worst = worst_of(_runs(calls, walk, first))
    if worst.outcome.verdict is Verdict.UNDECIDED:
        return worst.outcome
    if worst.outcome.verdict in FAILURES:
        worst = shrunk(worst, calls.once)
    told = calls.following(worst.script)
    if told.verdict is not worst.outcome.verdict:
        return told if told.verdict in (*FAILURES, Verdict.UNDECIDED) else Lasting(Verdict.UNDECIDED, NOT_REPEATABLE)
    return replace(told, measured=worst.outcome.measured, rests_on_cpsat=worst.outcome.rests_on_cpsat)


def _runs(calls: Calls, walk: Walk, first: Outcome) -> Iterator[Run]:
    """Unless they are all there are, one of them is undecided."""
    for run in _within_the_limit(calls, walk, first):
        yield run
        if isinstance(run.outcome, Lasting):
            yield from _in_time(calls, searched(calls.once, int(_SEARCHED_RUNS_PER_WORK * calls.budget.work)))
            return


def _within_the_limit(calls: Calls, walk: Walk, first: Outcome) -> Iterator[Run]:
    try:
        yield from _in_time(calls, _every_sequence(calls, walk, first))
    except TooLarge as error:
        yield Run(Lasting(Verdict.UNDECIDED, f"{error}; a search among them found no failure"), ())


def _every_sequence(calls: Calls, walk: Walk, first: Outcome) -> Iterator[Run]:
    yield Run(first, walk.record)
    if not walk.has_met_a_face:
        for _, outcome in every_run(calls.once, walk):
            yield Run(outcome, walk.record)
            if walk.has_met_a_face:
                break
    if walk.has_met_a_face:
        from invariants.symbolic.leaves import over_the_faces

        yield from over_the_faces(calls)


def _in_time(calls: Calls, runs: Iterator[Run]) -> Iterator[Run]:
    for run in runs:
        yield run
        if calls.budget.deadline is not None and calls.budget.over:
            yield Run(Outcome(Verdict.UNDECIDED, "the time limit ran out"), ())
            return
