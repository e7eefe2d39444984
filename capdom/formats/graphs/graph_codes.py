"""graph6, sparse6 and planar_code: the compact formats of nauty and plantri, read as streams of graphs."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from io import BufferedReader, BytesIO
from itertools import chain, count, islice, tee
from math import isqrt
from typing import Literal

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, within_limit
from capdom.formats.columns import Choices
from capdom.formats.notes import Caution
from capdom.instance import Adjacency, Instance, Vertex

PLANAR_CODE = b">>planar_code"
_LONGEST_LINE = 2**26
_ByteOrder = Literal["little", "big"]
_HEADERS: dict[bytes, list[_ByteOrder]] = {
    PLANAR_CODE + b"<<": ["little", "big"],
    PLANAR_CODE + b" le<<": ["little"],
    PLANAR_CODE + b" be<<": ["big"],
}


def read_graphs(
    stream: BufferedReader, name: str, choices: Choices | None = None, *, planar_code: bool = False
) -> Iterator[Instance]:
    """Each graph as soon as it has arrived. planar_code's embedding is kept as the pinned rotation."""
    start = stream.peek(3)
    if planar_code or start.startswith(PLANAR_CODE[:3]) or b"\0" in start:  # a zero ends each vertex's list
        return _planar_codes(stream, name, choices)
    return _six_bit_lines(stream, name, choices)


def read_only_graph(data: bytes, name: str, choices: Choices, *, planar_code: bool) -> Instance:
    graphs = list(islice(read_graphs(BufferedReader(BytesIO(data)), name, choices, planar_code=planar_code), 2))
    if len(graphs) > 1:
        raise InputError(f"{name}: this file holds many graphs; give one line of it, or use `capdom fuzz --graphs`")
    if not graphs:
        raise InputError(f"{name}: this file holds no graph")
    return graphs[0]


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    return read_only_graph(text.encode(errors="replace"), name, choices, planar_code=False)


def has_its_length(word: str) -> bool:
    """Any word is made of graph6's letters, but few are as long as their first letters require."""
    size, rest = _size_and_rest(word.encode())
    return word.startswith((":", ">>")) or len(rest) == -(-size * (size - 1) // 12)


def _size_and_rest(code: bytes) -> tuple[int, bytes]:
    if code and not code.startswith(b"~"):
        return code[0] - 63, code[1:]
    start, end = (2, 8) if code.startswith(b"~~") else (1, 4)
    return sum(digit - 63 << 6 * power for power, digit in enumerate(reversed(code[start:end]))), code[end:]


def _six_bit_lines(stream: BufferedReader, name: str, choices: Choices | None) -> Iterator[Instance]:
    previous: Instance | None = None
    for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
        place = f"{name}: line {number}"
        code = line.removeprefix(b"\xef\xbb\xbf").strip().removeprefix(b">>graph6<<").removeprefix(b">>sparse6<<")
        if not code:
            continue
        mark, body = (code[:1], code[1:]) if code.startswith((b":", b";")) else (b"", code)
        if (not body and mark != b";") or min(body, default=63) < 63 or max(body, default=63) > 126:
            raise InputError(f"{place}: not graph6, sparse6 or planar_code" + ", but digraph6" * code.startswith(b"&"))
        if mark == b";":
            size, edges = _changed(previous, body, place)
        else:
            size = _size_and_rest(body)[0]
            within_limit(size, place)
            if not mark and choices is None:  # a campaign replaces the values, and so needs no notes on them
                yield (previous := plain_graph(code, place))
                continue
            edges = _sparse6(code, place) if mark else list(plain_graph(code, place).edges())
        builder = InstanceBuilder(choices)
        for v in range(size):
            builder.add_vertex(v, {}, place)
        builder.add_edges_by_place(chain.from_iterable(edges))
        yield (previous := builder.build({}, place))


def _changed(previous: Instance | None, letters: bytes, place: str) -> tuple[int, list[tuple[Vertex, Vertex]]]:
    """Incremental sparse6 has no size, and lists the edges in which a graph differs from the one before it."""
    if previous is None:
        raise InputError(f"{place}: incremental sparse6 needs the graph before it")
    size = len(previous.nodes)
    in_six_letters = bytes(63 + (size >> 6 * power & 63) for power in reversed(range(6)))
    changes = {(min(ends), max(ends)) for ends in _sparse6(b":~~" + in_six_letters + letters, place)}
    return size, sorted(changes.symmetric_difference(previous.edges()))


def plain_graph(graph6: bytes, place: str) -> Instance:
    size, letters = _size_and_rest(graph6)
    return Instance(tuple(range(size)), (1,) * size, (None,) * size, (1,) * size, _graph6(size, letters, place))


def _graph6(size: int, letters: bytes, place: str) -> Adjacency:
    """networkx's reader builds a graph, which takes longer than most lemmas."""
    pairs = size * (size - 1) // 2
    if not 0 <= 6 * len(letters) - pairs < 6:
        raise InputError(f"{place}: broken graph6 or sparse6: expected {pairs} bits but got {6 * len(letters)}")
    rows: list[list[Vertex]] = [[] for _ in range(size)]
    for position, letter in enumerate(letters):
        for v, u in _edges_in(position, letter):
            if u < size:
                rows[v].append(u)
                rows[u].append(v)
    return tuple(map(tuple, rows))


@lru_cache(maxsize=2**13)  # enough for 40 vertices
def _edges_in(position: int, letter: int) -> list[tuple[Vertex, Vertex]]:
    """Each letter has six bits of the adjacency matrix, whose upper triangle is listed column by column."""
    edges = []
    for place, bit in enumerate(f"{letter - 63:06b}", 6 * position):
        if bit == "1":
            column = (1 + isqrt(1 + 8 * place)) // 2
            edges.append((place - column * (column - 1) // 2, column))
    return edges


def _sparse6(code: bytes, place: str) -> list[tuple[Vertex, Vertex]]:
    import networkx as nx

    try:
        return list(nx.from_sparse6_bytes(code).edges())  # type: ignore[call-overload]
    except (nx.NetworkXError, IndexError, ValueError) as error:
        raise InputError(f"{place}: broken graph6 or sparse6: {error}") from None


def _planar_codes(stream: BufferedReader, name: str, choices: Choices | None) -> Iterator[Instance]:
    (data,) = tee(chain.from_iterable(iter(stream.read1, b"")), 1)  # a tee can be read ahead, and then again
    orders = _HEADERS[PLANAR_CODE + b"<<"]
    for number in count(1):
        while _ahead(data, 1) == b">" and _ahead(data, 3) == PLANAR_CODE[:3]:  # files may be joined
            header = bytes(islice(data, len(PLANAR_CODE) + 2))
            header += b"" if header.endswith(b"<<") else bytes(islice(data, 3))
            if not (orders := _HEADERS.get(header, [])):
                raise InputError(f"{name}: broken planar_code header")
        if not (first := _ahead(data, 1)):
            return
        width = 1
        if first == b"\0":  # 16-bit entries, which come in both byte orders under the plain header
            width = 2
            next(data)
        for order in sorted(orders, key=partial(int.from_bytes, _ahead(data, width))):
            data, rest = tee(data)
            if rotation := _rotation(rest, width, order):
                break
        else:
            raise InputError(f"{name}: graph {number}: broken planar_code: it is cut short, or its lists disagree")
        data = rest
        yield _embedded(rotation, f"{name}: graph {number}", choices)


def _ahead(data: Iterator[int], size: int) -> bytes:
    return bytes(islice(tee(data)[1], size))


def _rotation(data: Iterator[int], width: int, order: _ByteOrder) -> list[list[int]] | None:
    """None if the entries, read this way, are no graph."""
    size = int.from_bytes(islice(data, width), order)
    rows: list[list[int]] = [[]]
    while len(rows) <= size:
        entry = bytes(islice(data, width))
        if len(entry) < width or (u := int.from_bytes(entry, order)) > size:
            return None
        if u:
            rows[-1].append(u - 1)
        else:
            rows.append([])
    darts = sorted((v, u) for v, row in enumerate(rows) for u in row)
    return rows[:-1] if size and darts == sorted((u, v) for v, u in darts) else None


def _embedded(rotation: Sequence[Sequence[int]], place: str, choices: Choices | None) -> Instance:
    builder = InstanceBuilder(choices)
    for v in range(len(rotation)):
        builder.add_vertex(v + 1, {}, place)
    builder.add_edges((v + 1, u + 1, place) for v, row in enumerate(rotation) for u in row if v <= u)
    if any(len({v, *row}) != len(row) + 1 for v, row in enumerate(rotation)):
        builder.notes.append(Caution("the embedding is dropped with the loops and repeated edges"))
        return builder.build({}, place)
    return builder.build({"rotation": {v + 1: [u + 1 for u in row] for v, row in enumerate(rotation)}}, place)
