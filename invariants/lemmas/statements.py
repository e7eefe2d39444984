"""What a lemma says in its body: `at_most`, `assume`, and what it asks of `capdom.verify`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import inf
from numbers import Rational, Real
from typing import Any, NamedTuple, SupportsFloat

from capdom import verification
from capdom.checker import Verification
from capdom.instance import Quantity
from capdom.quantity import approximate, parse_number
from capdom.stand_ins import replaceable, standing_in, unreplaced
from invariants.core.outcome import Outcome, Verdict, quotient, roughly
from oracles.answers import Bracket
from oracles.consultation import give_up

_EXACT = frozenset((int, Fraction))
_EXACT_DIGITS = 12  # a float that prints with more has been rounded
_ROUNDING = Fraction(1, 10**_EXACT_DIGITS)  # by at most this share of itself


class NotApplicable(BaseException):
    """From `assume`. It is no Exception, so that a lemma's own `except Exception` lets it pass."""


@dataclass
class Comparison:
    """What `at_most` returns. It is true if the inequality holds."""

    outcome: Outcome
    place: str  # file:line
    was_tested: bool = False

    def __bool__(self) -> bool:
        self.was_tested = True
        if self.outcome.verdict is Verdict.UNDECIDED:
            give_up(self.outcome.detail)
        return self.outcome.verdict is Verdict.HOLDS

    def __repr__(self) -> str:
        return f"at_most: {self.outcome.detail}"


class WatchedVerification(Verification):
    """What `capdom.verify` returns inside a lemma."""

    def __getattribute__(self, name: str) -> Any:
        if name in Verification.__dataclass_fields__ and (made := _made.get()) is not None:
            made.unread.pop(id(self), None)
        return super().__getattribute__(name)


class Statements(NamedTuple):
    """Of one call of a lemma."""

    comparisons: list[Comparison]
    unread: dict[int, tuple[str, Verification]]  # by id: the place and the answer of a `verify` that nothing has read


_made: ContextVar[Statements | None] = ContextVar("statements", default=None)


@contextmanager
def recording_statements() -> Iterator[Statements]:
    made = Statements([], {})
    token = _made.set(made)
    try:
        with standing_in({"verify": _watched_verify}):
            yield made
    finally:
        _made.reset(token)


def _watched_verify(*arguments: Any, **keywords: Any) -> Verification:
    answer = WatchedVerification(**vars(unreplaced(verification.verify)(*arguments, **keywords)))
    if (made := _made.get()) is not None:
        made.unread[id(answer)] = _callers_place(), answer
    return answer


def assume(condition: object) -> None:
    """Unless `condition` is true, the lemma ends here and does not apply to this instance."""
    if not condition:
        raise NotApplicable(f"needs what is assumed at {_callers_place()}")


@replaceable
def at_most(a: SupportsFloat, b: SupportsFloat, times: SupportsFloat = 1) -> Comparison:
    """Whether a <= times x b, exactly. Returned from a lemma, it also measures the figure a / b."""
    place = _callers_place()
    if _EXACT.issuperset(map(type, (a, b, times))) and (bound := parse_number(times)) >= 0:
        outcome = _compared_exactly(parse_number(a), parse_number(b), bound, place)
    elif times == inf or not float(min(times, 1)) >= 0:  # type: ignore[call-overload]
        raise ValueError(f"at_most: times must be a finite number of at least 0, not {times!r}")
    elif inf in (a, b):
        outcome = replace(_with_infinity(a, b, times), bound=parse_number(times), cause=place)
    else:
        outcome, bound = _compared(a, b, times), parse_number(times)
        sides = roughly(parse_number(a)), roughly(bound * parse_number(b))
        outcome = replace(outcome, bound=bound, cause=place, sides=sides)
    comparison = Comparison(outcome, place)
    if (made := _made.get()) is not None:
        made.comparisons.append(comparison)
    return comparison


def _compared(a: object, b: object, times: object) -> Outcome:
    left, right, factor = map(interval_of, (a, b, times))
    products = [one * other for one in (factor.lower, factor.upper) for other in (right.lower, right.upper)]
    figure = quotient(parse_number(a), parse_number(b))
    if left.upper <= min(products):
        return Outcome(Verdict.HOLDS, _told(a, "<=", b, times), figure, at_least=figure)
    if left.lower > max(products):
        return Outcome(Verdict.VIOLATED, _told(a, ">", b, times), figure, at_least=figure)
    return Outcome(Verdict.UNDECIDED, f"{_told(a, '<=', b, times)} hangs on a float's rounding; use Fractions")


@lru_cache(maxsize=256)  # a census meets the same few numbers again and again
def _compared_exactly(a: Quantity, b: Quantity, times: Quantity, place: str) -> Outcome:
    most, figure = times * b, quotient(a, b)
    verdict, relation = (Verdict.HOLDS, "<=") if a <= most else (Verdict.VIOLATED, ">")
    detail, sides = _told(a, relation, b, times), (roughly(a), roughly(most))
    return Outcome(verdict, detail, figure, times, figure, cause=place, sides=sides)


def _with_infinity(a: object, b: object, times: object) -> Outcome:
    """An unlimited capacity is `math.inf`."""
    if b != inf:
        return Outcome(Verdict.VIOLATED, _told(a, ">", b, times))
    if not times:
        raise ValueError("at_most: 0 x inf has no value")
    holding = Outcome(Verdict.HOLDS, _told(a, "<=", b, times))
    return holding if a == inf else holding.measuring(0)


def interval_of(number: object) -> Bracket:
    """A float is the decimal that it prints as, such as 1.5. A long one, such as 4 / 3, is known only roughly."""
    if not isinstance(number, Real | Decimal) or isinstance(number, bool):
        raise TypeError(f"at_most compares numbers, not {type(number).__name__}")
    value: Quantity = parse_number(number)
    if isinstance(number, Rational | Decimal):
        return Bracket(value, value)
    digits = len(bytes(Decimal(str(number)).as_tuple().digits).rstrip(b"\0"))  # `normalize` heeds the user's context
    doubt = 0 if digits <= _EXACT_DIGITS else abs(Fraction(value)) * _ROUNDING
    return Bracket(value - doubt, value + doubt)


def _told(a: object, relation: str, b: object, times: object) -> str:
    left, right, factor = ("inf" if number == inf else approximate(parse_number(number)) for number in (a, b, times))
    return f"{left} {relation} {right}" if times == 1 else f"{left} {relation} {factor} x {right}"


def _callers_place() -> str:
    """The innermost line outside capdom's own packages."""
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(("capdom.", "invariants.")):
        frame = frame.f_back
    return f"{os.path.basename(frame.f_code.co_filename)}:{frame.f_lineno}"
