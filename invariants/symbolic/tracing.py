"""Who answers a run's comparisons of traced numbers. Each tracer has unknowns of its own, such as the costs."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NoReturn, TypeAlias

from invariants.choices.walk import CURRENT, Walk
from oracles.linear.cones import Cone, Constraint, Vector, dot

Cases: TypeAlias = tuple[tuple[Constraint, ...], ...]
"""Each point meets all the constraints of exactly one of them."""

_MOST_SPLITS = 400  # in one run; an algorithm that needs more on a few vertices is probably counting a cost down


class Tracer(ABC):
    """For one run."""

    def __init__(self, walk: Walk, size: int) -> None:
        self.walk, self.size = walk, size  # the unknowns, and the number 1
        self._run = walk.runs
        self._answered: dict[Cases, int] = {}

    @property
    @abstractmethod
    def point(self) -> Vector:
        """One that agrees with all the answers so far."""

    @abstractmethod
    def _choose(self, cases: Cases) -> int: ...

    def choose(self, cases: Cases) -> int:
        """The case that this run is in."""
        if (number := self._answered.get(cases)) is None:
            number = self._answered[cases] = self._choose(cases)
        return number

    @property
    def answers(self) -> list[Constraint]:
        """Every one, also if the earlier ones implied it."""
        return list(dict.fromkeys(one for cases, number in self._answered.items() for one in cases[number]))

    def is_bounded(self, _top: Vector, _bottom: Vector) -> bool:
        return False

    def require_that_it_runs(self) -> None:
        running = CURRENT.get()
        if running is None and self._run == self.walk.runs:
            self.escape("it uses a traced number in another thread")
        if running is not self.walk or self._run != self.walk.runs:
            self.escape("it uses a traced number that was kept from an earlier call")

    def escape(self, reason: str) -> NoReturn:
        """It spoils the run that is going on, also if the value at fault was kept from an earlier one."""
        (CURRENT.get() or self.walk).escape(reason)


class Following(Tracer):
    """It answers as one point would."""

    def __init__(self, walk: Walk, point: Vector) -> None:
        super().__init__(walk, len(point))
        self._point = point

    @property
    def point(self) -> Vector:
        return self._point

    def _choose(self, cases: Cases) -> int:
        return next(at for at, case in enumerate(cases) if all(one.holds_at(self._point) for one in case))


class Exploring(Tracer):
    """Each case that is possible in its cone is a branch of the walk, which counts as `weight` steps."""

    def __init__(self, walk: Walk, whole: Cone, weight: int = 0) -> None:
        super().__init__(walk, len(whole.rays[0].point))
        self.whole = self.cone = whole
        self._weight, self._splits = weight, 0

    @property
    def point(self) -> Vector:
        return self.cone.inner_point

    def _choose(self, cases: Cases) -> int:
        number, self.cone, is_a_split = self.walk.answer(cases, lambda: self._parts(cases), self._weight)
        self._splits += is_a_split
        if self._splits > _MOST_SPLITS:
            self.escape(f"one run makes more than {_MOST_SPLITS} comparisons that could go either way")
        return number

    def _parts(self, cases: Cases) -> list[tuple[int, Cone, bool]]:
        parts = []
        for number, case in enumerate(cases):
            if part := _within(self.cone, case):
                parts.append((number, part))
            if part is self.cone:  # so no other case is possible
                break
        return [(number, part, len(parts) > 1) for number, part in parts]

    def is_bounded(self, top: Vector, bottom: Vector) -> bool:
        return all(dot(bottom, ray.point) > 0 or dot(top, ray.point) == 0 for ray in self.cone.rays)


def _within(cone: Cone | None, constraints: Sequence[Constraint]) -> Cone | None:
    for constraint in constraints:
        cone = cone and cone.where(constraint)
    return cone
