"""Large neighbourhood search: free the servers of one region, keep the rest of the plan, and let HiGHS solve that.

The regions grow while they are easy, and whenever a sweep of the graph has found nothing.
"""

from dataclasses import replace
from math import ceil, inf

import numpy as np

from capdom.solver.control.worker import Report, Turn
from capdom.solver.dual_ascent import paid_shares
from capdom.solver.flat import Array, Flat, Limits
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.neighbourhoods


class NeighbourhoodWorker:
    def __init__(self, flat: Flat, seed: int) -> None:
        self._flat, self._random = flat, np.random.default_rng(abs(seed))
        self._size: float = _TUNING.first_servers
        self._is_promising: Array | None = None
        self._freed = np.zeros(len(flat.cost))  # how often each server has been freed since its region last changed

    def step(self, turn: Turn) -> Report:
        flat, flow = self._flat, turn.incumbent.flow
        if self._is_promising is None:
            self._is_promising = paid_shares(flat, turn.incumbent.multipliers) >= _TUNING.least_paid
        is_open = flat.copies(flow) > 0
        is_candidate = self._is_promising | is_open
        if (self._freed[is_open] >= _TUNING.overlap).all():
            self._is_promising |= self._size >= is_candidate.sum()  # nothing is left to try but the others
            self._size, self._freed[:] = self._size * _TUNING.growth, 0
        self._size = min(self._size, int(is_candidate.sum()), _TUNING.most_servers)
        free = self._region(is_candidate, is_open)
        self._freed[free] += 1

        from capdom.solver.mip import Mip

        region, arcs = subproblem(flat, flow, free)
        mip = Mip(region, flow[arcs])
        answer = mip.solve(min(turn.call_seconds, _TUNING.region_seconds), turn.cancelled.is_set, _TUNING.nodes)
        if answer.is_optimal and answer.nodes <= 1:
            self._size *= _TUNING.easy_growth
        elif not answer.is_optimal:
            self._size = max(1, self._size / _TUNING.easy_growth)
        if (better := mip.exact_flow(answer.values, cheaper_than=region.cost_of(flow[arcs]))) is None:
            return Report()
        improved = flow.copy()
        improved[arcs] = better
        self._freed[flat.arc_server[arcs[better != flow[arcs]]]] = 0
        return Report(flow=improved)

    def finish(self, turn: Turn) -> Report:
        return Report()

    def _region(self, is_candidate: Array, is_open: Array) -> Array:
        """Breadth first, from an open server that has been freed least; and on from another, if its component ends."""
        flat, wanted = self._flat, ceil(self._size)
        is_left, found = is_candidate.copy(), list[int]()
        lateness = self._freed + self._random.random(len(is_left)) + np.where(is_open, 0, 10**9)
        layer = np.zeros(0, int)
        while len(found) < wanted:
            if not len(layer):
                layer = np.array([np.argmin(np.where(is_left, lateness, inf))])
            is_left[layer] = False
            found += self._random.permutation(layer)[: wanted - len(found)].tolist()
            beside = flat.arc_server[flat.arcs_to(np.unique(flat.arc_client[flat.arcs_of(layer)]))]
            layer = np.unique(beside[is_left[beside]])
        return np.array(sorted(found))


def subproblem(flat: Flat, flow: Array, free: Array) -> tuple[Flat, Array]:
    """The clients of the `free` servers, and for each of its arcs, which it is in `flat`.

    Any other open server of these clients stays as it is: it becomes one free copy, with the room that is left.
    """
    clients = np.unique(flat.arc_client[flat.arcs_of(free)])
    copies, is_free = flat.copies(flow), np.isin(np.arange(len(flat.cost)), free)
    servers = np.unique(flat.arc_server[flat.arcs_to(clients)])
    servers = servers[is_free[servers] | (copies[servers] > 0)]
    region, arcs = flat.part(servers, clients)
    room = (flat.capacity * copies - flat.by_server(flow))[servers] + region.by_server(flow[arcs])
    if (is_full := ~is_free[servers] & (room == 0)).any():
        servers, room = servers[~is_full], room[~is_full]
        region, arcs = flat.part(servers, clients)

    is_free, enough = is_free[servers], -(-region.nearby // region.capacity)
    least, most, is_capped = region.limits or Limits(enough * 0, enough, np.zeros(len(servers), bool))
    return replace(
        region,
        cost=np.where(is_free, region.cost, 0),
        capacity=np.minimum(np.where(is_free, region.capacity, room), region.nearby),
        limits=Limits(np.where(is_free, least, 1), np.where(is_free, most, 1), is_capped | ~is_free),
    ), arcs
