"""Running someone else's program or function: in a process group of its own, with a time-out and capped output."""

import io
import os
import selectors
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, NoReturn

MOST_OUTPUT = 8 * 2**20
"""Bytes of standard output. Of a longer standard error, the middle is dropped."""

LONGEST_WAIT = 2e6
"""Seconds, about 23 days. The system's timers overflow beyond it."""

_GAP = b"\n[capdom has dropped the middle of this standard error]\n"
_starting = threading.Lock()
_groups: set[int] = set()
_folders: set[str] = set()
_listeners: list[Callable[[int], None]] = []


class Ending(NamedTuple):
    code: int | None  # None after a time-out or too much output
    output: bytes
    errors: bytes
    was_told_to_stop: bool = False  # by SIGTERM

    @property
    def flooded(self) -> bool:
        return len(self.output) > MOST_OUTPUT


def run_program(
    arguments: Sequence[str], seconds: float, given: Path | None = None, term_after: float | None = None
) -> Ending:
    """No shell is involved. `given` is its standard input. With `term_after`, the `seconds` start at SIGTERM."""
    with _starting, open(given or os.devnull, "rb") as source:
        pipe = subprocess.PIPE
        process = subprocess.Popen(arguments, stdin=source, stdout=pipe, stderr=pipe, start_new_session=True)
        _groups.add(process.pid)
    with process:
        assert process.stdout is not None
        assert process.stderr is not None
        return _watch(process.pid, process.stdout.fileno(), process.stderr.fileno(), process.poll, seconds, term_after)


def run_function(function: Callable[[], bytes], seconds: float) -> Ending:
    """In a forked child, so that a closure works and a hang or a crash in C can be survived."""
    (output, output_end), (errors, errors_end) = os.pipe(), os.pipe()
    child = os.fork()
    if child == 0:
        code = 1
        try:
            os.setsid()
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(int(min(seconds, LONGEST_WAIT)) + 5)  # in case the parent is killed
            os.dup2(errors_end, 2)
            with open(os.devnull, "w") as nowhere, open(output_end, "wb") as result:
                sys.stdout, sys.stderr = nowhere, io.TextIOWrapper(io.FileIO(2, "w"), "utf-8", write_through=True)
                result.write(function())
            code = 0
        except BaseException:
            os.write(2, traceback.format_exc().encode(errors="replace"))
        finally:
            os._exit(code)
    os.close(output_end)
    os.close(errors_end)

    def poll() -> int | None:
        ended, status = os.waitpid(child, os.WNOHANG)
        return os.waitstatus_to_exitcode(status) if ended else None

    try:
        return _watch(child, output, errors, poll, seconds)
    finally:
        os.close(output)
        os.close(errors)
        with suppress(ChildProcessError):
            if poll() is None:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _watch(
    group: int,
    output: int,
    errors: int,
    poll: Callable[[], int | None],
    seconds: float,
    term_after: float | None = None,
) -> Ending:
    """Read until the leader has ended and the pipes are empty. Whatever it leaves running is then ended too."""
    deadline = time.monotonic() + (seconds if term_after is None else term_after)
    received = {output: bytearray(), errors: bytearray()}
    code, was_told = None, False
    try:
        _report(group)
        with selectors.DefaultSelector() as selector:
            for descriptor in received:
                selector.register(descriptor, selectors.EVENT_READ)
            while len(received[output]) <= MOST_OUTPUT:
                if (left := deadline - time.monotonic()) <= 0:
                    if term_after is None or was_told:
                        break
                    kill_group(group, signal.SIGTERM)
                    deadline, was_told = time.monotonic() + seconds, True
                    continue
                code = poll() if code is None else code
                # SIGTERM ends a wrapping script at once, while the solver inside it has yet to print.
                is_over = code is not None and not (was_told and output in selector.get_map())
                ready = selector.select(0 if is_over else min(0.05 if selector.get_map() else 0.001, left))
                if is_over and not ready:
                    return Ending(code, bytes(received[output]), bytes(received[errors]), was_told)
                for key, _ in ready:
                    if chunk := os.read(key.fd, 2**16):
                        received[key.fd] += chunk
                    else:
                        selector.unregister(key.fd)
                if len(received[errors]) > MOST_OUTPUT + len(_GAP):
                    received[errors][MOST_OUTPUT // 2 : -MOST_OUTPUT // 2] = _GAP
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


def report_groups_to(listener: Callable[[int], None]) -> None:
    """`listener` hears of each process group that starts, and 0 when it has ended."""
    _listeners.append(listener)


def _report(group: int) -> None:
    for listener in _listeners:
        listener(group)


def end_everything() -> NoReturn:
    """End any program that is running, and then this process."""
    with _starting:
        for group in list(_groups):
            kill_group(group)
        for folder in list(_folders):
            shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def kill_group(group: int, how: int = signal.SIGKILL) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, how)


def exit_text(code: int) -> str:
    return f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
