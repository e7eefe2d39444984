"""The claim catalogue: checks on one run, Z3 proofs and saved witnesses.

The names in `__all__` are public; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from invariants.judging import check
    from invariants.outcome import Outcome, Verdict

__all__ = ["Outcome", "Verdict", "check"]


def __getattr__(name: str) -> object:
    if name in __all__:  # on first use, so that `capdom --help` loads no solver
        return getattr(import_module("invariants.judging"), name)
    raise AttributeError(f"module 'invariants' has no attribute {name!r}")
