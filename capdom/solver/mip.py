"""A model as a mixed-integer program for HiGHS. Its answers are floats, so each plan is routed again exactly."""

from collections.abc import Callable
from fractions import Fraction
from math import inf

import numpy as np

from capdom.program import highs
from capdom.solver.first_order_lp import constraints
from capdom.solver.fitting import routed
from capdom.solver.flat import Array, Flat, ratio

_DEAREST = 1e9  # typical costs; HiGHS takes a far larger one for infinite


class Mip:
    def __init__(self, flat: Flat, flow: Array) -> None:
        """`flow` is a plan to start from."""
        self._flat, self._start = flat, self.as_values(flat, flow)
        self._typical = max(1, flat.cost_of(flow) // max(1, int(flat.copies(flow).sum())))
        rows, columns, entries, (height, width) = constraints(flat)
        weights = np.minimum(ratio(flat.cost, self._typical), _DEAREST)
        needs = (np.arange(height) < len(flat.demand)).astype(float)
        objective = np.concatenate([weights, np.zeros(width - len(weights))])
        self.highs = highs.model(rows, columns, entries, objective, needs, np.full(height, np.inf))

        enough = -(-flat.nearby // flat.capacity)
        self._least: Array = enough * 0 if flat.limits is None else flat.limits.least
        self._most: Array = enough if flat.limits is None else flat.limits.most
        self._servers = np.arange(len(weights), dtype=np.int32)
        self.highs.changeColsBounds(len(weights), self._servers, ratio(self._least, 1), ratio(self._most, 1))
        self._whole = np.arange(width, dtype=np.int32) if flat.inseparable else self._servers
        shares = self._whole[len(weights) :]
        self.highs.changeColsBounds(len(shares), shares, np.zeros(len(shares)), np.ones(len(shares)))

    @staticmethod
    def as_values(flat: Flat, flow: Array) -> Array:
        shares = ratio(flow, flat.demand[flat.arc_client])[flat.binds[flat.arc_server]]
        return np.concatenate([ratio(flat.copies(flow), 1), shares])

    def in_cost_units(self, objective: float) -> Fraction:
        return Fraction(objective) * self._typical

    def solve(self, seconds: float, is_cancelled: Callable[[], bool], nodes: float = inf) -> highs.MipAnswer:
        one_unit = float(Fraction(1, self._typical))
        return highs.solve_mip(
            self.highs, self._whole, seconds, is_cancelled, start=self._start, nodes=nodes, least_gain=one_unit
        )

    def exact_flow(self, values: Array | None, cheaper_than: int) -> Array | None:
        """For the copies in `values`. None if they cost too much, or serve everyone only within HiGHS's tolerance."""
        if values is None or not np.isfinite(values).all():
            return None
        copies = np.clip(np.array(list(map(round, values[self._servers])), object), self._least, self._most)
        flat = self._flat
        if flat.cost @ copies >= cheaper_than:
            return None
        if not flat.inseparable:
            return routed(flat, copies)
        merit = values[flat.arc_server]  # a server that no capacity binds has no shares, and takes anyone
        merit[flat.binds[flat.arc_server]] = values[len(self._servers) :]
        flow = flat.to_the_best(merit)
        return flow if flat.is_a_plan(flow) and flat.cost_of(flow) < cheaper_than else None
