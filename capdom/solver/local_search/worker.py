"""The local search as a worker: ever longer coolings, of which the last takes all the time that is left."""

from collections.abc import Callable, Sequence

from capdom.solver.control.incumbent import closes_the_gap
from capdom.solver.control.worker import Report, Turn
from capdom.solver.dual_ascent import paid_shares
from capdom.solver.flat import Array, Core, Flat
from capdom.solver.local_search.compiling import Compilation, kernels_for
from capdom.solver.local_search.loops import Loops
from capdom.solver.local_search.rounding import Rounded, rounded
from capdom.solver.local_search.searcher import Searcher, searcher_on
from capdom.solver.parameters import PARAMETERS
from capdom.waiting import on_a_thread

_TUNING = PARAMETERS.local_search

_NOT_COMPILED = (
    "the local search did not run, as it is not compiled yet; that now finishes in the background, "
    "and `capdom compile` does it ahead"
)


class SearchWorker:
    def __init__(self, flat: Flat, seed: int) -> None:
        self._flat, self._seed = flat, seed
        self._is_interpreted = flat.size <= _TUNING.interpreted_arcs
        self._compilation = Compilation(kernels_for(binds=bool(flat.binds.any())))
        self._loops = Loops() if self._is_interpreted else None
        self._cooling: _Cooling | None = None

    def step(self, turn: Turn) -> Report:
        if self._cooling is not None:
            return self._cooling.step(turn)
        if self._loops is None:
            self._loops = self._compilation.here() if turn.is_fixed_work else self._compilation.in_the_background()
            if self._loops is None:
                return Report(set_up=0, committed_cores=1, note=_NOT_COMPILED)
            return Report(set_up=0.5, committed_cores=1)
        grid = rounded(self._flat, turn.incumbent.flow)
        searcher = searcher_on(grid.model, grid.start, self._seed, self._loops)
        self._cooling = _Cooling(grid, searcher, is_the_only_one=turn.is_fixed_work or self._is_interpreted)
        return Report(core=_core_of(grid, searcher), committed_cores=1)

    def finish(self, turn: Turn) -> Report:
        return Report(flow=None if self._cooling is None else self._cooling.best_flow())


def _core_of(grid: Rounded, searcher: Searcher) -> Core | None:
    """None if it would be no better to work on than the whole model."""
    exact = grid.exact
    if searcher.part.size == exact.size and len(exact.cost) < _TUNING.ordered_servers:
        return None
    model = searcher.part if grid.is_exact else exact.part(searcher.servers, searcher.clients)[0]
    return Core(model, searcher.clients, searcher.forced, searcher.forcing)


class _Cooling:
    def __init__(self, grid: Rounded, searcher: Searcher, *, is_the_only_one: bool) -> None:
        self._grid, self._searcher, self._is_the_only_one = grid, searcher, is_the_only_one
        self._length = searcher.first_rounds
        self._rounds_left: float = self._length
        self._done = 0.0
        self._is_filtered = False
        self._is_promising = True  # until a whole cooling has found nothing
        self._has_led = False  # in this cooling

    def step(self, turn: Turn) -> Report:
        searcher, incumbent = self._searcher, turn.incumbent
        if not self._length:  # the reductions have left nothing
            return Report(flow=self.best_flow(), is_done=True)
        if not self._is_filtered and (turn.are_multipliers_final or self._done >= _TUNING.filter_by):
            searcher.filter_by(paid_shares(self._grid.exact, incumbent.multipliers))
            self._is_filtered = True

        _side_by_side(searcher.next_round(self._done, turn.cores))
        searcher.end_round()
        cost = self._grid.exact_cost(searcher.cost)
        self._has_led |= cost < incumbent.flow_cost and cost <= incumbent.cost
        is_the_last = not self._is_the_only_one and (
            turn.steps_left < self._rounds_left + _TUNING.room_to_repeat * self._length
        )
        rounds = turn.steps_left if is_the_last else min(self._rounds_left, turn.steps_left)
        self._done += (1 - self._done) / max(1, rounds)
        self._rounds_left = (1 - self._done) * self._length
        if closes_the_gap(cost, incumbent.bound):
            return Report(flow=self.best_flow(), is_done=True)
        if self._rounds_left >= 0.5 or is_the_last:
            return Report(cost_in_sight=cost, committed_cores=self._cores_for(rounds / max(1e-3, 1 - self._done)))

        self._is_promising, self._has_led, self._done = self._has_led, False, 0.0
        self._length = self._rounds_left = self._length * _TUNING.cooling_growth
        return Report(
            flow=self.best_flow(), committed_cores=self._cores_for(self._length), is_done=self._is_the_only_one
        )

    def _cores_for(self, rounds: float) -> int:
        """Annealing gains about as much from each doubling of its work, until it nears the optimum."""
        work_an_arc = rounds * self._searcher.round_work / self._searcher.part.size
        if not self._is_promising:
            return 0
        is_first = self._length == self._searcher.first_rounds
        return 2 if work_an_arc < _TUNING.starved_work else int(is_first or work_an_arc < _TUNING.saturated_work)

    def best_flow(self) -> Array:
        return self._grid.exact_flow(self._searcher.best_flow())


def _side_by_side(works: Sequence[Callable[[], None]]) -> None:
    others = [on_a_thread(work) for work in works[1:]]
    works[0]()
    for future in others:
        future.result()
