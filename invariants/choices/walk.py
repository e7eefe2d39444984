"""One run of some code down the tree of its decisions, and all such runs in turn."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from math import prod
from pathlib import Path
from random import Random
from statistics import median_low
from types import FrameType
from typing import Any, NoReturn, TypeAlias, TypeVar

from capdom.instance import Quantity
from capdom.quantity import approximate
from invariants.core.outcome import Choice
from invariants.isolation.user_code import is_users_file

T = TypeVar("T")

Script: TypeAlias = Sequence[int | tuple[Quantity, ...]]
"""For each choice in turn, the place of an option, or a point of an optimal face."""

MOST_STEPS = 300_000
"""Choices, added up over all runs on one instance. Every order of 8 vertices takes 282,240."""

NOT_REPEATABLE = "it asked something else than in an earlier run with the same answers, so it is not deterministic"

_DEEPEST = 10_000  # steps in one run; with more, the code probably loops until a choice comes out right
_BEFORE_A_LOOK = 2_000  # steps, after which the size of the tree is estimated
_PROBES = 15  # random runs, for that estimate
_HOPELESS = 4 * MOST_STEPS  # an estimate above this ends the work at once


class Escape(BaseException):
    """A run cannot be followed. It is no Exception, and the walk remembers it in case it is caught all the same."""


class TooLarge(Exception):
    def __init__(self, runs: int) -> None:
        size = approximate(round(runs, 2 - len(str(runs))), 2) if runs < 10**21 else approximate(runs, 2)
        super().__init__(f"there are about {size} sequences of choices, which take more than {MOST_STEPS:,} steps")


@dataclass(slots=True)
class Step:
    question: object  # the same in each run that gets here
    width: int
    taken: int
    weight: int  # what it counts towards MOST_STEPS
    answers: Sequence[Any] = ()


class Walk:
    """It repeats the `steps` of the last run. Beyond them it follows its script, or else takes the first way.

    With `random`, it takes a random way instead of the first.
    """

    def __init__(self, script: Script | None = None, random: Random | None = None) -> None:
        self.steps: list[Step] = []
        self.script, self.random, self.process = script, random, os.getpid()
        self.traces: Callable[[Any], Sequence[Quantity]] | None = None  # gives traced coordinates for a face
        self.told: list[Choice] | None = None  # the choices in words, if they are wanted
        self.runs = 0
        self.begin()

    def begin(self) -> None:
        self.runs += 1
        self._done = 0
        self.escaped = ""  # why this run cannot be trusted, with the user's line
        self.record: list[Any] = []  # the script of this run; a traced face stands for its point
        self.widths: dict[int, int] = {}  # the number of options, by place in the record
        self.has_met_a_face = False  # of which it has looked at only one point

    def take(self, question: object, width: int, wanted: int | None = None) -> int:
        """One of `width` ways."""
        if self._done == len(self.steps):
            self._add(Step(question, width, self._first(width) if wanted is None else wanted, 1))
        return self._next(question).taken

    def answer(self, question: object, possible: Callable[[], Sequence[T]], weight: int) -> T:
        """`possible` is called only in the first run that gets here."""
        if self._done == len(self.steps):
            answers = possible()
            self._add(Step(question, len(answers), self._first(len(answers)), weight * (len(answers) > 1), answers))
        step = self._next(question)
        taken: T = step.answers[step.taken]
        return taken

    def _first(self, width: int) -> int:
        return 0 if self.random is None else self.random.randrange(width)

    def _add(self, step: Step) -> None:
        if len(self.steps) >= _DEEPEST:
            self.escape(f"one run makes more than {_DEEPEST:,} choices")
        self.steps.append(step)

    def _next(self, question: object) -> Step:
        step = self.steps[self._done]
        if step.question != question:
            self.escape(NOT_REPEATABLE)
        self._done += 1
        return step

    @property
    def scripted(self) -> object:
        """The script's entry for the next choice, or None."""
        return self.script[len(self.record)] if self.script and len(self.record) < len(self.script) else None

    def escape(self, reason: str, frame: FrameType | None = None) -> NoReturn:
        self.escaped = self.escaped or ": ".join(filter(None, (users_place(frame or sys._getframe()), reason)))
        raise Escape(self.escaped)

    def finish(self) -> None:
        if self._done < len(self.steps):
            self.escaped = self.escaped or NOT_REPEATABLE

    def advance(self) -> bool:
        """To the next run, if there is one."""
        while self.steps and self.steps[-1].taken == self.steps[-1].width - 1:
            self.steps.pop()
        if self.steps:
            self.steps[-1].taken += 1
            self.begin()
        return bool(self.steps)

    @property
    def weight(self) -> int:
        return sum([step.weight for step in self.steps])


CURRENT: ContextVar[Walk | None] = ContextVar("walk", default=None)
"""Of the lemma that is running."""


def users_place(frame: FrameType | None) -> str:
    while frame is not None and not is_users_file(frame.f_code.co_filename):
        frame = frame.f_back
    return "" if frame is None else f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"


def every_run(run: Callable[[Walk], T], walk: Walk | None = None) -> Iterator[tuple[Walk, T]]:
    """Depth first. A given `walk` has had its first run. It raises TooLarge, and never ends early in silence."""
    if walk is None:
        walk = Walk()
        yield walk, run(walk)
    spent, runs = walk.weight, None
    while walk.advance():
        if spent > _BEFORE_A_LOOK and runs is None:
            runs, steps = _estimated_size(run)
            if steps > _HOPELESS:
                raise TooLarge(runs)
        if spent > MOST_STEPS:
            raise TooLarge(max(runs or 0, walk.runs))
        yield walk, run(walk)
        spent += walk.weight


def _estimated_size(run: Callable[[Walk], object]) -> tuple[int, int]:
    """Runs and steps, by Knuth's method: as if the whole tree were like one random path. It only ever gives up."""
    random, estimates = Random(0), []
    for _ in range(_PROBES):
        run(walk := Walk(random=random))
        runs = prod(step.width for step in walk.steps if step.weight)
        estimates.append((runs, runs * walk.weight))
    return median_low(estimates)
