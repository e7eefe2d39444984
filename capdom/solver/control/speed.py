"""How fast this machine runs Python. The time to hand over an answer must be set aside before it can be measured."""

import time
from functools import cache

_STEPS = 2_000
_TRIES = 20  # the quickest counts, since another process can only slow one down


@cache
def seconds_a_step() -> float:
    return min(_timed() for _ in range(_TRIES)) / _STEPS


def _timed() -> float:
    started, table = time.perf_counter(), {}
    for number in range(_STEPS):
        table[number] = number * number % 7
    return time.perf_counter() - started
