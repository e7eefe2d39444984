"""Exact numbers to and from text."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from math import gcd, lcm
from numbers import Rational, Real

from capdom.errors import InputError
from capdom.instance import Quantity

MAX_DIGITS = 100_000
MAX_EXPONENT = 1_000
"""So `1e999999999` is refused before it is computed."""

TYPED_DIGITS = 12
"""A float that prints with more has been rounded."""

_NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?)(?:/(\d+))?", re.ASCII)
_UNLIMITED = {"inf", "+inf", "infinity", "+infinity", "unlimited", "∞"}


def simplest(value: Quantity) -> Quantity:
    """A whole number as an `int`, which is many times faster than a `Fraction`."""
    return value.numerator if value.denominator == 1 else value


def exceeds(first: Quantity, second: Quantity) -> bool:
    """`first > second`, for inner loops; a Fraction's own comparison takes three times as long."""
    return first.numerator * second.denominator > second.numerator * first.denominator


def parse_number(value: object, most_digits: int = MAX_DIGITS) -> Quantity:
    """Read a number exactly: the float or text 0.1 is one tenth. Raises ValueError with the cause."""
    if type(value) is int:
        return value
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return simplest(value)
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise ValueError(f"{_quoted(value)} is not a number")
    if isinstance(value, Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    text = str(value).strip()
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f"{_quoted(text)} is not a {'finite ' if text.lower() in _UNLIMITED else ''}number")
    mantissa, exponent, denominator = match.groups()
    if len(text) > most_digits:
        raise ValueError(f"{_quoted(text)} has more than {most_digits:,} digits")
    if exponent and not -MAX_EXPONENT <= Decimal(exponent) <= MAX_EXPONENT:
        raise ValueError(f"{_quoted(text)} has an exponent beyond the limit of {MAX_EXPONENT:,}")
    divisor = int(Decimal(denominator or 1))
    if divisor == 0:
        raise ValueError(f"{_quoted(text)} divides by zero")
    top, bottom = Decimal(mantissa).as_integer_ratio()
    return simplest(Fraction(top, bottom * divisor))


def is_rounded(value: object) -> bool:
    """Whether it is a float such as 4 / 3, which prints with more digits than anyone would have typed."""
    if isinstance(value, Rational | Decimal):
        return False
    digits = bytes(Decimal(str(value)).as_tuple().digits)  # `normalize` would heed the user's context
    return len(digits.rstrip(b"\0")) > TYPED_DIGITS


def whole_number(value: object, what: str) -> int:
    """An `int` from any number that is whole, such as numpy's or 3.0."""
    with suppress(ValueError):
        if not isinstance(value, str) and (number := parse_number(value)).denominator == 1:
            return int(number)
    raise InputError(f"{what} must be a whole number, not {_quoted(value)}")


def parse_amount(value: object) -> Quantity:
    """A cost or a demand."""
    number = parse_number(value)
    if number < 0:
        raise ValueError(f"{approximate(number)} is negative")
    return number


def parse_capacity(value: object) -> Quantity | None:
    """An amount, or None for `inf`."""
    if type(value) is not int and not isinstance(value, Rational) and str(value).strip().lower() in _UNLIMITED:
        return None
    return parse_amount(value)


def parse_count(value: object) -> int:
    """A number of copies. A spreadsheet's TRUE and FALSE are 1 and 0."""
    if not isinstance(value, Rational) or isinstance(value, bool):
        value = {"true": 1, "false": 0}.get(str(value).strip().lower(), value)
    number = parse_amount(value)
    if number.denominator != 1:
        raise ValueError(f"{approximate(number, 20)} is not a whole number")
    return int(number)


def parse_most_copies(value: object) -> int | None:
    """A count, or None for `inf`."""
    return None if not isinstance(value, Rational) and str(value).strip().lower() in _UNLIMITED else parse_count(value)


def exact_text(value: Quantity) -> str:
    """`3` or `1/3`. Going through Decimal avoids Python's limit of 4,300 digits."""
    top, bottom = value.as_integer_ratio()
    if top.bit_length() + bottom.bit_length() < 2_000:
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    return str(Decimal(top)) if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"


def approximate(value: Quantity, digits: int = 6) -> str:
    """For people to read: whole numbers of everyday size in full, the rest to `digits` significant digits."""
    if value.denominator == 1 and abs(value.numerator) < 10**21:
        return f"{value.numerator:,}"
    context = Context(prec=digits)
    rounded = context.normalize(context.divide(Decimal(value.numerator), Decimal(value.denominator)))
    return f"{rounded:,f}" if -6 <= rounded.adjusted() < 21 else f"{rounded:e}"


def common_denominator(values: Iterable[Quantity]) -> int:
    return lcm(*{value.denominator for value in values})


def unit_of(values: Collection[Quantity]) -> Quantity:
    """The greatest quantity of which every value is a whole multiple; 1 if all are 0."""
    return simplest(Fraction(gcd(*(value.numerator for value in values)) or 1, common_denominator(values)))


def in_units(values: Iterable[Quantity], unit: Quantity) -> list[int]:
    """Each value must be a whole multiple of `unit`."""
    top, bottom = unit.as_integer_ratio()
    return list(map(int, values)) if unit == 1 else [v.numerator * bottom // (v.denominator * top) for v in values]


def weighted_sum(pairs: Iterable[tuple[Quantity, Quantity]]) -> Quantity:
    """The sum of their products. It is quick where the first is whole and the second has few denominators."""
    tops: dict[int, Quantity] = defaultdict(int)
    for weight, value in pairs:
        top, bottom = value.as_integer_ratio()
        tops[bottom] += weight * top
    return simplest(sum(Fraction(top, bottom) for bottom, top in tops.items()))


def ceil_div(top: Quantity, bottom: Quantity) -> int:
    return -(-top // bottom)


def _quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."
