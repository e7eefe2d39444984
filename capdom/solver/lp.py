"""The relaxation of program (1), by a first-order method that can be stopped at any step. It only proposes prices.

The method is PDHG with Halpern's anchor and restarts. A library's solver would hold Python's lock, and give nothing
until it ends. A server whose capacity never binds needs no flow variables.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from capdom.solver.flat import Array, Flat, ratio
from capdom.solver.payments import feasible, worth

_TOLERANCE = 1e-7
_RANGE = 1e9  # of the entries, on either side of 1; clipping only worsens the proposal
_SINGLE_FROM = 20_000  # arcs; single precision halves the time of a step, and is good to about 1e-5


def better_payments(flat: Flat, start: Array, steps: int, is_over: Callable[[], bool]) -> Iterator[Array]:
    """Feasible payments, each worth more than the last and than `start`."""
    best = worth(flat, start)
    for payments, _ in approximations(flat, start, steps, is_over):
        if (value := worth(flat, payments)) > best:
            best = value
            yield payments


def approximations(flat: Flat, start: Array, steps: int, is_over: Callable[[], bool]) -> Iterator[tuple[Array, Array]]:
    """Feasible payments, and copies that are nearly so."""
    if not start.sum():
        return
    best = worth(flat, start)
    kind = np.float32 if flat.size >= _SINGLE_FROM else np.float64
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

    while done < steps and not is_over():
        first_x, first_y = x, y
        for step in range(max(20, done // 3)):
            next_x = x - (cost - across @ y) / balance
            next_x = np.maximum(next_x, 0) if flat.limits is None else np.minimum(np.maximum(next_x, least), most)
            far_x = 2 * next_x - x
            next_y = np.maximum(y + (need - matrix @ far_x) * balance, 0)
            pull = 1 / (step + 2)
            x, y = (1 - pull) * far_x + pull * first_x, (1 - pull) * (2 * next_y - y) + pull * first_y
            done += 1
            if done >= steps or is_over():
                break
        x, y = next_x, next_y
        moved_x, moved_y = float(np.linalg.norm(x - first_x)), float(np.linalg.norm(y - first_y))
        if 0 < moved_x < np.inf and 0 < moved_y < np.inf:
            balance = (balance * moved_y / moved_x) ** 0.5
        payments = feasible(flat, np.nan_to_num(y[:clients] * row_scale[:clients], posinf=0) * unit)
        best = max(best, worth(flat, payments))
        yield payments, x[: len(flat.cost)] * column_scale[: len(flat.cost)]
        upper = float(cost @ x + y @ np.maximum(need - matrix @ x, 0)) * unit
        if abs(upper - best) <= (_TOLERANCE if kind is np.float64 else 100 * _TOLERANCE) * best:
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
    usage = np.clip(ratio(flat.demand[flat.arc_client[arcs]], flat.capacity[server]), 1 / _RANGE, _RANGE)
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
