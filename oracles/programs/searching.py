"""A program's optimum: on bit masks if it is a small cover, and otherwise by branch and bound, helped by CP-SAT."""

from collections.abc import Iterator, Sequence
from math import floor
from typing import NamedTuple

from capdom.errors import UndecidedError
from capdom.instance import Quantity
from capdom.quantity import ceil_div, simplest, unit_of
from oracles.answers import Budget, OracleError
from oracles.integer.small_cover import fewest_cover, least_cover
from oracles.linear.simplex import Unbounded
from oracles.programs.region import Costs, Inequality, Point, Region, cost_at
from oracles.programs.relaxing import Node, Steps

_BEFORE_CPSAT = 0.25  # units of work; loading CP-SAT and starting it take about as long
_PROVING_WORK = 2.0  # likewise, for a proof of what CP-SAT has called optimal


class Best(NamedTuple):
    cost: Quantity
    point: Point
    rests_on_cpsat: bool = False


def optimum(region: Region, costs: Costs, budget: Budget) -> Best | None:
    """None if there is no solution. The point is checked. It raises Unbounded, or UndecidedError."""
    costs = list(map(simplest, costs))
    best = None if budget.distrust else as_a_small_cover(region, costs)
    return best or _checked(_searched(region, costs, budget), region, costs)


def _checked(best: Best | None, region: Region, costs: Costs) -> Best | None:
    if best is not None and not (region.contains(best.point) and best.cost == cost_at(costs, best.point)):
        raise OracleError("a program's optimum is not the cost of a solution")
    return best


def as_a_small_cover(region: Region, costs: Costs) -> Best | None:
    """If one of each row's variables at 1 is both needed and enough. Otherwise None, also if the search is long."""
    if (
        not all(region.is_whole)
        or min(costs, default=0) < 0
        or any(most < 1 for most in set(region.upper) if most is not None)
    ):
        return None
    lists = []
    for terms, least in region.rows:
        columns = [column for column, factor in terms if factor >= least]
        if least <= 0 or not columns or len(columns) < len(terms):
            return None
        lists.append(columns)
    bought = fewest_cover(len(costs), lists) if len(set(costs)) == 1 else None
    if bought is None and (bought := least_cover(costs, lists)) is None:
        return None
    point = [0] * len(costs)
    for column in bought:
        point[column] = 1
    return _checked(Best(sum(map(costs.__getitem__, bought)), tuple(point)), region, costs)


def _searched(region: Region, costs: Costs, budget: Budget) -> Best | None:
    search = _BranchAndBound(region, costs)
    try:
        search.run(Steps(budget, _BEFORE_CPSAT))
    except UndecidedError:
        return _with_cpsat(search, region, costs, budget)
    except Unbounded:
        if _searched(region, [0] * len(costs), budget) is None:  # only the relaxation has solutions
            return None
        raise
    if budget.distrust:
        _require_that_cpsat_agrees(search.best, region, costs, budget)
    return search.best


def _with_cpsat(search: "_BranchAndBound", region: Region, costs: Costs, budget: Budget) -> Best | None:
    from oracles.programs import cpsat  # slow to load

    point, is_optimal = cpsat.proposal(region, costs, budget)
    if point is not None and (search.best is None or cost_at(costs, point) < search.best.cost):
        search.best = Best(cost_at(costs, point), point)
    try:
        search.run(Steps(budget, _PROVING_WORK if is_optimal else None))
    except UndecidedError:
        if not (is_optimal and point is not None and search.best and search.best.cost == cost_at(costs, point)):
            raise
        return search.best._replace(rests_on_cpsat=True)
    return search.best


def _require_that_cpsat_agrees(best: Best | None, region: Region, costs: Costs, budget: Budget) -> None:
    from oracles.programs import cpsat

    point, _ = cpsat.proposal(region, costs, budget)
    if point is not None and region.contains(point) and (best is None or cost_at(costs, point) < best.cost):
        raise OracleError("CP-SAT has a better solution of a program than branch and bound")


class _BranchAndBound:
    """Depth first. A run that is cut short starts again, with the incumbent that it has."""

    def __init__(self, region: Region, costs: Costs) -> None:
        self._region, self._costs = _tightened(region), costs
        is_whole = all(whole for whole, cost in zip(region.is_whole, costs, strict=True) if cost)
        self._unit = unit_of(costs) if is_whole else None  # of which every solution's cost is a multiple
        self.best: Best | None = None

    def run(self, steps: Steps) -> None:
        pending = [Node(self._region, self._costs, steps)]
        while pending:
            node = pending.pop()
            if self._cannot_improve(node) or (point := node.solve()) is None or self._cannot_improve(node):
                continue
            if children := _split(node, point, self._region, self._costs):
                pending += children
            else:
                self.best = Best(cost_at(self._costs, point), point)

    def _cannot_improve(self, node: Node) -> bool:
        if self.best is None or not node.is_a_bound:
            return False
        return (node.value if self._unit is None else ceil_div(node.value, self._unit) * self._unit) >= self.best.cost


def _tightened(region: Region) -> Region:
    """The same whole points. A row of whole variables has its right side rounded up to what its left side can be."""

    def rounded(row: Inequality) -> Inequality:
        if not all(region.is_whole[column] for column, _ in row.terms):
            return row
        unit = unit_of([factor for _, factor in row.terms])
        return Inequality(tuple((column, factor // unit) for column, factor in row.terms), ceil_div(row.least, unit))

    return region._replace(rows=tuple(map(rounded, region.rows)))


def _split(node: Node, point: Point, region: Region, costs: Costs) -> list[Node]:
    """On the fractional variable that matters most. The last is to be searched first; none if the point is whole."""
    fractional = [column for column, value in enumerate(point) if value.denominator != 1 and region.is_whole[column]]
    if not fractional:
        return []

    def weight(column: int) -> tuple[Quantity, Quantity]:
        part, cost = point[column] % 1, costs[column]
        return max(cost, -cost) * min(part, 1 - part), part

    column = max(fractional, key=weight)
    below = floor(point[column])
    return [node.with_bound(column, -1, below), node.with_bound(column, 1, below + 1)]


def all_optima(
    region: Region, costs: Costs, least: Quantity, columns: Sequence[int], budget: Budget
) -> Iterator[Point]:
    """One solution of that cost for each choice of the whole variables in `columns`."""
    pending = [(Node(_tightened(region), costs, Steps(budget)), 0)]  # with how many of the columns are fixed
    seen = set()
    while pending:
        node, fixed = pending.pop()
        if (point := node.solve()) is None or node.value > least:
            continue
        if children := _split(node, point, region, costs):
            pending += ((child, fixed) for child in children)
        elif fixed < len(columns):
            column, value = columns[fixed], point[columns[fixed]]
            pending += ((node.with_bound(column, sign, value + sign), fixed) for sign in (1, -1) if value + sign >= 0)
            pending.append((node.with_bound(column, 1, value).with_bound(column, -1, value), fixed + 1))
        elif (key := tuple(point[column] for column in columns)) not in seen:
            if not region.contains(point) or cost_at(costs, point) != least:
                raise OracleError("one of a program's optima is no solution at the optimum's cost")
            seen.add(key)
            yield point
