"""Sharing the time and the two cores: the search improves the plan, and the LP and then a proof the bound."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from math import inf
from threading import Event
from typing import Any

from capdom.solver import search as searches
from capdom.solver.best import Best
from capdom.solver.effort import TINY, Effort
from capdom.solver.flat import Array
from capdom.solver.lp import better_payments
from capdom.solver.patches.pacing import Proving, is_worth_trying
from capdom.solver.payments import feasible, first_payments, worth
from capdom.waiting import in_a_child, on_a_thread

# In arcs:
_SMALL = 400  # up to here, only a long time limit is worth loading the compiler for
_LP_BESIDE_FROM = 1_500  # a smaller LP is solved before the search starts
_SOON_SEARCHED = 2_000  # after a while, the search leaves both cores to the proof
_AMPLE = 1_000  # a second; with such time, a quick search comes first, so that a proof can end the run early
_INTERPRETED_UP_TO = 200_000
_INTERPRETED_A_SECOND = 40_000  # of the time left; setting up a search in plain Python cannot be cut short

_LONG = 2.5  # seconds
_LOADING = 0.8  # seconds, for loops that are in the cache
_LP_SHARE = {False: 0.12, True: 0.35}  # of a time limit, on one core; more while the bound still climbs
_CLIMBING = 5e-4


def improve(best: Best, effort: Effort) -> None:
    flat, seconds, binds = best.flat, effort.seconds_left, bool(best.flat.binds.any())
    is_worth_compiling = flat.size > (TINY if _LONG <= seconds < inf else _SMALL) and seconds > _LOADING

    def has_ended(work: "Future[Any]") -> bool:
        while not work.done() and effort.seconds_left > 0 and not best.is_optimal:
            wait([work], 0.02)
        return work.done() and not best.is_optimal

    if best.is_optimal:
        return
    if not is_worth_compiling or not flat.fits_the_machine:
        _improve(best, effort, compiled=False)
        return
    if effort.deadline is not None and not searches.is_compiled(binds):
        with in_a_child(searches.load, binds) as compiling:
            _improve(best, effort, compiled=False, until=compiling.done)
            if not has_ended(compiling):
                if not effort.stop.is_set() and not best.is_optimal:
                    effort.on_note("the search was slow, as it is not compiled yet; one run of 30 s does that")
                return
    if has_ended(loading := on_a_thread(lambda: searches.load(binds))):
        loading.result()
        _improve(best, effort, compiled=True)


def _improve(best: Best, effort: Effort, *, compiled: bool, until: Callable[[], bool] = lambda: False) -> None:
    if effort.seconds_left < 2 * best.seconds_to_set_up:
        return
    if compiled or best.flat.size <= min(_INTERPRETED_UP_TO, _INTERPRETED_A_SECOND * effort.seconds_left):
        _Run(best, effort, compiled, until).run()
        return

    def is_over() -> bool:
        return until() or effort.seconds_left < best.seconds_to_set_up / 3

    for payments in better_payments(best.flat, best.payments, 800 if effort.deadline is None else 10**9, is_over):
        best.offer_payments(payments)


class _Run:
    """One search, with the LP and the proof beside it."""

    def __init__(self, best: Best, effort: Effort, compiled: bool, until: Callable[[], bool]) -> None:
        self._best, self._effort, self._compiled, self._until = best, effort, compiled, until
        self._search = searches.search_on(best.flat, best.flow, effort.seed, compiled=compiled)
        self._threads, self._abandoned, self._is_steered = ThreadPoolExecutor(3), Event(), False
        self._proving = Proving(best, effort, until, self._abandoned)
        self._proof: Future[None] | None = None

    def run(self) -> None:
        with self._threads:
            try:
                self._lp = self._threads.submit(self._bound_by_lp)
                if not self._effort.fills_the_time or self._search.part.size < _LP_BESIDE_FROM:
                    self._wait_for(self._lp)
                if self._effort.fills_the_time:
                    self._fill_the_time()
                else:
                    self._cool(self._search.fixed_rounds)
                    if is_worth_trying(self._best, self._effort):
                        self._proof = self._threads.submit(self._prove)
                if self._proof is not None and not self._best.is_optimal:
                    self._wait_for(self._proof)
            finally:
                self._abandoned.set()
        self._lp.result()
        if self._proof is not None:
            self._proof.result()

    def _fill_the_time(self) -> None:
        size, rounds = self._best.flat.size, self._search.fixed_rounds
        if is_worth_trying(self._best, self._effort):
            if not self._compiled or size < _AMPLE * self._seconds_to_use:
                self._cool(rounds, (0.15 if self._compiled else 0.3) * self._seconds_to_use)
            self._proof = self._threads.submit(self._prove)
            if self._compiled and size < _SOON_SEARCHED:
                self._cool(15 * rounds, 0.6 * self._seconds_to_use)
                self._proving.has_both_cores = True
            if not self._compiled or size < _SOON_SEARCHED:  # a search in plain Python would only hold the proof up
                self._wait_for(self._proof)
            seconds = 8.0  # an optimal plan should not have to wait for the end of a long limit
            while 10 * seconds < self._seconds_to_use and self._search.part.size > TINY and not self._is_over():
                self._cool(inf, seconds)
                seconds *= 4
        self._cool(4 * rounds if self._search.part.size <= TINY else inf)

    @property
    def _seconds_to_use(self) -> float:
        """The rest is for taking the best answer out of the search, and for checking and writing the proof."""
        return self._effort.seconds_left - self._best.seconds_to_set_up / 3 - 2 * self._proving.seconds_to_check

    def _is_over(self) -> bool:
        return self._until() or self._best.is_optimal

    def _wait_for(self, job: "Future[Any]") -> None:
        """In steps, so that Ctrl-C is heard."""
        while wait([job], 0.05).not_done:
            self._report()

    def _report(self) -> None:
        best = self._best
        best.cost = min(best.cost, self._search.cost)
        self._effort.on_progress(best.cost * best.flat.cost_unit, max(best.bound, self._proving.expected))

    def _bound_by_lp(self) -> Array:
        """Returns the best payments for the search's part."""
        best, search, part, effort = self._best, self._search, self._search.part, self._effort
        if not part.size:
            best.offer_payments(feasible(best.flat, search.lifted(best.payments[:0]), 1))
            return best.payments[:0]
        steps = 200_000 if effort.fills_the_time else max(800, min(20_000, 20_000_000 // part.size))
        seconds = 0 if effort.deadline is None else effort.seconds_left
        latest, is_climbing, cost = first_payments(part), True, min(best.cost, search.cost)

        def is_over() -> bool:
            leave = max(best.seconds_to_set_up, (1 - _LP_SHARE[is_climbing]) * seconds)
            is_enough = (min(cost, search.cost) - 1) * best.flat.cost_unit < best.bound
            return self._abandoned.is_set() or effort.seconds_left < leave or is_enough

        best.offer_payments(search.lifted(latest))
        for payments in better_payments(part, latest, steps, is_over):
            latest, is_climbing = payments, worth(part, payments) > worth(part, latest) * (1 + _CLIMBING)
            best.offer_payments(search.lifted(latest))
        return latest

    def _prove(self) -> None:
        self._lp.result()
        if not self._is_over():
            self._proving.run()

    def _cool(self, most: float, seconds: float = inf) -> None:
        """From hot to cold, in `most` rounds or in so many seconds."""
        search, rounds, started = self._search, 0, time.monotonic()
        self._report()
        while rounds < most and not self._is_over():
            spent = time.monotonic() - started
            if (left := min(seconds - spent, self._seconds_to_use)) <= 0:
                break
            if self._lp.done() and not self._is_steered:
                search.steer_by(self._lp.result())
                self._is_steered = True
            is_alone = self._is_steered and (self._proof is None or self._proof.done())
            done = max(rounds / most, spent / (spent + left))
            ours, *others = search.next_round(done, self._effort.threads() if is_alone else 1)
            running = [self._threads.submit(work) for work in others]
            ours()
            for future in running:
                future.result()
            search.end_round()
            self._report()
            rounds += 1
        self._best.offer_flow(search.best_flow())
