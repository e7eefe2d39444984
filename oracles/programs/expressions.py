"""Linear expressions in a program's variables, and the rows that comparing them makes."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NoReturn, TypeAlias

from capdom.errors import InputError
from capdom.instance import Quantity
from capdom.quantity import is_rounded, parse_number
from oracles.places import callers_place

Terms: TypeAlias = dict[int, Quantity]
"""The coefficient of each variable, by its column."""


def refuse(cause: str) -> NoReturn:
    raise InputError(f"{callers_place()}: {cause}")


def exact_number(value: Any) -> Quantity:
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, Real | Decimal):
        refuse(f"a program is made of its variables and numbers, and not of a {type(value).__name__}")
    try:
        number = parse_number(value)
    except ValueError:
        refuse(f"{value} is not a finite number")
    if is_rounded(value):
        refuse(f"the float {value} has been rounded; use a Fraction, such as Fraction(1, 3)")
    return number


class Expression:
    """A variable, or a sum of multiples of variables and a constant. It never changes."""

    __slots__ = ("constant", "terms", "token")
    __array_ufunc__ = None  # so that a number of numpy's leaves the arithmetic to this class

    def __init__(self, token: object, terms: Terms, constant: Quantity = 0) -> None:
        self.token, self.terms, self.constant = token, terms, constant

    def __add__(self, other: object) -> "Expression":
        if type(other) is not Expression:
            return Expression(self.token, self.terms, self.constant + exact_number(other))
        return total(self.token, [other], self.terms.copy(), self.constant)

    def require_that_it_is_of(self, token: object) -> None:
        if self.token is not token:
            refuse("this has a variable of another program")

    def __mul__(self, other: object) -> "Expression":
        if type(other) is int and other == 1:
            return self
        if type(other) is Expression:
            refuse("a product of variables is not linear")
        times = exact_number(other)
        terms = {
            column: times if type(factor) is int and factor == 1 else times * factor
            for column, factor in self.terms.items()
        }
        return Expression(self.token, terms, self.constant and times * self.constant)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: object) -> "Expression":
        return self + -(other if type(other) is Expression else exact_number(other))

    def __rsub__(self, other: object) -> "Expression":
        return -self + other

    def __truediv__(self, other: object) -> "Expression":
        if type(other) is Expression:
            refuse("a quotient of variables is not linear")
        return self * (Fraction(1) / exact_number(other))

    def __ge__(self, other: object) -> "Row":
        return Row(self, ">=", other - self.constant) if type(other) is int else self._row(">=", other)

    def __le__(self, other: object) -> "Row":
        return self._row("<=", other)

    def __eq__(self, other: object) -> "Row":  # type: ignore[override]
        return self._row("==", other)

    def _row(self, relation: str, other: object) -> "Row":
        if type(other) is Expression:
            return (self - other)._row(relation, 0)
        return Row(self, relation, exact_number(other) - self.constant)

    __hash__ = object.__hash__

    def _strict(self, _other: object) -> NoReturn:
        refuse("a row takes >=, <= or ==, and no strict inequality; for whole numbers, x > 0 is x >= 1")

    __gt__ = __lt__ = __ne__ = _strict

    def _not_linear(self, *_others: object) -> NoReturn:
        refuse("this is not linear in the variables")

    __pow__ = __rpow__ = __rtruediv__ = __floordiv__ = __mod__ = __abs__ = _not_linear

    def __bool__(self) -> NoReturn:
        refuse("a variable has no value until the program is solved; read answer[variable]")


def total(token: object, parts: Iterable[Any], terms: Terms, constant: Quantity) -> Expression:
    """It adds the parts to `terms`, in place."""
    for part in parts:
        if type(part) is not Expression:
            constant += exact_number(part)
            continue
        if part.token is not token:
            part.require_that_it_is_of(token)
        for column, factor in part.terms.items():
            terms[column] = terms[column] + factor if column in terms else factor
        constant += part.constant
    return Expression(token, terms, constant)


class Row:
    """The terms of `left`, without its constant, stand in this `relation` to `right`."""

    __slots__ = ("left", "relation", "right")

    def __init__(self, left: Expression, relation: str, right: Quantity) -> None:
        self.left, self.relation, self.right = left, relation, right

    def __bool__(self) -> NoReturn:
        refuse("a row is neither true nor false; give each to require, and write a <= x <= b as two rows")
