"""Waiting for native code in a way that Ctrl-C can end. Python handles signals only between its own steps."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from capdom.waiting import on_a_thread

T = TypeVar("T")


@contextmanager
def in_a_child(function: Callable[..., T], *arguments: Any) -> Iterator["Future[T | None]"]:
    """For code that holds Python's lock. The result is None if the child fails. On leaving, the child is ended."""
    pipe, request = subprocess.PIPE, pickle.dumps((function, arguments))
    child = subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=pipe, stdout=pipe, start_new_session=True)

    def converse() -> Any:
        with suppress(OSError, pickle.UnpicklingError, EOFError):
            return pickle.loads(child.communicate(request)[0])

    future = on_a_thread(converse)
    try:
        yield future
    finally:
        child.kill()
        wait([future])


if __name__ == "__main__":
    with os.fdopen(os.dup(1), "wb") as answer, suppress(BrokenPipeError, EOFError, MemoryError):
        os.dup2(2, 1)  # whatever a solver prints must not reach the pipe
        called, given = pickle.load(sys.stdin.buffer)
        answer.write(pickle.dumps(called(*given)))
