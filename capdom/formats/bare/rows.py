"""A bare text as rows of cells, with the mark that parts them found from the whole of it."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.files import lines_of
from capdom.formats.words import Line, words_of

NUMBER = re.compile(r"[-+]?(\d[\d.,]*+|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_TAIL = re.compile(r"(?<=[\s,;])\{|(?<=\s)#")
_PAIR = re.compile(r"[(\[]([^()\[\]]*)[)\]],?")


class Rows(NamedTuple):
    name: str
    first_line: int  # the number of the first of `lines`
    lines: list[Line]
    delimiter: str
    comments: dict[int, list[str]]  # by the number of their line
    has_data: bool  # some line ends in networkx's {...}, so this is an edge list


def rows_of(text: str, name: str) -> Rows:
    kept, comments, has_data = [], {}, False
    for number, raw in lines_of(text):
        line = raw.strip()
        ends = words_of(line.partition(" {")[0]) if "#" in line and line.endswith("}") else []
        if len(ends) == 2 and len(ends[0]) > 1:  # networkx writes an id that starts with # as it is
            kept.append((number, " ".join(ends)))
            has_data = True
        elif line[:1] in ("#", "%"):
            comments[number] = line.split()
        elif line.strip(",;\t "):
            marks = _TAIL.finditer(raw) if "{" in line or "#" in line else ()
            tail = next((mark for mark in marks if mark[0] == "#" or line.endswith("}")), None)
            has_data |= tail is not None and tail[0] == "{"
            kept.append((number, raw[: tail.start()].rstrip(" \t,;") if tail else raw.rstrip("\n")))
    if stated := re.fullmatch(r"sep=(.)\s*", kept[0][1] if kept else ""):  # Excel's hint
        del kept[0]
    if all(_PAIR.fullmatch(line.strip()) for _, line in kept):  # as Python prints them
        kept = [(number, line.strip().rstrip(",")[1:-1].replace("'", '"')) for number, line in kept]
    delimiter = stated[1] if stated else delimiter_of([line for _, line in kept[:2_000]])
    places = {number: f"{name}: line {number}" for number, _ in kept}
    filled = {number: cells for number, line in kept if (cells := cells_of(line, delimiter, places[number]))}
    if not filled:
        raise InputError(f"{name}: there are no edges")
    lines = [Line(places[number], cells) for number, cells in filled.items()]
    return Rows(name, min(filled), lines, delimiter, comments, has_data)


def cells_of(line: str, delimiter: str, place: str) -> list[str]:
    if '"' not in line:
        parts = words_of(line) if delimiter == " " else line.split(delimiter)
    else:
        try:
            parts = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{place}: broken CSV: {error}") from None
    cells = [cell.strip() for cell in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def delimiter_of(lines: Sequence[str]) -> str:
    """A count line may lack the mark, so the first line has no say unless it is alone."""
    body = [line.strip() for line in lines[1:] or lines]
    mark = next((mark for mark in "\t;," if 2 * sum(mark in line for line in body) > len(body)), " ")
    if mark == " " or any('"' in line for line in body):
        return mark
    rows = [words_of(line) for line in (lines if mark == "\t" else body)]
    if mark == "\t":  # tabs and spaces, mixed
        return (
            " " if not lines[0].startswith("\t") and all(NUMBER.fullmatch(one) for row in rows for one in row) else mark
        )
    # `1 2 0,5` has its comma in a weight, and `0,0 0,1` in its ids.
    in_weights = all(
        len(row) > 2 and mark not in row[0] + row[1] and all(map(NUMBER.fullmatch, row[2:])) for row in rows
    )
    in_ids = all(len(row) >= 2 and all(mark in one.strip(mark) for one in row[:2]) for row in rows)
    return " " if in_weights or (in_ids and all(len(row) == 2 or NUMBER.fullmatch(row[2]) for row in rows)) else mark
