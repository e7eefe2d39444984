"""HiGHS on the whole of a small instance. Its plans are used; its bound cannot be checked, so it only steers.

HiGHS cannot stop and resume. So it runs on a thread of its own, and waits in a callback while this worker has no turn.
"""

from concurrent.futures import Future, wait
from math import isfinite
from threading import Event
from typing import TYPE_CHECKING, Any

from capdom.solver.control.worker import Report, Turn
from capdom.solver.flat import Array, Flat
from capdom.waiting import on_a_thread

if TYPE_CHECKING:
    from capdom.program.highs import MipAnswer

_STEP_SECONDS = 0.05


class BranchAndCutWorker:
    def __init__(self, flat: Flat) -> None:
        self._flat = flat
        self._known_cost = 0  # of the best plan that HiGHS has
        self._solving: Future[MipAnswer] | None = None
        self._has_a_turn, self._is_finishing = Event(), False
        # What the two threads pass to each other. Each is replaced whole, by one of them.
        self._for_highs: Array | None = None
        self._given: Array | None = None
        self._from_highs: Array | None = None
        self._dual_bound = 0.0

    def step(self, turn: Turn) -> Report:
        if self._solving is None:
            self._solving = self._begun(turn)
        elif turn.incumbent.flow_cost < self._known_cost:
            self._for_highs, self._known_cost = (
                self._mip.as_values(self._flat, turn.incumbent.flow),
                turn.incumbent.flow_cost,
            )
        self._has_a_turn.set()
        wait([self._solving], _STEP_SECONDS)
        self._has_a_turn.clear()
        if self._solving.done():
            return self.finish(turn)
        own_bound = self._mip.in_cost_units(self._dual_bound) if self._dual_bound > 0 else None
        return Report(flow=self._better_flow(self._from_highs), own_bound=own_bound)

    def finish(self, turn: Turn) -> Report:
        if self._solving is None:
            return Report()
        self._is_finishing = True
        self._has_a_turn.set()
        answer = self._solving.result()
        flow = self._better_flow(answer.values)
        # Its optimum may be one that fits only within its tolerance.
        is_unbeatable = answer.is_optimal and self._known_cost - 1 < self._mip.in_cost_units(answer.objective)
        return Report(flow=flow, is_unbeatable=is_unbeatable, is_done=True)

    def _begun(self, turn: Turn) -> "Future[MipAnswer]":
        from capdom.solver.mip import Mip

        self._mip, self._known_cost = Mip(self._flat, turn.incumbent.flow), turn.incumbent.flow_cost
        self._tried: Array | None = None
        highs = self._mip.highs
        highs.cbMipImprovingSolution.subscribe(self._on_a_solution)
        highs.cbMipUserSolution.subscribe(self._on_a_request)
        highs.cbMipInterrupt.subscribe(self._on_progress)

        def is_cancelled() -> bool:
            while not (self._has_a_turn.wait(_STEP_SECONDS) or turn.cancelled.is_set()):
                pass
            return self._is_finishing or turn.cancelled.is_set()

        return on_a_thread(lambda: self._mip.solve(turn.call_seconds, is_cancelled))

    def _better_flow(self, values: Array | None) -> Array | None:
        if values is self._tried:
            return None
        self._tried, flow = values, self._mip.exact_flow(values, cheaper_than=self._known_cost)
        if flow is not None:
            self._known_cost = self._flat.cost_of(flow)
        return flow

    # On HiGHS's thread:

    def _on_a_solution(self, event: Any) -> None:
        self._from_highs = event.data_out.mip_solution.copy()

    def _on_a_request(self, event: Any) -> None:
        if (values := self._for_highs) is not None and values is not self._given:
            self._given = values
            event.data_in.setSolution(values)

    def _on_progress(self, event: Any) -> None:
        if isfinite(bound := event.data_out.mip_dual_bound):
            self._dual_bound = bound
