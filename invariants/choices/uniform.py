"""Random draws as branches with weights. `random()` is a number that knows only the interval in which it lies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from math import ceil, comb, floor, inf
from numbers import Real
from typing import Any, NoReturn

from capdom.instance import Quantity
from invariants.choices.walk import Walk
from invariants.lemmas.statements import exact_for_now


@dataclass
class _Cell:
    """A part of [0, 1], with the ranked draws that lie in it in rising order. Given that order, they are uniform."""

    low: Quantity
    high: Quantity
    draws: list[int] = field(default_factory=list)


class Draws:
    """Of one run. A draw is *ranked* once it has been compared with another."""

    def __init__(self, walk: Walk) -> None:
        self.walk, self.run = walk, walk.runs
        self._top = self._bottom = 1  # of this run's chance
        self._intervals: list[tuple[Quantity, Quantity]] = []  # of each draw, until it is ranked
        self._cells, self._ranked = [_Cell(0, 1)], set[int]()

    @property
    def chance(self) -> Fraction:
        return Fraction(self._top, self._bottom)

    def below(self, count: int) -> int:
        self._bottom *= count
        return 0 if count == 1 else self.walk.take(count, count)

    def weighted(self, weights: Sequence[Quantity]) -> int:
        possible = [place for place, weight in enumerate(weights) if weight]
        place = possible[self.walk.take(weights, len(possible)) if len(possible) > 1 else 0]
        share = Fraction(weights[place], sum(weights))
        self._top, self._bottom = self._top * share.numerator, self._bottom * share.denominator
        return place

    def uniform(self) -> "Uniform":
        self._intervals.append((0, 1))
        return Uniform(self, {len(self._intervals) - 1: 1}, 0)

    def is_below(self, draw: int, threshold: Quantity) -> bool:
        if draw in self._ranked:
            self._cut(threshold)
            return self._cell_of(draw).high <= threshold
        low, high = self._intervals[draw]
        if not low < threshold < high:
            return threshold >= high
        is_below = self.weighted([threshold - low, high - threshold]) == 0
        self._intervals[draw] = (low, threshold) if is_below else (threshold, high)
        return is_below

    def is_before(self, draw: int, other: int) -> bool:
        self._rank(draw)
        self._rank(other)
        order = [one for cell in self._cells for one in cell.draws]
        return order.index(draw) < order.index(other)

    def mean_of(self, draw: int) -> Fraction:
        if draw not in self._ranked:
            return Fraction(sum(self._intervals[draw]), 2)
        cell = self._cell_of(draw)
        return cell.low + (cell.high - cell.low) * Fraction(cell.draws.index(draw) + 1, len(cell.draws) + 1)

    def _cell_of(self, draw: int) -> _Cell:
        return next(cell for cell in self._cells if draw in cell.draws)

    def _rank(self, draw: int) -> None:
        if draw not in self._ranked:
            low, high = self._intervals[draw]
            self._cut(low)
            self._cut(high)
            cells = [cell for cell in self._cells if low <= cell.low and cell.high <= high]
            cell = cells[self.weighted([cell.high - cell.low for cell in cells])]
            cell.draws.insert(self.below(len(cell.draws) + 1), draw)
            self._ranked.add(draw)

    def _cut(self, point: Quantity) -> None:
        """The number of a cell's draws that lie below the point is binomial."""
        for place, cell in enumerate(self._cells):
            if cell.low < point < cell.high:
                under, over, count = point - cell.low, cell.high - point, len(cell.draws)
                first = self.weighted([comb(count, k) * under**k * over ** (count - k) for k in range(count + 1)])
                parts = _Cell(cell.low, point, cell.draws[:first]), _Cell(point, cell.high, cell.draws[first:])
                self._cells[place : place + 1] = parts
                return


def _not_followed(what: str) -> Callable[..., NoReturn]:
    def method(self: "Uniform", *_: object) -> NoReturn:
        self._draws.walk.escape(f"{what} needs the value of a random number")

    return method


class Uniform:
    """A constant, plus multiples of some draws. Two different ones are equal with probability 0."""

    __slots__ = ("_constant", "_draws", "_terms")
    __array_ufunc__ = None  # so that a number of numpy's leaves the arithmetic to this class

    def __init__(self, draws: Draws, terms: dict[int, Quantity], constant: Quantity) -> None:
        self._draws, self._terms, self._constant = draws, terms, constant

    @property
    def mean(self) -> Quantity:
        return self._constant + sum(factor * self._draws.mean_of(draw) for draw, factor in self._terms.items())

    def _with(self, terms: dict[int, Quantity], constant: Quantity) -> "Uniform | Fraction":
        terms = {draw: factor for draw, factor in terms.items() if factor}
        return Uniform(self._draws, terms, constant) if terms else Fraction(constant)

    def __add__(self, other: object) -> Any:
        if type(other) is not Uniform:
            return Uniform(self._draws, self._terms, self._constant + self._number(other))
        if other._draws is not self._draws:
            self._draws.walk.escape("it uses a random number that was kept from another run")
        terms = {draw: self._terms.get(draw, 0) + other._terms.get(draw, 0) for draw in self._terms | other._terms}
        return self._with(terms, self._constant + other._constant)

    def __mul__(self, other: object) -> Any:
        times = self._number(other)
        return self._with({draw: times * factor for draw, factor in self._terms.items()}, times * self._constant)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: object) -> Any:
        return self + -(other if type(other) is Uniform else self._number(other))

    def __rsub__(self, other: object) -> Any:
        return -self + other

    def __truediv__(self, other: object) -> Any:
        return self * (1 / Fraction(self._number(other)))

    def _number(self, value: object) -> Quantity:
        if not isinstance(value, Real | Decimal):
            self._draws.walk.escape(f"a random number meets {type(value).__name__} in a way that is not linear")
        return int(value) if isinstance(value, bool) else exact_for_now(value)

    def _against(self, other: object) -> int:
        """The sign of self - other."""
        if type(other) is float and other in (inf, -inf):
            return -1 if other > 0 else 1
        difference = self - other
        if type(difference) is not Uniform:
            return int(difference > 0) - int(difference < 0)
        if self._draws.walk.runs != self._draws.run:
            self._draws.walk.escape("it uses a random number that was kept from another run")
        (draw, factor), *others = difference._terms.items()
        if not others:
            is_below = self._draws.is_below(draw, Fraction(-difference._constant) / factor)
        elif len(others) == 1 and others[0][1] == -factor and not difference._constant:
            is_below = self._draws.is_before(draw, others[0][0])
        else:
            self._draws.walk.escape("a random number can be compared with a constant or with another, but not a sum")
        return -1 if is_below == (factor > 0) else 1

    def __lt__(self, other: object) -> bool:
        return self._against(other) < 0

    def __le__(self, other: object) -> bool:
        return self._against(other) <= 0

    def __gt__(self, other: object) -> bool:
        return self._against(other) > 0

    def __ge__(self, other: object) -> bool:
        return self._against(other) >= 0

    def __eq__(self, other: object) -> bool:
        return type(other) is Uniform and (self._terms, self._constant) == (other._terms, other._constant)

    def __hash__(self) -> int:
        return hash((frozenset(self._terms.items()), self._constant))

    def __floor__(self) -> int:
        low = floor(self._constant + sum(min(factor, 0) for factor in self._terms.values()))
        high = ceil(self._constant + sum(max(factor, 0) for factor in self._terms.values()))
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self < middle else (middle, high)
        return low

    def __ceil__(self) -> int:
        return floor(self) + 1

    def __int__(self) -> int:
        return floor(self) if self > 0 else ceil(self)

    __trunc__ = __int__

    def __deepcopy__(self, _memo: object) -> "Uniform":
        return self

    __float__ = _not_followed("a float, or a function such as math.log,")
    __pow__ = __rpow__ = __rtruediv__ = __floordiv__ = __mod__ = __round__ = __abs__ = _not_followed("this arithmetic")
    __repr__ = __format__ = _not_followed("text")
