"""Pajek networks. networkx's reader merges vertices that share a label, and passes over lines that it cannot read."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, one_of_each, within_limit
from capdom.formats.columns import Choices
from capdom.formats.files import lines_of
from capdom.formats.words import Line, confirm, count_in, is_count, is_nonzero
from capdom.formats.xml_text import once_each
from capdom.instance import Instance

_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')
_NUMBER = re.compile(r"[-+.\deE]+")
_RELATION = re.compile(r"\d+:")  # may stand before an edge
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}


class _Section(NamedTuple):
    kind: str
    head: Line
    lines: list[Line]


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """Vertices are known by their labels if each has its own, and otherwise by their numbers."""
    sections = _sections(text, name)
    if sections and sections[0].kind == "*network" and not sections[0].lines:
        del sections[0]
    if not sections or sections[0].kind != "*vertices" or not sections[0].head.words:
        raise InputError(f"{name}: expected '*Vertices' with their number")
    header, counts = sections[0].head
    size = within_limit(count_in(counts[0], header), header)
    if len(sections) == 1:
        raise InputError(f"{name}: the file ends before its '*Edges' or '*Arcs'")
    listed: dict[int, Line] = {}
    for place, words in sections[0].lines:
        if not 1 <= (number := count_in(words[0], place)) <= size or number in listed:
            raise InputError(f"{place}: vertex {number} is unknown, or is listed twice")
        listed[number] = Line(place, words[1:])
    labelled = len({words[0] for _, words in listed.values() if words}) == size
    names = {number: listed[number].words[0] if labelled else str(number) for number in range(1, size + 1)}

    builder = InstanceBuilder(choices)
    for number, node in names.items():
        line = listed.get(number, Line(header, []))
        builder.add_vertex(node, _attributes(line), line.place)
    first_mode = count_in(counts[1], header) if len(counts) > 1 else 0
    for section in sections[1:]:
        for v, u, place in _edges(section, size, first_mode):
            if v not in names or u not in names:
                raise InputError(f"{place}: unknown vertex {u if v in names else v}")
            builder.add_edges_by_place((v - 1, u - 1))
    return builder.build({}, name, directed=any(one.kind.startswith("*arcs") and one.lines for one in sections))


def _sections(text: str, name: str) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in lines_of(text):
        place, start = f"{name}: line {number}", line.lstrip()[:1]
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if start == "*":
            sections.append(_Section(words[0].lower(), Line(place, words[1:]), []))
        elif start not in ("", "%"):
            if not sections:
                raise InputError(f"{place}: expected '*Vertices' with their number")
            sections[-1].lines.append(Line(place, words))
    return sections


def _attributes(line: Line) -> dict[str, str]:
    """After the label come x, y and z, a shape, and then names with their values."""
    words = line.words[1:]
    numbers = next((at for at, word in enumerate(words) if not _NUMBER.fullmatch(word)), len(words))
    named = words[numbers:]
    # networkx writes any word as a shape. It is then the one that is left over from the pairs.
    is_left_over = len(named) % 2 == 1 and not _NUMBER.fullmatch("".join(named[1:2]))
    if named and (named[0].lower() in _SHAPES or is_left_over):
        del named[0]
    pairs = once_each((key, value, line.place) for key, value in zip(named[::2], named[1::2], strict=False))
    return dict(zip("xy", words[:numbers], strict=False)) | pairs


def _edges(section: _Section, size: int, first_mode: int) -> Iterator[tuple[int, int, str]]:
    kind, (header, more), lines = section
    if kind == "*matrix":  # of a two-mode network, it has a row for each vertex of the first mode
        entries = [(word, place) for place, words in lines for word in words]
        confirm((first_mode or size) * (size - first_mode), len(entries), "entry", header)
        width = size - first_mode
        filled = ((*divmod(at, width), place) for at, (word, place) in enumerate(entries) if is_nonzero(word, place))
        yield from one_of_each([(row + 1, first_mode + column + 1, place) for row, column, place in filled])[0]
    elif kind in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
        is_list = kind.endswith("list")
        if not is_list and len(more) == 1 and is_count(more[0]):
            confirm(int(more[0]), len(lines), "edge", header)
        for place, words in lines:
            if len(words) > 1 and _RELATION.fullmatch(words[0]):
                words = words[1:]
            if len(words) < 2 and not is_list:
                raise InputError(f"{place}: expected an edge, as two vertex numbers")
            for word in words[1:] if is_list else words[1:2]:
                yield count_in(words[0], place), count_in(word, place), place
    else:
        raise InputError(f"{header}: expected edges, not {kind[:40]!r}; capdom reads one network, and no project file")
