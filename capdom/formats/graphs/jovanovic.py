"""The weighted dominating set benchmark of R. Jovanovic: a size, then positions, weights and an adjacency matrix."""

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, one_of_each, within_limit
from capdom.formats.columns import Choices
from capdom.formats.words import Line, confirm, count_in, is_nonzero, lines_in
from capdom.instance import Instance

_SECTIONS = ("numberofnodes", "positions", "weights", "connections")


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """The vertices are 1..n, and a weight is the cost. The ones on the diagonal are no loops."""
    sections: dict[str, list[Line]] = {}
    for line in lines_in(text, name):
        title = "".join(line.words).strip("*:").lower()
        if title in _SECTIONS and title not in sections:
            sections[title] = []
        elif sections:
            next(reversed(sections.values())).append(line)
        else:
            break
    if tuple(sections) != _SECTIONS or [len(line.words) for line in sections[_SECTIONS[0]]] != [1]:
        raise InputError(f"{name}: expected NumberOfNodes and a number, then Positions, WEIGHTS and CONNECTIONS")
    ((header, (word,)),), positions, weights, rows = sections.values()
    size = within_limit(count_in(word, header), header)
    for lines, noun, width in ((positions, "position", 2), (weights, "weight", 1), (rows, "row", size)):
        confirm(size, len(lines), noun, header)
        for place, words in lines:
            confirm(width, len(words), "number", place)

    builder = InstanceBuilder(choices)
    for v, ((_, (x, y)), (place, (weight,))) in enumerate(zip(positions, weights, strict=True), 1):
        builder.add_vertex(str(v), {"cost": weight, "x": x, "y": y}, place)
    entries = ((v, u, one, place) for v, (place, words) in enumerate(rows, 1) for u, one in enumerate(words, 1))
    edges, mirrored = one_of_each([(v, u, place) for v, u, one, place in entries if is_nonzero(one, place) and v != u])
    builder.add_edges(edges)
    return builder.build({}, name, directed=not mirrored)
