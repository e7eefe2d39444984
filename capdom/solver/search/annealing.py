"""Simulated annealing over the moves, for an instance in which some capacity binds."""

from collections.abc import Callable
from copy import copy
from functools import partial
from random import Random
from typing import Any

import numpy as np

from capdom.solver.flat import Array, Flat
from capdom.solver.payments import bills
from capdom.solver.search import moves
from capdom.solver.search.layout import by_region, laid_out
from capdom.solver.search.moves import Network, Scratch

_FIRST_HEAT, _LAST_HEAT = 0.125, 0.014  # as shares of the cost of the copy that a move drops
_LEAST_PAID = (5_000, 0.86), (900, 0.7), (0, 0.0)  # from so many arcs, this share of a server's cost
_WINDOWS_FROM = 600  # servers; a smaller graph gets two independent searches instead of two windows


class Annealer:
    def __init__(self, flat: Flat, flow: Array, seed: int, *, compiled: bool) -> None:
        self._size, self._compiled, self._random = flat.size, compiled, Random(seed)
        self._sweep: Callable[[Network, Scratch, int, float], None] = moves.sweep
        if compiled:
            from capdom.solver.search.compiled import sweep

            self._sweep = sweep
        self._round_work = min(max(1_000_000, 3 * flat.size), 10_000_000) if compiled else 20_000
        work = 50_000_000 + 2_000 * flat.size if compiled else min(5_000 * flat.size, 2_000_000) + 20 * flat.size
        self.fixed_rounds = 1 + work // self._round_work

        servers, self._clients = by_region(flat)
        self.part, self._arcs = flat.part(servers, self._clients)
        self._start_from(flow[self._arcs], np.ones(len(servers)))
        self._prune(self._networks[0])

    def lifted(self, payments: Array) -> Array:
        whole = np.empty_like(payments)
        whole[self._clients] = payments
        return whole

    def steer_by(self, payments: Array) -> None:
        """A server that the prices nearly pay for is likelier to be in a good plan. The least likely are left out."""
        part, flow = self.part, np.array(self._best.flow, self.part.demand.dtype)
        paid = np.divide(bills(part, payments), part.weight, np.ones(len(part.cost)), where=part.weight > 0)
        least = next(share for size, share in _LEAST_PAID if self._size >= size)
        servers = np.flatnonzero((paid >= least) | (part.copies(flow) > 0))
        self.part, arcs = part.part(servers, np.arange(len(part.demand)))
        self._arcs = self._arcs[arcs]
        self._start_from(flow[arcs], np.exp(10 * (np.minimum(paid[servers], 1) - 1)))

    def _start_from(self, flow: Array, appeal: Array) -> None:
        self._scratches = [self._scratch() for _ in range(2 if self._compiled else 1)]
        self._networks = [self._network(flow, appeal)]
        if self._compiled and len(appeal) < _WINDOWS_FROM:
            self._networks.append(_copied(self._networks[0]))
        self.cost, self._best = self.part.cost_of(flow), _copied(self._networks[0])

    def next_round(self, done: float, threads: int) -> list[Callable[[], None]]:
        heat = _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** done
        shares = self._shares(min(threads, len(self._scratches)))
        return [partial(self._sweep, *share, self._round_work, heat) for share in shares]

    def end_round(self) -> None:
        for network in self._networks:
            self._keep_if_best(network)

    def best_flow(self) -> Array:
        self._prune(_copied(self._best))
        flow = np.zeros(self._size, self.part.demand.dtype)
        flow[self._arcs] = np.array(self._best.flow, flow.dtype)
        return flow

    def _laid_out(self, values: Array, kind: type = np.int64) -> Any:
        return laid_out(values, kind, compiled=self._compiled)

    def _network(self, flow: Array, appeal: Array) -> Network:
        part, laid = self.part, self._laid_out
        indexes = (part.first_arc, part.arc_client, part.arc_server, part.first_option, part.options)
        floats = (laid(values, np.float64) for values in (part.weight, appeal))
        state = map(laid, (part.copies(flow), part.by_server(flow), flow))
        endless = np.full(len(appeal), 2**62 if part.fits_the_machine else np.inf)
        least, most = (np.zeros(len(appeal), int), endless) if part.limits is None else part.limits[:2]
        return Network._make(
            (*floats, *map(laid, (part.capacity, least, most)), *(laid(one, np.int32) for one in indexes), *state)
        )

    def _scratch(self) -> Scratch:
        size, log_size = len(self.part.cost), 4_096 + 2 * int(np.diff(self.part.first_arc).max())
        lengths = (8, size, moves.MOST_SEARCHED, size, size, log_size, log_size, log_size, 64, moves.MOST_BOUGHT)
        scratch = Scratch(*(self._laid_out(np.zeros(length, np.int64)) for length in lengths))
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
        self._sweep(network, scratch, 10 * self._round_work, -1.0)
        self._keep_if_best(network)

    def _keep_if_best(self, network: Network) -> None:
        cost = int(self.part.cost @ np.asarray(network.copies, self.part.cost.dtype))
        if cost < self.cost:
            self.cost, self._best = cost, _copied(network)


def _copied(network: Network) -> Network:
    return network._replace(copies=copy(network.copies), load=copy(network.load), flow=copy(network.flow))
