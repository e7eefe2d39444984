"""The caller's side: send a request to the helper that has loaded some user's code, and wait no longer than told."""

import os
import pickle
import socket
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from typing import Any, Generic, TypeVar

from invariants.isolation import keeper, serving
from invariants.isolation.clock import Board
from invariants.isolation.keeper import EXIT_CODE, KILL, SHOW_AND_KILL
from invariants.isolation.processes import READ_SIZE, drop_the_middle, hash_seed, readable, require_posix
from invariants.isolation.serving import Callee

T = TypeVar("T")

LOADING_SECONDS = 120.0
"""For the imports of a user's code, which are not timed as part of a call."""

FORK_WARNING = (
    " (it could not be pickled, so it ran in a fork of this process, where a thread pool that was started earlier, "
    "such as HiGHS's or OpenMP's, hangs)"
)

_LOOK_SECONDS = 0.05  # between two looks at the deadline, which the helper moves
_KEEPER = "from invariants.isolation.keeper import main; main()"

_inherited: "weakref.WeakValueDictionary[int, Inherited]" = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Reply(Generic[T]):
    answer: T | None  # None if the helper ended, or was ended
    exit_code: int | None  # if it ended by itself
    output: bytes  # all that it wrote meanwhile
    note: int = 0  # the last that it put on the board, if it gave no answer

    @property
    def timed_out(self) -> bool:
        return self.answer is None and self.exit_code is None


@dataclass(frozen=True, eq=False)
class Inherited:
    """A callee that cannot be pickled. Its helper is a fork of this process."""

    value: object

    def __post_init__(self) -> None:
        _inherited[id(self)] = self

    def load(self) -> object:
        return self.value

    def __reduce__(self) -> tuple[Callable[[int], "Inherited"], tuple[int]]:
        """A request or an answer may name it, since both sides of the fork have it at the same address."""
        return _inherited_at, (id(self),)


def _inherited_at(address: int) -> Inherited:
    return _inherited[address]


class _Helpers(threading.local):
    """Each thread has its own."""

    working: "_Helper | None" = None
    spare: "_Helper | None" = None  # it has loaded nothing of the user's
    started = 0


_ours = _Helpers()


def call(callee: Callee, function: Callable[..., T], *arguments: object, seconds: float) -> Reply[T]:
    """`function(callee.load(), *arguments)`, which may not return None. An exception from either is raised here."""
    try:
        helper = _ours.working
        if helper is None or helper.callee != callee or not helper.is_usable:
            release()
            helper = _ours.working = _Helper(callee) if isinstance(callee, Inherited) else _fresh_helper()
            if (loading := helper.load(callee)).answer is None:
                return loading
        return helper.exchange((function, arguments), seconds)
    except BaseException:
        release()
        raise


def release() -> None:
    """End this thread's helper, and all that it started."""
    helper, _ours.working = _ours.working, None
    if helper is not None:
        helper.end(KILL)


def _fresh_helper() -> "_Helper":
    """Starting Python takes about a second. So a thread that needs a second helper keeps the next one ready."""
    spare, _ours.spare = _ours.spare, None
    if spare is not None and not spare.is_usable:
        spare.end(KILL)
        spare = None
    helper = spare or _Helper()
    _ours.started += 1
    if _ours.started > 1:
        _ours.spare = _Helper()
    return helper


class _Helper:
    """The connections to one helper, and to its keeper."""

    def __init__(self, inherited: Inherited | None = None) -> None:
        require_posix()
        self.callee: Callee | None = None
        self._caller, self._hash_seed = os.getpid(), hash_seed()
        self._control, their_control = socket.socketpair()
        self._connection, their_connection = Pipe()
        self._output, their_output = os.pipe()
        with their_control, their_connection, open(their_output, "wb"), tempfile.TemporaryFile() as board:
            self._board = Board(board.fileno())
            theirs = (their_connection.fileno(), their_output, board.fileno())
            ours = (self._control.fileno(), self._connection.fileno(), self._output)
            wait = _forked(their_control, theirs, ours, inherited) if inherited else _spawned(their_control, theirs)
        self._close = weakref.finalize(self, _close, self._control, self._output, wait, self._caller)

    @property
    def is_usable(self) -> bool:
        """Between two calls, news from the keeper means that it or the helper was killed."""
        is_as_it_started = (self._caller, self._hash_seed) == (os.getpid(), hash_seed())
        return is_as_it_started and self._close.alive and not readable([self._control.fileno()], 0)

    def load(self, callee: Callee) -> Reply[Any]:
        self.callee = callee
        pickled = b"" if isinstance(callee, Inherited) else pickle.dumps(callee)
        return self.exchange((_working_folder(), _environment(), sys.path, pickled), LOADING_SECONDS)

    def exchange(self, request: object, seconds: float) -> Reply[Any]:
        output, answers, control = bytearray(), self._connection.fileno(), self._control.fileno()
        watched = [answers, control, self._output]
        self._board.deadline, self._board.note = time.monotonic() + seconds, 0
        with suppress(ConnectionError):  # the keeper then tells how the helper ended
            self._connection.send((request, seconds))
        while (left := self._seconds_left()) > 0:
            ready = readable(watched, min(left, _LOOK_SECONDS))
            if self._output in ready:
                chunk = os.read(self._output, READ_SIZE)
                output += chunk
                drop_the_middle(output)
                if not chunk:
                    watched.remove(self._output)
            if answers in ready:
                try:
                    value, error = self._connection.recv()
                except (EOFError, OSError):
                    watched.remove(answers)
                    continue
                if error is not None:
                    raise error
                return Reply(value, None, bytes(output) + self._rest_of_output())
            if control in ready:
                note, (code, rest) = self._board.note, self.end(KILL)
                return Reply(None, code, bytes(output) + rest, note)
        note, (_, rest) = self._board.note, self.end(SHOW_AND_KILL)
        return Reply(None, None, bytes(output) + rest, note)

    def _seconds_left(self) -> float:
        now = time.monotonic()  # first, so that a delay between the two looks counts for the helper
        return self._board.deadline - now

    def end(self, order: bytes) -> tuple[int, bytes]:
        """Its exit code, and the last that it wrote."""
        if not self._close.alive or self._caller != os.getpid():  # a fork of the caller must leave the helper alone
            return 0, b""
        answer = b""
        with suppress(OSError):  # the keeper may have answered and ended
            self._control.sendall(order)
        with suppress(OSError):
            answer = self._control.recv(EXIT_CODE.size, socket.MSG_WAITALL)
        rest = self._rest_of_output()
        self._connection.close()
        self._close()
        return (EXIT_CODE.unpack(answer)[0] if answer else 1), rest

    def _rest_of_output(self) -> bytes:
        return os.read(self._output, READ_SIZE) if readable([self._output], 0) else b""


def _environment() -> dict[str, str]:
    return os.environ | {"PYTHONHASHSEED": str(hash_seed())}


def _working_folder() -> str:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return ""


def _spawned(control: socket.socket, theirs: Sequence[int]) -> Callable[[], object]:
    """It returns the way to wait for the keeper."""
    environment = _environment() | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "PYTHONOPTIMIZE": ""}
    descriptors = [control.fileno(), *theirs]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _KEEPER, *map(str, descriptors)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        pass_fds=descriptors,
        env=environment,
        start_new_session=True,
    ).wait


def _forked(
    control: socket.socket, theirs: Sequence[int], ours: Sequence[int], inherited: Inherited
) -> Callable[[], object]:
    def start_helper() -> int:
        if (helper := os.fork()) == 0:
            control.close()
            serving.serve(theirs, inherited)
        return helper

    if (child := os.fork()) == 0:
        for descriptor in ours:
            os.close(descriptor)
        os.setsid()
        keeper.keep(control, theirs, start_helper)
    return lambda: os.waitpid(child, 0)


def _close(control: socket.socket, output: int, wait: Callable[[], object], caller: int) -> None:
    if caller != os.getpid():
        return
    with control, suppress(OSError):  # macOS refuses, if the keeper has ended
        control.shutdown(socket.SHUT_RDWR)
    os.close(output)
    with suppress(OSError):
        wait()
