"""The decomposition as a worker."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from capdom.checking_limits import require_checkable
from capdom.errors import InputError, InternalError
from capdom.instance import Instance
from capdom.proof_checker import ProofError, proved_bound
from capdom.solution import Solution
from capdom.solver.control.worker import Report, Turn
from capdom.solver.decomposition.partition import Partition, count_links
from capdom.solver.first_order_lp import approximations
from capdom.solver.fitting import routed
from capdom.solver.flat import Array, Flat
from capdom.solver.parameters import PARAMETERS

if TYPE_CHECKING:
    from capdom.solver.decomposition.blocks import Decomposition

_TUNING = PARAMETERS.decomposition

# The shares of the set-up that are done after the LP, and after the partition.
_AFTER_THE_LP, _AFTER_THE_PARTITION = 0.25, 0.7

_FLOAT_ERROR = 1e-7  # relative; what making the proof exact may lose
_BEYOND_A_UNIT = 1e-3  # of cost, by which the bound must pass the next lower cost
_LARGEST = 10**100  # of a factor that becomes a float


class DecompositionWorker:
    def __init__(self, instance: Instance, flat: Flat) -> None:
        self._instance, self._flat = instance, flat
        self._steps = self._run()
        self._blocks: Decomposition | None = None
        self._is_finishing = False

    def step(self, turn: Turn) -> Report:
        self._turn = turn
        return next(self._steps, None) or replace(self.finish(turn), is_done=True)

    def finish(self, turn: Turn) -> Report:
        if (blocks := self._blocks) is None:
            return Report()
        from capdom.solver.decomposition.writing import written

        self._turn, self._is_finishing = turn, True
        for _ in self._steps:  # each loop now ends at once, and keeps what it has gained
            pass
        if turn.incumbent.is_optimal:
            return Report()
        proof = written(blocks.flat, self._instance.nodes, blocks)
        if not proof.patches:
            return Report()
        try:
            require_checkable(self._instance, Solution(copies={}, proof=proof))
            proof = replace(proof, bound=proved_bound(self._instance, {}, proof))
        except InputError:  # `verify` would refuse it
            return Report()
        except ProofError as error:
            raise InternalError(f"the proof failed its own check: {error}") from None
        return Report(proof=proof, proof_size=self._flat.size + blocks.size)

    def _run(self) -> Iterator[Report]:
        flat = self._flat
        is_sparse = flat.size < _TUNING.sparse_servers * len(flat.demand) and bool(flat.binds.any())
        most_links = _TUNING.sparse_fixed_links if is_sparse else _TUNING.fixed_links
        if self._turn.is_fixed_work and count_links(flat) > most_links:
            return
        for share in self._set_up():
            yield Report(set_up=share, is_promising=is_sparse)
        blocks, assembled_at = self._blocks, 0
        assert blocks is not None
        for has_ended_a_round in blocks.steps():
            flow = None
            is_due = has_ended_a_round and blocks.work >= _TUNING.assembly_growth * assembled_at
            if is_due and not (self._turn.is_fixed_work or self._is_finishing or self._flat.inseparable):
                flow, assembled_at = self._assembled(blocks), blocks.work
            in_sight = Fraction(blocks.value_in_sight * (1 - 10 * _FLOAT_ERROR)) * blocks.flat.float_unit
            yield Report(flow=flow, bound_in_sight=in_sight, proof_size=self._flat.size + blocks.size)

    def _set_up(self) -> Iterator[float]:
        """Yields the share that is done."""
        # A site that is forbidden by a huge cost must not push all others below the LP's tolerance.
        whole, best = self._flat, self._turn.incumbent
        typical = max(1, best.flow_cost // int(whole.copies(best.flow).sum()))
        flat = replace(whole, cost=np.minimum(whole.cost, best.flow_cost), float_unit=typical)
        multipliers = best.multipliers * float(Fraction(min(whole.float_unit, typical * _LARGEST), typical))

        copies = np.zeros(len(flat.cost))
        steps = max(_TUNING.least_lp_steps, min(_TUNING.most_lp_steps, _TUNING.lp_work // flat.size))
        for step, iterate in enumerate(approximations(flat, multipliers, steps)):
            copies = copies if iterate is None else np.nan_to_num(iterate.copies, posinf=0)
            yield _AFTER_THE_LP * step / steps
        partition = Partition(flat, multipliers, copies)
        for share in partition.steps():
            yield _AFTER_THE_LP + (_AFTER_THE_PARTITION - _AFTER_THE_LP) * share

        from capdom.solver.decomposition.blocks import Decomposition

        blocks, groups = Decomposition(flat, multipliers, self), partition.blocks()
        for number, servers in enumerate(groups):
            blocks.add(servers)
            yield _AFTER_THE_PARTITION + (1 - _AFTER_THE_PARTITION) * number / len(groups)
        self._blocks = blocks

    def _assembled(self, blocks: "Decomposition") -> Array | None:
        """Where the blocks nearly agree, their own columns can make a better plan than the search has."""
        from capdom.solver.decomposition.master import assembled

        turn = self._turn
        seconds = min(turn.call_seconds, _TUNING.library_seconds) / 2
        copies = assembled(blocks.flat, blocks.trees, turn.incumbent.flow, seconds, turn.cancelled.is_set)
        if copies is None or self._flat.cost @ copies >= turn.incumbent.cost:
            return None
        return routed(self._flat, copies)

    # What the decomposition asks of its owner:

    def enough(self) -> float:
        assert self._blocks is not None
        next_lower = Fraction(self._turn.incumbent.cost - 1) + Fraction(_BEYOND_A_UNIT)
        return float(next_lower / self._blocks.flat.float_unit) * (1 + _FLOAT_ERROR)

    def seconds_for_an_lp(self) -> float:
        turn = self._turn
        return turn.call_seconds if turn.is_fixed_work else min(_TUNING.library_seconds, turn.call_seconds)

    def is_over(self) -> bool:
        blocks, arcs = self._blocks, self._flat.size
        assert blocks is not None
        if self._is_finishing or blocks.size > _TUNING.most_prices + _TUNING.most_prices_an_arc * arcs:
            return True
        if self._turn.is_fixed_work:
            work = min(_TUNING.small_fixed_work_an_arc * arcs, _TUNING.fixed_work) + _TUNING.fixed_work_an_arc * arcs
            return blocks.work > work
        return arcs <= PARAMETERS.start.tiny_arcs and blocks.work > _TUNING.tiny_work_an_arc * arcs
