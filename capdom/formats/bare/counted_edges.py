"""An edge list under a count line: `n m`, `n n m`, `n` alone, or n and m on a line each. Its ids are numbers."""

from collections.abc import Sequence
from itertools import pairwise

from capdom.errors import InputError
from capdom.formats.bare.reading import Fit, Misleading, Reading
from capdom.formats.bare.rows import NUMBER, Rows
from capdom.formats.building import within_limit
from capdom.formats.notes import Caution
from capdom.formats.words import Line, confirm, count_in, is_count
from capdom.wording import counted, option

_NO_ACCIDENT = 20
"""Edges. Among fewer, the first edge of a plain list may well equal the counts of the rest."""

Pair = tuple[int, int]


def reading(rows: Rows) -> Reading:
    (header, head), lines = rows.lines[0], rows.lines[1:]
    head = head[0].split() if len(head) == 1 else head
    is_no_edge = len(rows.lines[0].words) == 1
    if len(head) == 1 and lines and len(lines[0].words) == 1:
        head, lines = head + lines[0].words, lines[1:]
    if len(head) == 3 and head[0] == head[1]:
        head = head[1:]
    notes = []
    if len(head) == 3 and _counts_past_doubt(head, lines):
        head, notes = head[:2], [Caution(f"the third number on the first line, {head[2]}, is ignored")]
    if rows.has_data or len(head) > 2 or not all(map(is_count, head)):
        raise InputError(f"{header}: expected the numbers of vertices and edges")
    pairs = []
    for place, cells in lines:
        if not 2 <= len(cells) <= 4 or len(cells) != len(lines[0].words) or not all(map(NUMBER.fullmatch, cells[2:])):
            raise InputError(f"{place}: expected an edge, as two vertex numbers, in as many columns as the first")
        pairs.append((count_in(cells[0], place), count_in(cells[1], place)))

    size, ids = int(head[0]), {end for pair in pairs for end in pair}
    first = 0 if 0 in ids else 1
    if len(ids) == size and max(ids, default=0) >= first + size:  # any n numbers
        vertices: Sequence[int] = sorted(ids)
    elif max(ids, default=0) < first + size:
        vertices = range(first, first + size)
    else:
        raise InputError(f"{header}: the header promises {counted(size, 'vertex')}, but the edges name {max(ids)}")
    is_no_edge |= bool(lines) and (len(rows.lines[0].words) != len(lines[0].words) or len(rows.lines[0].words) == 3)
    if len(head) == 2:
        fit = _fit(size, int(head[1]), pairs, ids, is_no_edge, header)
    elif size == len(pairs) and len(ids) < size:
        raise Misleading(
            f"{header}: this counts the edges, or the vertices; put both, or give {option('skip_lines', 1)}"
        )
    else:
        fit = Fit.COUNTED if pairs else Fit.POSSIBLE
    within_limit(size, header)
    edges = [(str(v), str(u), line.place) for (v, u), line in zip(pairs, lines, strict=True)]
    notes += [Caution("the numbers after each edge's two ids are ignored")] * (bool(lines) and len(lines[0].words) > 2)
    return Reading("counted-edges", fit, edges, map(str, vertices), notes=notes)


def _counts_past_doubt(head: Sequence[str], lines: Sequence[Line]) -> bool:
    """Three numbers may be a weighted edge, but not if they count the many ids and lines below, and are no id."""
    ids = {end for _, cells in lines for end in cells[:2]}
    return len(lines) >= _NO_ACCIDENT and list(head[:2]) == [str(len(ids)), str(len(lines))] and head[1] not in ids


def _fit(size: int, declared: int, pairs: Sequence[Pair], ids: set[int], is_no_edge: bool, header: str) -> Fit:
    """The counts confirm each other unless the first line would also pass as one of the edges."""
    is_last = bool(ids) and (len(ids) == size or (0 not in ids and max(ids) == size) or {0, size - 1} <= ids)
    is_stranger = declared > size + 1 and declared not in ids
    is_no_edge |= size == declared > 1 and all(v != u for v, u in pairs)  # it would be the only loop
    stands_out = _breaks_the_order((size, declared), pairs)
    try:
        confirm(declared, (len(pairs), len(set(map(frozenset, pairs)))), "edge", header)
    except InputError as error:
        is_near = 0 < declared - len(pairs) <= 2 + len(pairs) // 10
        if is_last and len(pairs) > 2 and (is_no_edge or is_stranger or (stands_out and (size not in ids or is_near))):
            raise Misleading(
                f"{error}. If the line is a header of another kind, give {option('skip_lines', 1)}; "
                f"if it is an edge, {option('format', 'edges')}"
            ) from None
        raise
    if not pairs:
        return Fit.DOUBTFUL
    leads_on = not {size, declared}.isdisjoint(pairs[0])
    if is_no_edge or is_stranger or (is_last and stands_out) or (len(pairs) >= _NO_ACCIDENT and not leads_on):
        return Fit.COUNTED
    return Fit.DOUBTFUL if max(ids) <= size else Fit.POSSIBLE


def _breaks_the_order(first: Pair, pairs: Sequence[Pair]) -> bool:
    """The other lines are sorted, or all put their smaller end first, and this one is the exception."""
    if len(pairs) < 6:  # so few must be in perfect order
        return len(pairs) >= 3 and first > pairs[-1] and list(pairs) == sorted(pairs) and all(v < u for v, u in pairs)
    sorted_by = (at for at in (0, 1) if all(a[at] <= b[at] for a, b in pairwise(pairs)))
    return any(first[at] > pairs[-1][at] for at in sorted_by) or (first[0] > first[1] and all(v < u for v, u in pairs))
