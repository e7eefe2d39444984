"""The columns beside a pair's two ids: what they hold, and which rows they make edges."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from math import inf
from sys import float_info

import numpy as np
from numpy.typing import NDArray

from capdom.errors import InputError
from capdom.formats.bare.rows import NUMBER
from capdom.formats.defaults import words_of
from capdom.formats.tables.blocks import Block
from capdom.formats.tables.numerals import Cell, plain, style_of
from capdom.instance import Quantity
from capdom.quantity import parse_number

_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "<na>", "null", "<null>", "none", "inf", "infinity", "∞")
MISSING = frozenset(spelling for word in _NO_VALUE for spelling in (word, word.upper(), word.title())) | {
    "NaN",
    "<Null>",
}
_AS_INFINITE = dict.fromkeys(MISSING, "inf")
TRUTH = dict.fromkeys(("1", "1.0", "true", "yes", "t", "y"), True) | dict.fromkeys(
    ("0", "0.0", "false", "no", "f", "n"), False
)
_DISTANCE_WORDS = frozenset(
    ("dist", "distance", "distances", "length", "time", "times", "traveltime", "duration", "impedance")
) | {"km", "kilometers", "kilometres", "meters", "metres", "miles", "minutes", "mins", "seconds", "hours"}
_SAMPLE = 5  # different values; enough to tell truth values and constants from measurements


def names_a_distance(column: str) -> bool:
    return any(word in _DISTANCE_WORDS or word.startswith(("distan", "distanz")) for word in words_of(column))


def is_a_word(cell: str) -> bool:
    return not NUMBER.fullmatch(cell) and cell not in MISSING and cell.lower() not in ("true", "false")


def truth_of(cell: str) -> bool | None:
    """None for a cell that is no truth value."""
    if (truth := TRUTH.get(cell.lower())) is None and NUMBER.fullmatch(cell):
        with suppress(ValueError):
            return {0: False, 1: True}.get(parse_number(cell.replace(",", ".")))  # type: ignore[arg-type]
    return truth


@dataclass
class Contents:
    """What one column has been seen to hold."""

    values: set[str] = field(default_factory=set)  # the first few
    has_gaps: bool = False

    def add(self, cells: Sequence[str]) -> None:
        self.has_gaps = self.has_gaps or not MISSING.isdisjoint(cells)
        if len(self.values) < _SAMPLE:
            new = (cell for cell in dict.fromkeys(cells) if cell not in MISSING and cell not in self.values)
            self.values.update(islice(new, _SAMPLE))

    @property
    def is_numeric(self) -> bool:
        return bool(self.values) and all(map(NUMBER.fullmatch, self.values))

    @property
    def is_yes_or_no(self) -> bool:
        """Both answers occur. An empty cell beside ones is a no."""
        return set(map(truth_of, self.values)) | ({False} if self.has_gaps else set()) == {True, False}


def are_true(block: Block, at: int, column: str, name: str) -> NDArray[np.bool_]:
    cells = block.columns[at]
    truths = {cell: cell not in MISSING and truth_of(cell) for cell in dict.fromkeys(cells)}
    for cell, truth in truths.items():
        if truth is None:
            place = f"{name}: line {block.lines[cells.index(cell)]}"
            raise InputError(f"{place}: {column} {cell[:40]!r} is not 0 or 1, nor TRUE or FALSE")
    return np.fromiter(map(truths.__getitem__, cells), np.bool_, len(cells))


class Distances:
    """One column of distances, read a block at a time."""

    def __init__(
        self,
        name: str,
        column: str,
        at: int,
        blocks: Callable[[], Iterator[Block]],
        delimiter: str,
        decimal: str | None,
    ) -> None:
        self._name, self._column, self.at = name, column, at
        self._blocks, self._delimiter, self._style = blocks, delimiter, decimal

    def rounded(self, block: Block) -> tuple[NDArray[np.float64], Sequence[str]]:
        """The nearest floats, with inf or nan where there is no distance; and the exact numbers, as plain text."""
        cells = block.columns[self.at]
        joined = "".join(cells)
        if self._style is None and ("," in joined or "." in joined):
            is_plain = self._delimiter == "," and "," not in joined
            self._style = "point" if is_plain else style_of(self._column, self._all_cells, self._delimiter)
        if self._style == "comma" and "." not in joined:
            cells = [cell.replace(",", ".") for cell in cells]
        floats = None if "_" in joined or (self._style == "comma" and "." in joined) else _floats(cells)
        if floats is None:
            cells = [self._plain(cell, line) for cell, line in zip(block.columns[self.at], block.lines, strict=True)]
            floats = np.array(list(map(float, cells)))
        if (floats < 0).any():
            row = int(np.argmax(floats < 0))
            raise InputError(
                f"{self._name}: line {block.lines[row]}: {self._column} {cells[row][:40]!r} is negative; "
                "leave the cell empty for a pair that is out of reach"
            )
        return floats, cells

    def within(self, radius: Quantity | float, block: Block) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
        """Which rows are, and the floats. Rounding keeps order, so only a float equal to the radius's is in doubt."""
        floats, cells = self.rounded(block)
        near = float(min(radius, float_info.max))
        kept = floats < near
        ties = np.flatnonzero(floats == near).tolist()
        try:
            exact = {cell: parse_number(cell) <= radius for cell in {cells[row] for row in ties}}
        except ValueError as error:
            raise InputError(f"{self._name}: {self._column} {error}") from None
        kept[ties] = [exact[cells[row]] for row in ties]
        return kept, floats

    def _plain(self, cell: str, line: int) -> str:
        if cell.lower() in MISSING:
            return str(inf)
        if (number := plain(cell, self._style or "point")) is None:
            mark = f" with a decimal {self._style}" if NUMBER.fullmatch(cell) and self._style else ""
            raise InputError(f"{self._name}: line {line}: {self._column} {cell[:40]!r} is not a number{mark}")
        return number

    def _all_cells(self) -> Iterator[Cell]:
        for lines, columns in self._blocks():
            yield from (
                (f"{self._name}: line {line}", cell) for line, cell in zip(lines, columns[self.at], strict=True)
            )


def _floats(cells: Sequence[str]) -> NDArray[np.float64] | None:
    """None if some cell needs a closer look."""
    for texts in cells, map(_AS_INFINITE.get, cells, cells):
        with suppress(ValueError):
            return np.fromiter(map(float, texts), np.float64, len(cells))
    return None
