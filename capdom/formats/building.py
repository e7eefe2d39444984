"""From users' vertices and edges to a valid Instance. Every reader goes through `InstanceBuilder`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from capdom.errors import InputError
from capdom.formats.columns import FIELDS, Choices, Columns
from capdom.formats.ids import one_spelling
from capdom.formats.notes import Caution
from capdom.formats.spelling import near_misses
from capdom.instance import Adjacency, Instance, Node, Pins, Vertex
from capdom.structure.circle import crossing_edges
from capdom.structure.plane import embed
from capdom.wording import counted

MAX_VERTICES = 5_000_000
PINS = ("anchor", "order", "rotation", "outer_face")
GRAPH_KEYS = (*PINS, "inseparable", "format", "finding")

_End = TypeVar("_End", int, str)


def within_limit(size: int, place: str) -> int:
    """A number of vertices. A declared one is checked before anything of that size is built."""
    if size > MAX_VERTICES:
        raise InputError(f"{place}: more than the limit of {MAX_VERTICES:,} vertices")
    return size


def _is_inseparable(graph: Mapping[str, Any], place: str) -> bool:
    stated = graph.get("inseparable")
    if stated is not None and str(stated).strip().lower() not in ("true", "false", "1", "0"):
        raise InputError(f"{place}: graph.inseparable must be true or false, not {stated!r}")
    return str(stated).strip().lower() in ("true", "1")


class InstanceBuilder:
    """Collects vertices and edges, and refuses the first bad one. A `place` says where it stands in the input."""

    def __init__(self, choices: Choices | None = None, identity: Callable[[Node], Node] = str) -> None:
        """Two ids name one vertex when their `identity` is equal: in a file, 0 and "0" do."""
        self._identity = identity
        self._nodes: list[Node] = []
        self._index: dict[Node, Vertex] = {}
        self._ends: list[Vertex] = []  # two for each edge
        self._columns = Columns(choices or {})
        self._unusual: dict[str, Vertex] = {}  # the ids that are not their own `one_spelling`, by that spelling
        self._merged: dict[str, str] = {}
        self.notes: list[str] = []

    def add_vertex(self, node: Node, attributes: Mapping[str, Any], place: str) -> None:
        if self._index.setdefault(self._identity(node), len(self._nodes)) != len(self._nodes):
            raise InputError(f"{place}: the id {str(node)!r} is repeated")
        if isinstance(node, str) and (usual := one_spelling(node)) != node:
            self._unusual.setdefault(usual, len(self._nodes))
        self._nodes.append(node)
        self._columns.add(node, attributes, place)
        within_limit(len(self._nodes), place)

    def add_numbered(self, size: int, place: str) -> None:
        """The vertices 1 to `size`, which have no attributes, in a builder that has none yet."""
        self._nodes = list(map(str, range(1, size + 1)))
        self._index = dict(zip(self._nodes, range(size), strict=True))
        if size:
            self._columns.add("1", {}, place, times=size)

    def vertex_or_new(self, node: str, place: str) -> Vertex:
        if (v := self._index.get(node)) is not None:
            return v
        if self._respelt(node) is None:
            self.add_vertex(node, {}, place)
        return self.vertex(node, place)

    def add_edges(self, edges: Iterable[tuple[Node, Node, str]]) -> None:
        """Each is its two ends and its place."""
        for source, target, place in edges:
            self._ends += self.vertex(source, place), self.vertex(target, place)

    def add_all_edges(self, ends: Iterable[str]) -> bool:
        """Two ids for each edge, at once. False, with none added, if one is unknown: `add_edges` names it."""
        try:
            self._ends += list(map(self._index.__getitem__, ends))
        except KeyError:
            return False
        return True

    def add_edges_by_place(self, ends: Iterable[Vertex]) -> None:
        self._ends += ends

    def build(self, graph: Mapping[str, Any], place: str, *, directed: bool = False) -> Instance:
        """`graph` holds the attributes of the whole graph: its pins, `inseparable`, and a finding's story."""
        notes = self._columns.notes()
        neighbours, loops = adjacency(len(self._nodes), self._ends)
        repeats = (len(self._ends) - sum(map(len, neighbours))) // 2 - loops
        dropped = {
            "edge direction": directed,
            counted(repeats, "repeated edge"): repeats,
            counted(loops, "loop"): loops,
        }
        if any(dropped.values()):
            notes.append(Caution(f"dropped {', '.join(what for what, present in dropped.items() if present)}"))
        notes += self._on_spellings() + on_stray_keys([key for key in graph if key not in GRAPH_KEYS])

        finding = graph.get("finding")
        instance = Instance(
            nodes=tuple(self._nodes),
            cost=self._columns.values("cost", place),
            capacity=self._columns.values("capacity", place),
            demand=self._columns.values("demand", place),
            neighbours=neighbours,
            coordinates=self._columns.coordinates,
            limits=self._columns.limits(place),
            inseparable=_is_inseparable(graph, place),
            finding=finding if isinstance(finding, Mapping) else None,
            notes=(*self.notes, *notes),
        )
        return self._pinned(instance, graph, place)

    def vertex(self, node: object, place: str) -> Vertex:
        try:
            return self._index[self._identity(node)]
        except (KeyError, TypeError):
            if (v := self._respelt(str(node))) is None:
                raise InputError(f"{place}: unknown vertex {str(node)!r}") from None
        self._merged[str(node)] = str(self._nodes[v])
        return v

    def _respelt(self, text: str) -> Vertex | None:
        usual = one_spelling(text)
        return self._unusual.get(usual) if usual == text else self._index.get(usual, self._unusual.get(usual))

    def _on_spellings(self) -> list[str]:
        twins = [(usual, str(self._nodes[v])) for usual, v in self._unusual.items() if usual in self._index]
        return [
            Caution(
                f"{pairs[0][0]!a} and {pairs[0][1]!a} {fate}"
                + f", like {counted(len(pairs) - 1, 'other pair')}" * (len(pairs) > 1)
            )
            for pairs, fate in ((list(self._merged.items()), "are read as one vertex"), (twins, "are two vertices"))
            if pairs
        ]

    def _vertex_list(self, nodes: object, place: str) -> tuple[Vertex, ...]:
        if not isinstance(nodes, list | tuple):
            raise InputError(f"{place}: expected a list of ids")
        return tuple(self.vertex(node, place) for node in nodes)

    def _pinned(self, instance: Instance, graph: Mapping[str, Any], place: str) -> Instance:
        readers: dict[str, Callable[[object, str], Any]] = {
            "anchor": self.vertex,
            "order": partial(self._order, instance),
            "rotation": partial(self._rotation, instance),
            "outer_face": self._vertex_list,
        }
        pins = {key: readers[key](graph[key], f"{place}: graph.{key}") for key in PINS if graph.get(key) is not None}
        if "outer_face" in pins and "rotation" not in pins:
            raise InputError(f"{place}: graph.outer_face: a face needs graph.rotation")
        instance = replace(instance, pins=Pins(**pins)) if pins else instance
        if "rotation" in pins:
            try:
                embed(instance)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        return instance

    def _order(self, instance: Instance, nodes: object, place: str) -> tuple[Vertex, ...]:
        order = self._vertex_list(nodes, place)
        if missing := set(instance.vertices).difference(order):
            raise InputError(f"{place}: vertex {instance.name(min(missing))} is missing")
        if len(order) != len(instance.nodes):
            raise InputError(f"{place}: a vertex is listed twice")
        if crossing := crossing_edges(instance.neighbours, order):
            first, second = (f"{instance.name(v)}-{instance.name(u)}" for v, u in crossing)
            raise InputError(f"{place}: the edges {first} and {second} cross")
        return order

    def _rotation(self, instance: Instance, rows: object, place: str) -> tuple[tuple[Vertex, ...], ...]:
        if not isinstance(rows, Mapping):
            raise InputError(f"{place}: expected each id with the list of its neighbours")
        given = {self.vertex(node, place): self._vertex_list(row, place) for node, row in rows.items()}
        for v in instance.vertices:
            if tuple(sorted(given.setdefault(v, ()))) != instance.neighbours[v]:
                raise InputError(f"{place}: vertex {instance.name(v)} must list each of its neighbours once")
        return tuple(given[v] for v in instance.vertices)


def one_of_each(arcs: Sequence[tuple[_End, _End, str]]) -> tuple[list[tuple[_End, _End, str]], bool]:
    """Lists and matrices give an edge from both its ends. Returns it once, and whether every edge was so given."""
    pairs = {arc[:2] for arc in arcs}
    edges = [arc for arc in arcs if arc[0] <= arc[1] or (arc[1], arc[0]) not in pairs]
    return edges, all((u, v) in pairs for v, u in pairs)


def adjacency(size: int, ends: Sequence[Vertex] | NDArray[np.int64]) -> tuple[Adjacency, int]:
    """Each vertex's neighbours, ascending and once each; and the number of loops."""
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    v, u = pairs[pairs[:, 0] != pairs[:, 1]].T
    arcs = np.sort(np.concatenate([v * size + u, u * size + v]))
    tails, heads = np.divmod(arcs[np.diff(arcs, prepend=-1) > 0], size or 1)
    shared = tuple(np.arange(size).astype(object)[heads].tolist())  # one object for each vertex, to save memory
    firsts = np.searchsorted(tails, np.arange(size + 1)).tolist()
    return tuple(map(shared.__getitem__, map(slice, firsts, firsts[1:]))), len(pairs) - len(v)


def node_defaults(graph: Mapping[str, Any]) -> dict[str, Any]:
    """networkx leaves a GraphML or GEXF file's default values among the attributes of the whole graph."""
    defaults = graph.get("node_default")
    return {name: value for name, value in defaults.items() if name != "id"} if isinstance(defaults, Mapping) else {}


def on_stray_keys(keys: Sequence[object]) -> list[str]:
    """For what stands beside the vertices and edges."""
    return near_misses(keys, GRAPH_KEYS, "the whole graph's") + near_misses(keys, FIELDS, "each vertex's")


def without_pins(graph: Mapping[str, str]) -> dict[str, str]:
    """For a format whose attributes cannot hold lists of ids."""
    return {key: value for key, value in graph.items() if key not in PINS}


def pins_by_name(pins: Pins, names: Sequence[Node]) -> dict[str, Any]:
    """The pins as graph attributes."""
    named: dict[str, Any] = {}
    if pins.anchor is not None:
        named["anchor"] = names[pins.anchor]
    if pins.order is not None:
        named["order"] = [names[v] for v in pins.order]
    if pins.rotation is not None:
        named["rotation"] = {names[v]: [names[u] for u in row] for v, row in enumerate(pins.rotation)}
    if pins.outer_face is not None:
        named["outer_face"] = [names[v] for v in pins.outer_face]
    return named
