"""The question, and its answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias

from capdom.instance import Quantity, Vertex

Choice: TypeAlias = dict[Vertex, Vertex]
"""Each client's server."""


@dataclass(frozen=True)
class Packing:
    demand: Mapping[Vertex, Quantity]  # of the clients that are to be served
    servers: Mapping[Vertex, Sequence[Vertex]]
    room: Mapping[Vertex, Quantity]  # of each of their servers

    def loads(self, choice: Choice) -> dict[Vertex, Quantity]:
        load: dict[Vertex, Quantity] = {u: 0 for v in self.demand for u in self.servers[v]}
        for v, amount in self.demand.items():
            load[choice[v]] += amount
        return load

    def is_met_by(self, choice: Choice) -> bool:
        return all(load <= self.room[u] for u, load in self.loads(choice).items())


class Verdict(Enum):
    FOUND = auto()
    IMPOSSIBLE = auto()  # shown in exact arithmetic, by capdom's own code
    IMPOSSIBLE_BY_CP_SAT = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    choice: Choice = field(default_factory=dict)
    clients: Sequence[Vertex] = ()  # who cannot all be served, or of whom that is not known
