"""One way to read a text as a graph."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder
from capdom.formats.columns import Choices
from capdom.instance import Instance

Edge = tuple[str, str, str]
"""Its two ends, and its place."""


class Misleading(InputError):
    """This reading fails, but came so near that the file must not pass for a plain edge list."""


class Fit(IntEnum):
    """How well the file bears a reading out. A reading that does not account for the whole file is not offered."""

    POSSIBLE = 0  # only on request
    PLAIN = 1  # an edge list, against which nothing speaks
    DOUBTFUL = 2  # too likely to pass over, and too unsure to take
    COUNTED = 3  # the declared counts agree
    STRUCTURED = 4  # so do lists or entries that mirror each other


@dataclass(frozen=True)
class Reading:
    format: str
    fit: Fit
    edges: Sequence[Edge]
    vertices: Iterable[str] | None = None  # None: the ends of the edges. It may be gone through only once.
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    notes: Sequence[str] = ()
    directed: bool = False
    doubt: str = ""  # why it is not taken unasked

    def built(self, name: str, choices: Choices) -> Instance:
        builder = InstanceBuilder(choices)
        builder.notes += self.notes
        for vertex in self.vertices or ():
            builder.add_vertex(vertex, self.values.get(vertex, {}), name)
        find = builder.vertex_or_new if self.vertices is None else builder.vertex
        builder.add_edges_by_place(find(end, place) for *ends, place in self.edges for end in ends)
        return builder.build({}, name, directed=self.directed)
