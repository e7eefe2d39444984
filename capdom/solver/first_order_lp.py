"""The relaxation of program (1), by a first-order method that can be stopped at any step. It only proposes prices.

The method is PDHG with Halpern's anchor and restarts. A library's solver would hold Python's lock, and give nothing
until it ends. A server whose capacity never binds needs no flow variables.
"""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from capdom.solver.control.worker import Report, Turn
from capdom.solver.dual_ascent import dual_ascent, feasible, worth
from capdom.solver.flat import Array, Core, Flat
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.first_order
_RANGE = 1e9  # of the entries, on either side of 1; clipping only worsens the proposal


class Iterate(NamedTuple):
    multipliers: Array  # feasible
    copies: Array  # nearly so


class LpWorker:
    """It moves to the core as soon as there is one, since that is smaller and has the same LP."""

    def __init__(self, flat: Flat) -> None:
        self._flat = flat
        self._core: Core | None = None
        self._iterates: Iterator[Iterate | None] | None = None

    def step(self, turn: Turn) -> Report:
        if self._iterates is None or turn.incumbent.core is not self._core:
            return self._begin(turn)
        try:
            iterate = next(self._iterates)
        except StopIteration:
            return Report(is_done=True)
        self._steps += 1
        multipliers = None if iterate is None else self._lifted(iterate.multipliers)
        return Report(multipliers=multipliers, set_up=min(1, self._steps / _TUNING.set_up_steps), is_promising=True)

    def finish(self, turn: Turn) -> Report:
        return Report()

    def _begin(self, turn: Turn) -> Report:
        self._core, model, start = turn.incumbent.core, self._flat, turn.incumbent.multipliers
        if self._core is not None:
            model, start = self._core.model, start[self._core.clients]
            if not model.size:
                return Report(multipliers=self._lifted(start), is_done=True)
            start = max(feasible(model, start), dual_ascent(model), key=lambda one: worth(model, one))
        fixed = max(_TUNING.least_fixed_steps, min(_TUNING.most_fixed_steps, _TUNING.fixed_work // model.size))
        self._iterates = approximations(model, start, fixed if turn.is_fixed_work else inf)
        self._steps = 0
        return Report(multipliers=self._lifted(start), set_up=0)

    def _lifted(self, multipliers: Array) -> Array:
        """The reductions compared rounded costs, so the result is made feasible once more."""
        return (
            multipliers if self._core is None else feasible(self._flat, self._core.lifted(self._flat, multipliers), 1)
        )


def approximations(flat: Flat, start: Array, steps: float) -> Iterator[Iterate | None]:
    """Yields after each step: an iterate at each restart, and otherwise None. It ends early once the LP is solved."""
    if not start.sum():
        return
    best = worth(flat, start)
    kind = np.float32 if flat.size >= _TUNING.single_precision_arcs else np.float64
    matrix, row_scale, column_scale = _equilibrated(_matrix(flat))
    matrix = matrix.astype(kind)
    across = matrix.T.tocsr()
    clients, unit = len(start), start.mean()
    cost, need, y = (np.zeros(count, kind) for count in (matrix.shape[1], *[matrix.shape[0]] * 2))
    cost[: len(flat.cost)] = np.minimum(flat.weight / unit, _RANGE) * column_scale[: len(flat.cost)]
    need[:clients], y[:clients] = row_scale[:clients], start / unit / row_scale[:clients]
    x, balance, done = np.zeros_like(cost), float(np.linalg.norm(y) / np.linalg.norm(need)), 0
    least, most = np.zeros_like(cost), np.full_like(cost, np.inf)
    least[: len(flat.cost)], most[: len(flat.cost)] = np.minimum(flat.ranges / column_scale[: len(flat.cost)], 1e30)

    while done < steps:
        first_x, first_y = x, y
        for step in range(max(_TUNING.least_restart_steps, int(done * _TUNING.restart_share))):
            next_x = x - (cost - across @ y) / balance
            next_x = np.maximum(next_x, 0) if flat.limits is None else np.minimum(np.maximum(next_x, least), most)
            far_x = 2 * next_x - x
            next_y = np.maximum(y + (need - matrix @ far_x) * balance, 0)
            pull = 1 / (step + 2)
            x, y = (1 - pull) * far_x + pull * first_x, (1 - pull) * (2 * next_y - y) + pull * first_y
            done += 1
            if done >= steps:
                break
            yield None
        x, y = next_x, next_y
        moved_x, moved_y = float(np.linalg.norm(x - first_x)), float(np.linalg.norm(y - first_y))
        if 0 < moved_x < np.inf and 0 < moved_y < np.inf:
            balance = (balance * moved_y / moved_x) ** 0.5
        multipliers = feasible(flat, np.nan_to_num(y[:clients] * row_scale[:clients], posinf=0) * unit)
        best = max(best, worth(flat, multipliers))
        yield Iterate(multipliers, x[: len(flat.cost)] * column_scale[: len(flat.cost)])
        upper = float(cost @ x + y @ np.maximum(need - matrix @ x, 0)) * unit
        if abs(upper - best) <= _TUNING.tolerance * (1 if kind is np.float64 else 100) * best:
            return


def _matrix(flat: Flat) -> Any:
    from scipy.sparse import csr_array

    rows, columns, entries, shape = constraints(flat)
    return csr_array((entries, (rows, columns)), shape=shape)


def constraints(flat: Flat) -> tuple[Array, Array, Array, tuple[int, int]]:
    """Each entry's row, column and value, and the shape. The copies x come first, and then flows as shares s of d(v).

    The rows: sum_u s >= 1;  x(u) >= sum_v s d(v) / c(u);  x(u) >= s.
    """
    clients, servers = len(flat.demand), len(flat.cost)
    binding, arcs = np.flatnonzero(flat.binds), np.flatnonzero(flat.binds[flat.arc_server])
    column = flat.arc_server.copy()
    column[arcs] = share = servers + np.arange(len(arcs))
    server = flat.arc_server[arcs]
    usage = np.clip(flat.usage(flat.arc_client[arcs], server), 1 / _RANGE, _RANGE)
    second = clients + np.cumsum(flat.binds) - 1
    small = np.flatnonzero(usage < 1)  # for the others, the third row is implied
    third = clients + len(binding) + np.arange(len(small))
    blocks = [
        (flat.arc_client, column, np.ones(flat.size)),
        (second[binding], binding, np.ones(len(binding))),
        (second[server], share, -usage),
        (third, server[small], np.ones(len(small))),
        (third, share[small], -np.ones(len(small))),
    ]
    rows, columns, entries = (
        np.concatenate(parts, dtype=kind, casting="same_kind")
        for parts, kind in zip(zip(*blocks, strict=True), (np.int32, np.int32, np.float64), strict=True)
    )
    return rows, columns, entries, (clients + len(binding) + len(small), servers + len(arcs))


def _equilibrated(matrix: Any) -> tuple[Any, Array, Array]:
    """Scaled by the roots of its rows' and columns' sums, after which its norm is at most 1."""
    rows, columns = np.ones(matrix.shape[0]), np.ones(matrix.shape[1])
    sizes = abs(matrix)
    for _ in range(1 if sizes.data.max() < 100 else 10):
        rows, columns = rows / np.sqrt(rows * (sizes @ columns)), columns / np.sqrt(columns * (sizes.T @ rows))
    matrix.data *= np.repeat(rows, np.diff(matrix.indptr)) * columns[matrix.indices]
    return matrix, rows, columns
