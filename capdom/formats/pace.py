"""The PACE 2025 dominating set formats: `.gr` graphs and `.sol` solutions."""

from collections import Counter
from collections.abc import Iterator

from capdom.building import InstanceBuilder
from capdom.errors import InputError
from capdom.formats.ids import node_finder
from capdom.instance import Instance
from capdom.solution import Solution

MAX_VERTICES = 20_000_000


def read_graph(text: str, name: str) -> Instance:
    lines = _lines(text, name)
    place, words = next(lines, (name, []))
    if len(words) != 4 or words[0] != "p":
        raise InputError(f"{place}: expected JSON, or a PACE header such as 'p ds 7 9'")
    size, promised = _count(words[2], place), _count(words[3], place)
    if size > MAX_VERTICES:
        raise InputError(f"{place}: more than {MAX_VERTICES:,} vertices")
    builder = InstanceBuilder()
    for number in range(1, size + 1):
        builder.add_vertex(str(number), {}, place)
    found = 0
    for place, words in lines:
        if len(words) != 2:
            raise InputError(f"{place}: expected an edge, as two vertex numbers")
        builder.add_edge(_count(words[0], place), _count(words[1], place), place)
        found += 1
    if found != promised:
        raise InputError(f"{name}: the header promises {promised} edges, but {found} follow")
    return builder.build({}, name)


def read_dominating_set(text: str, name: str, instance: Instance) -> Solution:
    """The number of vertices, then one vertex a line. One that is listed twice is bought twice."""
    rows = list(_lines(text, name))
    if not rows:
        raise InputError(f"{name}: expected a JSON solution, or a PACE solution's size")
    for place, words in rows:
        if len(words) != 1:
            raise InputError(f"{place}: expected a JSON solution, or one number a line")
    size = _count(rows[0][1][0], rows[0][0])
    if size != len(rows) - 1:
        raise InputError(f"{rows[0][0]}: the size is given as {size}, but {len(rows) - 1} vertices follow")
    find = node_finder(instance.nodes)
    return Solution(copies=dict(Counter(find(words[0]) for _, words in rows[1:])))


def _lines(text: str, name: str) -> Iterator[tuple[str, list[str]]]:
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if words and words[0] != "c":
            yield f"{name}: line {number}", words


def _count(word: str, place: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 19):
        raise InputError(f"{place}: {word[:40]!r} is not a whole number of at most 18 digits")
    return int(word)
