"""The search works on machine integers, whatever the input's digits. The exact plan is rebuilt from its copies."""

from dataclasses import dataclass, replace

import numpy as np

from capdom.program.max_flow import totals
from capdom.solver.fitting import completed
from capdom.solver.flat import Array, Flat, Limits
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.local_search


@dataclass(frozen=True)
class Rounded:
    exact: Flat
    model: Flat  # with the same servers, clients and arcs
    start: Array  # a flow in it
    cost_shift: int  # bits that were dropped
    has_exact_loads: bool

    @property
    def is_exact(self) -> bool:
        return self.model is self.exact

    def exact_cost(self, cost: int) -> int:
        """Or a hair more."""
        return cost if not self.cost_shift else (cost + len(self.model.cost)) << self.cost_shift

    def exact_flow(self, flow: Array) -> Array:
        if self.has_exact_loads:
            return flow.astype(self.exact.demand.dtype)
        if self.exact.inseparable:
            return self.exact.to_the_best(flow)
        if not self.exact.binds.any():
            return self.exact.covered_by(self.model.copies(flow) > 0)
        return completed(self.exact, None, self.model.copies(flow))


def rounded(exact: Flat, flow: Array) -> Rounded:
    """`flow` is a plan. A server that costs more than all of it is never bought, so its digits do not count."""
    model, start, cost_shift, has_exact_loads = exact, flow, 0, True
    if exact.cost.dtype == object and not exact.binds.any():  # the annealer's loops see costs only as floats
        total = exact.cost_of(flow)
        cost_shift = max(0, total.bit_length() - _TUNING.cost_bits)
        cost = (np.minimum(exact.cost, 2 * total + 1) >> cost_shift).astype(np.int64)
        model = replace(model, cost=cost, float_unit=max(1, int(cost.max())))
    if exact.demand.dtype == object:
        model, start, has_exact_loads = _with_rounded_loads(model, flow)
    return Rounded(exact, model, start, cost_shift, has_exact_loads)


def _with_rounded_loads(flat: Flat, flow: Array) -> tuple[Flat, Array, bool]:
    """Demands go up and capacities down, so that what fits here fits in truth. But what fitted alone still does."""
    shift = max(0, int(flat.nearby.max()).bit_length() - _TUNING.load_bits)
    if not flat.binds.any():
        ones = np.ones(len(flat.demand), np.int64)
        return replace(flat, demand=ones, capacity=np.diff(flat.first_arc)), np.sign(flow).astype(np.int64), False

    start = (-(-flow >> shift)).astype(np.int64)
    demand = totals(flat.arc_client, start, len(flat.demand))
    wanted = demand[flat.arc_client]
    fits_alone = flat.demand[flat.arc_client] <= flat.capacity[flat.arc_server]
    largest = np.maximum.reduceat(np.where(fits_alone.astype(bool), wanted, 1), flat.first_arc[:-1])
    capacity = np.maximum((flat.capacity >> shift).astype(np.int64), largest if shift else 1)
    capacity = np.where(flat.binds, capacity, flat.by_server(wanted))

    enough, limits = -(-flat.by_server(wanted) // capacity), flat.limits
    if limits is not None:
        least, most = (np.minimum(counts, enough).astype(np.int64) for counts in (limits.least, limits.most))
        limits = Limits(least, most, limits.is_capped)
    return replace(flat, demand=demand, capacity=capacity, limits=limits), start, not shift
