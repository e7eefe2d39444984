"""DIMACS graphs, and their PACE 2025 relative, `.gr`."""

import re

import numpy as np

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, within_limit
from capdom.formats.columns import Choices
from capdom.formats.notes import Caution
from capdom.formats.words import confirm, count_in, lines_in
from capdom.instance import Instance, Vertex
from capdom.wording import counted

_PLAIN = re.compile(r"(?:c[^\r\n]*+\r?\n)*+p [^\r\n]*+((?:\r?\n\d{1,9} \d{1,9})*+)[\r\n]*+", re.ASCII)
_OTHER_PROBLEMS = {
    "hs": "a hitting set instance",
    "min": "a minimum-cost flow problem",
    "max": "a maximum flow problem",
    "asn": "an assignment problem",
    "cnf": "a formula for a SAT solver",
    "wcnf": "a formula for a MaxSAT solver",
    "ocr": "a crossing minimisation instance",
}


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """Edges are `e u v`, `a u v` or bare `u v`. A vertex weight, `n v w` or `v v w`, is the cost."""
    lines = lines_in(text, name, "cC")
    header, words = next(lines, (name, []))
    if len(words) < 4 or words[0].lower() != "p":
        raise InputError(f"{header}: expected a header such as 'p ds 7 9' or 'p edge 7 9'")
    if problem := _OTHER_PROBLEMS.get(words[1].lower()):
        raise InputError(f"{header}: this is {problem}, and no graph to dominate")
    is_pace, promised = words[1] in ("ds", "td", "tw"), count_in(words[3], header)
    size = within_limit(count_in(words[2], header), header)

    builder = InstanceBuilder(choices)
    if (bare := _bare_edges(text, size)) is not None and len(bare) == 2 * promised:
        builder.add_numbered(size, header)
        builder.add_edges_by_place(bare)
        return builder.build({}, name)

    edges, weights, has_arcs = [], {}, False
    for place, words in lines:
        kind = words[0].lower()
        if kind in ("n", "v") and len(words) == 3:
            vertex = count_in(words[1], place)
            if not 1 <= vertex <= size or vertex in weights:
                raise InputError(f"{place}: vertex {vertex} is unknown, or has a weight already")
            weights[vertex] = {"cost": words[2]}, place
        elif (kind in ("e", "a") and len(words) in (3, 4)) or (len(words) == 2 and kind not in ("e", "a")):
            has_arcs |= kind == "a"
            ends = words if len(words) == 2 else words[1:3]
            edges.append((count_in(ends[0], place), count_in(ends[1], place), place))
        else:
            raise InputError(f"{place}: expected an edge, as two vertex numbers, or a vertex's weight")
    # Some DIMACS files list each edge in both directions, and count either the lines or the edges.
    if len(edges) != promised:
        distinct = len({frozenset(edge[:2]) for edge in edges})
        confirm(promised, len(edges) if is_pace else (len(edges), distinct, 2 * distinct), "edge", header)

    if 0 < len(weights) < size:
        builder.notes.append(Caution(f"the weight is 1 for {counted(size - len(weights), 'vertex')} with no 'n' line"))
    for vertex in range(1, size + 1):
        builder.add_vertex(str(vertex), *weights.get(vertex, ({"cost": "1"} if weights else {}, header)))
    builder.add_edges(edges)
    return builder.build({}, name, directed=has_arcs)


def _bare_edges(text: str, size: int) -> list[Vertex] | None:
    """The ends of the edges, at once, if the header is followed by nothing but pairs of vertices."""
    if not (match := _PLAIN.fullmatch(text)):
        return None
    ends = np.array(match[1].split(), np.int64) - 1
    return ends.tolist() if ((ends >= 0) & (ends < size)).all() else None
