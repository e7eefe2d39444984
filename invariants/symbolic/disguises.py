"""Traced values have the very classes of the real ones, so that no test of a type can tell the two apart.

For that, those classes get other methods while code is traced. On any other value they do what they did before.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeVar

from capdom.checker import Verification
from capdom.solution import Solution
from invariants.lemmas.statements import Comparison
from invariants.symbolic.numbers import Symbolic, is_symbolic
from oracles.linear.linear_program import LpSolution
from oracles.programs.program import ProgramSolution

T = TypeVar("T")

_EXACT = (int, Fraction)
_FIELDS = " fields"  # no attribute has this name
_ANSWERS = (Solution, LpSolution, ProgramSolution, Verification, Comparison)

_UNARY: dict[str, Callable[..., Any]] = {
    "__neg__": lambda x: x.times(-1),
    "__pos__": lambda x: x.times(1),
    "__abs__": lambda x: x.times(-1 if x.exceeds(0, -1) else 1),
    "__bool__": lambda x: x.sign != 0,
    "__floor__": Symbolic.floor,
    "__ceil__": lambda x: -(x.times(-1).__floor__()),
    "__trunc__": lambda x: x.times(1).__ceil__() if x.exceeds(0, -1) else x.floor(),
}
_UNARY["__int__"] = _UNARY["__trunc__"]


def _negation(answer: Any) -> Any:
    return answer if answer is NotImplemented else not answer


def _equals(x: Symbolic, y: object) -> Any:
    above = x.exceeds(y, 1)
    return above if above is NotImplemented else not above and not x.exceeds(y, -1)


# Each method, with the one that gives the same answer when the operands change places.
_BINARY: dict[str, tuple[str, Callable[[Symbolic, Any], Any]]] = {
    "__add__": ("__radd__", Symbolic.plus),
    "__radd__": ("__add__", Symbolic.plus),
    "__sub__": ("__rsub__", lambda x, y: x.plus(y, theirs=-1)),
    "__rsub__": ("__sub__", lambda x, y: x.plus(y, ours=-1)),
    "__mul__": ("__rmul__", Symbolic.times),
    "__rmul__": ("__mul__", Symbolic.times),
    "__truediv__": ("__rtruediv__", Symbolic.over),
    "__rtruediv__": ("__truediv__", Symbolic.under),
    "__gt__": ("__lt__", lambda x, y: x.exceeds(y, 1)),
    "__lt__": ("__gt__", lambda x, y: x.exceeds(y, -1)),
    "__le__": ("__ge__", lambda x, y: _negation(x.exceeds(y, 1))),
    "__ge__": ("__le__", lambda x, y: _negation(x.exceeds(y, -1))),
    "__eq__": ("__eq__", _equals),
}

# Any other method meets the Symbolic in place of a numerator, and escapes too. These only name the cause.
_NEEDS_THE_VALUE = {
    "a float": ("__float__", "__complex__"),
    "rounding": ("__round__",),
    "// or %": ("__floordiv__", "__rfloordiv__", "__mod__", "__rmod__", "__divmod__", "__rdivmod__"),
    "a power": ("__pow__", "__rpow__"),
    "a hash, as for a set or a dict's key,": ("__hash__",),
    "text": ("__repr__", "__str__"),
    "pickling": ("__reduce__",),
    "a numerator or a denominator": ("as_integer_ratio",),
}


def _unary(name: str, traced: Callable[..., Any]) -> Callable[..., Any]:
    usual = getattr(Fraction, name)

    def method(self: Any, *arguments: object) -> Any:
        if type(self._numerator) is int or not is_symbolic(self):
            return usual(self, *arguments)
        return traced(self._numerator)

    return method


def _binary(name: str) -> Callable[[Any, Any], Any]:
    usual, (mirror, traced) = getattr(Fraction, name), _BINARY[name]
    mirrored = _BINARY[mirror][1]

    def method(self: Any, other: Any) -> Any:
        if type(self._numerator) is not int and is_symbolic(self):
            return traced(self._numerator, other)
        if type(other) is Fraction and type(other._numerator) is not int and is_symbolic(other):  # type: ignore[attr-defined]
            return mirrored(other._numerator, self)  # type: ignore[attr-defined]
        return usual(self, other)

    return method


def _constructor() -> Any:
    usual = Fraction.__new__

    def new(cls: type, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
        has_a_fraction = type(numerator) is Fraction or type(denominator) is Fraction
        is_traced = has_a_fraction and (is_symbolic(numerator) or is_symbolic(denominator))
        if is_traced and cls is Fraction and type(numerator) in _EXACT and type(denominator) in (*_EXACT, type(None)):
            return numerator if denominator is None else numerator / denominator
        return usual(cls, numerator, denominator, **options)

    return staticmethod(new)


def _numerator(self: Any) -> Any:
    return self._numerator if type(self._numerator) is int else _part(self, "numerator")


def _denominator(self: Any) -> Any:
    return self._denominator if type(self._numerator) is int else _part(self, "denominator")


def _part(self: Any, name: str) -> Any:
    return (
        _refusal(f"this line, or a function that it calls, asks for a {name}, which")(self._numerator)
        if is_symbolic(self)
        else getattr(self, f"_{name}")
    )


def _look_up(self: object, name: str) -> Any:
    fields = object.__getattribute__(self, "__dict__").get(_FIELDS)
    return object.__getattribute__(self, name) if fields is None or name == "__class__" else fields(name)


def _refusal(what: str) -> Callable[[Symbolic], Any]:
    return lambda x: x.tracer.escape(f"{what} needs the value of a traced number")


_METHODS: list[tuple[type, str, Any]] = [
    (Fraction, "__new__", _constructor()),
    (Fraction, "numerator", property(_numerator)),
    (Fraction, "denominator", property(_denominator)),
    *((Fraction, name, _binary(name)) for name in _BINARY),
    *((Fraction, name, _unary(name, traced)) for name, traced in _UNARY.items()),
    *((Fraction, name, _unary(name, _refusal(what))) for what, names in _NEEDS_THE_VALUE.items() for name in names),
    *((answer, "__getattribute__", _look_up) for answer in _ANSWERS),
]
_USUAL = [(owner, name, vars(owner).get(name)) for owner, name, _ in _METHODS]

_lock = threading.Lock()
_wearers = 0


@contextmanager
def wearing_disguises() -> Iterator[None]:
    global _wearers
    with _lock:
        for owner, name, method in () if _wearers else _METHODS:
            setattr(owner, name, method)
        _wearers += 1
    try:
        yield
    finally:
        with _lock:
            _wearers -= 1
            for owner, name, method in () if _wearers else _USUAL:
                delattr(owner, name) if method is None else setattr(owner, name, method)


def disguised(kind: type[T], fields: Callable[[str], Any]) -> T:
    """An answer of that class, each of whose attributes is `fields(name)`."""
    answer = object.__new__(kind)
    object.__getattribute__(answer, "__dict__")[_FIELDS] = fields
    return answer


def fields_of(value: object) -> object:
    """None unless it is `disguised`."""
    return object.__getattribute__(value, "__dict__").get(_FIELDS) if isinstance(value, _ANSWERS) else None
