"""Where instances come from, and what is done with a failure.

Public: the names in `__all__`, and the module `fuzz.strategies`. The other submodules are internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fuzz.api import Counts, SolverFailure, Worst, check_solver, find_worst

__all__ = ["Counts", "SolverFailure", "Worst", "check_solver", "find_worst"]


def __getattr__(name: str) -> object:
    if name in __all__:  # on first use, so that `capdom --help` loads no solver
        from fuzz import api

        return getattr(api, name)
    raise AttributeError(f"module 'fuzz' has no attribute {name!r}")
