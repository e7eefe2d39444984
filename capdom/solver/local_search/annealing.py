"""Simulated annealing over the moves, for an instance in which some capacity binds."""

from collections.abc import Callable
from copy import copy
from functools import partial
from random import Random
from typing import Any

import numpy as np

from capdom.solver.flat import Array, Flat
from capdom.solver.local_search import moves
from capdom.solver.local_search.layout import by_region
from capdom.solver.local_search.loops import Loops
from capdom.solver.local_search.moves import Network, Scratch
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.annealing
_PRUNING = -1.0  # in place of a temperature
_PRUNING_ROUNDS = 10  # of work, at most


class Annealer:
    def __init__(self, flat: Flat, flow: Array, seed: int, loops: Loops) -> None:
        self._size, self._loops, self._random = flat.size, loops, Random(seed)
        if loops.are_compiled:
            wanted = max(_TUNING.round_work, _TUNING.round_work_an_arc * flat.size)
            self.round_work = min(wanted, _TUNING.most_round_work)
            work = _TUNING.work + _TUNING.work_an_arc * flat.size
        else:
            self.round_work, work = _TUNING.interpreted_round_work, _TUNING.interpreted_work_an_arc * flat.size
        self.first_rounds = 1 + work // self.round_work

        self.servers, self.clients = by_region(flat)
        self.forced = self.forcing = np.zeros(0, int)
        self.part, self._arcs = flat.part(self.servers, self.clients)
        self._start_from(flow[self._arcs], np.ones(len(self.servers)))
        self._prune(self._networks[0])

    def filter_by(self, paid: Array) -> None:
        """Reduced-cost filtering: a server that is nearly paid for is likelier to be in a good plan."""
        part, flow, paid = self.part, np.array(self._best.flow), paid[self.servers]
        least = next(share for size, share in _TUNING.least_paid if self._size >= size)
        kept = np.flatnonzero((paid >= least) | (part.copies(flow) > 0))
        self.part, arcs = part.part(kept, np.arange(len(part.demand)))
        self.servers, self._arcs = self.servers[kept], self._arcs[arcs]
        self._start_from(flow[arcs], np.exp(_TUNING.appeal_slope * (np.minimum(paid[kept], 1) - 1)))

    def _start_from(self, flow: Array, appeal: Array) -> None:
        self._scratches = [self._scratch() for _ in range(2 if self._loops.are_compiled else 1)]
        self._networks = [self._network(flow, appeal)]
        if (
            self._loops.are_compiled and len(appeal) < PARAMETERS.local_search.ordered_servers
        ):  # two independent searches
            self._networks.append(_copied(self._networks[0]))
        self.cost, self._best = self.part.cost_of(flow), _copied(self._networks[0])

    def next_round(self, done: float, threads: int) -> list[Callable[[], None]]:
        temperature = _TUNING.first_temperature ** (1 - done) * _TUNING.last_temperature**done
        shares = self._shares(min(threads, len(self._scratches)))
        return [partial(self._loops.sweep, *share, self.round_work, temperature) for share in shares]

    def end_round(self) -> None:
        for network in self._networks:
            self._keep_if_best(network)

    def best_flow(self) -> Array:
        self._prune(_copied(self._best))
        flow = np.zeros(self._size, self.part.demand.dtype)
        flow[self._arcs] = np.array(self._best.flow, flow.dtype)
        return flow

    def _laid_out(self, values: Array, kind: type = np.int64) -> Any:
        return self._loops.laid_out(values, kind)

    def _network(self, flow: Array, appeal: Array) -> Network:
        part, laid = self.part, self._laid_out
        least, most = (
            (np.zeros(len(appeal), int), np.full(len(appeal), 2**62)) if part.limits is None else part.limits[:2]
        )
        return Network(
            cost=laid(part.weight, np.float64),
            appeal=laid(appeal, np.float64),
            capacity=laid(part.capacity),
            least=laid(least),
            most=laid(most),
            first_arc=laid(part.first_arc, np.int32),
            arc_client=laid(part.arc_client, np.int32),
            arc_server=laid(part.arc_server, np.int32),
            first_option=laid(part.first_option, np.int32),
            options=laid(part.options, np.int32),
            copies=laid(part.copies(flow)),
            load=laid(part.by_server(flow)),
            flow=laid(flow),
            inseparable=part.inseparable,
        )

    def _scratch(self) -> Scratch:
        def zeros(length: int) -> Any:
            return self._laid_out(np.zeros(length, np.int64))

        servers, log_length = len(self.part.cost), moves.LOG_LENGTH + 2 * int(np.diff(self.part.first_arc).max())
        scratch = Scratch(
            cells=zeros(moves.CELLS),
            seen=zeros(servers),
            queue=zeros(moves.MOST_SEARCHED),
            left_by=zeros(servers),
            entered_by=zeros(servers),
            lacking=zeros(servers),
            log_from=zeros(log_length),
            log_to=zeros(log_length),
            log_amount=zeros(log_length),
            nearby=zeros(moves.MOST_NEARBY),
            bought=zeros(moves.MOST_BOUGHT),
        )
        scratch.cells[moves.RANDOM] = self._random.randrange(1, 2_147_483_647)
        return scratch

    def _shares(self, threads: int) -> list[tuple[Network, Scratch]]:
        """Each thread's network and window. The cut between two windows moves, so that no region stays on it."""
        size = len(self.part.cost)
        if len(self._networks) > 1 or threads == 1:
            windows = [(0, size)] * threads
        else:
            cut = self._random.randrange(size)
            windows = [(cut, size // 2), ((cut + size // 2) % size, size - size // 2)]
        for scratch, (first, count) in zip(self._scratches, windows, strict=False):
            scratch.cells[moves.FIRST], scratch.cells[moves.COUNT] = first, count
        return [(self._networks[number % len(self._networks)], self._scratches[number]) for number in range(threads)]

    def _prune(self, network: Network) -> None:
        _, scratch = self._shares(1)[0]
        self._loops.sweep(network, scratch, _PRUNING_ROUNDS * self.round_work, _PRUNING)
        self._keep_if_best(network)

    def _keep_if_best(self, network: Network) -> None:
        copies = np.asarray(network.copies)
        bought = np.flatnonzero(copies)
        cost = int(self.part.cost[bought] @ copies[bought].astype(self.part.cost.dtype))
        if cost < self.cost:
            self.cost, self._best = cost, _copied(network)


def _copied(network: Network) -> Network:
    return network._replace(copies=copy(network.copies), load=copy(network.load), flow=copy(network.flow))
