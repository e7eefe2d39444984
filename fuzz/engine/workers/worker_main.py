"""The worker process: see fuzz.engine.workers.supervisor."""

import os
import signal
import sys
import threading
import time
from importlib import import_module
from multiprocessing.connection import Connection

from capdom.cli import tune_process
from capdom.instance import Instance
from fuzz.targets.solvers import process_groups

_LOADING_SECONDS = 30


def serve(connection: Connection) -> None:
    process_groups.supervise(lambda group: connection.send(("solver", group)))
    while True:
        task, skipped, case_seconds = connection.recv()
        if case_seconds < _LOADING_SECONDS:  # or the first case that needs a solver would pass for a hang
            import_module("oracles.integer.cpsat")
            import_module("oracles.linear.float_lp")

        def begin(
            instance: Instance | None, skipped: set[Instance | None] = skipped, limit: float = case_seconds
        ) -> bool:
            if skipped and instance in skipped:
                return False
            connection.send(("case", instance))
            signal.alarm(int(2 * limit) + 5)  # ends an orphan that hangs where no Python thread can run
            return True

        started = time.monotonic()
        try:
            reply: tuple[str, object] = "result", (task.run(begin), time.monotonic() - started)
        except Exception as error:
            reply = "error", error
        signal.alarm(0)
        connection.send(reply)


def _end_with_the_parent() -> None:
    os.read(0, 1)
    process_groups.end_everything()


if __name__ == "__main__":
    tune_process()
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    try:
        serve(Connection(int(sys.argv[1])))
    except (EOFError, ConnectionError):
        process_groups.end_everything()
