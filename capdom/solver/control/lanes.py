"""The threads on which slices run. Each worker keeps one, since HiGHS ties its state to a thread."""

import sys
import threading
import time
from collections.abc import Callable, Hashable
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

T = TypeVar("T")

# A compiled loop needs Python's lock back every few milliseconds. By default it would wait 5 ms for it each time.
_SWITCH_SECONDS = 0.0003


class Lanes(Generic[T]):
    """Tests put another in its place, with a clock of its own."""

    def __init__(self) -> None:
        self._inboxes: dict[Hashable, SimpleQueue[Callable[[], T] | None]] = {}
        self._results: SimpleQueue[T | BaseException] = SimpleQueue()

        self._usual_switch_seconds = sys.getswitchinterval()

    def now(self) -> float:
        return time.monotonic()

    def start(self, lane: Hashable, work: Callable[[], T]) -> None:
        if lane not in self._inboxes:
            sys.setswitchinterval(_SWITCH_SECONDS)
            self._inboxes[lane] = SimpleQueue()
            # A daemon, so that work that is left behind, such as loading the compiler, does not hold up the exit.
            threading.Thread(target=self._serve, args=(self._inboxes[lane],), daemon=True).start()
        self._inboxes[lane].put(work)

    def wait(self, seconds: float) -> T | None:
        """The next result, if one comes in that time. An exception of the work is raised here."""
        try:
            result = self._results.get(timeout=max(0.0, seconds))
        except Empty:
            return None
        if isinstance(result, BaseException):
            raise result
        return result

    def close(self) -> None:
        if self._usual_switch_seconds > 2 * _SWITCH_SECONDS:  # or another run has set it, and will put it back
            sys.setswitchinterval(self._usual_switch_seconds)
        for inbox in self._inboxes.values():
            inbox.put(None)

    def _serve(self, inbox: "SimpleQueue[Callable[[], T] | None]") -> None:
        while (work := inbox.get()) is not None:
            try:
                self._results.put(work())
            except BaseException as error:
                self._results.put(error)
