"""How much of `auto`'s effort goes into a proof. HiGHS is loaded only once some does."""

import time
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from threading import Event
from typing import TYPE_CHECKING

import numpy as np

from capdom.errors import InternalError
from capdom.instance import Quantity
from capdom.program.building import program_of
from capdom.program.flow import best_assignment
from capdom.proof_checker import ProofError, proved_bound
from capdom.solver.best import Best
from capdom.solver.effort import TINY, Effort
from capdom.solver.lp import approximations
from capdom.solver.patches.partition import count_links

if TYPE_CHECKING:
    from capdom.solver.patches.prover import Prover

_MOST_LINKS = 2_000_000
_LINKS_A_SECOND = {True: 100_000, False: 15_000}  # of a time limit; patches gain most on a sparse, capacitated graph
_AS_IF_SECONDS = 20  # without a time limit
_SPARSE = 4.5  # servers of a client
_MOST_PAYMENTS = 400_000  # in the leaves, beyond five for each arc; a larger proof would be slow to hand over
_SECONDS_A_PAYMENT = 1.2e-5  # to make it exact, check it twice and write it
_TRIAL, _LEFT_TO_THE_SEARCH = 0.05, 0.1  # shares of the time


def is_worth_trying(best: Best, effort: Effort) -> bool:
    flat = best.flat
    if not effort.proves or best.is_optimal or not flat.fits_the_machine or flat.size > _MOST_LINKS:
        return False
    is_promising = flat.size < _SPARSE * len(flat.demand) and bool(flat.binds.any())
    seconds = effort.seconds_left if effort.fills_the_time else _AS_IF_SECONDS
    return count_links(flat) <= min(_MOST_LINKS, _LINKS_A_SECOND[is_promising] * seconds)


class Proving:
    def __init__(self, best: Best, effort: Effort, until: Callable[[], bool], abandoned: Event) -> None:
        self._best, self._effort, self._until, self._abandoned = best, effort, until, abandoned
        self._prover: Prover | None = None
        self._seconds, self._times, self._values = effort.seconds_left, [0.0], [0.0]
        self._flat = best.flat
        self.has_both_cores, self.seconds_to_check = False, 0.0

    @property
    def expected(self) -> Quantity:
        """A little less than what is about to be proved."""
        value = 0 if (prover := self._prover) is None else prover.value * (1 - 1e-6)
        return Fraction(value) * self._flat.dearest * self._flat.cost_unit

    def run(self) -> None:
        from capdom.solver.patches.prover import Prover

        best, self._seconds = self._best, self._effort.seconds_left
        # A site that is forbidden by a huge cost must not push all others below the LP's tolerance.
        typical = max(1, best.cost // int(best.flat.copies(best.flow).sum()))
        self._flat = flat = replace(best.flat, cost=np.minimum(best.flat.cost, best.cost), dearest=typical)
        payments = best.payments * (best.flat.dearest / typical)
        copies = np.zeros(len(flat.cost))
        for _, found in approximations(flat, payments, max(200, min(600, 3_000_000 // flat.size)), self.is_over):
            copies = np.nan_to_num(found, posinf=0)
        if self.is_over():
            return
        prover = Prover(flat, payments, copies, self)
        self._times, self._values, self._prover, due = [time.monotonic()], [prover.value], prover, 0.0
        for _ in prover.rounds():
            if self._effort.fills_the_time and (started := time.monotonic()) >= due and not self.is_over():
                self._assemble(prover)
                due = time.monotonic() + 8 * (time.monotonic() - started)
        if not self._abandoned.is_set():
            self._finish(prover)
        self._prover = None

    def _assemble(self, prover: "Prover") -> None:
        """Where the patches nearly agree, their own answers can make a better plan than the search has."""
        from capdom.solver.patches.master import assembled

        best, flat = self._best, self._flat
        copies = assembled(flat, prover.trees, best.flow, min(1, _TRIAL * self._seconds, self.seconds_left()))
        if copies is None or flat.cost @ copies >= best.cost:
            return
        program = program_of(best.instance)
        assignment = best_assignment(program, dict(zip(flat.server_vertex.tolist(), copies.tolist(), strict=True)))
        if sum(assignment.values()) == sum(program.demand.values()):
            best.offer_plan(program.plan(assignment))

    def _finish(self, prover: "Prover") -> None:
        from capdom.solver.patches.writing import written

        best = self._best
        proof, started = written(self._flat, best.instance.nodes, prover), time.monotonic()
        try:
            bound = proved_bound(best.instance, {}, proof)
        except ProofError as error:
            raise InternalError(f"the proof failed its own check: {error}") from None
        if bound > best.bound and proof.patches:
            best.proof, self.seconds_to_check = replace(proof, bound=bound), time.monotonic() - started

    def enough(self) -> float:
        return (self._best.cost - 1 + 1e-3) * (1 + 1e-7) / self._flat.dearest

    def threads(self) -> int:
        return self._effort.threads() if self.has_both_cores else 1

    def seconds_for_an_lp(self) -> float:
        return self.seconds_left() if self._effort.deadline is None else min(2, self.seconds_left())

    def seconds_left(self) -> float:
        if self._effort.deadline is None:
            return self._effort.seconds_left
        size = self._best.flat.size + (self._prover.size if self._prover else 0)
        return self._effort.seconds_left - max(_LEFT_TO_THE_SEARCH * self._seconds, _SECONDS_A_PAYMENT * size)

    def is_over(self) -> bool:
        prover, arcs = self._prover, self._best.flat.size
        if self._until() or self._abandoned.is_set() or self.seconds_left() <= 0:
            return True
        if prover is None:
            return False
        if prover.size > _MOST_PAYMENTS + 5 * arcs:
            return True
        if not self._effort.fills_the_time:
            return prover.experience.work > min(1_000 * arcs, 1_000_000) + 15 * arcs
        if arcs <= TINY:
            return prover.experience.work > 20_000 * arcs
        return self._lags_behind_the_search(prover.value)

    def _lags_behind_the_search(self, value: float) -> bool:
        """Whether its core would close more of the gap in the search, to judge by the latter part of its run."""
        now = time.monotonic()
        if value > self._values[-1]:
            self._values.append(value)
            self._times.append(now)
        spent = now - self._times[0]
        if spent < max(0.3, _TRIAL * self._seconds):
            return False
        gained = value - self._values[max(0, bisect_left(self._times, now - 0.7 * spent) - 1)]
        # On triangulations, the search ends about this far above what it finds with 300 arcs a second.
        shortfall = 7e-5 * (self._best.flat.size / self._seconds) ** 0.5 - 1.2e-3
        return bool(gained / (0.7 * spent) < value * shortfall / (4 * self._seconds))
