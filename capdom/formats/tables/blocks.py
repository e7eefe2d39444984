"""A table's rows, many at a time."""

import csv
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.files import MAX_BYTES
from capdom.formats.notes import Caution
from capdom.formats.tables.cells import Cells, split
from capdom.formats.text import Text
from capdom.wording import counted

_END = "\x1a"  # a last row, which only an open quote can take in


class Block(NamedTuple):
    lines: Sequence[int]  # where each row starts
    columns: Sequence[Sequence[str]]  # without padding


class Table(NamedTuple):
    text: Text
    delimiter: str
    header: list[str]
    keys: list[str]  # the columns that hold ids
    above: list[list[str]]  # a title
    header_line: int  # the rows stand below it

    def title_notes(self) -> list[str]:
        rows = [row for row in self.above if not row[0].startswith(("#", "%", "sep="))]
        note = f"passed over {counted(len(rows), 'row')} above the header of {Path(self.text.name).name}"
        return [Caution(note)] if rows else []


@contextmanager
def cells_of_any_length() -> Iterator[None]:
    """The csv module has one limit for the whole process, which a cell with a long outline in it passes."""
    before = csv.field_size_limit(MAX_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def blocks_of(table: Table) -> Iterator[Block]:
    """Less empty rows and repeats of the header."""
    pieces = table.text.pieces(below=table.header_line)
    if table.delimiter == " ":
        pieces = (piece.replace("\t", " ") for piece in pieces)
    line = table.header_line + 1
    for piece in pieces:
        if columns := _split_at_once(piece, table):
            block, line = Block(range(line, line + len(columns[0])), columns), line + len(columns[0])
        else:
            block, line = _row_by_row(piece, pieces, line, table)
        if block.lines:
            yield block


def _split_at_once(piece: str, table: Table) -> list[Cells] | None:
    """The columns, if every line is an ordinary row. This is many times faster than the csv module."""
    if ("#" in piece and "# " in piece) or not (columns := split(piece, table.delimiter, len(table.header))):
        return None
    for key in table.keys:
        if columns[table.header.index(key)].has_a_blank_or("" if key.isdigit() else key):  # the header may come again
            return None
    return columns


def _row_by_row(piece: str, later: Iterator[str], first_line: int, table: Table) -> tuple[Block, int]:
    """The block, and the next line's number. A quoted cell may run on into later pieces."""
    waiting = deque(StringIO(piece))

    def lines() -> Iterator[str]:
        while waiting:
            yield waiting.popleft()
            if not waiting:  # and yet the row goes on
                waiting.extend(StringIO(next(later, "")))
        yield from ("\n", _END)

    reader = csv.reader(lines(), delimiter=table.delimiter, skipinitialspace=True)
    numbers, rows, start = [], [], first_line
    key_places = [table.header.index(key) for key in table.keys]
    try:
        while waiting:
            raw, end = next(reader), first_line + reader.line_num
            if end > start + 1 and any(_has_swallowed_rows(cell, table) for cell in raw):
                raise ValueError("a quote is not closed, and would swallow the rows below")
            if cells := _checked(list(map(str.strip, raw)), table, key_places):
                numbers.append(start)
                rows.append(cells)
            start = end
    except csv.Error as error:
        raise InputError(f"{table.text.name}: line {start}: broken CSV: {error}") from None
    except ValueError as error:
        raise InputError(f"{table.text.name}: line {start}: {error}") from None
    return Block(numbers, list(zip(*rows, strict=True))), start


def _checked(cells: list[str], table: Table, key_places: Sequence[int]) -> list[str] | None:
    """As wide as the header. None for a row that holds nothing."""
    width = len(table.header)
    if not any(cells) or (cells == table.header and not cells[0].isdigit()):
        return None
    if len(cells) != width:
        if any(cells[width:]):
            raise ValueError(f"{len(cells)} cells, but the header has {width}")
        cells = cells[:width] + [""] * (width - len(cells))
    if cells[0].startswith("# ") and 0 in key_places:
        raise ValueError("this looks like a comment, which a table cannot hold")
    for at in key_places:
        if not cells[at]:
            raise ValueError(f"{'column ' * table.header[at].isdigit()}{table.header[at]} is empty")
    return cells


def _has_swallowed_rows(cell: str, table: Table) -> bool:
    """A cell may hold line breaks, but not whole rows, nor the end of the file."""
    marks = len(table.header) - 1
    return cell.endswith(_END) or any(line.count(table.delimiter) == marks > 0 for line in cell.splitlines()[1:])
