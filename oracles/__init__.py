"""Exact answers: CP-SAT, the LP relaxation and brute force. No oracle that judges a claim imports an algorithm.

The names in `__all__` are public; the submodules are internal.
"""

from typing import TYPE_CHECKING

from capdom.lazy import lazy_names

if TYPE_CHECKING:
    from oracles import problems
    from oracles.api import exact
    from oracles.consultation import UndecidedError
    from oracles.every_optimum import any_lp_optimum, lp_optima, optima
    from oracles.linear.linear_program import LpSolution, lp
    from oracles.programs.program import IntegerProgram, ProgramSolution

__all__ = [
    "IntegerProgram",
    "LpSolution",
    "ProgramSolution",
    "UndecidedError",
    "any_lp_optimum",
    "exact",
    "lp",
    "lp_optima",
    "optima",
    "problems",
]

__getattr__ = lazy_names(
    __name__,
    __all__,
    homes=("consultation", "programs.program", "api", "linear.linear_program", "every_optimum"),
    submodules=["problems"],
)
