"""PACE 2025's `.sol`: a dominating set."""

from collections import Counter
from collections.abc import Iterable

from capdom.errors import InputError
from capdom.formats.building import MAX_VERTICES
from capdom.formats.ids import node_finder, require_writable
from capdom.formats.words import Line, count_in, lines_in
from capdom.instance import Instance
from capdom.solution import Solution
from capdom.wording import counted


def read_dominating_set(text: str, name: str, instance: Instance) -> Solution:
    """The number of vertices, then one vertex a line. One that is listed twice is bought twice."""
    rows = _without_comments(lines_in(text, name), instance)
    if not rows:
        raise InputError(f"{name}: expected a JSON solution, or a PACE solution's size")
    for place, words in rows:
        if len(words) != 1 or not rows[0][1][0].isdigit():
            raise InputError(f"{place}: expected a JSON solution, or a PACE solution with one number a line")
    size = count_in(rows[0][1][0], rows[0][0])
    if size != len(rows) - 1:
        raise InputError(
            f"{rows[0][0]}: the size is given as {size}, but the file lists {counted(len(rows) - 1, 'vertex')}"
        )
    find = node_finder(instance.nodes)
    return Solution(copies=dict(Counter(find(words[0]) for _, words in rows[1:])))


def _without_comments(lines: Iterable[Line], instance: Instance) -> list[Line]:
    """A comment starts with c. Where vertices have names, a single word below the size is a name, such as `clinic`."""
    has_names = not all(str(node).isdigit() for node in instance.nodes)
    kept: list[Line] = []
    for line in lines:
        first = line.words[0].lower()
        is_a_name = has_names and bool(kept) and len(line.words) == 1 and first != "c"
        if is_a_name or not first.startswith("c"):
            kept.append(line)
    return kept


def dominating_set_text(solution: Solution, name: str) -> str:
    require_writable(map(str, solution.copies), ".sol", name)
    if sum(solution.copies.values()) > MAX_VERTICES:
        raise InputError(f"{name}: a PACE solution takes a line for each copy, and there are too many; write JSON")
    lines = [str(node) for node, count in solution.copies.items() for _ in range(int(count))]
    return "".join(f"{line}\n" for line in (len(lines), *lines))
