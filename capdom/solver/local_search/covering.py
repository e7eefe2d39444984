"""The search for an instance whose capacities never bind: reduce it, and search what is left in two ways.

Annealing is the better on large and regular graphs, and weighting on small hard ones. Each region takes the better.
"""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any

import numpy as np

from capdom.solver.dual_ascent import dual_ascent
from capdom.solver.flat import Array, Flat
from capdom.solver.greedy import first_flow
from capdom.solver.local_search import cover_moves
from capdom.solver.local_search.cover_moves import Side, Standing, State
from capdom.solver.local_search.layout import by_region
from capdom.solver.local_search.loops import Loops
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.covering
_WEIGHT_BITS = 20  # of a typical client's weight, in annealing
_DRAWS = {True: 2**14, False: 2**9}  # of the rise that a move may make: compiled, and in plain Python


class Coverer:
    def __init__(self, flat: Flat, seed: int, loops: Loops) -> None:
        self._whole, self._loops, random = flat, loops, Random(seed)
        servers, clients, forcing = self._reduced()
        self.forced = np.flatnonzero(forcing >= 0)
        self.forcing = forcing[self.forced]
        server_order, client_order = by_region(flat.part(servers, clients)[0])
        self.servers, self.clients = servers[server_order], clients[client_order]
        self.part = part = flat.part(self.servers, self.clients)[0]
        self._forced_cost = int(flat.cost[self.forced].sum())

        if loops.are_compiled:
            self.round_work, work = _TUNING.round_work, _TUNING.work + _TUNING.work_an_arc * part.size
        else:
            self.round_work, work = _TUNING.interpreted_round_work, _TUNING.interpreted_work_an_arc * part.size
        self.first_rounds = 1 + work // self.round_work if part.size else 0
        self.cost, self._rounds = self._forced_cost, 0
        self._best = np.zeros(0, bool)
        if part.size:
            self._sides = self._sides_of(part)
            by_cost = np.lexsort((part.weight[part.arc_server], part.arc_client))
            self._cheapest = part.arc_server[by_cost[part.first_option[:-1]]]
            self._best = part.copies(first_flow(part, dual_ascent(part))) > 0
            self.cost += int(part.cost[self._best].sum())
            unit = max(part.weight[self._cheapest].mean(), 1e-120) / 2**_WEIGHT_BITS
            weight, cost = np.ceil(part.weight[self._cheapest] / unit).astype(int), np.maximum(part.weight / unit, 1e-9)
            self._annealed = [self._state(weight, cost, random) for _ in range(1 + (part.size >= _TUNING.soft_arcs))]
            self._weighted = self._state(np.ones(len(part.demand), int), cost, random)
        draws = _DRAWS[loops.are_compiled]
        self._rises = -np.log((np.arange(draws) + 0.5) / draws)

    def filter_by(self, paid: Array) -> None:
        """The weights that the search learns do the same job."""

    def next_round(self, done: float, threads: int) -> list[Callable[[], None]]:
        self._rounds += 1
        first = self._annealing(self._annealed[0], _TUNING.stiff, done)
        if len(self._annealed) > 1 and done >= _TUNING.soft[0][0]:
            second = self._annealing(self._annealed[1], _TUNING.soft, done)
        else:
            second = partial(self._loops.search, *self._sides, self._weighted, self.round_work // 2)
        return [first, second] if threads > 1 else [first if self._rounds % 2 else second]

    def _annealing(self, state: State, schedule: Sequence[Sequence[float]], done: float) -> Callable[[], None]:
        temperature, stiffness = (float(np.interp(done, schedule[0], values)) for values in schedule[1:])
        allowed = self._laid_out(self._rises * temperature, np.float64)
        return partial(self._loops.anneal, *self._sides, state, self.round_work, allowed, stiffness)

    def end_round(self) -> None:
        """Merging takes longer on a larger part, so it is done less often there."""
        if self._rounds % (2 + self.part.size // _TUNING.merge_arcs) == 0 or not self._loops.are_compiled:
            self._merge()

    def best_flow(self) -> Array:
        flat, is_open = self._whole, np.zeros(len(self._whole.cost), bool)
        is_open[self.forced] = True
        if self.part.size:
            self._merge()
        is_open[self.servers] = self._best
        return flat.covered_by(is_open)

    def _merge(self) -> None:
        self._best = best_of_both(self.part, self._best, np.array(self._weighted.in_best, bool))
        for state in self._annealed:
            cover = np.array(state.place) >= 0
            cover[self._cheapest[state.unserved[: state.cells[cover_moves.UNSERVED]]]] = True
            self._best = best_of_both(self.part, self._best, cover)
        self.cost = self._forced_cost + int(self.part.cost[self._best].sum())

    def _laid_out(self, values: Array, kind: type = np.int32) -> Any:
        return self._loops.laid_out(values, kind)

    def _sides_of(self, flat: Flat) -> tuple[Side, Side]:
        servers, clients = (flat.first_arc, flat.arc_client), (flat.first_option, flat.arc_server[flat.options])
        return Side(*map(self._laid_out, servers)), Side(*map(self._laid_out, clients))

    def _reduced(self) -> tuple[Array, Array, Array]:
        """The servers and clients that are left; and for each server, the client that forces it, or -1."""
        flat, laid = self._whole, self._laid_out
        degrees = np.diff(flat.first_arc), np.diff(flat.first_option)
        standings = [Standing(laid(degree), laid(np.ones_like(degree))) for degree in degrees]
        sides, cost, payer = self._sides_of(flat), laid(flat.cost, np.int64), laid(np.full(len(flat.cost), -1))
        for _ in range(_TUNING.reduction_passes):
            if not self._loops.reduce(*sides, *standings, cost, payer):
                break
        servers, clients = (np.flatnonzero(np.array(one.degree) > 0) for one in standings)
        return servers, clients, np.array(payer)

    def _state(self, weight: Array, cost: Array, random: Random) -> State:
        part, laid, is_open = self.part, self._laid_out, self._best
        servers, clients, opened = len(part.cost), len(part.demand), np.flatnonzero(is_open)
        used = is_open[part.arc_server]
        served, server = np.bincount(part.arc_client[used]), np.zeros(clients, np.int64)
        np.bitwise_xor.at(server, part.arc_client[used], part.arc_server[used])
        cells = np.zeros(8, part.cost.dtype)
        cells[cover_moves.RANDOM], cells[cover_moves.OPEN] = random.randrange(1, 2_147_483_647), len(opened)
        cells[cover_moves.COST] = cells[cover_moves.BEST] = part.cost[opened].sum()
        cells[cover_moves.STEP] = 1
        score = np.zeros(servers, weight.dtype)
        np.add.at(score, server[served == 1], weight[served == 1])
        return State(
            cells=laid(cells, np.int64),
            cost=laid(part.cost, np.int64),
            per_cost=laid(1 / cost, np.float64),
            score=laid(score, np.int64),
            since=laid(np.zeros(servers, int), np.int64),
            place=laid(np.where(is_open, np.cumsum(is_open) - 1, -1)),
            open=laid(np.resize(opened, servers)),
            in_best=laid(is_open, np.int8),
            changed=laid(np.zeros(servers, int)),
            is_changed=laid(np.zeros(servers, int), np.int8),
            weight=laid(weight, np.int64),
            served=laid(served),
            server=laid(server, np.int64),  # as wide as a loop's own indices, or numba compiles `drop` twice
            unserved_place=laid(np.zeros(clients, int)),
            unserved=laid(np.zeros(clients, int)),
        )


def best_of_both(flat: Flat, ours: Array, theirs: Array) -> Array:
    """Two covers differ in regions that share no client whom they must serve. Take the cheaper in each."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    servers, settled = len(ours), np.zeros(len(flat.demand), bool)
    settled[flat.arc_client[(ours & theirs)[flat.arc_server]]] = True
    arcs = np.flatnonzero((ours != theirs)[flat.arc_server] & ~settled[flat.arc_client])
    ends = flat.arc_server[arcs], servers + flat.arc_client[arcs]
    links = coo_array((np.ones(len(arcs), bool), ends), shape=(servers + len(settled),) * 2)
    count, region = connected_components(links, directed=False)
    saved = np.zeros(count, flat.cost.dtype)
    np.add.at(saved, region[:servers], flat.cost * (ours.astype(int) - theirs))
    return np.where(saved[region[:servers]] >= 0, theirs, ours)
