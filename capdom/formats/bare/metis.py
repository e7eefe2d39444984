"""METIS: `n m`, perhaps with a code for weights, and then a line of neighbours for each vertex."""

from collections import Counter

from capdom.errors import InputError
from capdom.formats.bare.reading import Fit, Reading
from capdom.formats.building import one_of_each, within_limit
from capdom.formats.notes import Caution
from capdom.formats.words import confirm, count_in, lines_in


def reading(text: str, name: str) -> Reading:
    """The vertices are 1..n. One weight a vertex is the cost; several are `weight1`, `weight2` and so on."""
    lines = lines_in(text.lstrip(), name, "%", blank=True)
    header, head = next(lines, (name, []))
    code = (head[2] if len(head) > 2 else "").zfill(3)
    if not 2 <= len(head) <= 4 or len(code) > 3 or code.strip("01"):
        raise InputError(f"{header}: expected the numbers of vertices and edges, and perhaps a code such as 011")
    size, declared = within_limit(count_in(head[0], header), header), count_in(head[1], header)
    has_size, has_weights, edge_weights = (digit == "1" for digit in code)
    weights = (count_in(head[3], header) or 1 if len(head) == 4 else 1) * has_weights

    arcs, values, v = [], {}, 0
    for place, words in lines:
        if v == size and not words:
            continue
        v += 1
        given, rest = words[has_size : has_size + weights], words[has_size + weights :]
        if v > size or len(words) < has_size + weights or len(rest) % (1 + edge_weights):
            raise InputError(f"{place}: " + ("a line too many" if v > size else "a weight is missing"))
        if weights:
            values[str(v)] = {"cost" if weights == 1 else f"weight{at}": one for at, one in enumerate(given, 1)}
        for word in rest[:: 1 + edge_weights]:
            if not 1 <= (u := count_in(word, place)) <= size or u == v:
                raise InputError(f"{place}: vertex {v} cannot have the neighbour {u}")
            arcs.append((str(v), str(u), place))
    if v < size and not (arcs and len(arcs) == 2 * declared):  # an editor may have cut the last, empty lines
        confirm(size, v, "vertex", header)
    edges, mirrored = one_of_each(arcs)
    if not mirrored:
        raise InputError(f"{header}: some edge is listed at only one of its ends")
    confirm(declared, (len(edges), len(arcs)), "edge", header)
    notes = [Caution("edge weights are ignored")] * edge_weights + [Caution("vertex sizes are ignored")] * has_size
    if weights > 1:
        notes.append(Caution(f"each vertex has {weights} weights, so none is taken for its cost"))
    degrees = list(Counter(arc[0] for arc in arcs).values())
    is_a_small_cycle = size < 9 and degrees == [2] * size  # its lines pass for edges under a count line
    fit = Fit.STRUCTURED if v == size and (arcs or weights) and not is_a_small_cycle else Fit.COUNTED
    return Reading("metis", fit, edges, map(str, range(1, size + 1)), values, notes)
