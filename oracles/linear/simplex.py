"""The simplex method in exact arithmetic, and the relaxation of program (1) in it."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from fractions import Fraction
from typing import Self, TypeAlias

from gmpy2 import mpq

from capdom.instance import Quantity, Vertex
from capdom.program import Assignment, Prices, Program

Row: TypeAlias = dict[int, mpq]
"""A linear expression in the non-basic variables, with its constant under the key CONSTANT. Zeros are left out."""

CONSTANT = -1
_ZERO = mpq(0)


class Unbounded(Exception):
    pass


class Dictionary:
    """For: minimise costs x subject to rows >= 0 and x >= 0. The costs are non-negative, so it starts dual feasible."""

    def __init__(self, costs: Mapping[int, Quantity], variables: int) -> None:
        self._variables = variables
        self._objective: Row = {column: _mpq(cost) for column, cost in costs.items() if cost}
        self._basic: dict[int, Row] = {}
        self._stalled = 0  # pivots since the objective last rose
        self.steps = 0  # entries rewritten so far

    def require(self, expression: Mapping[int, Quantity]) -> int:
        """Add the row `expression` >= 0, and return its slack variable."""
        self._basic[self._variables] = self._rewritten(expression)
        self._variables += 1
        return self._variables - 1

    def branch(self, expression: Mapping[int, Quantity]) -> Self:
        """A copy with that row."""
        branch = copy(self)
        branch.steps = branch._stalled = 0
        branch._basic = dict(self._basic)  # rows are replaced and never changed, so copies can share them
        branch.require(expression)
        return branch

    def solve(self, steps: float) -> bool | None:
        """By the dual method. True at an optimum, False if there is no solution, None if `steps` were not enough."""
        while negative := [variable for variable, row in self._basic.items() if row.get(CONSTANT, _ZERO) < 0]:
            if self.steps > steps:
                return None
            # Short rows keep the dictionary sparse. Bland's rule takes over after a long stall, and cannot cycle.
            cautious = self._stalled > len(self._basic)
            leaving = min(negative) if cautious else min(negative, key=lambda variable: len(self._basic[variable]))
            ratios = [
                (self._objective.get(column, _ZERO) / entry, column)
                for column, entry in self._basic[leaving].items()
                if entry > 0
            ]
            if not ratios:
                return False
            ratio, entering = min(ratios)
            self._stalled = 0 if ratio else self._stalled + 1
            self._pivot(leaving, entering)
        return True

    def minimise(self, costs: Mapping[int, Quantity], spend: Callable[[int], None]) -> None:
        """From a solution, to the optimum for costs of any sign: the primal method, with Bland's rule."""
        self._objective = self._rewritten(costs)
        while gaining := [column for column, entry in self._objective.items() if entry < 0 and column != CONSTANT]:
            entering, before = min(gaining), self.steps
            falling = ((variable, row) for variable, row in self._basic.items() if row.get(entering, _ZERO) < 0)
            ratios = [(row.get(CONSTANT, _ZERO) / -row[entering], variable) for variable, row in falling]
            if not ratios:
                raise Unbounded
            self._pivot(min(ratios)[1], entering)
            spend(self.steps - before)

    @property
    def value(self) -> Quantity:
        """A lower bound at every step, and the optimum at the last."""
        return _quantity(self._objective.get(CONSTANT, _ZERO))

    def value_of(self, variable: int) -> Quantity:
        return _quantity(self._basic[variable].get(CONSTANT, _ZERO)) if variable in self._basic else 0

    def price_of(self, slack: int) -> Quantity:
        return _quantity(self._objective.get(slack, _ZERO))

    def _rewritten(self, expression: Mapping[int, Quantity]) -> Row:
        row = {column: _mpq(entry) for column, entry in expression.items() if entry}
        for column in [column for column in row if column in self._basic]:
            row = self._substituted(row, column, self._basic[column])
        return row

    def _pivot(self, leaving: int, entering: int) -> None:
        row = self._basic.pop(leaving)
        factor = -1 / row[entering]
        solved = {column: entry * factor for column, entry in row.items() if column != entering}
        solved[leaving] = -factor
        for variable, other in self._basic.items():
            if entering in other:
                self._basic[variable] = self._substituted(other, entering, solved)
        if entering in self._objective:
            self._objective = self._substituted(self._objective, entering, solved)
        self._basic[entering] = solved
        self.steps += len(self._basic)

    def _substituted(self, row: Row, variable: int, expression: Row) -> Row:
        result = dict(row)
        factor = result.pop(variable)
        for column, entry in expression.items():
            if total := result.get(column, _ZERO) + factor * entry:
                result[column] = total
            else:
                del result[column]
        self.steps += len(expression)
        return result


class ExactLp(Dictionary):
    """The relaxation of program (1)."""

    def __init__(self, program: Program, *, third_row: bool = True) -> None:
        self._x = {u: column for column, u in enumerate(program.sites)}
        self._f = {arc: column for column, arc in enumerate(program.arcs(), len(self._x))}
        super().__init__({column: program.cost[u] for u, column in self._x.items()}, len(self._x) + len(self._f))
        self._slack_of = {
            v: self.require({self._f[v, u]: 1 for u in servers} | {CONSTANT: -program.demand[v]})
            for v, servers in program.servers.items()
        }
        for u, clients in program.clients.items():
            self.require({self._x[u]: program.capacity[u]} | {self._f[v, u]: -1 for v in clients})
        for u, column in self._x.items() if program.limits else ():
            least, most = program.allowed(u)
            if least:
                self.require({column: 1, CONSTANT: -least})
            if most is not None:
                self.require({column: -1, CONSTANT: most})
        for v, u in program.arcs():
            if third_row and program.demand[v] < program.capacity[u]:  # elsewhere the second row implies it
                self.require({self._x[u]: program.demand[v], self._f[v, u]: -1})

    def with_bound(self, servers: Iterable[Vertex], sign: int, bound: int) -> Self:
        """A copy that also has sign x(servers) >= sign bound, for the sum of their copies."""
        return self.branch({self._x[u]: sign for u in servers} | {CONSTANT: -sign * bound})

    @property
    def copies(self) -> Mapping[Vertex, Quantity]:
        return {u: count for u, column in self._x.items() if (count := self.value_of(column))}

    @property
    def assignment(self) -> Assignment:
        return {arc: amount for arc, column in self._f.items() if (amount := self.value_of(column))}

    @property
    def prices(self) -> Prices:
        return {v: self.price_of(slack) for v, slack in self._slack_of.items()}


def _mpq(value: Quantity) -> mpq:
    return mpq(value.numerator, value.denominator)


def _quantity(value: mpq) -> Quantity:
    return int(value) if value.denominator == 1 else Fraction(int(value.numerator), int(value.denominator))
