"""Numbers as spreadsheets write them: decimal commas and thousands separators. A column is read in one style."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from capdom.errors import InputError
from capdom.wording import option

Cell: TypeAlias = tuple[str, str]
"""Its place, and its text."""

_SPACERS = " \u00a0\u202f\u2009'\u2019"


def _style(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separator}{_SPACERS}]\d{{3}})+|[1-9]\d?(?:[{separator}]\d\d)+[{separator}]\d{{3}}"
    return re.compile(rf"([+-]?)({grouped}|\d*)(?:[{mark}](\d*))?([eE][+-]?\d+)?", re.ASCII)


_STYLES = {"point": _style(".", ","), "comma": _style(",", ".")}


def plain(text: str, style: str) -> str | None:
    """The number without separators and with a decimal point; None if `text` is no number in this style."""
    match = _STYLES[style].fullmatch(text.replace("\u2212", "-"))
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, fraction, exponent = match.groups()
    return sign + re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else "") + (exponent or "")


def plain_columns(columns: Mapping[str, Sequence[Cell]], delimiter: str, decimal: str | None) -> dict[str, list[str]]:
    """Each column's numbers made plain. What is no number in either style stays, for the caller to read or refuse."""
    settled = {name: decimal or _settled_style(name, cells) for name, cells in columns.items()}
    result = {}
    for name, cells in columns.items():
        style = settled[name] or _default_style(name, cells, set(settled.values()) - {None}, delimiter)
        for place, text in cells if decimal else ():
            if plain(text, style) is None and any(plain(text, other) for other in _STYLES):
                raise InputError(f"{place}: {name} {text!r} does not fit {option('decimal', decimal)}")
        result[name] = [text if text.isdigit() else plain(text, style) or text for _, text in cells]
    return result


def style_of(name: str, cells: Callable[[], Iterable[Cell]], delimiter: str) -> str:
    """For a column that is too long to hold: the first cell that can be read in only one style settles it."""
    proofs = (style for cell in cells() if (style := _settled_style(name, [cell])))
    return next(proofs, None) or _default_style(name, cells(), set(), delimiter)


def _settled_style(name: str, cells: Sequence[Cell]) -> str | None:
    """The style of a cell, such as 0,5 or 1,234.5, that can be read in only one."""
    proof: dict[str, Cell] = {}
    for place, text in cells:
        if not text.isdigit() and len(fitting := [style for style in _STYLES if plain(text, style)]) == 1:
            proof.setdefault(fitting[0], (place, text))
            if len(proof) > 1:
                first = next(iter(proof.values()))[1]
                raise InputError(f"{place}: {name} {text!r} has another decimal mark than {first!r} above it")
    return next(iter(proof), None)


def _default_style(name: str, cells: Iterable[Cell], elsewhere: set[str | None], delimiter: str) -> str:
    """1,234 is never guessed. 1.234 is a decimal where commas part the cells or other columns use the point."""
    point_is_safe = "comma" not in elsewhere and (delimiter == "," or "point" in elsewhere)
    for place, text in cells:
        if not text.isdigit() and plain(text, "point") != plain(text, "comma") and ("," in text or not point_is_safe):
            raise InputError(
                f"{place}: {name} {text!r} is ambiguous, and its column does not settle it: "
                + ", ".join(f"{option('decimal', style)} reads {plain(text, style)}" for style in _STYLES)
            )
    return "point"
