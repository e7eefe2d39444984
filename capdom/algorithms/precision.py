"""Keeping a large run fast and its certificate short.

Exact event times can grow to n/2 bits (a fan with rising costs), which makes a run quadratic. So a large run rounds
its prices down to a fine grid. They stay feasible, but a bound that is tight may then be missed by a hair: it is checked
exactly, and the run is repeated on the next engine if it fails. The last engine is exact.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from capdom.algorithms.charging import greedy_charging
from capdom.algorithms.charging_run import ChargingRun
from capdom.certify import certified
from capdom.instance import Instance, Quantity, Vertex
from capdom.program import Plan, Prices, Program
from capdom.quantity import ceil_div, common_denominator
from capdom.solution import Solution

EXACT_UP_TO = 2_000
"""Clients. Up to here the first try is exact, and gives the very run that `check` judges."""

LONGEST_DENOMINATOR = 2_000
"""Bits, for all prices together. By default Python refuses to read a number of more than 14,000."""


@dataclass(frozen=True)
class GridEngine:
    """Greedy charging with prices counted in whole units of 1 / `grid`, or exactly if `grid` is None."""

    grid: int | None

    def __call__(self, program: Program, ceilings: Mapping[Vertex, Quantity] | None = None) -> ChargingRun:
        """On a grid, the run's y, z and times are in grid units; `price` turns them back."""
        if self.grid is None:
            return greedy_charging(program, ceilings=ceilings)
        grid = self.grid
        scaled = replace(program, cost=[cost * grid for cost in program.cost])
        run = greedy_charging(
            scaled, ceilings={v: price * grid for v, price in (ceilings or {}).items()}, whole_times=True
        )
        return replace(run, plan=replace(run.plan, cost=program.cost_of(run.plan.copies)))

    def price(self, units: Quantity, overload: Quantity) -> Quantity:
        """A run's price, divided by the `overload` that makes it feasible for the input graph."""
        return Fraction(units, overload * (self.grid or 1))


def _engines(program: Program) -> Iterator[GridEngine]:
    if len(program.demand) <= EXACT_UP_TO:
        yield GridEngine(None)
    # No positive price is below (least positive cost) / (all demand); the grid is 2^bits times finer than that.
    cheapest = min((cost for cost in program.cost if cost), default=1)
    coarsest = ceil_div(sum(program.demand.values()), cheapest).bit_length()
    for bits in (24, 256):
        yield GridEngine(1 << (coarsest + bits))


def first_certified(
    instance: Instance, program: Program, method: str, attempt: Callable[[GridEngine], tuple[Plan, Prices, Quantity]]
) -> Solution:
    """`attempt` gives a plan, prices that are feasible for the input graph, and the guarantee that they should prove."""
    for engine in _engines(program):
        plan, prices, guarantee = attempt(engine)
        short = engine.grid or common_denominator(prices.values()).bit_length() <= LONGEST_DENOMINATOR
        if short and plan.cost <= guarantee * program.dual_value(prices):
            break
    else:
        plan, prices, guarantee = attempt(GridEngine(None))
    return certified(instance, plan, prices, method, guarantee)
