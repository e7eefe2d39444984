"""A matrix of distances, or of 0 and 1, as pairs. It is square, triangular or rectangular, with or without labels."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from io import StringIO
from itertools import chain, islice
from operator import itemgetter

from capdom.errors import InputError
from capdom.formats.bare.evidence import FRACTION, has_a_narrow_top
from capdom.formats.columns import FIELDS
from capdom.formats.ids import one_spelling
from capdom.formats.notes import Caution
from capdom.formats.pairs import Pairs
from capdom.formats.pairs.rule import Rule, flag, matrix_options, transposing
from capdom.formats.pairs.values import MISSING, are_names, is_a_number, is_a_word, truth_of
from capdom.formats.spelling import folded, listed, respelt, words_of
from capdom.formats.tables.blocks import Block
from capdom.formats.tables.headers import names_an_id
from capdom.formats.tables.nodes import AXES, TOTALS
from capdom.formats.text import Text
from capdom.wording import counted, option

_CORNER_WORDS = frozenset(("name", "from", "origin", "source", "client", "customer", "node", "zone", "tract", "point"))
_VALUE_COLUMNS = frozenset((*FIELDS, "population", "weight", *chain(*AXES))) - {"x", "y", "long"}  # those may be names
_VALUE_WORDS = _VALUE_COLUMNS | {"pop", "households"}
_ID_COLUMN = re.compile(r"(\w+_)?id|objectid|osmid")  # narrow, since a site may be named `Boise ID`
_ZERO = re.compile(r"0*[.,]?0*([eE][-+]?\d+)?")
_SAMPLED_ROWS = 10  # enough to show how a matrix is written
_BLOCK = 10_000  # cells; about as many as in a block of a long table


class _Row:
    """Its cells are kept in one string, which takes a tenth of the memory."""

    def __init__(self, line: int, cells: Sequence[str]) -> None:
        self.line, self._packed = line, "\0".join(cells)
        self.head, self.width, self.is_filled = "".join(cells[:1]), max(len(cells), 1), any(cells)
        self.filled_width = self._packed.rstrip("\0").count("\0") + 1

    @property
    def cells(self) -> list[str]:
        return self._packed.split("\0")

    def cell(self, at: int) -> str:
        return "".join(self.cells[at : at + 1])


def matrix_pairs(text: Text, delimiter: str, rule: Rule, *, is_transposed: bool = False) -> Pairs:
    """Rows are sources and columns are targets, unless transposed. Without labels, each are numbered from 0."""
    name = text.name
    rows, notes = _below_a_title(_rows(text, delimiter), name)
    rows = _with_labels_first(rows, rule, notes)
    header, row_labels, rows = _labels(rows, name, rule)
    _refuse_other_columns(header, row_labels, rows, name, rule)
    if not rule.two_sided and set(map(folded, header)) == set(map(folded, row_labels)):
        header = respelt(header, row_labels)
    width = len(header) if header else max(row.filled_width for row in rows)
    if header and not row_labels and len(rows) == width and (not rule.two_sided or _has_empty_diagonal(rows)):
        row_labels = header
    if row_labels and not header and len(rows) == width and (not rule.two_sided or _has_empty_diagonal(rows)):
        header = row_labels
    if not rule.two_sided and not (header and row_labels) and len(rows) != width:
        raise InputError(
            f"{name}: the matrix has {counted(len(rows), 'row')} and {counted(width, 'column')}; "
            f"give {flag('two_sided')} if the rows are clients and the columns are sites"
        )
    sources, targets = row_labels or _numbers(len(rows)), header or _numbers(width)
    if "" in sources:
        raise InputError(f"{name}: line {rows[sources.index('')].line}: this row has no label, but others have one")
    for labels in sources, targets:
        if repeated := [label for label, count in Counter(labels).items() if count > 1 or not label]:
            raise InputError(f"{name}: each row and column needs a label of its own, but one is {repeated[0]!r}")
        if TOTALS.fullmatch(folded(labels[-1])):
            raise InputError(f"{name}: {labels[-1]!r} looks like the label of totals; delete them, or rename it")
    if not rule.two_sided:
        _require_the_same_labels(sources, targets, name)
    is_square = list(map(one_spelling, sources)) == list(map(one_spelling, targets))
    rows = _padded(rows, width, name, may_be_a_triangle=is_square)
    _check_entries(rows, name, rule)
    are_places = is_square and rule.radius is not None and _has_empty_diagonal(rows)
    are_places &= bool(header) or not rule.two_sided or width > 2
    half = _filled_half(rows) if are_places else None
    if are_places and rule.two_sided and any(row.cells[at] in MISSING for at, row in enumerate(rows)):
        notes.append(Caution("the diagonal is empty, and is read as 0: each client reaches the site that has its id"))
    if half:
        notes.append(f"only the {half} triangle is filled, so each distance counts both ways")

    def blocks() -> Iterator[Block]:
        lines: list[int] = []
        columns: list[list[str]] = [[], [], []]
        for at, row in enumerate(rows):
            cells, own = row.cells, [sources[at]] * width
            if are_places:
                cells[at] = "0"
            given = {None: slice(width), "lower": slice(at + 1), "upper": slice(at, width)}[half]
            mirrored = {None: slice(0), "lower": slice(at), "upper": slice(at + 1, width)}[half]
            columns[0] += [*own[given], *targets[mirrored]]
            columns[1] += [*targets[given], *own[mirrored]]
            columns[2] += cells[given] + cells[mirrored]
            lines += [row.line] * (len(columns[2]) - len(lines))
            if len(lines) >= _BLOCK or at == len(rows) - 1:
                yield Block(lines, [columns[1], columns[0], columns[2]] if is_transposed else columns)
                lines, columns = [], [[], [], []]

    if header and not row_labels and all(map(str.isdigit, header)):
        notes.append(Caution("the first row is read as the labels of the columns"))
    if is_transposed:
        by_position = not header, not row_labels
        return Pairs(name, "matrix", ("columns", "rows", "entry"), blocks, delimiter, notes, by_position)
    if rule.two_sided and not half:
        sites = f" ({listed(header)})" if header else ""
        notes.append(f"the rows are the clients and the columns are the sites{sites}; {transposing()} swaps them")
    return Pairs(name, "matrix", ("rows", "columns", "entry"), blocks, delimiter, notes, (not row_labels, not header))


def _refuse_other_columns(header: list[str], row_labels: list[str], rows: list[_Row], name: str, rule: Rule) -> None:
    """A client's id, population or position would pass for its distance to a site."""
    places = set(row_labels)
    labels = [label for label in header if label not in places]
    advice = f"Keep such values in a table of nodes, and give the distances as {option('edges')}"
    if values := [label for label in labels if folded(label) in _VALUE_COLUMNS]:
        raise InputError(f"{name}: read as a matrix, it would have a site named {values[0]!r}. {advice}")
    doubtful = [label for label in labels if not _VALUE_WORDS.isdisjoint(words_of(label))]
    doubtful += [label for label in labels if folded(label) in _CORNER_WORDS or _ID_COLUMN.fullmatch(folded(label))]
    axes = [label for label in labels if folded(label) in ("x", "y")]
    has_named_sites = any(len(label) > 1 and not names_an_id(label) for label in labels)
    if len(axes) == 2 and has_named_sites:  # among other letters, they are only letters
        doubtful += axes
    if _has_ids_beside_an_index(header, row_labels, rows):
        seen = f"the first column numbers the rows, and the column {header[0]!r} may hold their ids: delete the first"
    elif 0 < len(doubtful) < len(header):  # if all labels are like `demand 1`, that is how the places are named
        seen = f"read as a matrix, it would have a site named {doubtful[0]!r}. {advice}"
    else:
        return
    if rule.format != "matrix":
        raise InputError(f"{name}: {seen}; if it is a site, give {option('format', 'matrix')}")


def _has_ids_beside_an_index(header: Sequence[str], row_labels: Sequence[str], rows: Sequence[_Row]) -> bool:
    """pandas and R write row numbers in front of a table's own ids, which would then pass for distances to a site."""
    heads = [row.head for row in rows]
    if len(header) < 2 or not _counts_up(row_labels) or len(set(heads)) < len(heads) or not is_a_word(header[0]):
        return False
    if _is_a_corner(header[0]) and not any(map(_is_a_corner, header[1:])):
        return True
    return len(heads) > 2 and all(map(str.isdigit, heads)) and _has_fractions(rows, 1)


def _require_the_same_labels(sources: Sequence[str], targets: Sequence[str], name: str) -> None:
    """In a square matrix that shares some of them, the others are probably one place in two spellings."""
    rows, columns = (dict.fromkeys(map(one_spelling, labels)) for labels in (sources, targets))
    shares_a_label = not set(map(folded, rows)).isdisjoint(map(folded, columns))
    if len(rows) == len(columns) and rows.keys() != columns.keys() and shares_a_label:
        row, column = next(one for one in rows if one not in columns), next(one for one in columns if one not in rows)
        raise InputError(
            f"{name}: the row {row!r} has no column, and the column {column!r} has no row: spell each place one way, "
            f"or give {flag('two_sided')} if the rows are clients and the columns are sites"
        )


def _numbers(count: int, first: int = 0) -> list[str]:
    return [str(number) for number in range(first, first + count)]


def _counts_up(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and list(cells) in (_numbers(len(cells)), _numbers(len(cells), 1))


def _is_nothing(cell: str) -> bool:
    return cell in MISSING or bool(_ZERO.fullmatch(cell))


def _has_empty_diagonal(rows: Sequence[_Row], shift: int = 0) -> bool:
    return all(_is_nothing(row.cell(at + shift)) for at, row in enumerate(rows))


def _rows(text: Text, delimiter: str) -> list[_Row]:
    lines = (line for piece in text.pieces() for line in StringIO(piece))
    if delimiter == " ":
        lines = (line.strip(" \t\n").replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, list(map(str.strip, cells))) for cells in reader if cells]
    except csv.Error as error:
        raise InputError(f"{text.name}: line {reader.line_num}: broken CSV: {error}") from None
    return [row for row in rows if (row.head or row.width > 1) and not row.head.startswith(("# ", "% ", "sep="))]


def _below_a_title(rows: list[_Row], name: str) -> tuple[list[_Row], list[str]]:
    """Less single words at the top, a line that gives the matrix's size, and empty rows at either end."""
    is_title = [row.filled_width == 1 and (not row.head or is_a_word(row.head)) for row in rows]
    if all(is_title):
        raise InputError(f"{name}: expected a matrix, but no line has several cells")
    top = is_title.index(False)
    title, rows = sum(bool(row.head) for row in rows[:top]), rows[top:]
    while not rows[-1].is_filled:
        rows.pop()
    size = [str(len(rows) - 1), str(rows[-1].width)]
    if len(rows) > 2 and rows[0].width < rows[-1].width and rows[0].cells in (size, size[:1]):
        title, rows = title + 1, rows[1:]
    return rows, [Caution(f"passed over {counted(title, 'row')} above the matrix")] if title else []


def _with_labels_first(rows: list[_Row], rule: Rule, notes: list[str]) -> list[_Row]:
    """A column of labels moves to the front, and other columns of text are dropped, with a note."""
    top, body = rows[0].cells, [row for row in rows[1:] if row.is_filled]
    if len(body) < 2 or any(row.width != len(top) for row in body):
        return rows
    worded = {at for row in body[:_SAMPLED_ROWS] for at, cell in enumerate(row.cells) if _is_text(cell)}
    texts = [at for at in sorted(worded) if not any(is_a_number(row.cell(at)) for row in body)]
    ids = [at for at, label in enumerate(top) if _ID_COLUMN.fullmatch(folded(label))]
    heads, first = [row.head for row in body], 0
    if top[0] and 0 not in texts and not _is_a_corner(top[0]):
        may_be_ids = _may_be_labels(heads) and rule.format != "matrix"
        for at in ids * (len(ids) == 1) + texts:
            labels = [folded(row.cell(at)) for row in body]
            if _may_be_labels(labels) and (not may_be_ids or set(labels) <= set(map(folded, top))):
                first = at
                break
    kept = [first, *(at for at in range(len(top)) if at != first and at not in texts)]
    # Beside a single column of numbers, a column of text is more likely the other end of a pair.
    if kept == list(range(len(top))) or len(kept) < min(len(top), 2 if rule.format == "matrix" else 3):
        return rows
    if dropped := [top[at] for at in texts if at != first]:
        notes.append(Caution(f"columns of text that are not used: {listed(dropped)}"))
    return [_Row(row.line, itemgetter(*kept)(row.cells)) for row in (rows[0], *body)]


def _is_text(cell: str) -> bool:
    """Not a spreadsheet's error, nor a number with its unit."""
    return cell[:1].isalpha() and is_a_word(cell) and truth_of(cell) is None


def _labels(rows: list[_Row], name: str, rule: Rule) -> tuple[list[str], list[str], list[_Row]]:
    """Those of the columns and of the rows, each empty if there are none; and the rows of entries."""
    has_header = len(rows) > 1 and _is_a_header(rows, name, rule)
    top = rows[0].cells[: rows[0].filled_width] if has_header else []
    body = rows[has_header:]
    filled = [row for row in body if row.is_filled]
    lacks_a_corner = bool(top and top[0]) and max(row.filled_width for row in body) == len(top) + 1
    if not (lacks_a_corner or _has_row_labels(top, filled, name, rule)):
        return top, [], body  # an empty row is a client with nothing in reach
    entries = [_Row(row.line, row.cells[1:]) for row in filled]
    return top if lacks_a_corner else top[1:], [row.head for row in filled], entries


def _is_a_header(rows: Sequence[_Row], name: str, rule: Rule) -> bool:
    top, body = rows[0].cells[: rows[0].filled_width], rows[1:]
    heads = [row.head for row in body]
    has_names = any(map(is_a_word, top[1:])) and are_names(top if is_a_number(top[0]) else top[1:])
    repeats_the_rows = len(top) > 2 and set(top[1:]) == set(heads) and not top[0][:1].isdigit()
    is_narrow = 1 < len(top) == rows[0].width and has_a_narrow_top([top, *(row.cells for row in body[:_SAMPLED_ROWS])])
    if has_names or repeats_the_rows or is_narrow:
        return True
    labels = top[not top[0].isdigit() :]
    if not _may_be_labels(labels) or (len(labels) < 2 and not _may_be_labels(heads)):
        return not top[0] and all(top[1:]) and all(map(is_a_word, heads))
    if not top[0]:  # a corner, or the empty diagonal of a first row
        return not (len(rows) == len(top) and all(row.cells[at : at + 1] == [""] for at, row in enumerate(rows)))
    has_a_corner = is_a_word(top[0]) and (_is_a_corner(top[0]) or not any(map(is_a_word, heads)))
    is_above_fractions = _has_fractions(body, len(top) - len(labels))
    is_above_a_square = len(body) == len(labels) and _has_empty_diagonal(
        body, max(row.width for row in body) - len(labels)
    )
    if (has_a_corner and labels) or (len(labels) > 2 and (is_above_fractions or is_above_a_square)):
        return True
    is_numbered_from_its_corner = top == _numbers(len(top)) and heads == top[1:]
    if is_numbered_from_its_corner:
        return not _is_on_a_line(body[0])
    if not _counts_up(labels) or rule.format == "matrix" or (len(rows) == len(labels) and _has_empty_diagonal(rows)):
        return False
    if rule.radius is None:
        return len(labels) > 2
    raise InputError(
        f"{name}: line {rows[0].line} counts up, so it may hold labels or distances: give the rows labels too, "
        f"under an empty corner cell; or give {option('format', 'matrix')} if it holds distances"
    )


def _is_on_a_line(second: _Row) -> bool:
    """Evenly spaced places have the distances 0, 1, 2 and so on from the first, which then are no labels."""
    return all(cell.isdigit() and abs(int(cell) - at) <= 1 for at, cell in enumerate(second.cells))


def _has_row_labels(top: Sequence[str], body: Sequence[_Row], name: str, rule: Rule) -> bool:
    heads = [row.head for row in body]
    if are_names(heads) or (top and (not top[0] or set(heads) == set(top[1:]))):
        return True
    if top and len(top) > 1 and top[0].rstrip("0123456789") == top[1].rstrip("0123456789"):
        return False
    if top and (_is_a_corner(top[0]) or not any(map(is_a_word, top[1:]))):
        return True
    width = max(row.width for row in body)
    if not _may_be_labels(heads) or width == 1:
        return False
    if len(body) == width and _has_empty_diagonal(body):
        return False
    if len(body) > 2 and (_has_fractions(body, 1) or (len(body) == width - 1 and _has_empty_diagonal(body, 1))):
        return True
    if rule.format == "matrix" or not (top or (_counts_up(heads) and len(heads) > 2)):
        return False
    raise InputError(
        f"{name}: the first column may hold labels or entries: leave the corner cell above it empty if they are "
        f"labels, or give {option('format', 'matrix')} if they are entries"
    )


def _may_be_labels(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cell.isdigit() or is_a_word(cell) for cell in cells)


def _is_a_corner(cell: str) -> bool:
    is_numbered = cell[-1:].isdigit() and not cell.startswith("Unnamed")
    return not is_numbered and (names_an_id(cell) or not _CORNER_WORDS.isdisjoint(words_of(cell)))


def _has_fractions(rows: Sequence[_Row], first_column: int) -> bool:
    """Beside so many, a whole row or column of different whole numbers is not distances."""
    cells = [cell for row in rows[:_SAMPLED_ROWS] for cell in row.cells[first_column:] if not _is_nothing(cell)]
    fractions = [cell for cell in cells if "." in cell or FRACTION.fullmatch(cell)]
    return 4 * len(fractions) > 3 * len(cells)


def _padded(rows: list[_Row], width: int, name: str, *, may_be_a_triangle: bool) -> list[_Row]:
    """Only a triangle may have short rows."""
    widths = [row.width if row.head or row.width > 1 else 0 for row in rows]
    if may_be_a_triangle and width > 1:
        is_lower = widths == list(range(width)) or (widths == list(range(1, width + 1)) and _has_empty_diagonal(rows))
        if is_lower:
            return [_Row(row.line, row.cells + [""] * (width - row.width)) for row in rows]
        if widths == list(range(width, 0, -1)) and all(_is_nothing(row.head) for row in rows):
            return [_Row(row.line, [""] * (width - row.width) + row.cells) for row in rows]
    for row in rows:
        if not row.filled_width <= width <= row.width:
            raise InputError(f"{name}: line {row.line}: expected a row of {counted(width, 'entry')}, not {row.width:,}")
    return [row if row.width == width else _Row(row.line, row.cells[:width]) for row in rows]


def _filled_half(rows: Sequence[_Row]) -> str | None:
    """Programs fill the other half of a triangle with zeros, or leave it empty."""
    no_upper = all(all(map(_is_nothing, row.cells[at:])) for at, row in enumerate(rows))
    no_lower = all(all(map(_is_nothing, row.cells[:at])) for at, row in enumerate(rows))
    return None if no_upper == no_lower else "lower" if no_upper else "upper"


def _check_entries(rows: Sequence[_Row], name: str, rule: Rule) -> None:
    """A 0 is the shortest of distances, but in a matrix of edges it is no edge at all."""
    cells = list(islice((cell for row in rows for cell in row.cells if cell not in MISSING), _BLOCK))
    other = next((cell for cell in cells if truth_of(cell) is None), None)
    if rule.radius is None and other is not None:
        raise InputError(f"{name}: the matrix holds {other[:40]!r}, and not only 0 and 1; {matrix_options()}")
    if rule.radius is not None and rule.format != "matrix" and other is None and len(rows) > 2:
        raise InputError(
            f"{name}: the matrix holds only 0 and 1: leave out {option('within')} if a 1 is an edge, "
            f"or give {option('format', 'matrix')} if these are distances"
        )
