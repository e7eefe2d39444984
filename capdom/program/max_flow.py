"""The one maximum flow, from clients to servers of limited room. It is exact for whole numbers of any length."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from capdom.errors import InternalError

Array: TypeAlias = NDArray[Any]

_BITS = 61  # of all the capacities that leave the source, in one round


class Flow(NamedTuple):
    amounts: Array  # on each arc
    is_stuck: Array  # the clients who together need more than their servers hold; none if all are served


def maximum_flow(arc_client: Array, arc_server: Array, demand: Array, room: Array, start: Array | None = None) -> Flow:
    """From the flow `start`, no server's load goes down. The loads are `int64`, or Python's own integers.

    OR-Tools counts in 64 bits. So longer numbers take several rounds, each on the leading bits of what is left.
    """
    flow = np.zeros(len(arc_client), demand.dtype) if start is None else start.copy()
    most_left = int(demand.sum() - flow.sum())
    while most_left:
        unmet, spare = demand - totals(arc_client, flow, len(demand)), room - totals(arc_server, flow, len(room))
        shift = max(0, most_left.bit_length() + len(demand).bit_length() - _BITS)
        unmet, spare, back = (np.minimum(amounts, most_left + 1) >> shift for amounts in (unmet, spare, flow))
        moved, is_reached = _augmented(arc_client, arc_server, unmet, spare, back, (most_left + 1) >> shift)
        flow += moved.astype(flow.dtype) << shift
        if not shift:
            return Flow(flow, is_reached)
        edges = 2 * len(flow) + len(demand) + len(room)  # each has lost less than one of this round's units
        most_left = min(int(demand.sum() - flow.sum()), edges << shift)
    return Flow(flow, np.zeros(len(demand), bool))


def totals(owners: Array, amounts: Array, count: int) -> Array:
    sums = np.zeros(count, amounts.dtype)
    np.add.at(sums, owners, amounts)
    return sums


def _augmented(
    arc_client: Array, arc_server: Array, unmet: Array, spare: Array, flow: Array, plenty: int
) -> tuple[Array, Array]:
    """The change on each arc, and the clients that the source can still reach."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    clients, servers, used = np.arange(len(unmet)), len(unmet) + np.arange(len(spare)), np.flatnonzero(flow)
    source, sink = len(unmet) + len(spare), len(unmet) + len(spare) + 1
    network = SimpleMaxFlow()

    def add(tails: Array | int, heads: Array | int, capacities: Array | int) -> Any:
        ends = np.broadcast_arrays(tails, heads, capacities)
        return network.add_arcs_with_capacity(*(end.astype(np.int32) for end in ends[:2]), ends[2].astype(np.int64))

    forward = add(arc_client, servers[arc_server], plenty)
    backward = add(servers[arc_server[used]], arc_client[used], flow[used])
    add(source, clients, unmet)
    add(servers, sink, spare)
    network.add_arc_with_capacity(source, sink, 0)  # so that both are there
    if (status := network.solve(source, sink)) != network.OPTIMAL:
        raise InternalError(f"the maximum flow failed: {status}")
    moved = np.array(network.flows(forward))
    moved[used] -= network.flows(backward)
    return moved, np.isin(clients, network.get_source_side_min_cut())
