"""Whatever reaches outside a call of the lemma makes it undecided, since one run would then say nothing of the next.

Python's audit events show a process, a thread, a file, a socket and foreign code. Any event that is not known to be
harmless counts. The clock and fresh entropy raise none, so a profiler shows each call into the modules that give them.
"""

import datetime
import random
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from types import FrameType
from typing import Any

from capdom.stand_ins import StandIns
from invariants.choices.walk import CURRENT

_HARMLESS_EVENTS = (
    *("sys._getframe", "sys.setprofile", "sys.unraisablehook", "builtins.id", "object.", "array.", "gc."),
    *("compile", "exec", "import", "code.", "function.", "marshal.", "pickle."),
)
_OF_THE_SYSTEM = frozenset(("posix", "time", "_thread", "_socket", "select", "resource", "_uuid"))
_HARMLESS_CALLS = ("fspath", "get_ident", "_path_normpath")
_READS_THE_CLOCK = ("now", "utcnow", "today")
_DATES = (datetime.date, datetime.datetime)
_SEEDING = random.Random.seed.__code__
# Loading a module, showing a warning, and capdom's oracles. What they read or start changes no answer.
_EXCUSED = ("importlib._bootstrap", "_frozen_importlib", "linecache", "warnings", "_py_warnings", "capdom.stand_ins")

_is_sealed = False


def sealed(function: Callable[[Any], Any], seconds: float, *, is_profiled: bool) -> Callable[[Any], Any]:
    """It must be called within `keeping_time`. A traced run need not be profiled, since a plain one takes its path."""

    def call(graph: Any) -> Any:
        global _is_sealed
        try:
            _is_sealed = True
            signal.setitimer(signal.ITIMER_REAL, seconds, seconds)  # code that swallows the alarm gets it again
            sys.setprofile(_on_call if is_profiled else None)
            return function(graph)
        finally:
            sys.setprofile(None)
            _is_sealed = False
            signal.setitimer(signal.ITIMER_REAL, 0)

    _listen()
    return call


def unprofiled(stand_ins: StandIns) -> StandIns:
    """They are excused anyway, and the profiler would double their time."""

    def call(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        profiler = sys.getprofile()
        sys.setprofile(None)
        try:
            return function(*arguments, **keywords)
        finally:
            sys.setprofile(profiler)

    return {name: partial(call, function) for name, function in stand_ins.items()}


@contextmanager
def keeping_time(seconds: float) -> Iterator[None]:
    """This runs in a helper's main thread."""

    def on_alarm(_number: int, frame: FrameType | None) -> None:
        if _is_sealed and (walk := CURRENT.get()) is not None:
            walk.escape(f"one call gave no answer within the time-out of {seconds:g} s", frame)

    before = signal.signal(signal.SIGALRM, on_alarm)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@cache
def _listen() -> None:
    sys.addaudithook(_on_event)  # which cannot be removed


def _on_event(event: str, _arguments: object) -> None:
    if _is_sealed and not event.startswith(_HARMLESS_EVENTS):
        _break(event, sys._getframe(1))


def _on_call(frame: FrameType, event: str, called: Any) -> None:
    if event == "c_call":
        if called.__module__ is None:  # a method
            is_unseeded = frame.f_code is _SEEDING and frame.f_locals["a"] is None
            if is_unseeded or (called.__name__ in _READS_THE_CLOCK and called.__self__ in _DATES):
                _break("a generator with no seed" if is_unseeded else called.__qualname__, frame)
        elif called.__module__ in _OF_THE_SYSTEM and called.__name__ not in _HARMLESS_CALLS:
            _break(f"{called.__module__}.{called.__name__}", frame)


def _break(what: str, frame: FrameType) -> None:
    walk, outer = CURRENT.get(), frame
    if walk is None or frame.f_globals.get("__name__", "").startswith(("invariants.", "oracles.")):
        return
    while outer.f_back is not None and outer.f_globals.get("__name__") != "invariants.lemmas.calling":
        if outer.f_globals.get("__name__", "").startswith(_EXCUSED):
            return
        outer = outer.f_back
    walk.escape(f"it reaches outside the call, by {what}, so one run says nothing of the next", frame)
