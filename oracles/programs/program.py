"""`IntegerProgram`, and the answer to one."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import filterfalse
from math import inf
from typing import Any, TypeVar

from capdom.conversion import as_a_fraction
from capdom.instance import Quantity
from capdom.quantity import simplest
from oracles.programs.expressions import Expression, Row, exact_number, refuse, total
from oracles.programs.region import Inequality, Region

K = TypeVar("K", bound=Hashable)

MOST_VARIABLES = 5_000
MOST_ROWS = 100_000
"""Beyond these, typing the program takes longer than an exact solver would need to give up."""

_USUAL_NAMES = ("x", "y", "z")


class IntegerProgram:
    """Variables that are at least 0, linear rows and a linear objective, in exact numbers. See docs/programs.md."""

    def __init__(self) -> None:
        self.token = object()  # that its expressions carry; the program itself would make a cycle for the collector
        self.copies: Mapping[Any, Expression] = {}  # what an answer's `copies` are; at first, the first variables
        self.objective: Expression | None = None
        self.sign = 1  # -1 if it is maximised
        self._families: dict[str, dict[Any, Expression]] = {}
        self._upper: list[Quantity | None] = []
        self._is_whole: list[bool] = []
        self._inequalities: list[Inequality] = []
        self._places: dict[Hashable, range] = {}  # of a named row's inequalities; an equation has two

    def variables(
        self, keys: Iterable[K], upper: Any = None, *, integer: bool = True, name: str | None = None
    ) -> dict[K, Expression]:
        """One for each key. `upper` is a number, or a mapping from the keys to numbers."""
        name = name or next(filterfalse(self._families.__contains__, _USUAL_NAMES), f"x{len(self._families) + 1}")
        if name in self._families:
            refuse(f"the program already has variables named {name}")
        keys, first = list(dict.fromkeys(keys)), len(self._upper)
        if first + len(keys) > MOST_VARIABLES:
            refuse(f"a program may have at most {MOST_VARIABLES:,} variables")
        self._upper += [_bound(upper[key]) for key in keys] if hasattr(upper, "keys") else [_bound(upper)] * len(keys)
        self._is_whole += [bool(integer)] * len(keys)
        made = {key: Expression(self.token, {column: 1}) for column, key in enumerate(keys, first)}
        if not self._families:
            self.copies = dict(made)
        self._families[name] = made
        return dict(made)

    def __getitem__(self, name: str) -> dict[Any, Expression]:
        """The variables of that name. The first three families are x, y and z, unless they were given names."""
        if name not in self._families:
            refuse(f"the program has no variables named {name!r}; it has {', '.join(self._families) or 'none'}")
        return dict(self._families[name])

    def sum(self, parts: Iterable[Any]) -> Expression:
        """Unlike Python's `sum`, it is an expression even if there is nothing to add."""
        return total(self.token, parts, {}, 0)

    def require(self, row: Row, name: Hashable = None) -> None:
        """Adds a row. Its price is then `dual[name]` in the answer of `oracles.lp`."""
        if type(row) is not Row:
            hint = "; if a sum may be empty, as on an isolated vertex, write program.sum(...) for sum(...)"
            refuse(f"this row is a plain {row}{hint}" if str(row) in ("True", "False") else "require takes one row")
        left, first = row.left, len(self._inequalities)
        if left.token is not self.token:
            left.require_that_it_is_of(self.token)
        if name is not None and name in self._places:
            refuse(f"two rows are named {name!r}")
        if first >= MOST_ROWS:
            refuse(f"a program may have at most {MOST_ROWS:,} rows")
        if row.relation != "<=":
            self._inequalities.append(Inequality(tuple(left.terms.items()), row.right))
        if row.relation != ">=":
            self._inequalities.append(Inequality(tuple((-left).terms.items()), -row.right))
        if name is not None:
            self._places[name] = range(first, len(self._inequalities))

    def minimise(self, objective: Any) -> None:
        self._aim(objective, 1)

    def maximise(self, objective: Any) -> None:
        self._aim(objective, -1)

    def _aim(self, objective: Any, sign: int) -> None:
        is_ours = type(objective) is Expression and objective.token is self.token
        self.objective, self.sign = objective if is_ours else self.sum([objective]), sign

    @property
    def region(self) -> Region:
        return Region(tuple(self._upper), tuple(self._is_whole), tuple(self._inequalities))

    @property
    def costs(self) -> list[Quantity]:
        """Of each variable, in the objective that is minimised."""
        if self.objective is None:
            refuse("the program has no objective; call minimise or maximise")
        costs: list[Quantity] = [0] * len(self._upper)
        for column, factor in self.objective.terms.items():
            costs[column] = factor if self.sign > 0 else -factor
        return costs

    def value_at(self, least: Quantity) -> Fraction:
        """The objective, where the `costs` add up to `least`."""
        assert self.objective is not None, "it has costs"
        return _as_a_fraction(self.sign * least + self.objective.constant)

    def named(self, prices: Mapping[int, Quantity]) -> dict[Hashable, Fraction]:
        """From the inequalities' prices to the rows'. Only an equation's has a sign."""

        def price(places: range) -> Fraction:
            at_least, *at_most = (prices.get(place, 0) for place in places)
            return Fraction(self.sign * (at_least - at_most[0]) if at_most else at_least)

        return {name: price(places) for name, places in self._places.items()}

    def name_of(self, inequality: int) -> Hashable:
        return next((name for name, places in self._places.items() if inequality in places), None)


def _bound(upper: Any) -> Quantity | None:
    if upper is None or upper == inf:
        return None
    if (bound := exact_number(upper)) < 0:
        refuse(f"a variable is at least 0, so its upper bound cannot be {upper}")
    return simplest(bound)


def _as_a_fraction(value: Quantity) -> Fraction:
    return value if type(value) is Fraction else as_a_fraction(value)


@dataclass(frozen=True, eq=False)
class ProgramSolution:
    """An optimal solution, checked exactly. `answer[variable]` is a variable's value."""

    cost: Fraction
    program: IntegerProgram = field(repr=False)
    point: Sequence[Quantity] = field(repr=False)  # by column
    dual: Mapping[Hashable, Fraction] = field(default_factory=dict, repr=False)  # only the relaxation has one
    rests_on_cpsat: bool = False  # that nothing is better is only CP-SAT's word

    @property
    def value(self) -> Fraction:
        return self.cost

    @cached_property
    def copies(self) -> dict[Any, Fraction]:
        copies: dict[Any, Fraction] = self[self.program.copies]
        return copies

    def __getitem__(self, wanted: Expression | Mapping[Any, Expression]) -> Any:
        """The value of an expression, or of each in a dict."""
        if isinstance(wanted, Mapping):
            return {key: self[one] for key, one in wanted.items()}
        if type(wanted) is not Expression:
            refuse(f"an answer takes a variable, as in answer[x[v]], and not {wanted!r}; answer.copies takes keys")
        wanted.require_that_it_is_of(self.program.token)
        if max(wanted.terms, default=-1) >= len(self.point):
            refuse("this variable was added after the program was solved")
        return _as_a_fraction(sum((factor * self.point[at] for at, factor in wanted.terms.items()), wanted.constant))
