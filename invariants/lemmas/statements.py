"""What a lemma says in its body: `at_most`, `assume`, and what it asks of `capdom.verify`."""

from contextvars import ContextVar
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import inf
from numbers import Real
from typing import Any, NamedTuple, SupportsFloat

from capdom import verification
from capdom.checker import Verification
from capdom.instance import Quantity
from capdom.quantity import TYPED_DIGITS, approximate, is_rounded, parse_number
from capdom.stand_ins import replaceable, unreplaced
from invariants.core.outcome import Outcome, Verdict, quotient, roughly
from oracles.answers import Bracket
from oracles.consultation import give_up
from oracles.places import callers_place

_EXACT = frozenset((int, Fraction))
ROUNDING = Fraction(1, 10**TYPED_DIGITS)  # the share of itself by which a long float may be wrong
_SHORT_FRACTION = 10_000  # above its numerator and denominator
DEPENDS_ON_ROUNDING = "at_most depends on a float's rounding; use Fractions"


class NotApplicable(BaseException):
    """From `assume`. It is no Exception, so that a lemma's own `except Exception` lets it pass."""


@dataclass
class Comparison:
    """What `at_most` returns. It is true if the inequality holds."""

    outcome: Outcome
    place: str  # file:line
    was_tested: bool = False

    def __bool__(self) -> bool:
        return self.test()

    def test(self) -> bool:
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
    rounded: list[object]  # long floats on which an expectation rests


_made: ContextVar[Statements | None] = ContextVar("statements", default=None)


def record_in(statements: Statements) -> None:
    """For the rest of this context, which the caller has copied."""
    _made.set(statements)


def watched_verify(*arguments: Any, **keywords: Any) -> Verification:
    answer = WatchedVerification(**vars(unreplaced(verification.verify)(*arguments, **keywords)))
    if (made := _made.get()) is not None:
        made.unread[id(answer)] = callers_place(), answer
    return answer


def exact_for_now(number: Any) -> Quantity:
    """A float is the decimal that it prints as. After a long one, `at_most` trusts its sides to 12 digits only."""
    if type(number) in _EXACT:
        return number  # type: ignore[no-any-return]
    if is_rounded(number) and (made := _made.get()) is not None:
        made.rounded.append(number)
    return parse_number(number)


def has_rounded() -> bool:
    return bool((made := _made.get()) and made.rounded)


def assume(condition: object) -> None:
    """Unless `condition` is true, the lemma ends here and does not apply to this instance."""
    if not condition:
        raise NotApplicable(f"needs what is assumed at {callers_place()}")


@replaceable
def at_most(a: SupportsFloat, b: SupportsFloat, times: SupportsFloat = 1) -> Comparison:
    """Whether a <= times x b, exactly. Returned from a lemma, it also measures the figure a / b."""
    place = callers_place()
    if _EXACT.issuperset(map(type, (a, b, times))) and not has_rounded() and (bound := parse_number(times)) >= 0:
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
    left, right, factor = interval_of(a, has_rounded()), interval_of(b, has_rounded()), interval_of(times)
    products = [one * other for one in (factor.lower, factor.upper) for other in (right.lower, right.upper)]
    figure = quotient(parse_number(a), parse_number(b))
    if left.upper <= min(products):
        return Outcome(Verdict.HOLDS, _told(a, "<=", b, times), figure, at_least=figure)
    if left.lower > max(products):
        return Outcome(Verdict.VIOLATED, _told(a, ">", b, times), figure, at_least=figure)
    return Outcome(Verdict.UNDECIDED, f"{_told(a, '<=', b, times)}: {DEPENDS_ON_ROUNDING}")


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


def interval_of(number: object, is_rough: bool = False) -> Bracket:
    """A float is the decimal that it prints as, such as 1.5. A long one, such as 4 / 3, is known only roughly."""
    if not isinstance(number, Real | Decimal) or isinstance(number, bool):
        raise TypeError(f"at_most compares numbers, not {type(number).__name__}")
    value: Quantity = parse_number(number)
    doubt = abs(Fraction(value)) * ROUNDING if is_rough or is_rounded(number) else 0
    return Bracket(value - doubt, value + doubt)


def _as_text(number: object) -> str:
    """A short fraction as it is, unless its decimals end."""
    if number == inf:
        return "inf"
    value = parse_number(number)
    is_short = max(abs(value.numerator), value.denominator) < _SHORT_FRACTION
    if 10**TYPED_DIGITS % value.denominator == 0:
        return approximate(value, TYPED_DIGITS)
    return str(value) if is_short else approximate(value)


def _told(a: object, relation: str, b: object, times: object) -> str:
    left, right, factor = map(_as_text, (a, b, times))
    return f"{left} {relation} {right}" if times == 1 else f"{left} {relation} {factor} x {right}"
