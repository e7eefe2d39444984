"""The first plan: greedy, and then pruned. Each is a few rounds over whole arrays, so it needs no compiler."""

import numpy as np

from capdom.program.max_flow import totals
from capdom.solver.fitting import completed
from capdom.solver.flat import Array, Flat, places, ratio, runs
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.start


def first_flow(flat: Flat, multipliers: Array) -> Array:
    flow = greedy_flow(flat, multipliers)
    if flat.limits is not None:
        flow = completed(flat, flow, flat.copies(flow))
    flow = pruned(flat, flow)
    return flow if flat.binds.any() else flat.covered_by(flat.copies(flow) > 0)


def greedy_flow(flat: Flat, worth: Array) -> Array:
    """Each client votes for its best buy, and a server opens once the votes fill it as far as it can be filled.

    `worth` says how much it matters to serve each client. With limits on copies, some demand may be left unmet.
    """
    free = flat.nearby.copy() if flat.limits is None else flat.capacity * flat.limits.most
    unmet, flow, arcs = flat.demand.copy(), np.zeros(flat.size, flat.demand.dtype), _neediest_first(flat)
    luck = np.random.default_rng(0).permutation(len(flat.cost))
    rounds = 0
    while len(arcs):
        client, server = flat.arc_client[arcs], flat.arc_server[arcs]
        starts, lengths = runs(server)
        servers, wanted = server[starts], unmet[client]
        nearby, capacity = np.add.reduceat(wanted, starts), flat.capacity[servers]
        useful = np.minimum(np.minimum(capacity, nearby), free[servers])
        gain = np.add.reduceat((worth * ratio(unmet, flat.demand))[client], starts) * ratio(useful, nearby)
        value = (np.log(gain + 1e-300) - np.log(flat.weight[servers] + 1e-300)) // _TUNING.alike
        rank = np.repeat(value.astype(np.int64) * len(luck) + luck[servers], lengths)
        best = np.full(len(unmet), np.iinfo(np.int64).min)
        np.maximum.at(best, client, rank)

        votes = np.where(rank == best[client], wanted, 0)
        total = np.add.reduceat(votes, starts)
        opens = ratio(total, useful) >= 1 - rounds / _TUNING.greedy_rounds
        room = np.where(opens, np.maximum(1, total // capacity) * capacity, 0)  # all the full copies at once
        room = np.minimum(room, free[servers])
        earlier = np.cumsum(votes) - votes
        taken = np.minimum(np.maximum(np.repeat(room + earlier[starts], lengths) - earlier, 0), votes)
        served = np.flatnonzero(taken)
        flow[arcs[served]] += taken[served]
        unmet[client[served]] -= taken[served]
        free[servers] -= np.minimum(room, total)
        arcs = arcs[(unmet > 0)[client] & (free > 0)[server]]
        rounds += 1
    return flow


def _neediest_first(flat: Flat) -> Array:
    """The arcs, server by server. A client that has little cheap capacity within reach comes first."""
    if not flat.binds.any():
        return np.arange(flat.size)
    value = ratio(flat.capacity, flat.capacity.max()) / (flat.weight + 1e-100)
    rank = places(np.argsort(np.bincount(flat.arc_client, value[flat.arc_server]), kind="stable"), len(flat.demand))
    return np.argsort(flat.arc_server * len(rank) + rank[flat.arc_client])


def pruned(flat: Flat, flow: Array) -> Array:
    """Drop copies whose load can go straight to spare capacity, the dearest first."""
    flow = flow.copy()
    arcs = flat.options[(flat.copies(flow) > 0)[flat.arc_server[flat.options]]]
    random = np.random.default_rng(0)
    for _ in range(_TUNING.pruning_rounds):
        copies = flat.copies(flow)
        spare = flat.capacity * copies - flat.by_server(flow)
        arcs = arcs[(copies > 0)[flat.arc_server[arcs]]]
        source, target = _roomiest_others(flat, arcs, spare)
        fitting = (flow[source] > 0) & (flow[source] <= spare[flat.arc_server[target]])
        source, target = source[fitting], target[fitting]
        leaves, enters, amount = flat.arc_server[source], flat.arc_server[target], flow[source]

        drops = totals(leaves, amount, len(copies)) + spare >= flat.capacity
        if flat.limits is not None:
            drops &= copies > flat.limits.least
        if not drops.any():
            break
        rank = flat.weight * (1 + _TUNING.alike * random.random(len(copies)))
        rivals = drops[leaves] & drops[enters]
        drops[np.where(rank[leaves] < rank[enters], leaves, enters)[rivals]] = False
        overfull = totals(enters, amount * drops[leaves], len(copies)) > spare
        drops[leaves[overfull[enters]]] = False
        going = drops[leaves]
        flow[source[going]] = 0
        np.add.at(flow, target[going], amount[going])
    return flow


def _roomiest_others(flat: Flat, arcs: Array, spare: Array) -> tuple[Array, Array]:
    """Of `arcs`, client by client, those that have a fellow; and for each, the fellow with most spare capacity."""
    starts, lengths = runs(flat.arc_client[arcs])
    arcs = arcs[np.repeat(lengths > 1, lengths)]
    if not len(arcs):
        return arcs, arcs
    starts, lengths = runs(flat.arc_client[arcs])
    room = spare[flat.arc_server[arcs]]

    def roomiest() -> Array:
        is_best = room == np.repeat(np.maximum.reduceat(room, starts), lengths)
        return np.maximum.reduceat(np.where(is_best, np.arange(len(arcs)), -1), starts)

    first = roomiest()
    room[first] = -1
    other = np.repeat(first, lengths)
    other[first] = roomiest()
    return arcs, arcs[other]
