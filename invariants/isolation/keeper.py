"""The keeper of one helper. It imports little, so that the helper starts soon."""

import os
import signal
import socket
import struct
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

from invariants.isolation.processes import adopt_orphans, end_descendants, kill_descendants, kill_group, readable

# The caller's orders. The keeper answers with the helper's exit code, also if that has ended by itself.
KILL, SHOW_AND_KILL = b"k", b"w"
EXIT_CODE = struct.Struct("i")

_SHOWING_SECONDS = 0.5  # that a helper gets to print where it is stuck
_HELPER = "from invariants.isolation.serving import main; main()"


def keep(control: socket.socket, descriptors: Sequence[int], start_helper: Callable[[], int]) -> NoReturn:
    """`start_helper` returns the id of a child that has inherited the `descriptors`."""
    try:
        adopt_orphans()
        helper = start_helper()
        for descriptor in descriptors:
            os.close(descriptor)
        code = _waited_for(helper, control)
        if code is None:
            kill_descendants(helper)  # first, since only Linux would hand us its orphans
        kill_group(helper)
        end_descendants()
        with suppress(OSError):  # the caller may have gone
            control.sendall(EXIT_CODE.pack(-signal.SIGKILL if code is None else code))
    finally:
        end_descendants()
        os._exit(0)


def _waited_for(helper: int, control: socket.socket) -> int | None:
    """Its exit code, or None if it is to be killed."""
    woken, waker = socket.socketpair()
    waker.setblocking(False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.set_wakeup_fd(waker.fileno())  # so `woken` can be read whenever a child has ended
    while (code := _exit_code(helper)) is None and control.fileno() not in readable([control.fileno(), woken.fileno()]):
        woken.recv(1024)
    signal.set_wakeup_fd(-1)
    if code is None and control.recv(1) == SHOW_AND_KILL:
        os.kill(helper, signal.SIGUSR1)
        deadline = time.monotonic() + _SHOWING_SECONDS
        while (code := _exit_code(helper)) is None and time.monotonic() < deadline:
            time.sleep(_SHOWING_SECONDS / 100)
    return code


def _exit_code(child: int) -> int | None:
    ended, status = os.waitpid(child, os.WNOHANG)
    return os.waitstatus_to_exitcode(status) if ended else None


def main() -> NoReturn:
    control, *descriptors = map(int, sys.argv[1:])
    os.set_inheritable(control, False)
    command = [sys.executable, "-P", "-c", _HELPER, *map(str, descriptors)]
    keep(socket.socket(fileno=control), descriptors, lambda: os.posix_spawn(sys.executable, command, os.environ))
