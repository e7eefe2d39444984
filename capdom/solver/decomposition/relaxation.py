"""One block's LP. A shared client may be left unserved at its multiplier, and any other at a very high one."""

from typing import Any, NamedTuple

import numpy as np

from capdom.program.highs import model, solved
from capdom.solver.first_order_lp import constraints
from capdom.solver.flat import Array, Flat


class Answer(NamedTuple):
    value: float
    multipliers: Array  # of each client
    copies: Array
    served: Array  # the share of each client
    basis: Any = None


class Relaxation:
    def __init__(self, part: Flat) -> None:
        rows, columns, entries, (height, width) = constraints(part)
        clients, self._servers = np.arange(len(part.demand)), np.arange(len(part.cost), dtype=np.int32)
        self._unserved = (width + clients).astype(np.int32)
        self._highs = model(
            np.concatenate([rows, clients]),
            np.concatenate([columns, self._unserved]),
            np.concatenate([entries, np.ones(len(clients))]),
            np.concatenate([part.weight, np.zeros(width + len(clients) - len(part.cost))]),
            (np.arange(height) < len(clients)).astype(float),
            np.full(height, np.inf),
        )

    def charge(self, penalties: Array) -> None:
        self._highs.changeColsCost(len(penalties), self._unserved, penalties)

    def solve(self, least: Array, most: Array, basis: Any) -> Answer | None:
        highs, clients = self._highs, len(self._unserved)
        highs.changeColsBounds(len(least), self._servers, least, most)
        if basis is not None:
            highs.setBasis(basis)
        if not solved(highs):
            highs.clearSolver()
            return None
        found = highs.getSolution()
        values = found.col_value
        copies, unserved = np.array(values[: len(least)]), np.array(values[-clients:])
        return Answer(
            highs.getObjectiveValue(), np.array(found.row_dual[:clients]), copies, 1 - unserved, highs.getBasis()
        )
