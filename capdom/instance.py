"""An instance of capacitated domination: a graph with a cost, a capacity and a demand on each vertex."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

Node: TypeAlias = Hashable
"""The user's own name for a vertex."""

Vertex: TypeAlias = int
"""A vertex's place in the input. Every tie is broken by it."""

Quantity: TypeAlias = int | Fraction
"""An exact number. Divide with `Fraction(a, b)`: `a / b` on two integers is a float."""

Adjacency: TypeAlias = tuple[tuple[Vertex, ...], ...]

Range: TypeAlias = tuple[int, int | None]
"""The least and the most copies; None is unlimited."""

ANY_NUMBER: Range = (0, None)


def as_limits(ranges: Iterable[Range]) -> tuple[Range, ...]:
    """For `Instance.limits`."""
    limits = tuple(ranges)
    return () if limits.count(ANY_NUMBER) == len(limits) else limits


@dataclass(frozen=True)
class Pins:
    """The choices that the paper leaves open, fixed so that a witness replays."""

    anchor: Vertex | None = None
    order: tuple[Vertex, ...] | None = None  # round the circle
    rotation: Adjacency | None = None  # each vertex's neighbours, clockwise
    outer_face: tuple[Vertex, ...] | None = None


@dataclass(frozen=True)
class Instance:
    """Get one from `read_instance` or `from_networkx`, which validate it. Each tuple is indexed like `nodes`."""

    nodes: tuple[Node, ...]
    cost: tuple[Quantity, ...]  # w
    capacity: tuple[Quantity | None, ...]  # c; None is unlimited
    demand: tuple[Quantity, ...]  # d
    neighbours: Adjacency  # N(v), ascending
    pins: Pins = Pins()
    coordinates: tuple[tuple[float, float], ...] | None = None
    limits: tuple[Range, ...] = ()  # on the copies; empty if no vertex has one
    finding: Mapping[str, Any] | None = field(default=None, compare=False)  # the story of a saved witness
    notes: tuple[str, ...] = field(default=(), compare=False)  # what the reader defaulted or dropped
    format: str | None = field(default=None, compare=False)  # what its file was read as
    inseparable: bool = False  # each client must be served by a single server

    @property
    def vertices(self) -> range:
        return range(len(self.nodes))

    @cached_property
    def index(self) -> Mapping[Node, Vertex]:
        return {node: v for v, node in enumerate(self.nodes)}

    @property
    def min_copies(self) -> tuple[int, ...]:
        return tuple(self.allowed(u)[0] for u in self.vertices)

    @property
    def max_copies(self) -> tuple[int | None, ...]:
        return tuple(self.allowed(u)[1] for u in self.vertices)

    def allowed(self, u: Vertex) -> Range:
        return self.limits[u] if self.limits else ANY_NUMBER

    def can_serve(self, u: Vertex) -> bool:
        return self.capacity[u] != 0 and self.allowed(u)[1] != 0

    def closed_neighbours(self, v: Vertex) -> tuple[Vertex, ...]:
        """N[v], ascending."""
        return tuple(sorted((v, *self.neighbours[v])))

    def edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        return ((v, u) for v in self.vertices for u in self.neighbours[v] if v < u)

    @property
    def edge_count(self) -> int:
        return sum(map(len, self.neighbours)) // 2

    def name(self, v: Vertex) -> str:
        """The vertex as a message names it."""
        return repr(str(self.nodes[v]))

    def __repr__(self) -> str:
        return f"<Instance: n = {len(self.nodes)}, m = {self.edge_count}>"
