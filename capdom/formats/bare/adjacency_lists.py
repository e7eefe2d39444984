"""A line for each vertex: `1: 2 3 4` as House of Graphs writes it, or `1 2 3 4` as networkx does."""

from capdom.errors import InputError
from capdom.formats.bare.reading import Edge, Fit, Reading
from capdom.formats.bare.rows import Rows
from capdom.formats.building import one_of_each
from capdom.formats.words import confirm, is_count, words_of


def reading(rows: Rows) -> Reading:
    lines = rows.lines
    under_a_count = len(lines) > 1 and ":" in "".join(lines[1].words[:2]) and is_count("".join(lines[0].words))
    lines = lines[under_a_count:]
    with_colons = _has_colon(lines[0].words)
    by_commas = with_colons and any("," in rows.delimiter.join(cells) for _, cells in lines)
    heads: dict[str, None] = {}
    arcs: list[Edge] = []
    for place, cells in lines:
        if with_colons:
            head, colon, rest = rows.delimiter.join(cells).partition(":")
            rest = rest.strip().removeprefix("[").removesuffix("]")
            listed = [one.strip() for one in rest.split(",") if one.strip()] if by_commas else words_of(rest)
            cells = [head.strip() * bool(colon), *listed]
        if rows.has_data or not all(cells):
            raise InputError(f"{place}: expected a vertex{' and a colon' * with_colons}, and then its neighbours")
        if cells[0] in heads:
            raise InputError(f"{place}: {cells[0]!r} has a list already; capdom reads one graph a file")
        heads[cells[0]] = None
        arcs += ((cells[0], u, place) for u in cells[1:])
    if under_a_count:
        confirm(int("".join(rows.lines[0].words)), len(heads), "vertex", rows.lines[0].place)

    vertices = heads | dict.fromkeys(u for _, u, _ in arcs)
    edges, mirrored = one_of_each(arcs)
    widths = {len(cells) for _, cells in lines}
    if with_colons:
        fit = Fit.STRUCTURED if len(vertices) == len(heads) else Fit.DOUBTFUL
    elif len(vertices) > len(heads) or not arcs or widths == {2} or any(v == u for v, u, _ in arcs[:1]):
        fit = Fit.POSSIBLE
    else:  # each neighbour has a list of its own. networkx gives each edge once, so its last vertex stands alone.
        fit = Fit.COUNTED if mirrored or 1 in widths else Fit.DOUBTFUL if len(widths) > 1 else Fit.POSSIBLE
    doubt = "but some neighbours have no list of their own" * (len(vertices) > len(heads))
    return Reading("adjacency-list", fit, edges, vertices, doubt=doubt)


def _has_colon(cells: list[str]) -> bool:
    """A colon inside an id, as in `gene:7`, does not count."""
    return any(word.endswith(":") for word in " ".join(cells).split()[:2])
