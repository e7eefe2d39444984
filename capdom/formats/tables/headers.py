"""Finding a table's header, and in it the columns that hold ids."""

import csv
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from io import StringIO
from itertools import islice

from capdom.errors import InputError
from capdom.formats.spelling import folded, words_of
from capdom.formats.tables.blocks import Table
from capdom.formats.text import Text

HEADER_WITHIN = 50  # rows
SURE_PAIRS = (("source", "target"), ("from", "to"), ("src", "dst"))
_OTHER_PAIRS = (
    *(("u", "v"), ("i", "j"), ("origin", "destination"), ("origin", "dest"), ("start", "end"), ("tail", "head")),
    *(("src", "tgt"), ("src", "dest"), ("source", "destination"), ("source", "dest"), ("source", "sink")),
    *(("focal", "neighbor"), ("focal", "neighbour"), ("parent", "child"), ("f_bus", "t_bus"), ("fbus", "tbus")),
    *(("orig", "dest"), ("inputid", "targetid"), ("in_fid", "near_fid"), ("input_fid", "near_fid")),
)
_ALSO_VALUES = (("start", "end"), ("i", "j"), ("tail", "head"))  # these are ends only as the first two columns
_THINGS = r"id|node|vertex|bus|station|site|location|point|city|town|region|user|protein|gene"
_LESSER_THINGS = r"zone|name|code|index"  # these are ends only if nothing else is
_MARKS = (
    *(*SURE_PAIRS, ("start", "end"), ("origin", "destination"), ("origin", "dest"), ("orig", "dest"), ("o_", "d_")),
    *(("1", "2"), ("0", "1"), ("a", "b"), ("u", "v")),
)
_AS_AN_ID = r"([ _]?(o?id|name|index))?"
CLIENT_COLUMN = re.compile(rf"(client|customer|demand([ _]?(point|node))?|incident){_AS_AN_ID}")
SITE_COLUMN = re.compile(rf"(site|facility|candidate|depot|warehouse|store|supply){_AS_AN_ID}")
_DISTANCE = re.compile(r"dist|dij|distan.*|length|times?|traveltime|durations?|impedance")
_UNIT = re.compile(r"km|(kilo)?met(er|re)s|miles|minutes|mins|seconds|hours")
_NUMBERED_APART = ("originid", "originoid", "inputid", "in_fid", "input_fid")  # ArcGIS and QGIS number each layer

Finder = Callable[[Sequence[str]], Sequence[str] | None]
"""From a row's folded cells, the columns that hold ids, if this row is the header."""


def named(*columns: object) -> Finder:
    wanted = [folded(column) for column in columns]
    return lambda cells: wanted if set(wanted) <= set(cells) else None


def usual_ends(cells: Sequence[str]) -> Sequence[str] | None:
    """`u` and `v`, `from_id` and `to_id`, `node1` and `node2`, and so on."""
    if list(cells[:2]) == ["#node1", "node2"] and "combined_score" in cells:  # STRING's; any other # opens a comment
        return cells[:2]
    pairs = [pair for pair in _OTHER_PAIRS if set(pair) <= set(cells)] + _marked_pairs(cells, _THINGS)
    pairs = pairs or _marked_pairs(cells, _LESSER_THINGS)
    named_cells = [cell for cell in cells if cell]
    stems = [cell.rstrip("0123456789") for cell in cells if cell[-1:].isdigit()]
    # site1 and site2 beside site3 are the labels of a matrix.
    pairs = [pair for pair in pairs if stems.count(pair[0].rstrip("0123456789")) <= 2]
    pairs = [pair for pair in pairs if pair not in _ALSO_VALUES or list(pair) == named_cells[:2]]
    by_ids = [pair for pair in pairs if "id" in pair[0] or pair == ("u", "v")]
    return next((found[0] for found in (pairs, by_ids) if len(set(found)) == 1), None)


def _marked_pairs(cells: Sequence[str], things: str) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for first, second in _MARKS if len(cells) < 200 else ():
        for cell in (cell for cell in cells if re.search(things, cell)):
            others = [second + cell.removeprefix(first)] * cell.startswith(first)
            others += [cell.removesuffix(first) + second] * cell.endswith(first)
            pairs += ((cell, other) for other in others if other in cells)
    return pairs


def client_and_site(cells: Sequence[str]) -> Sequence[str] | None:
    """`customer` and `facility`, in either order. A table of nodes may have such columns too, but further right."""
    ends = []
    for pattern in CLIENT_COLUMN, SITE_COLUMN:
        fitting = [cell for cell in cells if pattern.fullmatch(cell)]
        preferred = [cell for cell in fitting if cell.endswith("id")] or [
            cell for cell in fitting if cell not in ("demand", "supply")
        ]
        if len(found := preferred or fitting) != 1:
            return None
        ends += found
    may_be_amounts = "demand" in ends or "supply" in ends
    if may_be_amounts and not any(map(names_a_distance, cells)):
        return None
    lead = set(ends) == set([cell for cell in cells if cell][:2])
    return ends if lead or all(end.endswith("id") for end in ends) else None


def names_two_kinds(ends: Sequence[str]) -> bool:
    """Whether these columns of ends say that the same id may mean one thing in each."""
    source, target = map(folded, ends)
    if source in _NUMBERED_APART:
        return True
    return any(CLIENT_COLUMN.fullmatch(v) and SITE_COLUMN.fullmatch(u) for v, u in ((source, target), (target, source)))


def names_a_distance(column: str) -> bool:
    return any(_DISTANCE.fullmatch(word) or _UNIT.fullmatch(word) for word in words_of(column))


def names_an_id(column: str) -> bool:
    return not column or not {"id", "oid", "fid", "osmid", "objectid", "index", "unnamed"}.isdisjoint(words_of(column))


def find_table(text: Text, finders: Sequence[Finder]) -> Table | None:
    """The header is the widest early row that has the wanted columns. What stands above it is a title."""
    starts = {delimiter: _first_rows(text.start, delimiter) for delimiter in ",;\t| "}
    for finder in finders:
        candidates = []
        for delimiter, rows in starts.items():
            for number, (_, cells) in enumerate(rows):
                is_comment = delimiter == " " and (cells[:1] or [""])[0].startswith(("#", "%"))
                if not is_comment and (wanted := finder([folded(cell) for cell in cells])):
                    width = sum(map(bool, cells))
                    # Words in a title are no header: parted by spaces, it must be as wide as the row below.
                    below = next((sum(map(bool, row)) for _, row in rows[number + 1 :] if any(row)), width)
                    if delimiter != " " or below == width:
                        candidates.append(((delimiter != " ", width, -number), delimiter, wanted))
                        break
        if candidates:
            (_, _, above), delimiter, wanted = max(candidates, key=lambda candidate: candidate[0])
            last_line, cells = starts[delimiter][-above]
            header = [cell.strip() for cell in cells]
            keys = [column for key in wanted for column in header if folded(column) == key]
            if len(keys) > len(wanted):
                raise InputError(f"{text.name}: the header has one of the columns {', '.join(wanted)} twice")
            title = [row for _, row in starts[delimiter][:-above] if any(row)]
            return Table(text, delimiter, header, keys, title, last_line)
    return None


def _first_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Each with the number of its last line."""
    rows: list[tuple[int, list[str]]] = []
    reader = csv.reader(StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):  # the rows so far may still hold the header; reading the table then names the fault
        rows.extend((reader.line_num, row) for row in islice(reader, HEADER_WITHIN))
    return rows
