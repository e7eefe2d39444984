"""What makes lines an edge list: two columns of ids that are no measurements, and little else on a line.

Without that evidence there is one refusal. It says what was seen, and does not guess what the file is instead.
"""

import re
from collections.abc import Iterator, Sequence
from statistics import median_low

from capdom.errors import InputError
from capdom.formats.bare.rows import NUMBER, Rows
from capdom.formats.pairs.rule import matrix_options
from capdom.formats.spelling import listed
from capdom.formats.tables.headers import SURE_PAIRS
from capdom.formats.words import is_count
from capdom.wording import counted, option

Cells = Sequence[Sequence[str]]

FRACTION = re.compile(r"[-+]?\d*[.,]0*+\d+([eE][-+]?\d+)?|[-+]?\d[.\d]*[eE][-+]\d+", re.ASCII)
_VALUE = re.compile(r"[-+.,\deE]*|nan|-?inf|NA|true|false", re.IGNORECASE)
_MOST_VALUES = 2  # after two ids of the same make as they: a weight and a time


def require_ids_and_values(rows: Rows, *, forced: bool) -> None:
    """Without this, the lines are no edges even if the user says so."""
    if not forced:
        _refuse_a_header(rows)
    for place, cells in rows.lines:
        if len(cells) < 2 or not all(cells[:2]) or not all(map(_VALUE.fullmatch, cells[2:])):
            raise _no_format(rows, place, f"this line holds {listed(cells)}, and not two ids with their weights")


def require_edges(rows: Rows) -> None:
    require_no_count_line(rows)
    if seen := next(_against(rows), None):
        raise _no_format(rows, rows.name, f"{seen}. If each line is an edge, give {option('format', 'edges')}")


def require_no_count_line(rows: Rows) -> None:
    place, first = rows.lines[0]
    if _starts_with_counts([cells for _, cells in rows.lines]):
        raise InputError(
            f"{place}: {' '.join(first)[:40]!r} is unlike the {counted(len(rows.lines) - 1, 'line')} below it. "
            f"If it is a count line and the file is whole, give {option('skip_lines', 1)}; "
            f"if it is an edge, {option('format', 'edges')}"
        )


def unknown_header(place: str, header: Sequence[str], offer: str = "") -> InputError:
    """`offer` replaces the usual one for a matrix, where the caller has taken that already."""
    missing = " or ".join(repr(end) for end in ("source", "target") if end not in map(str.lower, header))
    return InputError(
        f"{place}: the header has {listed(filter(None, header))}, but no column {missing}, nor another usual pair. "
        f"Name an edge's ends with {option('source')} and {option('target')}; a table of nodes needs its edge table, "
        f"{option('edges')}" + f"; if it is a matrix, {offer or matrix_options()}" * (len(header) > 2)
    )


def are_measurements(cells: Cells) -> bool:
    """Fractions in the first two columns are no ids, unless they recur as only ids do."""
    pairs = {(row[0], row[1]) for row in cells}
    sources, targets = ({pair[side] for pair in pairs} for side in (0, 1))
    if not (fractions := set(filter(FRACTION.fullmatch, sources | targets))):
        return False
    ends, later = sources | targets, [one for row in cells for one in row[2:]]
    recur_as_values = 2 * sum(one in ends for one in later) > len(later) if later else len(pairs) < len(cells)
    if recur_as_values and not fractions.isdisjoint(sources):
        return True
    are_chained = 2 * len(sources & targets) >= min(len(sources), len(targets))
    are_grouped = 3 * len(sources) <= 2 * len(cells) and fractions.isdisjoint(sources)
    are_crossed = 2 * max(len(sources), len(targets)) <= len(pairs)
    return not (are_chained or are_grouped or are_crossed)


def may_be_sets(cells: Cells) -> bool:
    """Three or more different whole numbers on every line, where the later ones are of the size of the first two."""
    if not cells or not all(len(set(row)) == len(row) > 2 and all(map(is_count, row)) for row in cells):
        return False
    ends = [int(end) for row in cells for end in row[:2]]
    return min(ends) <= median_low(int(one) for row in cells for one in row[2:]) <= 2 * max(ends)


def has_a_narrow_top(cells: Cells) -> bool:
    """So R writes a header above rows that have names."""
    return len(cells) > 2 and all(len(row) == len(cells[0]) + 1 for row in cells[1:])


def _no_format(rows: Rows, place: str, seen: str) -> InputError:
    widths = [len(cells) for _, cells in rows.lines]
    span = f"{min(widths)} to " * (min(widths) < max(widths)) + counted(max(widths), "cell")
    shape = f"{counted(len(widths), 'line')} with {span}"
    body = [cells for _, cells in rows.lines[1:] or rows.lines if len(cells) > 1]
    is_a_rectangle_or_triangle = bool(body) and len(set(map(len, body))) in (1, len(body)) and not rows.comments
    may_be_a_matrix = is_a_rectangle_or_triangle and all(map(_VALUE.fullmatch, body[-1][1:]))
    offer = f"; if it is a matrix, {matrix_options()}" if may_be_a_matrix else ""
    if widths[0] == 2 and len(set(widths[1:])) > 1 and all(is_count(one) for _, row in rows.lines for one in row):
        offer += f"; if it is a set cover, give {option('format', 'or-library')}"
    return InputError(f"{place}: no format that capdom reads fits this file of {shape}, where {seen}{offer}")


def _refuse_a_header(rows: Rows) -> None:
    """A word above a column of numbers is its name."""
    (place, first), body = rows.lines[0], [cells for _, cells in rows.lines[1:]]
    if tuple(word.lower() for word in first[:2]) in SURE_PAIRS and body and all(len(one) > len(first) for one in body):
        raise InputError(f"{place}: each row has more cells than this header; save the table without its row names")
    if not body or any(map(NUMBER.fullmatch, first)) or any(len(cells) > len(first) for cells in body):
        return
    numeric = [all(len(cells) > at and NUMBER.fullmatch(cells[at]) for cells in body) for at in range(len(first))]
    recurs = any(word in cells for cells in body for word in first[:2])
    if len(first) > 1 and any(numeric) and not recurs and (len(body) > 1 or all(numeric) or len(first) > 2):
        raise unknown_header(place, first)


def _against(rows: Rows) -> Iterator[str]:
    cells = [words for _, words in rows.lines]
    firsts, seconds = [row[0] for row in cells], [row[1] for row in cells]
    ids, widths = {*firsts, *seconds}, set(map(len, cells))
    words = {one for one in ids if not NUMBER.fullmatch(one)}
    if are_measurements(cells):
        yield f"the ids would be measurements, such as {next(filter(FRACTION.fullmatch, firsts + seconds))[:40]!r}"
    if words and all(one.lower() in ("inf", "-inf", "nan", "true", "false") for one in words):
        yield f"{min(words)!r} would be a vertex"
    if all(one.startswith("[") for one in seconds) and not any(one.startswith("[") for one in firsts):
        yield f"the second column holds lists, such as {max(seconds, key=len)[:40]!r}"
    if max(widths) > 2 and not any(one in words for one in seconds) and _are_all_alike(cells, ids, widths):
        yield "nothing sets the first two columns apart from the numbers after them"
    if has_a_narrow_top(cells):
        yield "the first line has one cell fewer than each of the others"
    if min(widths) > 2 and (mark := _mark_among_ids(cells)):
        yield f"{mark[:40]!r} stands among the ids like a mark, as in SIF, and would be a vertex"
    if comment := _comment_that_matters(rows, ids, words):
        yield f"{comment} may be more than a comment"


def _are_all_alike(cells: Cells, ids: set[str], widths: set[int]) -> bool:
    """Then the lines may as well be rows of a matrix, or lists of neighbours."""
    values = [one for row in cells for one in row[2:]]
    zeros = sum(not one.strip("0.,e+") for row in cells for one in row)
    if len(cells) > 2 and {one.partition(".")[0] for one in (*ids, *values)} <= {"0", "1"}:
        return True
    if min(widths) > 3 and 4 * zeros >= sum(map(len, cells)):
        few_ids = len(ids) < len(cells) / 2
        if few_ids or any(row[0] == row[1] or not row[0].strip("0.e+") for row in cells[1:]):
            return True
    if any(map(FRACTION.fullmatch, values)):
        return False
    are_neighbours = len(widths) > 1 and len({row[0] for row in cells}) == len(cells) and ids.issuperset(values)
    return max(widths) > 2 + _MOST_VALUES or len(widths) > 2 or are_neighbours


def _mark_among_ids(cells: Cells) -> str | None:
    """A word in one of the first two columns, where the other and the third would make better ends."""
    for at in 0, 1:
        marks, others, thirds = ({row[column] for row in cells} for column in (at, 1 - at, 2))
        if any(map(NUMBER.fullmatch, marks)) or not all(map(str.isdigit, others | thirds)):
            continue
        if len(marks) == 1 or (at == 1 and len(marks) < len(cells) and not others.isdisjoint(thirds)):
            return min(marks)
    return None


def _comment_that_matters(rows: Rows, ids: set[str], words: set[str]) -> str | None:
    """Among named vertices, a short comment may be an edge, head a list of neighbours, or part nodes from edges."""
    are_weighted_names = all(cells[0] in words and cells[1] not in words for _, cells in rows.lines)
    for number, comment in rows.comments.items() if words else ():
        rest = " ".join(comment)[1:].split()
        is_an_edge = len(comment) == len(rest) == 2 and rest[1] in ids and rest[0] not in ids
        is_a_heading = len(rest) == 1 and (rest[0] in ids or are_weighted_names)
        is_a_divider = not rest and len(rows.comments) == 1 and number > 1
        if (is_an_edge and not NUMBER.fullmatch(rest[0])) or is_a_heading or is_a_divider:
            return f"line {number}, {' '.join(comment)[:40]!r},"
    return None


def _starts_with_counts(cells: Cells) -> bool:
    head, body = cells[0], cells[1:]
    if len(body) < 3 or len(head) < 2 or not all(map(is_count, head)):
        return False
    first, second = map(int, head[:2])
    ids, widths = {end for row in body for end in row[:2]}, set(map(len, body))
    numbers = [int(end) for end in ids if is_count(end)]
    if len(head) not in widths and (first == second or (len(head) == 2 and all(one.isdigit() for one in body[0]))):
        return True
    if (first, second) == (len(ids), len(body)) and (len(head) > 2 or not numbers):
        return True
    if second == len(body) and head[1] not in ids and sum(number <= first for number in numbers) == first < len(ids):
        return True  # one id is mistyped
    # The ids run without many gaps up to some last one, and this line stands well beyond it.
    last = max(numbers, default=0)
    return 2 * len(numbers) > last > 0 and min(first, second) >= last - 1 and max(first, second) > last + 2
