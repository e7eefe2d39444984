"""The attributes `min_copies` and `max_copies`. Unlike the others, any vertex may go without them."""

import re
from collections.abc import Callable, Collection, Mapping
from difflib import SequenceMatcher
from typing import Any

from capdom.errors import InputError
from capdom.formats.defaults import misspelt, number_for_all
from capdom.instance import Range, Vertex, as_limits
from capdom.quantity import approximate, parse_count, parse_most_copies

LIMITS: dict[str, tuple[Callable[[object], int | None], int | None]] = {
    "min_copies": (parse_count, 0),
    "max_copies": (parse_most_copies, None),
}
_EMPTY = ("", "nan", "<na>")  # the last two are how pandas hands over an empty cell


class Limits:
    def __init__(self, choices: Mapping[str, Any]) -> None:
        self._choices = choices
        self._given: dict[str, dict[Vertex, int | None]] = {}  # for each field that some vertex has, if only empty
        self._places: dict[Vertex, str] = {}

    def add(self, field: str, v: Vertex, value: object, node: object, place: str) -> None:
        given = self._given.setdefault(field, {})
        if value is not None and (type(value) is int or str(value).strip().lower() not in _EMPTY):
            try:
                given[v], self._places[v] = LIMITS[field][0](value), f"{place}: vertex {str(node)!r}"
            except ValueError as error:
                raise InputError(f"{place}: {field} of vertex {str(node)!r}: {error}") from None

    def finished(self, size: int, unused: Collection[str], place: str) -> tuple[Range, ...]:
        least, most = (self._for_all(field, unused, place) if size else None for field in LIMITS)
        if not self._places and not least and most is None:
            return ()
        lows, highs = (self._given.get(field, {}) for field in LIMITS)
        ranges = [(lows.get(v, least) or 0, highs.get(v, most)) for v in range(size)]
        for v, (low, high) in enumerate(ranges):
            if high is not None and low > high:
                raise InputError(
                    f"{self._places.get(v, f'{place}: every vertex')} has min_copies {approximate(low)}, "
                    f"which is above its max_copies, {approximate(high)}"
                )
        return as_limits(ranges)

    def _for_all(self, field: str, unused: Collection[str], place: str) -> int | None:
        """For a vertex that has no value of its own."""
        (parse, default), choice = LIMITS[field], self._choices.get(field)
        if field in self._given:
            return default
        if choice is not None:
            return number_for_all(field, choice, parse, unused, place)
        if near := [name for name in unused if _resembles(name, field)]:
            raise misspelt(field, near[0], "inf" if default is None else default, place)
        return default


def _resembles(name: str, field: str) -> bool:
    letters = re.sub(r"[^a-z]", "", name.lower())
    is_alike = SequenceMatcher(None, letters, field.replace("_", "")).ratio() >= 0.85
    return field[:3] in letters and (is_alike or re.search("copies|copy(?!right)", letters) is not None)
