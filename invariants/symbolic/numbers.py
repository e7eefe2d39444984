"""A traced number: a quotient of two linear forms, whose bottom is positive.

The user's code sees a Fraction that holds one in place of its numerator and denominator (see disguises.py). It acts as
any Fraction does, or it escapes. It has no value that could be read unasked.
"""

from fractions import Fraction
from functools import cache, lru_cache
from math import gcd, inf, isfinite
from numbers import Number
from typing import Any, NoReturn, TypeAlias

from invariants.symbolic.tracing import Cases, Tracer
from oracles.linear.cones import Constraint, Sign, Vector, combined, negated, primitive, unit

Quotient: TypeAlias = tuple[Vector, Vector]
"""Top and bottom."""

_EXACT_TYPES = (int, Fraction, bool)
_REMEMBERED = 2**14  # comparisons; each run on one instance repeats most of the last one
_NOT_LINEAR = "this is not linear in the traced numbers"


class Symbolic:
    __slots__ = ("_known", "tracer")

    def __init__(self, tracer: Tracer, quotient: Quotient | None) -> None:
        self.tracer, self._known = tracer, quotient

    @property
    def quotient(self) -> Quotient:
        self.tracer.require_that_it_runs()
        if self._known is None:
            self._known = self._worked_out()
        return self._known

    def _worked_out(self) -> Quotient:
        raise NotImplementedError

    def plus(self, other: object, ours: int = 1, theirs: int = 1) -> Any:
        """With these signs."""
        if (operand := self._operand(other)) is None:
            return NotImplemented
        top, bottom = self.quotient
        return self._made(_sum((_scaled(ours, top), bottom), (_scaled(theirs, operand[0]), operand[1])))

    def times(self, other: object) -> Any:
        if type(other) is int and other != 0:  # the commonest case, made quick
            top, bottom = self.quotient
            return boxed(Symbolic(self.tracer, (_scaled(other, top), bottom)))
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(self.quotient, theirs))

    def over(self, other: object) -> Any:
        if type(other) is int and other > 0:
            top, bottom = self.quotient
            return boxed(Symbolic(self.tracer, (top, _scaled(other, bottom))))
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(self.quotient, self._reciprocal(theirs)))

    def under(self, other: object) -> Any:
        theirs = self._operand(other)
        return NotImplemented if theirs is None else self._made(_product(theirs, self._reciprocal(self.quotient)))

    def exceeds(self, other: object, direction: int) -> Any:
        """Whether direction x (self - other) > 0."""
        if type(other) is float and other in (inf, -inf):
            return direction * other < 0
        if (theirs := self._operand(_as_exact(other))) is None:
            return NotImplemented
        return self.tracer.choose(_is_above(self.quotient, theirs, direction) or self._slowly(theirs, direction)) == 0

    def _slowly(self, theirs: Quotient, direction: int) -> Cases:
        """As in gain / cost, where the tops are multiples of each other."""
        ours = self.quotient
        if (factor := _multiple(ours[0], theirs[0])) is None:
            self.tracer.escape(_NOT_LINEAR)
        sign = direction * self._sign(theirs[0])
        return _is_positive(combined(sign * factor.numerator, theirs[1], -sign * factor.denominator, ours[1]))

    @property
    def sign(self) -> int:
        return self._sign(self.quotient[0])

    def floor(self) -> int:
        """Only where it has finitely many, as on a bounded face."""
        if not self.tracer.is_bounded(*self.quotient):
            self.tracer.escape("rounding needs the value of a traced number")
        whole = 0
        while self.exceeds(whole, -1):
            whole -= 1
        while not self.exceeds(whole + 1, -1):
            whole += 1
        return whole

    def _operand(self, other: object) -> Quotient | None:
        """None for what is no number, which a Fraction would not take either."""
        if type(other) in _EXACT_TYPES:
            return quotient_of(other, self.tracer)
        if isinstance(other, Number) or hasattr(other, "__array__"):
            self.tracer.escape(f"a traced number meets one of the type {type(other).__name__}; use int and Fraction")
        return None

    def _made(self, quotient: Quotient | None) -> Fraction:
        if quotient is None:
            self.tracer.escape(_NOT_LINEAR)
        top, bottom = quotient
        if (constant := _multiple(top, bottom)) is not None:
            return constant
        if (divisor := gcd(*top, *bottom)) > 1:
            quotient = tuple([x // divisor for x in top]), tuple([x // divisor for x in bottom])
        return boxed(Symbolic(self.tracer, quotient))

    def _sign(self, form: Vector) -> int:
        form = primitive(form)
        cases = (form, Sign.POSITIVE), (form, Sign.ZERO), (negated(form), Sign.POSITIVE)
        return 1 - self.tracer.choose(tuple((Constraint(*case),) for case in cases))

    def _reciprocal(self, quotient: Quotient) -> Quotient:
        top, bottom = quotient
        sign = self._sign(top) if any(top[:-1]) else top[-1]
        if sign == 0:
            raise ZeroDivisionError("division by zero")
        return (bottom, top) if sign > 0 else (negated(bottom), negated(top))

    def _is_read(self, *_: object, **_options: object) -> NoReturn:
        self.tracer.escape("this needs the value of a traced number")

    __getattr__ = _is_read


# A method of Fraction that has no disguise takes a Symbolic for an int.
_OPERATORS = ("add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow", "lshift", "rshift", "and", "or")
_OTHERS = ("lt", "le", "gt", "ge", "eq", "ne", "neg", "pos", "abs", "bool", "int", "index", "float", "hash", "repr")
for _name in (*_OPERATORS, *(f"r{name}" for name in _OPERATORS), *_OTHERS, "format", "reduce_ex"):
    setattr(Symbolic, f"__{_name}__", Symbolic._is_read)


class Least(Symbolic):
    """The least of some linear numbers, such as an optimum. Which one that is gets decided only if it has to be."""

    __slots__ = ("_place", "candidates")

    def __init__(self, tracer: Tracer, candidates: tuple[Quotient, ...]) -> None:
        """Each must have a constant bottom."""
        super().__init__(tracer, None)
        self.candidates = candidates
        self._place: int | None = None

    @property
    def is_worked_out(self) -> bool:
        return self._place is not None

    @property
    def place(self) -> int:
        """Of the first that is least."""
        if self._place is None:
            self.tracer.require_that_it_runs()
            self._place = self.tracer.choose(_is_the_first_least(self.candidates))
        return self._place

    def _worked_out(self) -> Quotient:
        return self.candidates[self.place]

    def tied(self) -> list[int]:
        """The places of all that are least."""
        others = list(enumerate(self.candidates))[self.place + 1 :]
        return [self.place, *(at for at, one in others if not Symbolic(self.tracer, one).exceeds(boxed(self), 1))]


@lru_cache(maxsize=_REMEMBERED)
def _is_the_first_least(candidates: tuple[Quotient, ...]) -> Cases:
    return tuple(
        tuple(
            Constraint(
                primitive(combined(bottom[-1], other_top, -other_bottom[-1], top)),
                Sign.POSITIVE if other < place else Sign.NON_NEGATIVE,
            )
            for other, (other_top, other_bottom) in enumerate(candidates)
            if other != place
        )
        for place, (top, bottom) in enumerate(candidates)
    )


@lru_cache(maxsize=_REMEMBERED)
def _is_above(ours: Quotient, theirs: Quotient, direction: int) -> Cases | None:
    """None unless their difference is a quotient of linear forms."""
    difference = _sum(ours, (negated(theirs[0]), theirs[1]))
    return difference and _is_positive(_scaled(direction, difference[0]))


def _is_positive(form: Vector) -> Cases:
    form = primitive(form)
    return (Constraint(form, Sign.POSITIVE),), (Constraint(negated(form), Sign.NON_NEGATIVE),)


def boxed(number: Symbolic) -> Fraction:
    box: Any = object.__new__(Fraction)
    box._numerator = box._denominator = number
    return box  # type: ignore[no-any-return]


def variables(tracer: Tracer) -> list[Fraction]:
    return [boxed(Symbolic(tracer, quotient)) for quotient in _unknowns(tracer.size)]


@cache
def _unknowns(size: int) -> list[Quotient]:
    return [(unit(place, size), unit(size - 1, size)) for place in range(size - 1)]


def is_symbolic(value: Any) -> bool:
    return type(value) is Fraction and type(value._numerator) in (Symbolic, Least)  # type: ignore[attr-defined]


def tracer_of(*values: Any) -> Tracer:
    """Of the first that is traced."""
    tracer: Tracer = next(filter(is_symbolic, values))._numerator.tracer
    return tracer


def quotient_of(value: Any, tracer: Tracer) -> Quotient:
    """Of a traced number, an int or a Fraction."""
    if is_symbolic(value):
        quotient: Quotient = value._numerator.quotient
        if value._numerator.tracer is not tracer:
            tracer.escape("this joins the costs with an optimal solution, or two such solutions, and is not linear")
        return quotient
    zeros = (0,) * (tracer.size - 1)
    return (*zeros, value.numerator), (*zeros, value.denominator)


def least_in(value: Any) -> Least | None:
    """If it is a `Least` that has not been worked out."""
    is_open = is_symbolic(value) and type(value._numerator) is Least and not value._numerator.is_worked_out
    return value._numerator if is_open else None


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
