"""A number that depends on the costs: a quotient of two linear forms, whose bottom is positive.

It acts as a Fraction does, or it escapes. It is no subclass of Fraction, so nothing can read a value from it unasked.
"""

import fractions
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import gcd, inf, isfinite
from numbers import Number
from typing import Any, NoReturn, TypeAlias

from invariants.symbolic.cones import Constraint, Sign, Vector, combined, negated, primitive, unit
from invariants.symbolic.tracing import Tracer

Quotient: TypeAlias = tuple[Vector, Vector]
"""Top and bottom."""

_EXACT_TYPES = (int, Fraction, bool)
_OPERATORS_OF_FRACTION = {"forward", "reverse", "_richcmp", "__eq__"}  # they ask for the class, and then defer to ours
_NOT_LINEAR = "this is not linear in the costs"


def _escaping(what: str) -> Callable[..., NoReturn]:
    def method(self: "Symbolic", *_: object, **_options: object) -> NoReturn:
        self._escape(f"{what} needs the value of a cost")

    return method


class Symbolic:
    __slots__ = ("_known", "_tracer")

    def __init__(self, tracer: Tracer, quotient: Quotient | None) -> None:
        self._tracer, self._known = tracer, quotient

    @property
    def _quotient(self) -> Quotient:
        if self._tracer is not Tracer.running:
            self._escape("it uses a cost that was kept from an earlier call")
        self._known = self._known or self._worked_out()
        return self._known

    def _worked_out(self) -> Quotient:
        raise NotImplementedError

    def _escape(self, reason: str) -> NoReturn:
        self._tracer.escape(reason)

    def _operand(self, other: object) -> Quotient | None:
        """None for what is no number, which a Fraction would not take either."""
        if is_symbolic(other) or type(other) in _EXACT_TYPES:
            return quotient_of(other, len(self._quotient[0]))
        if isinstance(other, Number) or hasattr(other, "__array__"):
            self._escape(f"a cost meets a number of the type {type(other).__name__}; use int and Fraction")
        return None

    def _made(self, quotient: Quotient | None) -> "Symbolic | Fraction":
        if quotient is None:
            self._escape(_NOT_LINEAR)
        top, bottom = quotient
        if (constant := _multiple(top, bottom)) is not None:
            return constant
        divisor = gcd(*top, *bottom)
        return Symbolic(self._tracer, (tuple([x // divisor for x in top]), tuple([x // divisor for x in bottom])))

    def _sign(self, form: Vector) -> int:
        form = primitive(form)
        cases = (form, Sign.POSITIVE), (form, Sign.ZERO), (negated(form), Sign.POSITIVE)
        return 1 - self._tracer.choose([[Constraint(*case)] for case in cases])

    def _reciprocal(self, quotient: Quotient) -> Quotient:
        top, bottom = quotient
        sign = self._sign(top) if any(top[:-1]) else top[-1]
        if sign == 0:
            raise ZeroDivisionError("division by zero")
        return (bottom, top) if sign > 0 else (negated(bottom), negated(top))

    def _excess(self, ours: Quotient, theirs: Quotient) -> Vector:
        """A form with the sign of ours - theirs."""
        if (difference := _sum(ours, (negated(theirs[0]), theirs[1]))) is not None:
            return difference[0]
        factor = _multiple(ours[0], theirs[0])  # as in gain / cost
        if factor is None:
            self._escape(_NOT_LINEAR)
        sign = self._sign(theirs[0])
        return combined(sign * factor.numerator, theirs[1], -sign * factor.denominator, ours[1])

    def _is_above(self, other: object, direction: int) -> bool | None:
        """Whether direction x (self - other) > 0."""
        if type(other) is float and other in (inf, -inf):
            return direction * other < 0
        if (theirs := self._operand(_as_exact(other))) is None:
            return None
        form = primitive(self._excess(self._quotient, theirs))
        form = form if direction > 0 else negated(form)
        cases = [Constraint(form, Sign.POSITIVE)], [Constraint(negated(form), Sign.NON_NEGATIVE)]
        return self._tracer.choose(cases) == 0

    def __gt__(self, other: object) -> Any:
        return NotImplemented if (answer := self._is_above(other, 1)) is None else answer

    def __lt__(self, other: object) -> Any:
        return NotImplemented if (answer := self._is_above(other, -1)) is None else answer

    def __le__(self, other: object) -> Any:
        return NotImplemented if (answer := self._is_above(other, 1)) is None else not answer

    def __ge__(self, other: object) -> Any:
        return NotImplemented if (answer := self._is_above(other, -1)) is None else not answer

    def __eq__(self, other: object) -> Any:
        answer = self._is_above(other, 1)
        return NotImplemented if answer is None else not answer and not self._is_above(other, -1)

    def __bool__(self) -> bool:
        return self._sign(self._quotient[0]) != 0

    def __add__(self, other: object) -> Any:
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_sum(self._quotient, theirs))

    def __mul__(self, other: object) -> Any:
        if type(other) is int and other > 0:  # the commonest case, made quick
            top, bottom = self._quotient
            return Symbolic(self._tracer, (_scaled(other, top), bottom))
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(self._quotient, theirs))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self * 1

    def __abs__(self) -> Any:
        return -self if self < 0 else +self

    def __sub__(self, other: object) -> Any:
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_sum(self._quotient, (negated(theirs[0]), theirs[1])))

    def __rsub__(self, other: object) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: object) -> Any:
        if type(other) is int and other > 0:
            top, bottom = self._quotient
            return Symbolic(self._tracer, (top, _scaled(other, bottom)))
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(self._quotient, self._reciprocal(theirs)))

    def __rtruediv__(self, other: object) -> Any:
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(theirs, self._reciprocal(self._quotient)))

    def __copy__(self) -> "Symbolic":
        return self

    def __deepcopy__(self, _memo: object) -> "Symbolic":
        return self

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` asks this. A Fraction would answer otherwise, so the code might take another path with one."""
        frame = sys._getframe(1)
        while frame.f_code.co_name == "__instancecheck__" and frame.f_back is not None:
            frame = frame.f_back
        if frame.f_globals is not vars(fractions) or frame.f_code.co_name not in _OPERATORS_OF_FRACTION:
            self._escape("a test of a cost's type, or a conversion such as Fraction(), cannot be traced")
        return Symbolic

    def __getattr__(self, name: str) -> NoReturn:
        self._escape(f".{name} needs the value of a cost")

    __float__ = __complex__ = _escaping("a float")
    __int__ = __index__ = __trunc__ = __floor__ = __ceil__ = __round__ = _escaping("rounding")
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _escaping("// or %")
    __pow__ = __rpow__ = _escaping("a power")
    __array_ufunc__ = _escaping("numpy")
    __hash__ = _escaping("a hash, as for a set or a dict's key,")
    __repr__ = __str__ = __format__ = _escaping("text")
    __reduce__ = __reduce_ex__ = __getstate__ = __sizeof__ = __dir__ = _escaping("pickling or inspecting")


class Least(Symbolic):
    """The least of some linear numbers, such as an optimum. Which one that is gets decided only if it has to be."""

    __slots__ = ("_candidates",)

    def __init__(self, tracer: Tracer, candidates: Sequence[Quotient]) -> None:
        """Each must have a constant bottom, and must be at least 0."""
        super().__init__(tracer, None)
        self._candidates = candidates

    def _worked_out(self) -> Quotient:
        def is_the_first_least(place: int) -> list[Constraint]:
            top, bottom = self._candidates[place]
            return [
                Constraint(
                    primitive(combined(bottom[-1], other_top, -other_bottom[-1], top)),
                    Sign.POSITIVE if other < place else Sign.NON_NEGATIVE,
                )
                for other, (other_top, other_bottom) in enumerate(self._candidates)
                if other != place
            ]

        return self._candidates[self._tracer.choose(list(map(is_the_first_least, range(len(self._candidates)))))]


def variables(tracer: Tracer, count: int) -> list[Symbolic]:
    return [Symbolic(tracer, (unit(place, count + 1), unit(count, count + 1))) for place in range(count)]


def is_symbolic(value: object) -> bool:
    return type(value) in (Symbolic, Least)


def quotient_of(value: Any, size: int) -> Quotient:
    """Of a symbolic number, an int or a Fraction."""
    if is_symbolic(value):
        quotient: Quotient = value._quotient
        return quotient
    zeros = (0,) * (size - 1)
    return (*zeros, value.numerator), (*zeros, value.denominator)


def candidates_of(value: Any) -> Sequence[Quotient] | None:
    """If it is a `Least` of this run that has not been worked out."""
    is_open = type(value) is Least and value._known is None and value._tracer is Tracer.running
    return value._candidates if is_open else None


def _as_exact(value: object) -> object:
    """A Fraction is compared with a float exactly."""
    return Fraction(value) if type(value) is float and isfinite(value) else value


def _multiple(form: Vector, of: Vector) -> Fraction | None:
    """k, if form = k x of."""
    place = next((at for at, x in enumerate(of) if x), None)
    if place is None or any(combined(of[place], form, -form[place], of)):
        return None
    return Fraction(form[place], of[place])


def _sum(first: Quotient, second: Quotient) -> Quotient | None:
    if not any(first[1][:-1]) and not any(second[1][:-1]):  # both are linear
        return combined(second[1][-1], first[0], first[1][-1], second[0]), _scaled(second[1][-1], first[1])
    for (top, bottom), (other_top, other_bottom) in (first, second), (second, first):
        if (k := _multiple(bottom, other_bottom)) is not None:  # k > 0, since both are positive
            return combined(k.denominator, top, k.numerator, other_top), _scaled(k.denominator, bottom)
        if (k := _multiple(other_top, other_bottom)) is not None:
            return combined(k.denominator, top, k.numerator, bottom), _scaled(k.denominator, bottom)
    return None


def _product(first: Quotient, second: Quotient) -> Quotient | None:
    """Some top must cancel against some bottom."""
    for top, other_top in (first[0], second[0]), (second[0], first[0]):
        for bottom, other_bottom in (first[1], second[1]), (second[1], first[1]):
            if (k := _multiple(top, bottom)) is not None:
                return _scaled(k.numerator, other_top), _scaled(k.denominator, other_bottom)
    return None


def _scaled(factor: int, form: Vector) -> Vector:
    return form if factor == 1 else tuple([factor * x for x in form])
