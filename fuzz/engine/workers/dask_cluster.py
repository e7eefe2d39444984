"""The same tasks on Dask distributed (the `dask` extra). Each Dask thread supervises one worker process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from capdom.errors import InputError
from fuzz.engine.tasks import Task
from fuzz.engine.workers.supervisor import Done, Supervisor, Workers
from invariants.isolation.processes import hash_seed

_IDLE_SECONDS = 3.0
_lock = threading.Lock()
_idle: dict[Supervisor, threading.Timer] = {}


def _supervised(task: Task[Any], case_seconds: float, seed: int) -> Done[Any]:
    """A worker process is kept for the next task, but not for long: the cluster outlives the campaign."""
    with _lock:
        supervisor = next((one for one in _idle if one.hash_seed == seed), None) or Supervisor(seed)
        if timer := _idle.pop(supervisor, None):
            timer.cancel()
    try:
        return supervisor.run(task, case_seconds)
    finally:
        with _lock:
            _idle[supervisor] = threading.Timer(_IDLE_SECONDS, _retire, [supervisor])
            _idle[supervisor].start()


def _retire(supervisor: Supervisor) -> None:
    with _lock:
        if _idle.pop(supervisor, None) is not None:
            supervisor.close()


@contextmanager
def cluster_workers(address: str, jobs: int | None, case_seconds: float) -> Iterator[Workers]:
    """`jobs` is by default the number of its threads. Dask re-runs the tasks of a lost worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: install capdom with the extra "dask"') from None
    for name in ("distributed.client", "tornado.application"):  # each logs tracebacks when the connection is lost
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
    with client:
        executor = client.get_executor(pure=False)
        try:
            slots = (jobs or max(1, sum(client.nthreads().values()))) + 1
            yield Workers(lambda task: executor.submit(_supervised, task, case_seconds, hash_seed()), slots)
        except Exception:
            if client.status == "running" and not client.scheduler_comm.closed():
                raise
            raise InputError(f"--scheduler {address}: the connection was lost; the same command resumes") from None
