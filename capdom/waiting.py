"""Work on a thread of its own, and how to stop it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


def on_a_thread(work: Callable[[], T]) -> "Future[T]":
    """For code that releases Python's lock. The thread does not keep the process alive."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


@dataclass(frozen=True)
class Limit:
    """When a search must give up. With no deadline, it does a fixed amount of work."""

    deadline: float | None = None  # on the clock of `time.monotonic`
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or (self.deadline is not None and time.monotonic() >= self.deadline)


def stoppable(work: Callable[[], T], halt: Callable[[], object], stop: threading.Event | None = None) -> T:
    """Run `work` to its end. After Ctrl-C, or once `stop` is set, `halt` is called until it has ended."""
    future = on_a_thread(work)
    try:
        while not (stop and stop.is_set()) and wait([future], timeout=0.05).not_done:
            pass
    finally:
        while not future.done():
            halt()
            wait([future], timeout=0.05)
    return future.result()
