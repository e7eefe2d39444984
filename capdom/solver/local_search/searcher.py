"""What the two searches have in common."""

from collections.abc import Callable
from typing import Protocol

from capdom.solver.flat import Array, Flat
from capdom.solver.local_search.annealing import Annealer
from capdom.solver.local_search.covering import Coverer
from capdom.solver.local_search.loops import Loops


class Searcher(Protocol):
    cost: int  # of its best plan
    round_work: int  # of each thread, in one round
    first_rounds: int  # a near-linear amount of work
    part: Flat  # the model as it is searched: reduced, and numbered by region
    servers: Array  # those of `part`, in the whole model
    clients: Array
    forced: Array  # servers that some optimum buys
    forcing: Array  # for each, a client that has no other

    def filter_by(self, paid: Array) -> None:
        """`paid` is the share of each server's cost that the multipliers pay."""

    def next_round(self, done: float, threads: int) -> list[Callable[[], None]]:
        """Some hundredths of a second of work for each thread. `done` runs from 0 to 1 in a cooling."""

    def end_round(self) -> None: ...

    def best_flow(self) -> Array: ...


def searcher_on(flat: Flat, flow: Array, seed: int, loops: Loops) -> Searcher:
    """`flat` must be in machine integers."""
    return Annealer(flat, flow, seed, loops) if flat.binds.any() else Coverer(flat, seed, loops)
