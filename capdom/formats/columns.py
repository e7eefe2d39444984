"""Which attribute of a vertex is its cost, its capacity and its demand, and what happens when one is missing."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import isfinite
from typing import Any, TypeAlias

from capdom.errors import InputError
from capdom.formats.defaults import listed, misspelt, number_for_all, resembles
from capdom.formats.limits import LIMITS, Limits
from capdom.formats.notes import Caution
from capdom.instance import Node, Quantity, Range
from capdom.quantity import parse_amount, parse_capacity
from capdom.wording import option

Choice: TypeAlias = str | float | Fraction | None
"""The name of an attribute, or one number for every vertex; None for the attribute of the usual name."""

Choices: TypeAlias = Mapping[str, Choice]
"""By field; and under `id`, `source` and `target`, the columns that hold ids."""

POSITION = ""
"""The key under which a table hands over x and y, as two words. No column that is read has this name."""

_FIELDS: dict[str, tuple[Callable[[object], Quantity | None], Quantity | None]] = {
    "cost": (parse_amount, 1),
    "capacity": (parse_capacity, None),
    "demand": (parse_amount, 1),
}


def folded(name: object) -> str:
    """Letter case and padding do not matter in an attribute's name."""
    return " ".join(str(name).split()).casefold()


def wanted_names(choices: Choices) -> dict[str, str | None]:
    """For each field, the attribute to look for. `--demand 2019` means a column of that name if there is one."""
    chosen = {field: choices.get(field) for field in (*_FIELDS, *LIMITS)}
    return {
        field: field if choice is None else choice if isinstance(choice, str) else None
        for field, choice in chosen.items()
    }


class Columns:
    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._wanted = wanted_names(choices)
        self._keys_for: dict[tuple[Any, ...], list[tuple[str, Any]]] = {}  # by the names that a vertex has
        self._values: dict[str, list[Any]] = {field: [] for field in _FIELDS}
        self._first_without: dict[str, str] = {}
        self._limits = Limits(choices)
        self._points: list[tuple[float, float]] = []
        self._count = 0

    def add(self, node: Node, attributes: Mapping[str, Any], place: str, times: int = 1) -> None:
        """`times` is for vertices with no attributes."""
        self._count += times
        names = tuple(attributes)
        if names not in self._keys_for:
            keys = ((field, _key(names, name, place)) for field, name in self._wanted.items())
            self._keys_for[names] = [(field, key) for field, key in keys if key is not None or field in _FIELDS]
        for field, key in self._keys_for[names]:
            value = None if key is None else attributes[key]
            if field in LIMITS:
                self._limits.add(field, self._count - 1, value, node, place)
                continue
            if value is None or (isinstance(value, str) and not value.strip()):
                if field not in self._first_without:
                    self._first_without[field] = f"{place}: vertex {str(node)!r}"
                continue
            try:
                self._values[field].append(_FIELDS[field][0](value))
            except ValueError as error:
                raise InputError(f"{place}: {field} of vertex {str(node)!r}: {error}") from None
        if len(self._points) == self._count - 1 and (point := _point(attributes)):
            self._points.append(point)

    @property
    def coordinates(self) -> tuple[tuple[float, float], ...] | None:
        return tuple(self._points) if self._points and len(self._points) == self._count else None

    def limits(self, place: str) -> tuple[Range, ...]:
        return self._limits.finished(self._count, self._unused(), place)

    def _unused(self) -> list[str]:
        used = {key for keys in self._keys_for.values() for _, key in keys}
        used.add(POSITION)
        return [str(name) for name in dict.fromkeys(n for names in self._keys_for for n in names) if name not in used]

    def finished(self, place: str) -> tuple[dict[str, list[Any]], list[str]]:
        """Each field's values, and notes on what took its default or was replaced."""
        unused = self._unused()
        defaulted = {}
        for field, where in self._first_without.items():
            parse, default = _FIELDS[field]
            if self._values[field]:
                raise InputError(f"{where} has no {self._wanted[field]}, though other vertices have one")
            if (choice := self._choices.get(field)) is not None:
                default = number_for_all(field, choice, parse, unused, place)
            elif near := [name for name in unused if resembles(name, field)]:
                raise misspelt(field, near[0], default or "inf", place)
            else:
                defaulted[field] = f"{field} {default or 'unlimited'}"
            self._values[field] = [default] * self._count
        others = listed(name for name in unused if folded(name) not in ("id", "x", "y", "label"))
        note = f"not given, so the same for every vertex: {', '.join(defaulted.values())}" + (
            f" (not used: {others})" * bool(others)
        )
        weights = [name for name in unused if folded(name) == "weight"]
        if weights and "cost" in defaulted:
            note = Caution(f"{note}; {option('cost', weights[0])} makes that the cost")
        elif others:
            note += f"; to use one, name it with {' or '.join(map(option, defaulted))}"
        return self._values, [note] * bool(defaulted) + self._limits.notes(unused)


def _key(names: tuple[Any, ...], wanted: str | None, place: str) -> Any:
    if wanted is None or wanted in names:
        return wanted
    matches = [name for name in names if folded(name) == folded(wanted)]
    if len(matches) > 1:
        raise InputError(f"{place}: both {matches[0]!r} and {matches[1]!r} could be {wanted!r}")
    return matches[0] if matches else None


def _point(attributes: Mapping[str, Any]) -> tuple[float, float] | None:
    """x and y only place a vertex in pictures, so ones that cannot be used are passed over."""
    try:
        if POSITION in attributes:
            x, y = map(float, str(attributes[POSITION]).split())
        else:
            x, y = (float(attributes[axis] if axis in attributes else attributes[axis.upper()]) for axis in "xy")
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return (x, y) if isfinite(x) and isfinite(y) else None
