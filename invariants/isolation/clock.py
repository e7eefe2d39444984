"""A helper's line to its caller, which keeps the time. The clock stops for work that is not the user's code itself."""

import builtins
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from functools import cache
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any


class Message(Enum):
    """From a helper to its caller, each with a value."""

    ANSWER = auto()
    ERROR = auto()  # an exception for the caller to raise
    PAUSE = auto()
    RESUME = auto()


class Line:
    """Any of the helper's threads may use it. Of pauses that overlap, the caller hears only of their union."""

    def __init__(self, connection: Connection) -> None:
        self.process = os.getpid()
        self._connection = connection
        self._lock = threading.RLock()
        self._pauses = 0

    def send(self, message: Message, value: object = None) -> None:
        with self._lock:
            self._connection.send((message, value))

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self.send(Message.PAUSE)

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if self._pauses == 0:
                self.send(Message.RESUME)


_line: Line | None = None


def connect(connection: Connection) -> Line:
    """Called once, by a helper."""
    global _line
    _line = Line(connection)
    return _line


def _pause() -> None:
    if _line is not None and _line.process == os.getpid():  # a fork of the helper must keep off its line
        _line.pause()


def _resume() -> None:
    if _line is not None and _line.process == os.getpid():
        _line.resume()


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
