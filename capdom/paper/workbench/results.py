"""What `capdom.paper.run` returns. Everything is in the graph's own nodes, and every number is exact."""

from collections.abc import Mapping
from dataclasses import dataclass

from capdom.instance import Node, Quantity
from capdom.solution import Solution


@dataclass(frozen=True)
class Choices:
    """What one client may choose its servers from (section 3.2). A choice that does not exist is None."""

    client: Node  # v
    parents: tuple[Node, ...]
    beside: tuple[Node, ...]  # its neighbours in its own layer
    children: tuple[Node, ...]
    j: Node | None  # the cheapest of N[v] whose capacity is above d(v)
    k: Node | None  # of those that are cheaper still, the one with the least cost for a unit of capacity
    p: Node | None  # the rightmost parent
    q: Node | None  # the rightmost child


@dataclass(frozen=True)
class Event:
    """In greedy charging, a server's dual constraint becomes tight, and it opens."""

    time: Quantity  # the price of every client that was still rising
    server: Node
    heavy: bool
    stopped: tuple[Node, ...]  # the clients whose prices stop now
    assigned: Mapping[Node, Quantity]  # what it gets of each client; a heavy server gets it only at the end
    turned_light: tuple[Node, ...]  # the other servers that were heavy until now


@dataclass(frozen=True)
class Part:
    """One subproblem, from G_i to its plan."""

    name: str  # of H_i
    whole: Mapping[Node, tuple[Node, ...]]  # G_i: each vertex of R_i, with its closed neighbourhood
    choices: Mapping[Node, Choices]
    kept: Mapping[Node, tuple[Node, ...]]  # H_i: each vertex of R_i, with the servers that it keeps
    events: tuple[Event, ...]
    y: Mapping[Node, Quantity]
    z: Mapping[Node, Quantity]
    g: Mapping[tuple[Node, Node], Quantity]  # keyed by (server, client)
    charged: Solution  # the plan after greedy charging
    moves: tuple[tuple[Node, Node, Node], ...]  # of Lemma 11: the client, the server closed, and the receiver
    plan: Solution  # f_i, after those moves


@dataclass(frozen=True)
class Run:
    order: tuple[Node, ...]  # the total order: one component after another, each round the circle from its anchor
    layers: tuple[tuple[Node, ...], ...]  # L_0, L_1, ...
    levels: Mapping[Node, int] | None  # only for a graph that is not outerplanar; each level then has its own layers
    parts: tuple[Part, ...]
    plan: Solution  # the sum of the parts' plans

    @property
    def prices(self) -> dict[Node, Quantity]:
        """Each client's y(v) in the one part that holds its demand. They are not scaled."""
        return {client: price for part in self.parts for client, price in part.y.items()}
