"""Public functions that need plain numbers. While a lemma runs on symbolic costs, each has a stand-in."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar, Token
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

StandIns: TypeAlias = Mapping[str, Callable[..., Any]]
"""By the name of the function that each replaces."""

_current: ContextVar[StandIns | None] = ContextVar("stand_ins", default=None)


def replaceable(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> R:
        chosen: Callable[P, R] = (_current.get() or {}).get(function.__name__, function)
        return chosen(*arguments, **keywords)

    return call


def unreplaced(function: Callable[P, R]) -> Callable[P, R]:
    """For a stand-in that calls the real one."""
    real: Callable[P, R] = vars(function)["__wrapped__"]
    return real


def stand_in(stand_ins: StandIns) -> Token[StandIns | None]:
    """For the rest of this context, besides those that stand in already."""
    others = _current.get()
    return _current.set(stand_ins if others is None else {**others, **stand_ins})


@contextmanager
def standing_in(stand_ins: StandIns) -> Iterator[None]:
    token = stand_in(stand_ins)
    try:
        yield
    finally:
        _current.reset(token)
