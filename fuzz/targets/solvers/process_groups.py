"""Running someone else's program: in a process group of its own, with a time-out and capped output."""

import os
import selectors
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import NamedTuple, NoReturn

from invariants.isolation.processes import (
    MOST_OUTPUT,
    READ_SIZE,
    adopt_orphans,
    drop_the_middle,
    end_descendants,
    kill_group,
    require_posix,
)

_starting = threading.Lock()
_groups: set[int] = set()
_folders: set[str] = set()
_listeners: list[Callable[[int], None]] = []


class Ending(NamedTuple):
    code: int | None  # None after a time-out or too much output
    output: bytes
    errors: bytes
    was_told_to_stop: bool = False  # by SIGTERM
    was_cut_off: bool = False  # before its time was up, because ours was

    @property
    def flooded(self) -> bool:
        return len(self.output) > MOST_OUTPUT


def run_program(
    arguments: Sequence[str],
    seconds: float,
    given: Path | None = None,
    term_after: float | None = None,
    cut_off: float = inf,
) -> Ending:
    """No shell is involved. `given` is its standard input. With `term_after`, the `seconds` start at SIGTERM.

    It is ended at `cut_off`, on the clock of `time.monotonic`, even if its time is not up.
    """
    require_posix()
    with _starting, open(given or os.devnull, "rb") as source:
        pipe = subprocess.PIPE
        process = subprocess.Popen(arguments, stdin=source, stdout=pipe, stderr=pipe, start_new_session=True)
        _groups.add(process.pid)
    with process:
        ending = _watch(process, seconds, term_after, cut_off)
    if _listeners:  # this is a worker, so every child is the program's
        end_descendants()
    return ending


def _watch(process: "subprocess.Popen[bytes]", seconds: float, term_after: float | None, cut_off: float) -> Ending:
    """Read until the leader has ended and the pipes are empty. Whatever it leaves running is then ended too."""
    assert process.stdout is not None
    assert process.stderr is not None
    group, output, errors = process.pid, process.stdout.fileno(), process.stderr.fileno()
    deadline = time.monotonic() + (seconds if term_after is None else term_after)
    received = {output: bytearray(), errors: bytearray()}
    code, was_told = None, False
    try:
        _report(group)
        with selectors.DefaultSelector() as selector:
            for descriptor in received:
                selector.register(descriptor, selectors.EVENT_READ)
            while len(received[output]) <= MOST_OUTPUT:
                if time.monotonic() > cut_off:
                    return Ending(None, b"", b"", was_cut_off=True)
                if (left := deadline - time.monotonic()) <= 0:
                    if term_after is None or was_told:
                        break
                    kill_group(group, signal.SIGTERM)
                    deadline, was_told = time.monotonic() + seconds, True
                    continue
                code = process.poll()
                # SIGTERM ends a wrapping script at once, while the solver inside it has yet to print.
                is_over = code is not None and not (was_told and output in selector.get_map())
                ready = selector.select(0 if is_over else min(0.05 if selector.get_map() else 0.001, left))
                if is_over and not ready:
                    return Ending(code, bytes(received[output]), bytes(received[errors]), was_told)
                for key, _ in ready:
                    if chunk := os.read(key.fd, READ_SIZE):
                        received[key.fd] += chunk
                    else:
                        selector.unregister(key.fd)
                drop_the_middle(received[errors])
        return Ending(code if was_told else None, bytes(received[output]), bytes(received[errors]), was_told)
    finally:
        kill_group(group)
        _groups.discard(group)
        _report(0)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with _starting:
        _folders.add(folder := tempfile.mkdtemp(prefix="capdom-"))
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.discard(folder)


def supervise(listener: Callable[[int], None]) -> None:
    """For a worker. `listener` hears of each process group that starts, and 0 when it has ended.

    From now on, a program's children are ended with it even if they have left its group.
    """
    adopt_orphans()
    _listeners.append(listener)


def _report(group: int) -> None:
    for listener in _listeners:
        listener(group)


def end_everything() -> NoReturn:
    """End any program that is running, and then this process."""
    with _starting:
        for group in list(_groups):
            kill_group(group)
        end_descendants()
        for folder in list(_folders):
            shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)
