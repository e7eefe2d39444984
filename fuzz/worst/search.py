"""`capdom worst`: cooling runs on all cores, some from nothing and some from the best design so far."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import count
from math import inf
from threading import Event
from typing import Any, NamedTuple

from fuzz.running.supervisor import Done, Submit
from fuzz.running.tasks import Task
from fuzz.worst.records import Best, figure_of, rank

_RUN_SECONDS = 12.0
_RUNS_IN_A_LONG_SEARCH = 60


class Cooling(NamedTuple):
    run: Callable[[str, float, Best | None], Task[Best]]  # from a seed, some seconds and perhaps a start
    resumed: int  # of three runs, how many start from the best so far


def search_worst(
    cooling: Cooling,
    submit: Submit,
    jobs: int,
    *,
    seed: int,
    deadline: float,
    stop: Event,
    on_record: Callable[[Best], None],
) -> tuple[Best | None, int]:
    """The worst instance, and how many were tried."""
    longest = max(_RUN_SECONDS, (deadline - time.monotonic()) / _RUNS_IN_A_LONG_SEARCH)
    best: Best | None = None
    tried = 0
    running: set[Future[Done[Any]]] = set()
    numbers = count()
    while not stop.is_set() and not (best and figure_of(best.failure) == inf):
        left = deadline - time.monotonic()
        if len(running) < jobs and (left > 1 or (best is None and not running)):
            number = next(numbers)
            start = best if number % 3 < cooling.resumed else None
            # The first runs are short, which allows for starting the workers and gives an early answer.
            seconds = max(0.05, min(2 + number, longest, left / 3 if best is None else left - 0.7))
            running.add(submit(cooling.run(f"{seed}/{number}", seconds, start)))
            continue
        if not running or (left <= 0 and best is not None):
            break
        finished, running = wait(running, 0.1, FIRST_COMPLETED)
        for found in filter(None, (future.result().result for future in finished)):
            tried += found.tried
            if best is None or rank(found.failure) > rank(best.failure):
                on_record(best := found)
    return best, tried
