"""One run of a user's code on symbolic costs: who answers its comparisons, and what ends it early."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import NamedTuple, NoReturn, TypeAlias

from invariants.isolation.user_code import is_users_file
from invariants.symbolic.cones import Cone, Constraint, Vector

Cases: TypeAlias = Sequence[Sequence[Constraint]]
"""Each point meets all the constraints of exactly one of them."""

_MOST_SPLITS = 400  # in one run; an algorithm that needs more on a few vertices is probably counting a cost down


class Escape(BaseException):
    """The tracing cannot follow. It is no Exception, and the tracer remembers it in case it is caught all the same."""


class Tracer(ABC):
    running: "Tracer | None" = None

    def __init__(self) -> None:
        self.escaped = ""  # why the run cannot be trusted, with the user's line

    @abstractmethod
    def choose(self, cases: Cases) -> int:
        """The case that this run is in."""

    def escape(self, reason: str, frame: FrameType | None = None) -> NoReturn:
        """It spoils the run that is going on, also if the value at fault was kept from an earlier one."""
        run = Tracer.running or self
        run.escaped = run.escaped or ": ".join(filter(None, (_users_place(frame or sys._getframe()), reason)))
        raise Escape(run.escaped)

    @contextmanager
    def watching(self) -> Iterator[None]:
        Tracer.running = self
        try:
            yield
        finally:
            Tracer.running = None


def _users_place(frame: FrameType | None) -> str:
    while frame is not None and not is_users_file(frame.f_code.co_filename):
        frame = frame.f_back
    return "" if frame is None else f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"


class Following(Tracer):
    """It answers as one point would, and keeps the constraints of that point's cone."""

    def __init__(self, point: Vector) -> None:
        super().__init__()
        self._point = point
        self.constraints: dict[Constraint, None] = {}

    def choose(self, cases: Cases) -> int:
        number = next(at for at, case in enumerate(cases) if all(one.holds_at(self._point) for one in case))
        self.constraints.update(dict.fromkeys(cases[number]))
        return number


class _Step(NamedTuple):
    cases: Cases
    taken: int
    cone: Cone  # after it
    splits: int  # so far


class Exploring(Tracer):
    """It repeats the steps of an earlier run, and then takes the first possible case, leaving the others for later."""

    def __init__(self, cone: Cone, steps: Sequence[_Step], pending: list[list[_Step]]) -> None:
        super().__init__()
        self.cone, self._steps, self._pending = cone, list(steps), pending
        self._done = 0

    def choose(self, cases: Cases) -> int:
        if self._done == len(self._steps):
            self._branch(cases)
        step = self._steps[self._done]
        if step.cases != cases:
            self.escape(_NOT_REPEATABLE)
        self._done, self.cone = self._done + 1, step.cone
        return step.taken

    def _branch(self, cases: Cases) -> None:
        parts = [(number, part) for number, case in enumerate(cases) if (part := _within(self.cone, case))]
        splits = (self._steps[-1].splits if self._steps else 0) + (len(parts) > 1)
        if splits > _MOST_SPLITS:
            self.escape(f"one run makes more than {_MOST_SPLITS} comparisons that could go either way")
        first, *others = (_Step(cases, number, part, splits) for number, part in parts)
        self._pending += ([*self._steps, other] for other in others)
        self._steps.append(first)

    def finish(self) -> None:
        if self._done < len(self._steps):
            self.escaped = self.escaped or _NOT_REPEATABLE


_NOT_REPEATABLE = "it compared other costs than in an earlier run with the same answers, so it is not deterministic"


def _within(cone: Cone | None, constraints: Sequence[Constraint]) -> Cone | None:
    for constraint in constraints:
        cone = cone and cone.where(constraint)
    return cone


def explore(whole: Cone, run: Callable[[Exploring], bool]) -> None:
    """Calls `run` until it returns False, or until the cones at the ends of the runs cover `whole`."""
    pending: list[list[_Step]] = [[]]
    while pending and run(Exploring(whole, pending.pop(), pending)):
        pass
