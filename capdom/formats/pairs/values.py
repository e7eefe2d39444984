"""The columns beside a pair's two ids: what they hold, and which rows they make edges."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from math import inf
from sys import float_info

import numpy as np
from numpy.typing import NDArray

from capdom.errors import InputError
from capdom.formats.bare.rows import NUMBER
from capdom.formats.pairs import Pairs
from capdom.formats.tables.blocks import Block
from capdom.formats.tables.cells import Cells, Numbers, texts_at
from capdom.formats.tables.numerals import Cell, plain, style_of
from capdom.instance import Quantity
from capdom.quantity import parse_number

_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "<na>", "null", "<null>", "none", "inf", "infinity", "∞")
MISSING = frozenset((*_NO_VALUE, *map(str.upper, _NO_VALUE), *map(str.title, _NO_VALUE), "NaN"))
_AS_INFINITE = dict.fromkeys(MISSING, "inf")
_TRUTH = dict.fromkeys(("1", "true", "yes", "t", "y"), True) | dict.fromkeys(("0", "false", "no", "f", "n"), False)
_CLOSE = 1e-9  # of the radius; far more than a float's error
_LONGEST = float_info.max / 2  # the float of any longer distance or radius, so that exact arithmetic compares them
_SAMPLE = 5  # different values; enough to tell truth values and constants from measurements


def is_a_number(cell: str) -> bool:
    """In any style, so `1 250,5` is one too."""
    return bool(NUMBER.fullmatch(cell) or plain(cell, "point") or plain(cell, "comma"))


def is_a_word(cell: str) -> bool:
    return not is_a_number(cell) and cell not in MISSING and cell.lower() not in ("true", "false")


def are_names(cells: Sequence[str]) -> bool:
    """Mostly words, or words beside numbers that count up. A stray word among other numbers is a faulty distance."""
    words, numbers = sum(map(is_a_word, cells)), list(filter(is_a_number, cells))
    counts_up = any(numbers == [str(first + at) for at in range(len(numbers))] for first in (0, 1))
    is_half = words == len(numbers) and all(map(str.isdigit, numbers))
    return words > 0 and (words > len(numbers) or is_half or counts_up)


def truth_of(cell: str) -> bool | None:
    """None for a cell that is no truth value."""
    if (truth := _TRUTH.get(cell.lower())) is None and NUMBER.fullmatch(cell):
        with suppress(ValueError):
            return {0: False, 1: True}.get(parse_number(cell.replace(",", ".")))  # type: ignore[arg-type]
    return truth


@dataclass
class Contents:
    """What one column has been seen to hold."""

    values: set[str] = field(default_factory=set)  # the first few
    has_gaps: bool = False

    def add(self, cells: Sequence[str]) -> None:
        distinct = dict.fromkeys(cells)
        self.has_gaps |= not MISSING.isdisjoint(distinct)
        if len(self.values) < _SAMPLE:
            new = (cell for cell in distinct if cell not in MISSING and cell not in self.values)
            self.values.update(islice(new, _SAMPLE))

    @property
    def is_numeric(self) -> bool:
        return bool(self.values) and all(map(is_a_number, self.values))

    @property
    def is_yes_or_no(self) -> bool:
        """Both answers occur. An empty cell beside ones is a no."""
        return set(map(truth_of, self.values)) | ({False} if self.has_gaps else set()) == {True, False}


def are_true(pairs: Pairs, block: Block, at: int | None) -> NDArray[np.bool_]:
    """With no column of truth values, every row is."""
    if at is None:
        return np.ones(len(block.lines), np.bool_)
    cells = list(block.columns[at])
    truths = {cell: cell not in MISSING and truth_of(cell) for cell in dict.fromkeys(cells)}
    for cell, truth in truths.items():
        if truth is None:
            place = f"{pairs.name}: line {block.lines[cells.index(cell)]}"
            raise InputError(f"{place}: {pairs.header[at]} {cell[:40]!r} is not 0 or 1, nor TRUE or FALSE")
    return np.fromiter(map(truths.__getitem__, cells), np.bool_, len(cells))


class Distances:
    """One column of distances, read a block at a time."""

    def __init__(self, pairs: Pairs, at: int, decimal: str | None) -> None:
        self._pairs, self.at, self._style = pairs, at, decimal
        self._column = pairs.header[at] if pairs.format == "edge table" else "the distance"

    def floats(self, block: Block) -> NDArray[np.float64]:
        """Good to 14 digits, with inf or nan where there is no distance."""
        cells = block.columns[self.at]
        if not isinstance(cells, Cells):
            return self._floats_at(block, np.arange(len(cells)))
        floats = cells.decimals({"point": ".", "comma": ","}.get(self._style or ""))
        if len(others := np.flatnonzero(np.isnan(floats))):
            floats[others] = self._floats_at(block, others)
        return floats

    def exact(self, block: Block, row: int) -> str:
        cell = block.columns[self.at][row]
        if cell.lower() in MISSING:
            return str(inf)
        if (number := plain(cell, self._style or "point")) is None:
            mark = f" with a decimal {self._style}" if NUMBER.fullmatch(cell) and self._style else ""
            raise self._fault(block, row, f"{cell[:40]!r} is not a number{mark}")
        return number

    def within(self, radius: Quantity | float, block: Block) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
        """Which rows are, and the floats. Exact arithmetic decides each row whose float is close to the radius."""
        floats, limit = self.floats(block), float(min(radius, _LONGEST))
        kept = floats < limit
        close = np.flatnonzero(np.abs(floats - limit) <= _CLOSE * limit + float_info.min)
        texts = texts_at(block.columns[self.at], close)
        verdicts = {}
        for text, row in dict(zip(texts, close.tolist(), strict=True)).items():
            number = self.exact(block, row)
            try:
                verdicts[text] = parse_number(number) <= radius
            except ValueError as error:
                raise self._fault(block, row, str(error)) from None
        kept[close] = [verdicts[text] for text in texts]
        return kept, floats

    def _floats_at(self, block: Block, rows: Numbers) -> NDArray[np.float64]:
        cells = texts_at(block.columns[self.at], rows)
        joined = "".join(cells)
        if self._style is None and ("," in joined or "." in joined):
            is_plain = self._pairs.delimiter == "," and "," not in joined
            self._style = "point" if is_plain else style_of(self._column, self._all_cells, self._pairs.delimiter)
        is_for_python = "_" not in joined and (self._style != "comma" or "." not in joined)
        with_points = [cell.replace(",", ".") for cell in cells] if self._style == "comma" else cells
        try:
            floats = np.fromiter(map(float, map(_AS_INFINITE.get, with_points, with_points)), np.float64, len(cells))
        except ValueError:
            is_for_python = False
        if not is_for_python:  # some cell needs a closer look
            floats = np.array([float(self.exact(block, row)) for row in rows.tolist()])
        if (floats < 0).any():
            at = int(np.argmax(floats < 0))
            advice = "leave the cell empty for a pair that is out of reach"
            raise self._fault(block, rows[at], f"{cells[at][:40]!r} is negative; {advice}")
        floats[[at for at in np.flatnonzero(floats > _LONGEST).tolist() if cells[at][-1:].isdigit()]] = _LONGEST
        return floats

    def _fault(self, block: Block, row: int, fault: str) -> InputError:
        return InputError(f"{self._pairs.name}: line {block.lines[row]}: {self._column} {fault}")

    def _all_cells(self) -> Iterator[Cell]:
        for lines, columns in self._pairs.blocks():
            for line, cell in zip(lines, columns[self.at], strict=True):
                yield f"{self._pairs.name}: line {line}", cell
