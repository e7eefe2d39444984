"""The attributes `min_copies` and `max_copies`. Unlike the others, any vertex may go without them."""

from collections.abc import Callable, Collection, Mapping
from difflib import SequenceMatcher
from numbers import Rational
from typing import Any

from capdom.errors import InputError
from capdom.formats.defaults import misspelt, number_for_all, words_of
from capdom.formats.notes import Caution
from capdom.instance import Range, Vertex, as_limits
from capdom.quantity import approximate, parse_count, parse_most_copies
from capdom.wording import option

LIMITS: dict[str, tuple[Callable[[object], int | None], int | None]] = {
    "min_copies": (parse_count, 0),
    "max_copies": (parse_most_copies, None),
}
_EMPTY = ("", "nan", "<na>")  # the last two are how pandas hands over an empty cell


def as_attributes(allowed: Range) -> dict[str, int]:
    """Only those that differ from the default."""
    least, most = allowed
    return ({"min_copies": least} if least else {}) | ({} if most is None else {"max_copies": most})


class Limits:
    def __init__(self, choices: Mapping[str, Any]) -> None:
        self._choices = choices
        self._given: dict[str, dict[Vertex, int | None]] = {}  # for each field that some vertex has, if only empty
        self._places: dict[Vertex, str] = {}

    def add(self, field: str, v: Vertex, value: object, node: object, place: str) -> None:
        given = self._given.setdefault(field, {})
        if value is not None and (isinstance(value, Rational) or str(value).strip().lower() not in _EMPTY):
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

    def notes(self, unused: Collection[str]) -> list[str]:
        return [
            Caution(f"{option(field, self._choices[field])} replaces the vertices' own {name!r}")
            for field in LIMITS
            for name in unused
            if name.strip().lower() == field
        ]

    def _for_all(self, field: str, unused: Collection[str], place: str) -> int | None:
        """For a vertex that has no value of its own."""
        (parse, default), choice = LIMITS[field], self._choices.get(field)
        if choice is not None:
            return default if field in self._given else number_for_all(field, choice, parse, unused, place)
        if near := [name for name in unused if _resembles(name, field)]:
            if field in self._given:
                raise InputError(
                    f"{place}: there is {near[0]!r} beside {field!r}: make them one, or pick one with {option(field)}"
                )
            raise misspelt(field, near[0], "inf" if default is None else default, place)
        return default


def _resembles(name: str, field: str) -> bool:
    """Mistyped, shortened, or in more words."""
    words, wanted = words_of(name), field.replace("_", "")
    letters, end = "".join(words), {"min_copies": ("min", "minimum"), "max_copies": ("max", "maximum")}[field]
    if any(word in end for word in words) and any(word in ("copy", "copies") for word in words):
        return True
    is_shortened = letters.startswith(wanted[:6]) and letters.removesuffix("y") in wanted
    return is_shortened or letters == end[1] + "copies" or SequenceMatcher(None, letters, wanted).ratio() >= 0.85
