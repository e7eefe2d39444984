"""A program's variables and rows as plain data, with the exact checks of a solution and of a dual solution."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from capdom.instance import Quantity

Point: TypeAlias = tuple[Quantity, ...]
Costs: TypeAlias = Sequence[Quantity]
"""Both are indexed by column."""


class Inequality(NamedTuple):
    terms: tuple[tuple[int, Quantity], ...]  # columns, with their coefficients
    least: Quantity

    def slack_at(self, point: Sequence[Quantity] | Mapping[int, Quantity]) -> Quantity:
        slack = -self.least
        for column, factor in self.terms:
            if value := point[column]:
                slack += factor * value
        return slack


class Region(NamedTuple):
    """The points between 0 and `upper` that meet the rows."""

    upper: tuple[Quantity | None, ...]
    is_whole: tuple[bool, ...]
    rows: tuple[Inequality, ...]

    @property
    def relaxed(self) -> "Region":
        return self._replace(is_whole=(False,) * len(self.upper))

    @property
    def with_bounds(self) -> tuple[Inequality, ...]:
        """The rows, and then one for each upper bound."""
        bounds = (Inequality(((column, -1),), -most) for column, most in enumerate(self.upper) if most is not None)
        return (*self.rows, *bounds)

    def contains(self, point: Point) -> bool:
        for value, most, is_whole in zip(point, self.upper, self.is_whole, strict=True):
            if value < 0 or (most is not None and value > most) or (is_whole and value.denominator != 1):
                return False
        return min([row.slack_at(point) for row in self.rows], default=0) >= 0

    def reduced_costs(self, costs: Costs, prices: Mapping[int, Quantity]) -> list[Quantity]:
        """`prices` are by place in `with_bounds`."""
        rows, reduced = self.with_bounds, list(costs)
        for place, price in prices.items():
            for column, factor in rows[place].terms:
                reduced[column] -= price * factor
        return reduced

    def bound_from(self, costs: Costs, prices: Mapping[int, Quantity]) -> Quantity | None:
        """By weak duality no point costs less. None if the prices are no solution of the dual."""
        if any(value < 0 for value in (*prices.values(), *self.reduced_costs(costs, prices))):
            return None
        rows = self.with_bounds
        return sum(price * rows[place].least for place, price in prices.items())


def cost_at(costs: Costs, point: Point) -> Quantity:
    return sum([cost * value for cost, value in zip(costs, point, strict=True) if value])
