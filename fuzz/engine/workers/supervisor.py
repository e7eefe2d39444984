"""Running tasks in worker processes that may crash or hang, at the cost of one case each time.

A supervisor owns one worker and talks to it over pipes. It is an ordinary blocking call, so the same code serves
local threads and Dask workers (which can start a subprocess, but no `multiprocessing` child, and have no time-out).
"""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from capdom.errors import InternalError
from capdom.instance import Instance
from fuzz.engine.tally import Failure
from fuzz.engine.tasks import Task
from fuzz.targets.target import CASE_SECONDS
from invariants.core.outcome import violated
from invariants.isolation.processes import (
    LONGEST_WAIT,
    exit_text,
    hash_seed,
    kill_descendants,
    kill_group,
    require_posix,
)

R = TypeVar("R")

WORKER_CRASH, WORKER_HANG = "worker-crash", "worker-hang"

_HANG = "a worker spent more than {} s on this instance"
_MOST_LOSSES = 5  # in one task


@dataclass(frozen=True)
class Done(Generic[R]):
    result: R | None  # None if the task lost too many workers
    lost: tuple[Failure, ...]  # the cases during which a worker crashed or hung
    seconds: float = 0


Submit: TypeAlias = Callable[[Task[Any]], "Future[Done[Any]]"]


class Workers(NamedTuple):
    submit: Submit
    slots: int  # tasks that should be under way at once


def _run_here(task: Task[R]) -> "Future[Done[R]]":
    future: Future[Done[R]] = Future()
    future.set_result(Done(task.run(lambda _: True), ()))
    return future


THIS_PROCESS = Workers(_run_here, 1)
"""For the Python API, where the user's code has its own helper and the caller can be a notebook."""


class Supervisor:
    def __init__(self, hash_seed: int) -> None:
        self.hash_seed = hash_seed
        self._process: subprocess.Popen[bytes] | None = None
        self._solver_group = 0
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task[R], case_seconds: float = CASE_SECONDS) -> Done[R]:
        """After a loss, the task starts again in a new worker, without the case that was running."""
        case_seconds = min(case_seconds, LONGEST_WAIT)
        lost: list[Failure] = []
        skipped: set[Instance | None] = set()
        for _ in range(_MOST_LOSSES):
            current: list[Instance | None] = []
            try:
                connection = self._connection()
                connection.send((task, skipped, case_seconds))
                while connection.poll(case_seconds if current else max(case_seconds, CASE_SECONDS)):
                    kind, payload = connection.recv()
                    if kind == "case":
                        current = [payload]
                    elif kind == "solver":
                        self._solver_group = payload
                    elif kind == "error":
                        raise payload
                    else:
                        return Done(payload[0], tuple(lost), payload[1])
                failure_id, cause = WORKER_HANG, _HANG.format(f"{case_seconds:.12g}")
                self._kill()
            except (EOFError, ConnectionError):
                code = self._kill()
                failure_id, cause = WORKER_CRASH, f"a worker died on this instance, with {exit_text(code)}"
            if self._closed:
                break
            skipped.update(current)
            lost += (Failure(failure_id, instance, violated(cause)) for instance in current if instance is not None)
        if not lost and not self._closed:
            raise InternalError("workers die before they reach any case")
        return Done(None, tuple(lost))

    def close(self) -> None:
        self._closed = True
        self._kill()

    def _connection(self) -> Connection:
        with self._lock:
            if self._closed:
                raise EOFError
            if self._process is None:
                self._ours, theirs = Pipe()
                # The worker ends when its standard input closes, so it cannot outlive even a killed parent.
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "fuzz.engine.workers.worker_main", str(theirs.fileno())],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    pass_fds=[theirs.fileno()],
                    env=os.environ | {"PYTHONHASHSEED": str(self.hash_seed)},  # for the user's code, which it starts
                    start_new_session=True,
                )
                theirs.close()
            return self._ours

    def _kill(self) -> int:
        with self._lock:
            process, self._process = self._process, None
            if process is None:
                return 0
            assert process.stdin is not None
            process.stdin.close()  # the worker then ends its solver, and itself
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
            if process.poll() is None:
                kill_descendants(process.pid)
                process.kill()
            if self._solver_group:
                kill_group(self._solver_group)
                self._solver_group = 0
            return process.wait()


def limit_that_found(hang: Failure) -> float | None:
    """The seconds that a hang's finding states."""
    stated = re.fullmatch(_HANG.format(r"(\d+(?:\.\d+)?(?:e[-+]\d\d)?)"), hang.outcome.detail)
    return float(stated[1]) if stated else None


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int | None, case_seconds: float = CASE_SECONDS, seed: int | None = None) -> Iterator[Workers]:
    """`seed` is the hash seed. On leaving, every worker is ended at once, and unfinished tasks are dropped."""
    require_posix()
    jobs = jobs or all_cores()
    supervisors = [Supervisor(hash_seed() if seed is None else seed) for _ in range(jobs)]
    idle = list(supervisors)

    def run(task: Task[R]) -> Done[R]:
        supervisor = idle.pop()
        try:
            return supervisor.run(task, case_seconds)
        finally:
            idle.append(supervisor)

    threads = ThreadPoolExecutor(jobs)
    try:
        yield Workers(lambda task: threads.submit(run, task), jobs + 1)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for supervisor in supervisors:
            supervisor.close()
        threads.shutdown()
