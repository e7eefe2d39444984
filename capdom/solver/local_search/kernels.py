"""The hot loops, compiled by numba on first use and cached on disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from inspect import isfunction
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import event
from numba.extending import register_jitable

from capdom.solver.local_search import cover_moves, moves

# The loops allocate nothing, so reference counting (_nrt) is switched off; it would take most of the time.
for _module in moves, cover_moves:
    for _function in vars(_module).values():
        if isfunction(_function) and _function.__module__ == _module.__name__:
            register_jitable(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)(_function)


def _dispatcher(function: Callable[..., Any], *, cache: bool) -> Any:
    options: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return njit(cache=cache, **options)(function)


class NotCachedError(Exception):
    """The kernel would have to be compiled."""


class Kernel:
    """A cache that is damaged, or cannot be written, is done without."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        try:
            self._compiled = _dispatcher(function, cache=True)
        except (RuntimeError, OSError):  # no folder can hold the cache
            self._compiled = _dispatcher(function, cache=False)

    def __call__(self, *arguments: Any) -> Any:
        if not self._compiled.signatures:
            try:
                return self._compiled(*arguments)
            except NotCachedError:
                raise
            except Exception:
                with suppress(Exception):
                    self._compiled._cache.flush()  # so that the next run can make a new one
                self._compiled = _dispatcher(self._function, cache=False)
        return self._compiled(*arguments)

    @property
    def cache_folder(self) -> Path | None:
        folder = self._compiled.stats.cache_path
        return Path(folder) if folder else None


class _Refusal(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.current_thread()

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            raise NotCachedError

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def from_the_cache_only() -> Iterator[None]:
    """Only numba can tell whether its cache fits this processor and this version, and only by trying."""
    with event.install_listener("numba:compile", _Refusal()):
        yield


KERNELS = {
    function.__name__: Kernel(function)
    for function in (moves.sweep, cover_moves.reduce, cover_moves.search, cover_moves.anneal)
}
