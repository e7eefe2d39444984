"""Exact answers: CP-SAT, the LP relaxation and brute force. No oracle imports an algorithm that it judges.

`exact` is public; the submodules are internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from oracles.api import exact

__all__ = ["exact"]


def __getattr__(name: str) -> object:
    if name in __all__:  # on first use, so that `capdom --help` loads no solver
        from oracles import api

        return getattr(api, name)
    raise AttributeError(f"module 'oracles' has no attribute {name!r}")
