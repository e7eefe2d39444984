"""The helper. Its first request loads the user's code, and each later one is a function to call on what was loaded."""

import faulthandler
import io
import os
import pickle
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NoReturn, Protocol

from capdom.errors import InternalError
from invariants.isolation import clock

# Before any file of the user's can hide them, and while a spare helper has nothing else to do.
_PRELOADED = ("networkx", "invariants.lemmas.verdicts", "fuzz")


class Callee(Protocol):
    """Where a user's code comes from. Requests for equal callees go to the same helper."""

    def load(self) -> object: ...


def serve(descriptors: Sequence[int], inherited: Callee | None = None) -> NoReturn:
    """A reply is a value and an exception, of which one is None. A fork of the caller has `inherited` its callee."""
    try:
        os.setsid()
        for descriptor in descriptors:
            os.set_inheritable(descriptor, False)
        requests, output, board = descriptors
        connection = Connection(requests)
        _redirect_to(output)
        clock.start(clock.Board(board))
        for name in _PRELOADED:
            import_module(name)
        loaded = _loaded(connection, inherited)
        while True:
            (function, arguments), seconds = connection.recv()
            clock.of_this_helper().allow(seconds)
            try:
                connection.send((function(loaded, *arguments), None))
            except Exception as error:
                connection.send((None, _portable(error)))
    finally:
        os._exit(1)


def _loaded(connection: Connection, inherited: Callee | None) -> object:
    (folder, environment, sys.path[:], pickled), seconds = connection.recv()
    clock.of_this_helper().allow(seconds)
    with suppress(OSError):  # the caller's folder may have been deleted
        os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    try:
        loaded = (inherited or pickle.loads(pickled)).load()
    except Exception as error:
        connection.send((None, _portable(error)))
        return None
    clock.exempt_loading()
    connection.send((True, None))
    return loaded


def _redirect_to(output: int) -> None:
    """Both output streams go to the caller, unbuffered. So does the Python stack, after a crash in C or a hang."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    sys.stdout, sys.stderr = (
        io.TextIOWrapper(io.FileIO(descriptor, "w", closefd=False), "utf-8", "backslashreplace", write_through=True)
        for descriptor in (1, 2)
    )
    faulthandler.enable(2, all_threads=False)
    signal.signal(signal.SIGUSR1, signal.SIG_DFL)
    faulthandler.register(signal.SIGUSR1, 2, all_threads=False, chain=True)


def _portable(error: Exception) -> Exception:
    """The caller could not unpickle an exception of a class that only the user's code defines."""
    if type(error).__module__.partition(".")[0] in ("builtins", "capdom", "oracles", "invariants"):
        return error
    return InternalError(f"{type(error).__name__}: {error}")


def main() -> NoReturn:
    serve(list(map(int, sys.argv[1:])))
