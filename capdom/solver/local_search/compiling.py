"""Getting the hot loops compiled. That takes some seconds, once for each machine and version.

A run with a time limit leaves it to processes that outlive the run, so that even short runs get it finished.
"""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from capdom.errors import InputError
from capdom.instance import Instance
from capdom.solver.dual_ascent import dual_ascent
from capdom.solver.flat import flatten
from capdom.solver.greedy import first_flow
from capdom.solver.local_search.loops import Loops
from capdom.solver.local_search.searcher import searcher_on
from capdom.waiting import on_a_thread

_FOR_CAPACITIES = (("sweep",),)
_FOR_COVERS = (("reduce",), ("anneal", "search"))
"""Each group has a process of its own. Loops that call the same functions are quicker to compile together."""

_POLL_SECONDS = 0.02
_RING = 5  # vertices; no reduction applies to it


def kernels_for(*, binds: bool) -> Sequence[Sequence[str]]:
    return _FOR_CAPACITIES if binds else _FOR_COVERS


class Compilation:
    def __init__(self, groups: Sequence[Sequence[str]]) -> None:
        self._groups = groups
        self._names = [name for group in groups for name in group]
        self._children: list[subprocess.Popen[bytes]] | None = None

    def here(self) -> Loops:
        """From the cache, or else compiled in this process."""
        return _loaded(self._names)

    def in_the_background(self) -> Loops | None:
        """None, after a short wait, for as long as other processes are at it."""
        from capdom.solver.local_search import kernels

        pending = set(filter(_is_being_compiled, self._names))
        if self._children is None and pending <= {"search"}:  # a cover can begin with annealing alone
            with suppress(kernels.NotCachedError), kernels.from_the_cache_only():
                loops = _loaded([name for name in self._names if name not in pending])
                return loops._replace(search=_search_once_compiled) if pending else loops
            self._children = []
            with suppress(OSError):
                self._children += map(_detached, self._groups if cache_folder() else ())
        if self._children is None or any(child.poll() is None for child in self._children):
            time.sleep(_POLL_SECONDS)
            return None
        return self.here()


def compile_all() -> Path:
    """Returns the cache's folder."""
    if (folder := cache_folder()) is None:
        raise InputError("no folder can hold the compiled search; set NUMBA_CACHE_DIR to one that can be written")
    groups = (*_FOR_CAPACITIES, *_FOR_COVERS)
    for child in list(map(_detached, groups)):
        child.wait()
    from capdom.solver.local_search import kernels

    try:
        with kernels.from_the_cache_only():
            for names in groups:
                _loaded(names)
    except kernels.NotCachedError:
        raise InputError(f"{folder}: the compiled search could not be stored there; set NUMBA_CACHE_DIR") from None
    return folder


def cache_folder() -> Path | None:
    from capdom.solver.local_search.kernels import KERNELS

    return KERNELS["sweep"].cache_folder


def _loaded(names: Sequence[str]) -> Loops:
    """numba compiles a loop, or fetches it from its cache, when it is first called. So each is run on a ring."""
    from capdom.solver.local_search.kernels import KERNELS

    loops = Loops(**{name: KERNELS[name] for name in names}, are_compiled=True)
    ring = tuple(tuple(sorted({(v - 1) % _RING, (v + 1) % _RING})) for v in range(_RING))
    ones = (1,) * _RING
    idle: dict[str, Any] = {name: lambda *_: 0 for name in KERNELS if name not in names}
    flat = flatten(Instance(tuple(range(_RING)), ones, (2 if "sweep" in names else None,) * _RING, ones, ring))
    for work in searcher_on(flat, first_flow(flat, dual_ascent(flat)), 0, loops._replace(**idle)).next_round(0, 2):
        work()
    return loops


def _search_once_compiled(*arguments: Any) -> None:
    from capdom.solver.local_search.kernels import KERNELS

    if not _is_being_compiled("search"):
        KERNELS["search"](*arguments)


def _detached(names: Sequence[str]) -> "subprocess.Popen[bytes]":
    nothing = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", __name__, *names]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    child = subprocess.Popen(
        command, stdin=nothing, stdout=nothing, stderr=nothing, env=environment, start_new_session=True
    )
    on_a_thread(child.wait)  # or it would stay a zombie while this process lives
    return child


@contextmanager
def _lock_on(name: str, *, waits: bool) -> Iterator[None]:
    """If another process has the loop's lock, this waits, or else raises BlockingIOError."""
    if sys.platform == "win32" or (folder := cache_folder()) is None:
        yield
        return
    import fcntl

    with (folder / f"{name}.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX if waits else fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield


def _is_being_compiled(name: str) -> bool:
    try:
        with _lock_on(name, waits=False):
            return False
    except OSError as error:
        return isinstance(error, BlockingIOError)


def _compile_in_turn(names: Sequence[str]) -> None:
    """Each loop is locked from the start until it is in the cache."""
    gc.disable()  # the compiler makes many objects, and this process is short
    locks = {name: ExitStack() for name in names}
    for name, lock in locks.items():
        lock.enter_context(_lock_on(name, waits=True))
    for name, lock in locks.items():
        with lock:
            _loaded([name])


if __name__ == "__main__":
    _compile_in_turn(sys.argv[1:])
