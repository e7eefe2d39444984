"""Which attributes of a vertex are its values and its limits on copies, and what happens when one is missing."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from numbers import Rational
from typing import Any, TypeAlias

from capdom.errors import InputError
from capdom.formats.notes import Caution
from capdom.formats.spelling import folded, listed, near_misses, resembles, resembles_a_limit
from capdom.instance import Node, Quantity, Range, Vertex
from capdom.quantity import approximate, parse_amount, parse_capacity, parse_count, parse_most_copies
from capdom.wording import option

Choice: TypeAlias = str | float | Fraction | None
"""The name of an attribute, or one number for every vertex; None for the attribute of the usual name."""

Choices: TypeAlias = Mapping[str, Choice]
"""By field; and under `id`, `source` and `target`, the columns that hold ids."""

POSITION = ""
"""The key under which a table hands over x and y, as two words. No column that is read has this name."""

FIELDS: dict[str, tuple[Callable[[object], Quantity | None], Quantity | None]] = {
    "cost": (parse_amount, 1),
    "capacity": (parse_capacity, None),
    "demand": (parse_amount, 1),
    "min_copies": (parse_count, 0),
    "max_copies": (parse_most_copies, None),
}
_LIMITS = ("min_copies", "max_copies")  # unlike the other fields, any vertex may go without them


def wanted_names(choices: Choices) -> dict[str, str | None]:
    """For each field, the attribute to look for. `--demand 2019` means a column of that name if there is one."""
    chosen = {field: choices.get(field) for field in FIELDS}
    return {
        field: field if choice is None else choice if isinstance(choice, str) else None
        for field, choice in chosen.items()
    }


def as_attributes(allowed: Range) -> dict[str, int]:
    """Only those that differ from the default."""
    least, most = allowed
    return ({"min_copies": least} if least else {}) | ({} if most is None else {"max_copies": most})


class Columns:
    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._wanted = wanted_names(choices)
        self._keys_for: dict[tuple[Any, ...], dict[str, Any]] = {}  # by the names that a vertex has, and by field
        self._given: dict[str, dict[Vertex, Any]] = {field: {} for field in FIELDS}
        self._first_without: dict[str, str] = {}
        self._limited: dict[Vertex, str] = {}  # where each vertex with a limit stands
        self._points: list[tuple[float, float]] = []
        self._count = 0

    def add(self, node: Node, attributes: Mapping[str, Any], place: str, times: int = 1) -> None:
        """`times` is for vertices with no attributes."""
        v, names = self._count, tuple(attributes)
        self._count += times
        if names not in self._keys_for:
            keys = {field: _key(names, name, place) for field, name in self._wanted.items()}
            self._keys_for[names] = {field: key for field, key in keys.items() if key is not None}
            for field in keys.keys() - self._keys_for[names].keys():
                self._first_without.setdefault(field, f"{place}: vertex {str(node)!r}")
        for field, key in self._keys_for[names].items():
            if _is_empty(attributes[key], field):
                self._first_without.setdefault(field, f"{place}: vertex {str(node)!r}")
                continue
            try:
                self._given[field][v] = FIELDS[field][0](attributes[key])
            except ValueError as error:
                raise InputError(f"{place}: {field} of vertex {str(node)!r}: {error}") from None
            if field in _LIMITS:
                self._limited[v] = f"{place}: vertex {str(node)!r}"
        if len(self._points) == v and (point := _point(attributes)):
            self._points.append(point)

    @property
    def coordinates(self) -> tuple[tuple[float, float], ...] | None:
        return tuple(self._points) if self._points and len(self._points) == self._count else None

    def values(self, field: str, place: str) -> tuple[Any, ...]:
        given = self._given[field]
        if given and field not in _LIMITS:
            if where := self._first_without.get(field):
                raise InputError(f"{where} has no {self._wanted[field]}, though other vertices have one")
            return tuple(given.values())
        default = self._default(field, place) if self._count else None
        return tuple(given.get(v, default) for v in range(self._count)) if given else (default,) * self._count

    def limits(self, place: str) -> tuple[Range, ...]:
        lows, highs = (self.values(field, place) for field in _LIMITS)
        if not any(lows) and highs.count(None) == len(highs):
            return ()
        ranges = tuple(zip(lows, highs, strict=True))
        for v, (least, most) in enumerate(ranges):
            if most is not None and least > most:
                raise InputError(
                    f"{self._limited.get(v, f'{place}: every vertex')} has min_copies {approximate(least)}, "
                    f"which is above its max_copies, {approximate(most)}"
                )
        return ranges

    def notes(self) -> list[str]:
        """On what took its default, was replaced, or may be mistyped."""
        unused = self._unused()
        unchosen = [field for field in FIELDS if self._choices.get(field) is None]
        defaulted = [field for field in unchosen if not self._given[field] and field not in _LIMITS]
        notes = [_on_defaults(defaulted, unused)] if defaulted and self._count else []
        for name in unused:
            if (field := folded(name)) in _LIMITS:
                notes.append(Caution(f"{option(field, self._choices[field])} replaces the vertices' own {name!r}"))
        strangers = [name for name in unused if name != "copies"]  # a plan in GraphML has that
        notes += near_misses(strangers, defaulted + [one for one in unchosen if one in _LIMITS], "the attribute")
        return notes + near_misses(strangers, ["inseparable"], "the whole graph's")

    def _unused(self) -> list[str]:
        used = {POSITION, *(key for keys in self._keys_for.values() for key in keys.values())}
        return [str(name) for name in dict.fromkeys(n for names in self._keys_for for n in names) if name not in used]

    def _default(self, field: str, place: str) -> Quantity | None:
        """For a vertex that has no value of its own. No default stands in for an attribute that looks mistyped."""
        (parse, default), choice, unused = FIELDS[field], self._choices.get(field), self._unused()
        is_there = field in _LIMITS and any(field in keys for keys in self._keys_for.values())
        if choice is not None:
            try:
                return default if is_there else parse(choice)
            except ValueError as error:
                cause = f"no vertex has such an attribute (they have {listed(unused) or 'no other'}), and {error}"
                raise InputError(f"{place}: {option(field, choice)}: {cause}") from None
        is_like = resembles_a_limit if field in _LIMITS else resembles
        near = next((name for name in unused if is_like(name, field)), None)
        if near is None:
            return default
        if is_there:
            raise InputError(
                f"{place}: there is {near!r} beside {field!r}: make them one, or pick one with {option(field)}"
            )
        raise InputError(
            f"{place}: no vertex has {field!r}, but there is {near!r}: use it with "
            f"{option(field, near)}, or give {option(field, 'inf' if default is None else default)} for all"
        )


def _on_defaults(fields: Sequence[str], unused: Sequence[str]) -> str:
    defaults = ", ".join(f"{field} {FIELDS[field][1] or 'unlimited'}" for field in fields)
    note = f"not given, so the same for every vertex: {defaults}"
    if not (others := listed(name for name in unused if folded(name) not in ("id", "x", "y", "label"))):
        return note
    weights = [name for name in unused if folded(name) == "weight"]
    if weights and "cost" in fields:
        return Caution(f"{note} (not used: {others}); {option('cost', weights[0])} makes that the cost")
    return f"{note} (not used: {others}); to use one, name it with {' or '.join(map(option, fields))}"


def _is_empty(value: object, field: str) -> bool:
    """pandas hands over an empty cell as `nan` or `<NA>`, which only a limit may be."""
    if field in _LIMITS and value is not None and not isinstance(value, Rational):
        return str(value).strip().lower() in ("", "nan", "<na>")
    return value is None or (isinstance(value, str) and not value.strip())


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
