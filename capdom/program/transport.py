"""Exact maximum flow from clients to servers of limited room."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from capdom.instance import Quantity, Vertex
from capdom.quantity import common_denominator, simplest

_MACHINE_LIMIT = 2**61
_SOURCE, _SINK = 0, 1


class Transport(NamedTuple):
    assignment: dict[tuple[Vertex, Vertex], Quantity]  # by client and server
    stuck: list[Vertex]  # clients who together need more than their servers hold; empty if all are served


def transport(
    demand: Mapping[Vertex, Quantity], servers: Mapping[Vertex, Sequence[Vertex]], room: Mapping[Vertex, Quantity]
) -> Transport:
    """For the clients in `demand`. `room` must have each of their servers."""
    arcs = [(v, u) for v in demand for u in servers[v]]
    client = {v: number for number, v in enumerate(demand, 2)}
    server = {u: number for number, u in enumerate(dict.fromkeys(u for _, u in arcs), 2 + len(client))}
    grid = common_denominator([*demand.values(), *map(room.__getitem__, server)])
    plenty = int(sum(demand.values()) * grid) + 1
    edges = [(client[v], server[u], plenty) for v, u in arcs]
    edges += ((_SOURCE, client[v], int(amount * grid)) for v, amount in demand.items())
    edges += ((number, _SINK, min(plenty, int(room[u] * grid))) for u, number in server.items())
    flows, reached = (_in_machine_words if plenty < _MACHINE_LIMIT else _in_python)([*edges, (_SOURCE, _SINK, 0)])
    unit = 1 if grid == 1 else Fraction(1, grid)
    assignment = {arc: simplest(flow * unit) for arc, flow in zip(arcs, flows, strict=False) if flow}
    return Transport(assignment, [v for v in demand if client[v] in reached])


def _in_machine_words(edges: list[tuple[int, int, int]]) -> tuple[list[int], set[int]]:
    """The flow on each edge, and the nodes that the source can still reach."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    network = SimpleMaxFlow()
    tails, heads, capacities = np.array(edges, np.int64).T
    numbers = network.add_arcs_with_capacity(tails.astype(np.int32), heads.astype(np.int32), capacities.copy())
    if network.solve(_SOURCE, _SINK) != network.OPTIMAL:
        return _in_python(edges)
    return network.flows(numbers).tolist(), set(network.get_source_side_min_cut())


def _in_python(edges: list[tuple[int, int, int]]) -> tuple[list[int], set[int]]:
    import networkx as nx

    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_weighted_edges_from(edges, "capacity")
    _, flow = nx.maximum_flow(network, _SOURCE, _SINK)
    left: nx.DiGraph[int] = nx.DiGraph()
    left.add_node(_SOURCE)
    left.add_edges_from((tail, head) for tail, head, capacity in edges if flow[tail][head] < capacity)
    left.add_edges_from((head, tail) for tail, head, _ in edges if flow[tail][head])
    return [flow[tail][head] for tail, head, _ in edges], nx.descendants(left, _SOURCE)
