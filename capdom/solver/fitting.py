"""A flow that keeps to the limits on copies, and stays near a plan that may not."""

import numpy as np

from capdom.program.transport import transport
from capdom.solver.flat import Array, Flat, Limits, ratio

_GRADES = 1_000  # of the price of a unit


def within_limits(flat: Flat, limits: Limits, copies: Array) -> Array:
    """A flow of least cost, where the allowed part of `copies` is free. One must exist."""
    nearby = flat.by_server(flat.demand[flat.arc_client])
    room = np.minimum(flat.capacity * limits.most, nearby)
    if flat.fits_the_machine:
        free = np.minimum(flat.capacity * copies, room)
        if (flow := _cheapest(flat, free, room - free)) is not None:
            return flow
    arcs = list(zip(flat.arc_client.tolist(), flat.arc_server.tolist(), strict=True))
    servers: dict[int, list[int]] = {v: [] for v in range(len(flat.demand))}
    for v, u in arcs:
        servers[v].append(u)
    found = transport(dict(enumerate(flat.demand.tolist())), servers, dict(enumerate(room.tolist()))).assignment
    return np.array([found.get(arc, 0) for arc in arcs], flat.demand.dtype)


def _cheapest(flat: Flat, free: Array, more: Array) -> Array | None:
    """None if the values are too large for the solver."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    clients, servers = len(flat.demand), len(flat.cost)
    price = flat.weight / ratio(flat.capacity, 1)
    grade = np.ceil(np.minimum(price / (np.median(price) + 1e-300), 100) * _GRADES / 100).astype(np.int64)
    site, sink = clients + np.arange(servers), np.full(servers, clients + servers)
    network = SimpleMinCostFlow()
    numbers = network.add_arcs_with_capacity_and_unit_cost(
        np.concatenate([flat.arc_client, site, site]).astype(np.int32),
        np.concatenate([clients + flat.arc_server, sink, sink]).astype(np.int32),
        np.concatenate([flat.demand[flat.arc_client], free, more]),
        np.concatenate([np.zeros(flat.size + servers, np.int64), grade]),
    )
    supplies = np.concatenate([flat.demand, np.zeros(servers, np.int64), [-flat.demand.sum()]])
    network.set_nodes_supplies(np.arange(len(supplies), dtype=np.int32), supplies)
    return np.asarray(network.flows(numbers[: flat.size])) if network.solve() == network.OPTIMAL else None
