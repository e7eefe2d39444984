"""What an oracle may spend, and what it returns: always a proved interval, and a point when it can."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from threading import Event

from capdom.instance import Quantity, Vertex
from capdom.program import Assignment, Plan, Prices
from capdom.quantity import approximate


@dataclass(frozen=True)
class Budget:
    """`work` is counted in steps and not on a clock, so a verdict is the same on any machine."""

    work: float = 2.0  # for each component; one unit takes about a second
    deadline: float | None = None  # on the clock of `time.monotonic`
    stop: Event = field(default_factory=Event, compare=False)  # set it to get the best answer so far
    workers: int = 1  # with more, the answer is not repeatable
    distrust: bool = False  # switch CP-SAT's presolve off, and confirm small optima by brute force

    @property
    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    @property
    def over(self) -> bool:
        return self.stop.is_set() or self.seconds_left == 0


@dataclass(frozen=True)
class Bracket:
    """lower <= the true value <= upper."""

    lower: Quantity
    upper: Quantity

    def __post_init__(self) -> None:
        if self.lower > self.upper:
            lower, upper = approximate(self.lower, 20), approximate(self.upper, 20)
            raise OracleError(f"the upper bound {upper} is below the proved lower bound {lower}")

    @property
    def exact(self) -> bool:
        return self.lower == self.upper


@dataclass(frozen=True)
class Optimum:
    """OPT. The plan has been checked exactly; the lower bound rests on the solver."""

    lower: Quantity
    plan: Plan
    on_cpsats_word: Quantity = 0  # so much of the lower bound; capdom's own exact arithmetic has shown the rest

    @property
    def bracket(self) -> Bracket:
        return Bracket(self.lower, self.plan.cost)


@dataclass(frozen=True)
class Relaxation:
    """OPT_f, between a dual and a primal solution that have both been checked exactly."""

    bracket: Bracket
    copies: Mapping[Vertex, Quantity]
    assignment: Assignment
    prices: Prices


class OracleError(RuntimeError):
    """An oracle's answer failed its exact check, or two oracles disagree. Nothing may be concluded from it."""
