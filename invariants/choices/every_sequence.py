"""From the outcomes of a lemma's sequences of choices to the one that counts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple

from capdom.instance import Quantity
from invariants.choices.walk import Script, Walk
from invariants.core.outcome import FAILURES, Outcome, Verdict, share_of

_GRAVITY = {Verdict.NOT_APPLICABLE: 0, Verdict.HOLDS: 1, Verdict.UNDECIDED: 2, Verdict.VIOLATED: 3, Verdict.CRASH: 4}
_MOST_SHRINKS = 300  # runs
_CHANGES = (1, 1, 2, 3)  # choices that one step of the search draws again


class Run(NamedTuple):
    outcome: Outcome
    script: Script

    @property
    def figure(self) -> Quantity | float:
        """A violation of `at_most` that has none divides by 0."""
        if self.outcome.measured is not None:
            return self.outcome.measured
        return inf if self.outcome.verdict in FAILURES else -inf

    @property
    def badness(self) -> tuple[int, Quantity | float, float]:
        return _GRAVITY[self.outcome.verdict], self.figure, share_of(self.outcome.sides or (-inf, 0))


def worst_of(runs: Iterable[Run]) -> Run:
    """The first of the worst. It stops at a failure that no other could outdo."""
    worst, badness, rests_on_cpsat = None, None, False
    for run in runs:
        rests_on_cpsat |= run.outcome.rests_on_cpsat
        is_the_same = worst is not None and run.outcome is worst.outcome  # at_most keeps its latest outcomes
        if not is_the_same and (badness is None or run.badness > badness):
            worst, badness = run, run.badness
            if run.figure == inf:
                break
    assert worst is not None, "there is always one run"
    return worst._replace(outcome=replace(worst.outcome, rests_on_cpsat=rests_on_cpsat))


def searched(call: Callable[[Walk], Outcome], count: int) -> Iterator[Run]:
    """For a tree that is too large. Every other run is random, and the rest are changes of the worst so far."""
    random, worst = Random(0), None
    for number in range(count):
        script: list[object] = list(worst.script) if worst and number % 2 else []
        for _ in range(random.choice(_CHANGES) if script else 0):
            script[random.randrange(len(script))] = None
        walk = Walk(script, random)  # type: ignore[arg-type]
        run = Run(call(walk), walk.record)
        if run.outcome.verdict is not Verdict.UNDECIDED and (worst is None or run.badness >= worst.badness):
            worst = run
        yield run


def shrunk(failing: Run, call: Callable[[Walk], Outcome]) -> Run:
    """Fewer choices, and earlier options, for the same failure with no lower figure."""

    def size(script: Script) -> tuple[int, list[int]]:
        return len(script), [entry for entry in script if type(entry) is int]

    tries = 0
    while True:
        for script in _simpler(failing.script):
            if (tries := tries + 1) > _MOST_SHRINKS:
                return failing
            walk = Walk(script)
            run = Run(call(walk), walk.record)
            is_the_same = (run.outcome.verdict, run.outcome.cause) == (failing.outcome.verdict, failing.outcome.cause)
            if is_the_same and run.figure >= failing.figure and size(run.script) < size(failing.script):
                failing = run
                break
        else:
            return failing


def _simpler(script: Script) -> Iterator[Script]:
    yield from (script[: len(script) >> halvings] for halvings in range(len(script).bit_length(), 0, -1))
    for place, entry in enumerate(script):
        before, after = script[:place], script[place + 1 :]
        yield [*before, *after]
        yield [*before, *after[:1], entry, *after[1:]]
        if type(entry) is int:
            yield from (
                [*before, other, *after] for other in dict.fromkeys((0, entry - 1, entry + 1)) if other != entry
            )
