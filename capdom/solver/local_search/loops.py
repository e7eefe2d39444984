"""The hot loops as a value: in plain Python, compiled, or some of each."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from capdom.solver.flat import Array
from capdom.solver.local_search import cover_moves, moves


class Loops(NamedTuple):
    sweep: Callable[..., Any] = moves.sweep
    reduce: Callable[..., Any] = cover_moves.reduce
    search: Callable[..., Any] = cover_moves.search
    anneal: Callable[..., Any] = cover_moves.anneal
    are_compiled: bool = False

    def laid_out(self, values: Array, kind: type) -> Any:
        """An array for the compiled loops. For the same text in Python, a list is the quicker."""
        return np.array(values, kind) if self.are_compiled else values.tolist()
