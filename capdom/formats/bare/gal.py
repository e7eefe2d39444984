"""GAL, the contiguity lists of PySAL and GeoDa: after the count, `id k` and then a line with its k neighbours."""

from capdom.errors import InputError
from capdom.formats.bare.reading import Edge, Fit, Reading
from capdom.formats.building import one_of_each
from capdom.formats.words import confirm, count_in, lines_in


def reading(text: str, name: str) -> Reading:
    lines = lines_in(text, name)  # the line of an island's neighbours is empty
    header, head = next(lines, (name, []))
    if len(head) != 1 and (len(head) < 2 or head[0] != "0"):
        raise InputError(f"{header}: expected the number of regions, or '0 number layer key'")
    size = count_in(head[len(head) > 1], header)
    regions: dict[str, None] = {}
    arcs: list[Edge] = []
    for place, words in lines:
        if len(words) != 2 or words[0] in regions:
            raise InputError(f"{place}: expected a new id, and the number of its neighbours")
        regions[words[0]], count = None, count_in(words[1], place)
        after, neighbours = next(lines, (place, [])) if count else (place, [])
        confirm(count, len(neighbours), "neighbour", after)
        arcs += ((words[0], u, after) for u in neighbours)
    confirm(size, len(regions), "region", header)
    for _, u, place in arcs:
        if u not in regions:
            raise InputError(f"{place}: unknown vertex {u!r}")
    edges, mirrored = one_of_each(arcs)
    fit = Fit.STRUCTURED if arcs and (mirrored or len(head) != 2) else Fit.COUNTED if len(head) != 2 else Fit.DOUBTFUL
    return Reading("gal", fit if regions else Fit.POSSIBLE, edges, regions, directed=not mirrored)
