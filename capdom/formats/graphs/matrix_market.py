"""Matrix Market. scipy's reader refuses the banners that Network Repository writes, and names no line in an error."""

from collections.abc import Iterator

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, one_of_each, within_limit
from capdom.formats.columns import Choices
from capdom.formats.notes import Caution
from capdom.formats.words import Line, confirm, count_in, is_nonzero, lines_in
from capdom.instance import Instance
from capdom.wording import counted

_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """The vertices are 1..n, and each entry that is not zero is an edge."""
    banner = text.lstrip()[:200].lower().splitlines()[0].lstrip("% ").split()
    if len(banner) != 5 or banner[:2] != ["matrixmarket", "matrix"] or banner[3] not in _VALUES:
        raise InputError(f"{name}: line 1: expected a banner such as '%%MatrixMarket matrix coordinate real general'")
    is_dense, width, symmetry = banner[2] == "array", _VALUES[banner[3]], banner[4]
    lines = list(lines_in(text, name, "%"))
    header, sizes = lines.pop(0) if lines else (name, [])
    if len(sizes) != 3 - is_dense:
        raise InputError(
            f"{header}: expected the numbers of rows{' and columns' if is_dense else ', columns and entries'}"
        )
    size, columns = (within_limit(count_in(word, header), header) for word in sizes[:2])
    if size != columns:
        raise InputError(f"{header}: a matrix of {size:,} by {columns:,} is not square, so it is no adjacency matrix")
    below = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)  # how far below the diagonal each column starts
    whole = size * size if below is None else size * (size + 1 - 2 * below) // 2
    confirm(whole if is_dense else count_in(sizes[2], header), len(lines), "entry", header)

    builder, arcs = InstanceBuilder(choices), []
    builder.add_numbered(size, header)
    for place, words in _with_their_cells(lines, size, below) if is_dense else lines:
        if len(words) not in (2 + width, 2 + (width or 1)):  # some pattern files carry a weight all the same
            raise InputError(f"{place}: expected {2 * (not is_dense) + width} numbers")
        if len(words) == 2 or [word for word in words[2:] if is_nonzero(word, place)]:
            arcs.append((count_in(words[0], place), count_in(words[1], place), place))
    if len(arcs) < len(lines) and not is_dense:
        builder.notes.append(Caution(f"an entry of 0 is no edge ({counted(len(lines) - len(arcs), 'entry')})"))
    edges, mirrored = one_of_each(arcs)
    builder.add_edges(edges)
    return builder.build({}, name, directed=below is None and not mirrored)


def _with_their_cells(lines: list[Line], size: int, below: int | None) -> Iterator[Line]:
    cells = ((v, u) for u in range(1, size + 1) for v in range(1 if below is None else u + below, size + 1))
    return (Line(place, [str(v), str(u), *words]) for (v, u), (place, words) in zip(cells, lines, strict=True))
