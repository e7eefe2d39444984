"""Adjacency matrices: bare, under a count, or with labels on the rows, the columns or both."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from capdom.errors import InputError
from capdom.formats.bare.reading import Fit, Misleading, Reading
from capdom.formats.bare.rows import NUMBER, Rows, rows_of
from capdom.formats.building import one_of_each
from capdom.formats.notes import Caution
from capdom.formats.pairs.rule import matrix_options
from capdom.formats.spelling import respelt
from capdom.formats.words import Line, is_nonzero
from capdom.wording import counted, option

_TRUTH = {"true": "1", "false": "0", "": "0"}
_NEARLY_ALL = 0.9  # of the pairs; a network is seldom so dense, but a few distances may round to 0


def reading(rows: Rows) -> Reading:
    """An entry that is not zero is an edge. With no labels, the vertices are 0..n-1."""
    lines = _below_a_title(rows.lines)
    expected = "expected a square matrix, with the same labels on its rows and columns"
    readings, errors = [], [InputError(f"{lines[0].place}: {expected}")]
    for labels, body, is_marked in () if rows.has_data else _layouts(lines):
        try:
            readings.append(_entries(labels, body, is_marked))
        except InputError as error:
            errors.append(error)
    if not readings:
        top = lines[0].words
        raise Misleading(f"{errors[-1]}; {matrix_options()}") if len(top) > 2 and not top[0] else errors[-1]
    best, *rivals = sorted(readings, key=lambda one: -one.fit)
    if rivals and rivals[0].fit == best.fit > Fit.POSSIBLE:
        raise Misleading(f"{lines[0].place}: this is a row of entries, or of labels; labels need an empty corner")
    if title := len(rows.lines) - len(lines):
        return replace(best, notes=[Caution(f"passed over {counted(title, 'row')} above the matrix"), *best.notes])
    return best


def _below_a_title(lines: Sequence[Line]) -> Sequence[Line]:
    """Only a header with an empty corner shows that the single cells above it are a title."""
    top = next((at for at, line in enumerate(lines) if len(line.words) > 1), 0)
    return lines if lines[top].words[0] else lines[top:]


def is_labelled(text: str, name: str) -> bool:
    """Labels such as `node1` and `node2` must not make a matrix pass for an edge table."""
    first = text.lstrip("\r\n").partition("\n")[0]
    if text.count("\n") > 10 + 2 * max(map(first.count, ",;\t ")):
        return False
    try:
        found = reading(rows_of(text, name))
    except InputError:
        return False
    return found.fit == Fit.STRUCTURED or bool(found.doubt and found.fit == Fit.DOUBTFUL and not found.directed)


def _layouts(lines: Sequence[Line]) -> Iterator[tuple[Sequence[str], Sequence[Line], bool]]:
    """The labels, the rows of entries, and whether more than their shape shows that this is a matrix."""
    top, size = lines[0].words, len(lines)
    if size - 1 in (len(top), len(top) - 1) and size > 1:
        by_label = {cells[0]: Line(place, cells[1:]) for place, cells in lines[1:]}
        labels = respelt(top[len(top) - size + 1 :], by_label)
        # In a symmetric matrix the first row equals the first column anyway, so under a number they must count up.
        is_entry = len(top) == size and NUMBER.fullmatch(top[0]) and labels != list(map(str, range(1, size)))
        if len(by_label) == size - 1 and set(labels) == set(by_label) and not is_entry:
            yield labels, [by_label[label] for label in labels], size > 3 or not top[0]
        if len(top) == size - 1:
            yield top, lines[1:], False
    if not top[0]:  # an empty corner is no entry
        return
    if top[0] == str(size - 1) and (len(top) == 1 or (len(top) == 2 and size > 3 and top[1].isdigit())):
        yield list(map(str, range(size - 1))), lines[1:], size > 3 and len(top) == 1
    if len(top) == size:
        yield list(map(str, range(size))), lines, False
    if len(top) == size + 1:
        yield [cells[0] for _, cells in lines], [Line(place, cells[1:]) for place, cells in lines], False


def _entries(labels: Sequence[str], body: Sequence[Line], is_marked: bool) -> Reading:
    size, arcs, entries = len(labels), [], {}
    if len(set(labels)) < size or not all(labels):
        raise InputError(f"{body[0].place}: the matrix needs a label of its own for each vertex")
    for v, (place, cells) in zip(labels, body, strict=True):
        if len(cells) != size:
            raise InputError(f"{place}: expected a row of {size:,} entries, not {len(cells):,}")
        for u, cell in zip(labels, cells, strict=True):
            if cell != "0" and is_nonzero(cell := _TRUTH.get(cell.lower(), cell), place):
                arcs.append((v, u, place))
                entries[v, u] = float(cell.replace(",", "."))
    edges, mirrored = one_of_each(arcs)
    weights, is_symmetric = set(entries.values()), all(entries.get((u, v)) == one for (v, u), one in entries.items())
    loops, is_binary = sum(v == u for v, u, _ in edges), weights <= {1}
    # Distances, correlations and a Laplacian are matrices too, but their non-zero entries are not the edges.
    is_measure = not is_binary and (min(weights) < 0 or _may_be_distances(body, len(edges) - loops, mirrored))
    if size > 2 and (is_binary or (is_symmetric and not loops) or is_marked):
        fit = Fit.DOUBTFUL if is_measure else Fit.STRUCTURED
    elif size <= 2:
        fit = Fit.STRUCTURED if is_marked and not is_measure else Fit.DOUBTFUL if not arcs else Fit.POSSIBLE
    else:
        fit = Fit.DOUBTFUL if size > 4 or is_symmetric or not loops else Fit.POSSIBLE
    doubt = f"but its entries may be distances, for which give {option('within')} with a radius" * is_measure
    notes = [Caution("each entry that is not zero is an edge, whatever its size")] * (not is_binary)
    return Reading("matrix", fit, edges, labels, notes=notes, directed=not mirrored, doubt=doubt)


def _may_be_distances(body: Sequence[Line], joined: int, mirrored: bool) -> bool:
    """`joined` pairs have an entry. Between distances, a 0 stands only for two things in one place."""
    size = len(body)
    if joined >= _NEARLY_ALL * size * (size - 1) / 2:
        return True
    cells = {cell for _, row in body for cell in row}
    if "" in cells and any(row[at] for at, (_, row) in enumerate(body)):  # so an empty cell is not a 0
        return True
    twins = Counter(tuple(row) for _, row in body)
    in_one_place = sum(count * (count - 1) // 2 for count in twins.values())
    return mirrored and len(twins) > 2 and joined + in_one_place == size * (size - 1) // 2
