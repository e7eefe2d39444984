"""Keeping a large run fast and its certificate short.

Exact event times can grow to n/2 bits (a fan with rising costs), which makes a run quadratic. So a large run rounds
its prices down to a fine grid. They stay feasible, but a bound that is tight may then be missed by a hair: it is
checked exactly, and the run is repeated on a finer grid if it fails. The last try is exact.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from capdom.certify import Certificate
from capdom.instance import Quantity, Vertex
from capdom.paper.charging import greedy_charging
from capdom.paper.charging_run import ChargingRun
from capdom.program import Prices, Program
from capdom.program.prices import price_grid
from capdom.quantity import common_denominator

EXACT_UP_TO = 2_000
"""Clients. Up to here the first try is exact, and gives the very run that `check` judges."""

LONGEST_DENOMINATOR = 2_000
"""Bits, for all prices together. By default Python refuses to read a number of more than 14,000."""


@dataclass(frozen=True)
class GridEngine:
    """Greedy charging with prices counted in whole units of 1 / `grid`, or exactly if `grid` is None."""

    grid: int | None

    def __call__(self, program: Program, ceilings: Mapping[Vertex, Quantity] | None = None) -> ChargingRun:
        """`ceilings`, and the run's y, z and times, are in this engine's units."""
        if self.grid is None:
            return greedy_charging(program, ceilings=ceilings)
        scaled = replace(program, cost=[cost * self.grid for cost in program.cost])
        run = greedy_charging(scaled, ceilings=ceilings, whole_times=True)
        return replace(run, program=program, plan=replace(run.plan, cost=program.cost_of(run.plan.copies)))

    def units(self, top: Quantity, bottom: Quantity) -> Quantity:
        """The price top / bottom in this engine's units."""
        return Fraction(top, bottom) if self.grid is None else top * self.grid // bottom

    def prices(self, y: Prices, overload: Quantity) -> Prices:
        """A run's prices, divided by the `overload` that makes them feasible for the input graph."""
        top, bottom = overload.denominator, overload.numerator * (self.grid or 1)
        return {v: Fraction(units * top, bottom) for v, units in y.items()}


EXACT = GridEngine(None)


def first_certificate(program: Program, attempt: Callable[[GridEngine], Certificate]) -> Certificate:
    """The first attempt whose prices are short and prove its guarantee."""
    for engine in _engines(program):
        found = attempt(engine)
        short = engine.grid or common_denominator(found.prices.values()).bit_length() <= LONGEST_DENOMINATOR
        if short and found.plan.cost <= (found.guarantee or 0) * program.dual_value(found.prices):
            return found
    return attempt(EXACT)


def _engines(program: Program) -> Iterator[GridEngine]:
    if len(program.demand) <= EXACT_UP_TO:
        yield EXACT
    for bits in (24, 256):
        yield GridEngine(price_grid(program, bits))
