"""The time that a helper has left. Its caller watches it, and it stops for work that is not the user's code itself."""

import builtins
import mmap
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from types import ModuleType
from typing import Any

LONGEST_PAUSE = 100.0
"""Seconds. The oracles' own budgets end sooner."""

_SHORTEST_PAUSE = 0.1  # seconds of each pause that still count, so that an endless loop round an oracle times out
_BOARD_BYTES = 16  # two floats


class Board:
    """A file that a helper and its caller share, so that neither has to wake the other. It outlives the helper."""

    def __init__(self, descriptor: int) -> None:
        if not os.fstat(descriptor).st_size:
            os.ftruncate(descriptor, _BOARD_BYTES)
        self._numbers = memoryview(mmap.mmap(descriptor, _BOARD_BYTES)).cast("d")

    @property
    def deadline(self) -> float:
        """On the clock of `time.monotonic`."""
        return self._numbers[0]

    @deadline.setter
    def deadline(self, moment: float) -> None:
        self._numbers[0] = moment

    @property
    def note(self) -> int:
        """How far the helper has last said that it has got."""
        return int(self._numbers[1])

    @note.setter
    def note(self, value: int) -> None:
        self._numbers[1] = value


class Clock:
    """A helper's side. Any of its threads may pause it, and pauses that overlap count as one."""

    def __init__(self, board: Board) -> None:
        self.board, self.process = board, os.getpid()
        self._lock, self.allowed = threading.RLock(), 0.0
        self._pauses, self._paused_at, self._deadline = 0, 0.0, 0.0

    def allow(self, seconds: float) -> None:
        with self._lock:
            self._paused_at, self.allowed = time.monotonic(), seconds
            self._set(self._paused_at + seconds)

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._paused_at = time.monotonic()
                self._set(self._deadline)

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if self._pauses == 0:
                self._set(self._deadline + max(0, time.monotonic() - self._paused_at - _SHORTEST_PAUSE))

    def _set(self, deadline: float) -> None:
        self._deadline = deadline
        self.board.deadline = deadline + (LONGEST_PAUSE if self._pauses else 0)


_clock: Clock | None = None


def start(board: Board) -> None:
    """Called once, by a helper."""
    global _clock
    _clock = Clock(board)


def of_this_helper() -> Clock:
    assert _clock is not None, "only a helper has a clock"
    return _clock


def renew() -> None:
    """The time-out is for one run of the user's code, of which a lemma with choices has many."""
    if _clock is not None and _clock.process == os.getpid():
        _clock.allow(_clock.allowed)


def _pause() -> None:
    if _clock is not None and _clock.process == os.getpid():  # a fork of the helper must leave its clock alone
        _clock.pause()


def _resume() -> None:
    if _clock is not None and _clock.process == os.getpid():
        _clock.resume()


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Outside a helper, it does nothing."""
    _pause()
    try:
        yield
    finally:
        _resume()


def exempt_loading() -> None:
    """A new helper must import and compile what the caller may have had ready. That would pass for a hang each time."""
    usual_import = builtins.__import__

    def timeless_import(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
        if not name or name in sys.modules:
            return usual_import(name, *arguments, **keywords)
        with off_the_clock():
            module = usual_import(name, *arguments, **keywords)
        _exempt_numba_if_loaded()
        return module

    builtins.__import__ = timeless_import
    _exempt_numba_if_loaded()


def _exempt_numba_if_loaded() -> None:
    if hasattr(sys.modules.get("numba.core.event"), "register"):
        _exempt_numba()


@cache
def _exempt_numba() -> None:
    events = sys.modules["numba.core.event"]

    class Compiling(events.Listener):  # type: ignore[name-defined,misc]
        def on_start(self, _event: object) -> None:
            _pause()

        def on_end(self, _event: object) -> None:
            _resume()

    events.register("numba:compiler_lock", Compiling())
