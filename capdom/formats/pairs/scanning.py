"""One pass over the pairs. It keeps the ids and the rows that are edges, and of the other rows only counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from capdom.errors import InputError
from capdom.formats.building import within_limit
from capdom.formats.pairs import Pairs
from capdom.formats.pairs.codes import Ids
from capdom.formats.pairs.rule import Rule
from capdom.formats.pairs.values import Contents, Distances, are_true
from capdom.formats.spelling import folded, listed, words_of
from capdom.formats.tables.cells import Numbers
from capdom.formats.tables.headers import names_a_distance, names_an_id
from capdom.wording import option

SAMPLED_ROWS = 2_000  # enough to tell what a column holds


@dataclass
class Scan:
    ids: Ids = field(default_factory=Ids)
    first_lines: Numbers = field(default_factory=lambda: np.zeros((2, 0), np.int64))  # by side and code; 0 is never
    edges: Numbers = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # as codes
    rows: int = 0
    loops: int = 0  # rows with the same id twice
    long_loop: str | None = None  # an id whose distance from itself is not 0
    has_a_zero_loop: bool = False  # which shows that an id is one place
    zeros: int = 0  # distances of 0 between different ids
    distances: Distances | None = None
    where: int | None = None  # the column of truth values
    selecting: list[int] = field(default_factory=list)  # the columns that say which rows are edges
    values: list[int] = field(default_factory=list)  # those that hold a vertex's own values
    contents: dict[int, Contents] = field(default_factory=dict)  # by column; only if no option selects rows

    def side(self, side: int) -> Numbers:
        """The codes of the sources (0) or of the targets (1), in the order of the file."""
        codes = np.flatnonzero(self.first_lines[side])
        return codes[np.argsort(self.first_lines[side, codes], kind="stable")]

    def ends(self, vertices: Numbers) -> Numbers:
        """The edges, given each code's vertex for each side."""
        return np.take_along_axis(vertices.T, self.edges, axis=0)

    def distinct(self, side: int) -> set[int]:
        return set(self.ids.merged(self.side(side)).tolist())


def scan(pairs: Pairs, rule: Rule) -> Scan:
    found = Scan()
    where = found.where = None if rule.where is None else _column(pairs, "where", rule.where)
    if where is not None:
        found.selecting.append(where)
    if rule.radius is not None:
        at = _distance_column(pairs, where) if rule.distance is None else _column(pairs, "distance", rule.distance)
        found.distances = Distances(pairs, at, rule.decimal)
        found.selecting.append(at)
    if not rule.selects:
        found.contents = {at: Contents() for at in range(2, len(pairs.header))}

    edges = [found.edges]
    for block in pairs.blocks():
        codes = found.ids.codes(block)
        within_limit(len(found.ids), f"{pairs.name}: line {block.lines[-1]}")
        _note_first_lines(found, codes, block.lines)
        merged = found.ids.merged(codes)
        is_loop = merged[:, 0] == merged[:, 1]
        found.rows += len(codes)
        found.loops += int(is_loop.sum())
        kept = are_true(pairs, block, where)
        if found.distances and rule.radius is not None:
            is_near, floats = found.distances.within(rule.radius, block)
            kept &= is_near
            found.zeros += int((~is_loop & (floats == 0)).sum())
            found.has_a_zero_loop |= bool((is_loop & (floats == 0)).any())
            if (is_long := is_loop & (floats > 0) & np.isfinite(floats)).any():
                found.long_loop = found.long_loop or block.columns[0][int(is_long.argmax())]
        for at, contents in found.contents.items():
            contents.add(block.columns[at])
        edges.append(codes.compress(kept, axis=0))
    found.edges = np.concatenate(edges)
    return found


def _note_first_lines(found: Scan, codes: Numbers, lines: Sequence[int]) -> None:
    if len(found.ids) > found.first_lines.shape[1]:
        found.first_lines = np.pad(found.first_lines, ((0, 0), (0, len(found.ids))))
    for first_lines, side in zip(found.first_lines, codes.T, strict=True):
        if len(new := np.flatnonzero(first_lines.take(side) == 0)):
            fresh, firsts = np.unique(side[new], return_index=True)
            first_lines[fresh] = [lines[row] for row in new[firsts].tolist()]


def _column(pairs: Pairs, keyword: str, column: object) -> int:
    places = [at for at, name in enumerate(pairs.header) if at > 1 and folded(name) == folded(column)]
    if len(places) != 1:
        fault = "the header has that column twice" if places else "there is no such column"
        others = listed(filter(None, pairs.header[2:])) or "none"
        raise InputError(f"{pairs.name}: {option(keyword, column)}: {fault}; beside the ids it has {others}")
    return places[0]


def _distance_column(pairs: Pairs, where: int | None) -> int:
    """The one that is named like a distance, or else the only one with numbers."""
    if pairs.format == "matrix":
        return 2
    header, first = pairs.header, next(pairs.blocks(), None)
    others = [at for at in range(2, len(header)) if at != where and not names_an_id(header[at])]
    contents = {at: Contents() for at in others}
    for at in others:
        contents[at].add(first.columns[at][:SAMPLED_ROWS] if first else ())
    numeric = [at for at in others if contents[at].is_numeric or not contents[at].values]
    named = [at for at in others if names_a_distance(header[at])]
    named = [at for at in named if at in numeric] or named
    rivals = [at for at in numeric if at not in named and not {"cost", "weight"}.isdisjoint(words_of(header[at]))]
    candidates = named + rivals or [at for at in numeric if not contents[at].is_yes_or_no]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        seen = f"the distance could be in any of the columns {listed(header[at] for at in candidates)}"
    else:
        seen = f"no column looks like a distance; beside the ids it has {listed(filter(None, header[2:])) or 'none'}"
    raise InputError(f"{pairs.name}: {option('within')}: {seen}; {option('distance')} names one")
