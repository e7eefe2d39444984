"""Finding a table's header, and in it the columns that hold ids."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from io import StringIO
from itertools import chain, islice
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.columns import folded

HEADER_WITHIN = 50  # rows
NODE_COLUMNS = ("id", "osmid", "node", "vertex", "name", "node_id", "nodeid")
SURE_PAIRS = (("source", "target"), ("from", "to"), ("src", "dst"))
_OTHER_PAIRS = (
    *(("u", "v"), ("i", "j"), ("origin", "destination"), ("origin", "dest"), ("start", "end"), ("tail", "head")),
    *(("src", "tgt"), ("src", "dest"), ("source", "destination"), ("source", "dest"), ("source", "sink")),
    *(("focal", "neighbor"), ("focal", "neighbour"), ("parent", "child"), ("f_bus", "t_bus"), ("fbus", "tbus")),
)
_ALSO_VALUES = (("start", "end"), ("i", "j"), ("tail", "head"))  # these are ends only as the first two columns
_THINGS = r"id|node|vertex|bus|station|site|location|point|city|town|region|user|protein|gene"
_MARKS = (*SURE_PAIRS, ("start", "end"), ("origin", "destination"), ("1", "2"), ("0", "1"), ("a", "b"), ("u", "v"))
_END = "\x1a"  # a last row, which only an open quote can take in

Finder = Callable[[Sequence[str]], Sequence[str] | None]
"""From a row's folded cells, the columns that hold ids, if this row is the header."""


class Table(NamedTuple):
    delimiter: str
    header: list[str]
    keys: list[str]  # the columns that hold ids
    above: list[list[str]]  # a title
    rows: Iterator[tuple[str, dict[str, str]]]


def named(*columns: object) -> Finder:
    wanted = [folded(column) for column in columns]
    return lambda cells: wanted if set(wanted) <= set(cells) else None


def usual_ends(cells: Sequence[str]) -> Sequence[str] | None:
    """`u` and `v`, `from_id` and `to_id`, `node1` and `node2`, and so on."""
    if list(cells[:2]) == ["#node1", "node2"] and "combined_score" in cells:  # STRING's; any other # opens a comment
        return cells[:2]
    pairs = [pair for pair in _OTHER_PAIRS if set(pair) <= set(cells)]
    for first, second in _MARKS if len(cells) < 200 else ():
        for cell in (cell for cell in cells if re.search(_THINGS, cell)):
            others = [second + cell.removeprefix(first)] * cell.startswith(first)
            others += [cell.removesuffix(first) + second] * cell.endswith(first)
            pairs += ((cell, other) for other in others if other in cells)
    named_cells = [cell for cell in cells if cell]
    pairs = [pair for pair in pairs if pair not in _ALSO_VALUES or list(pair) == named_cells[:2]]
    by_ids = [pair for pair in pairs if "id" in pair[0] or pair == ("u", "v")]
    return next((found[0] for found in (pairs, by_ids) if len(set(found)) == 1), None)


def find_table(text: str, name: str, finders: Sequence[Finder]) -> Table | None:
    """The header is the widest early row that has the wanted columns. What stands above it is a title."""
    starts = {delimiter: _first_rows(text[:200_000], delimiter) for delimiter in ",;\t| "}
    for finder in finders:
        candidates = []
        for delimiter, rows in starts.items():
            for number, cells in enumerate(rows):
                is_comment = delimiter == " " and (cells[:1] or [""])[0].startswith(("#", "%"))
                if not is_comment and (wanted := finder([folded(cell) for cell in cells])):
                    width = sum(map(bool, cells))
                    # Words in a title are no header: parted by spaces, it must be as wide as the row below.
                    below = next((sum(map(bool, row)) for row in rows[number + 1 :] if any(row)), width)
                    if delimiter != " " or below == width:
                        candidates.append(((delimiter != " ", width, -number), delimiter, wanted))
                        break
        if candidates:
            (_, _, above), delimiter, wanted = max(candidates, key=lambda candidate: candidate[0])
            header = [cell.strip() for cell in starts[delimiter][-above]]
            keys = [column for key in wanted for column in header if folded(column) == key]
            if len(keys) > len(wanted):
                raise InputError(f"{name}: the header has one of the columns {', '.join(wanted)} twice")
            title = [row for row in starts[delimiter][:-above] if any(row)] if above else []
            return Table(delimiter, header, keys, title, _rows(text, name, delimiter, header, keys, 1 - above))
    return None


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):  # the rows so far may still hold the header; reading the table then names the fault
        rows.extend(islice(reader, HEADER_WITHIN))
    return rows


def _rows(
    text: str, name: str, delimiter: str, header: list[str], keys: list[str], skipped: int
) -> Iterator[tuple[str, dict[str, str]]]:
    reader = csv.reader(chain(StringIO(text, newline=""), ["\n", _END]), delimiter=delimiter, skipinitialspace=True)
    start = skipped + 1
    try:
        for raw in islice(reader, skipped, None):
            place, cells = f"{name}: line {start}", [cell.strip() for cell in raw]
            if reader.line_num > start and any(_has_swallowed_rows(cell, delimiter, len(header)) for cell in raw):
                raise InputError(f"{place}: a quote is not closed, and would swallow the rows below")
            start = reader.line_num + 1
            if not any(cells) or cells in (header, [_END]):
                continue
            if any(cells[len(header) :]):
                raise InputError(f"{place}: {len(cells)} cells, but the header has {len(header)}")
            if cells[0].startswith("# ") and header[0] in keys:
                raise InputError(f"{place}: this looks like a comment, which a table cannot hold")
            row = defaultdict(str, ((column, cell) for column, cell in zip(header, cells, strict=False) if column))
            for key in keys:
                if not row[key]:
                    raise InputError(f"{place}: {key} is empty")
            yield place, row
    except csv.Error as error:
        raise InputError(f"{name}: line {reader.line_num}: broken CSV: {error}") from None


def _has_swallowed_rows(cell: str, delimiter: str, width: int) -> bool:
    """A cell may hold line breaks, but not whole rows, nor the end of the file."""
    return cell.endswith(_END) or any(line.count(delimiter) == width - 1 > 0 for line in cell.splitlines()[1:])
