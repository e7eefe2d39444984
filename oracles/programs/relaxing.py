"""A program's relaxation, in the exact simplex method. Of many rows, each joins only when a solution breaks it."""

from copy import copy
from heapq import nsmallest
from typing import NamedTuple, Self

from capdom.errors import UndecidedError
from capdom.instance import Quantity
from oracles.answers import Budget, OracleError
from oracles.linear.relaxation import STEPS_BETWEEN_LOOKS, STEPS_PER_WORK
from oracles.linear.simplex import CONSTANT, Dictionary
from oracles.programs.region import Costs, Inequality, Point, Region, cost_at

_ROWS_AT_ONCE = 40  # few programs have more, and each pivot rewrites the rows that have joined


class Steps:
    """What is left of a budget."""

    def __init__(self, budget: Budget, work: float | None = None) -> None:
        self._budget, self._left = budget, min(budget.work, work or budget.work) * STEPS_PER_WORK

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0 or self._budget.over:
            raise UndecidedError("its budget ran out")


class Node:
    """The relaxation, with the bounds that branching has added."""

    def __init__(self, region: Region, costs: Costs, steps: Steps) -> None:
        self._rows, self._size, self._steps = region.with_bounds, len(costs), steps
        self._lp = Dictionary({column: max(cost, 0) for column, cost in enumerate(costs)}, len(costs))
        self._slack_of: dict[int, int] = {}  # of each row that has joined
        self._true_costs = dict(enumerate(costs)) if any(cost < 0 for cost in costs) else None
        if self._true_costs is not None:  # a row that has not joined could be what bounds the objective
            for place in range(len(self._rows)):
                self._join(place)

    def with_bound(self, column: int, sign: int, bound: Quantity) -> Self:
        """A copy that also has sign x >= sign bound."""
        branch = copy(self)
        branch._lp, branch._slack_of = self._lp.branch({column: sign, CONSTANT: -sign * bound}), dict(self._slack_of)
        return branch

    def solve(self) -> Point | None:
        """None if there is no solution. It raises Unbounded, or UndecidedError."""
        while self._restore_feasibility():
            if self._true_costs is not None:
                self._lp.minimise(self._true_costs, self._steps.spend)
                self._true_costs = None
            point = tuple(map(self._lp.value_of, range(self._size)))
            waiting = [place for place in range(len(self._rows)) if place not in self._slack_of]
            self._steps.spend(sum(len(self._rows[place].terms) for place in waiting) // 2 + self._size)
            slacks = ((self._rows[place].slack_at(point), len(self._rows[place].terms), place) for place in waiting)
            broken = nsmallest(_ROWS_AT_ONCE, (one for one in slacks if one[0] < 0))
            if not broken:
                return point
            for *_, place in broken:
                self._join(place)
        return None

    @property
    def is_a_bound(self) -> bool:
        """Whether `value` is one, even before the node is solved."""
        return self._true_costs is None

    @property
    def value(self) -> Quantity:
        return self._lp.value

    @property
    def prices(self) -> dict[int, Quantity]:
        return {place: price for place, slack in self._slack_of.items() if (price := self._lp.price_of(slack))}

    def _restore_feasibility(self) -> bool:
        while True:
            before = self._lp.steps
            solved = self._lp.solve(before + STEPS_BETWEEN_LOOKS)
            self._steps.spend(self._lp.steps - before)
            if solved is not None:
                return solved

    def _join(self, place: int) -> None:
        row: Inequality = self._rows[place]
        self._slack_of[place] = self._lp.require({**dict(row.terms), CONSTANT: -row.least})


class Relaxed(NamedTuple):
    value: Quantity
    point: Point
    prices: dict[int, Quantity]  # by place in `Region.with_bounds`


def relax(region: Region, costs: Costs, budget: Budget) -> Relaxed | None:
    """None if there is no solution. Both solutions are checked. It raises Unbounded, or UndecidedError."""
    node = Node(region, costs, Steps(budget))
    if (point := node.solve()) is None:
        return None
    value, prices = cost_at(costs, point), node.prices
    if not region.relaxed.contains(point) or region.bound_from(costs, prices) != value:
        raise OracleError("the solutions of a program's relaxation and of its dual do not prove each other optimal")
    return Relaxed(value, point, prices)
