"""Two ids a line."""

import re
from collections import Counter
from itertools import zip_longest

from capdom.errors import InputError
from capdom.formats.bare import evidence
from capdom.formats.bare.reading import Fit, Reading
from capdom.formats.bare.rows import Rows, cells_of, delimiter_of
from capdom.formats.building import MAX_VERTICES, within_limit
from capdom.formats.notes import Caution
from capdom.formats.pairs import Pairs, questions
from capdom.formats.pairs.rule import NO_RULE, flag
from capdom.formats.pairs.scanning import scan
from capdom.formats.tables.blocks import Block
from capdom.formats.text import Text
from capdom.wording import counted, option

_SNAP = re.compile(r"# ?Nodes: (?P<nodes>\d{1,18}) Edges: (?P<edges>\d{1,18})", re.IGNORECASE)
_KONECT = re.compile(r"% (?P<edges>\d{1,18}) (?P<nodes>\d{1,18}) (?P=nodes)$")


def reading(rows: Rows, *, forced: bool = False) -> Reading:
    """After the two ids, only weights or networkx's {...} may follow."""
    lines = rows.lines
    evidence.require_ids_and_values(rows, forced=forced)
    uses = Counter(end for _, cells in lines for end in cells[:2])
    is_counted, notes = _declared_counts(rows, len(uses), forced)
    notes += [] if forced or is_counted else _on_the_first_line(rows, uses)
    if (widest := max(len(cells) for _, cells in lines)) > 2:
        columns = "column 3" if widest == 3 else f"columns 3 to {widest}"
        notes.append(Caution(f"the numbers after each edge's two ids are ignored ({columns})"))
    if rows.has_data:
        notes.append("the {...} after each edge's two ids is ignored")
    elif not forced:
        evidence.require_edges(rows)
    edges = [(cells[0], cells[1], place) for place, cells in lines]
    return Reading("edges", Fit.COUNTED if is_counted else Fit.PLAIN, edges, notes=notes)


def count_ids(text: Text) -> None:
    """Refuses a list with too many vertices as soon as the count is passed, before its lines are kept."""
    if 2 * (sum(piece.count("\n") for piece in text.pieces()) + 1) <= MAX_VERTICES:
        return
    delimiter = delimiter_of([line for line in text.start.splitlines() if line.strip() and line[0] not in "#%"])
    ids: set[str] = set()
    for piece in text.pieces():
        for line in piece.replace(": ", " ").split("\n"):  # the colon of an adjacency list is no part of an id
            if not line.startswith(("#", "%")):
                ids.update(cells_of(line, delimiter, text.name)[:2])
        within_limit(len(ids), text.name)


def ask_about_values(rows: Rows, reading: Reading) -> None:
    """The numbers after an edge's ids may be more ids, or may say which of the lines are edges."""
    lines = [cells for _, cells in rows.lines[len(rows.lines) - len(reading.edges) :]]
    is_declared = reading.format == "edges" and reading.fit == Fit.COUNTED  # by a comment that counts its edges
    if not is_declared and evidence.may_be_sets(lines):
        raise InputError(
            f"{rows.name}: each line has three or more different ids, so the lines may be sets: "
            f"{option('format', 'hitting-set')} reads sets under a line that counts the elements and the sets; "
            f"{option('format', reading.format)} reads edges with weights"
        )
    if (width := max(map(len, lines), default=0)) > 2:
        absent = "" if rows.delimiter != " " else "1"  # only a mark can set off an empty cell
        block = Block(range(1, len(lines) + 1), list(zip_longest(*lines, fillvalue=absent)))
        header = [str(number) for number in range(1, width + 1)]
        pairs = Pairs(rows.name, "edges", header, lambda: iter([block]), rows.delimiter)
        questions.ask_which_rows(pairs, scan(pairs, NO_RULE), NO_RULE)


def _declared_counts(rows: Rows, vertices: int, forced: bool) -> tuple[bool, list[str]]:
    """Whether the counts in a SNAP or KONECT comment are those of these lines, and a note if they differ."""
    for number, words in rows.comments.items():
        place = f"{rows.name}: line {number}"
        if words[:2] == ["%", "bip"] and not forced:
            raise InputError(f"{place}: KONECT numbers the two sides of this graph apart; give {flag('two_sided')}")
        if declared := _SNAP.match(" ".join(words)) or _KONECT.match(" ".join(words)):
            nodes, edges, found = int(declared["nodes"]), int(declared["edges"]), len(rows.lines)
            if found < edges and (edges, nodes) != (2 * found, vertices) and not forced:
                raise InputError(
                    f"{place}: the comment promises {counted(edges, 'edge')}, but the file has {found:,}; "
                    f"{option('format', 'edges')} reads those"
                )
            if nodes != vertices or found not in (edges, 2 * edges):
                promised = f"{counted(nodes, 'vertex')} and {counted(edges, 'edge')}"
                listed = f"{counted(vertices, 'vertex')} in {counted(found, 'line')}"
                return found == edges, [Caution(f"its comment declares {promised}, but it lists {listed}")]
            return True, []
    return False, []


def _on_the_first_line(rows: Rows, uses: Counter[str]) -> list[str]:
    first = rows.lines[0].words
    by_pandas = rows.delimiter != " " and first == [str(number) for number in range(len(first))]
    if len(rows.lines) > 1 and (by_pandas or uses[first[0]] == uses[first[1]] == 1):
        return [Caution(f"the first line is read as an edge; if it is a header, give {option('skip_lines', 1)}")]
    return []
