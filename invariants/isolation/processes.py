"""What is needed wherever someone else's code runs: capped output, and an end to all that it started."""

import ctypes
import os
import selectors
import signal
import sys
import time
from collections.abc import Iterable
from contextlib import suppress

from capdom.errors import InputError

MOST_OUTPUT = 8 * 2**20
"""Bytes that are kept of one stream."""

LONGEST_WAIT = 2e6
"""Seconds, about 23 days. The system's timers overflow beyond it."""

READ_SIZE = 2**16  # bytes, which is what a pipe holds

_GAP = b"\n[capdom has dropped the middle of this standard error]\n"
_DYING_SECONDS = 0.001  # between SIGKILL and the next look
_PR_SET_CHILD_SUBREAPER = 36  # from linux/prctl.h


def require_posix() -> None:
    if sys.platform == "win32" or not hasattr(signal, "SIGKILL"):
        raise InputError("this runs other processes in a way that needs Linux or macOS; on Windows, use WSL")


def readable(descriptors: Iterable[int], seconds: float | None = None) -> list[int]:
    """By `poll` where that works, as multiprocessing waits, since `select` refuses descriptors from 1024 on."""
    with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
        for descriptor in descriptors:
            selector.register(descriptor, selectors.EVENT_READ)
        return [key.fd for key, _ in selector.select(seconds)]


def hash_seed() -> int:
    """The `PYTHONHASHSEED` that a user's code gets, so that its sets of strings have one order in every run."""
    chosen = os.environ.get("PYTHONHASHSEED", "")
    return int(chosen) if chosen.isdecimal() else 0


def drop_the_middle(errors: bytearray) -> None:
    """Of an endless standard error, both ends are kept."""
    if len(errors) > MOST_OUTPUT + len(_GAP):
        errors[MOST_OUTPUT // 2 : -MOST_OUTPUT // 2] = _GAP


def adopt_orphans() -> None:
    """On Linux, a descendant whose parent ends becomes our child. So it is found even if it has called `setsid`."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0)


def end_descendants() -> None:
    """Only for capdom's own processes, in which every child is one that is meant."""
    with suppress(ChildProcessError):  # which says that none is left
        while True:
            has_reaped_one = os.waitpid(-1, os.WNOHANG)[0] != 0
            if not has_reaped_one:
                if not kill_descendants(os.getpid()):
                    return
                time.sleep(_DYING_SECONDS)


def kill_descendants(ancestor: int) -> int:
    """How many were signalled. One that runs as another user cannot be."""
    import psutil

    count = 0
    for process in psutil.Process(ancestor).children(recursive=True):
        with suppress(psutil.Error):
            if process.status() != psutil.STATUS_ZOMBIE or process.ppid() == ancestor:
                process.kill()
                count += 1
    return count


def kill_group(group: int, how: int | None = None) -> None:
    """With SIGKILL, unless told otherwise."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, how or signal.SIGKILL)


def exit_text(code: int) -> str:
    return f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
