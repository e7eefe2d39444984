"""Timing whole commands, and printing Markdown rows."""

import json
import os
import subprocess
import sys
import threading
import time
from fractions import Fraction
from typing import Any, NamedTuple


class Run(NamedTuple):
    answer: dict[str, Any]  # empty if the command printed none
    seconds: float
    gigabytes: float


def timed(*arguments: object, give_up_after: float = 3_600) -> Run:
    """`python ARGUMENTS`, which prints one JSON object."""
    started = time.monotonic()
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        watchdog = threading.Timer(give_up_after, child.kill)
        watchdog.start()
        assert child.stdout is not None
        output = child.stdout.read()
        watchdog.cancel()
        _, _, usage = os.wait4(child.pid, 0)
    seconds = time.monotonic() - started
    return Run(json.loads(output[output.find(b"{") :] if b"{" in output else "{}"), seconds, usage.ru_maxrss / 2**20)


def capdom(*arguments: object) -> Run:
    return timed("-m", "capdom", *arguments, "--json")


def proved(answer: dict[str, Any]) -> float:
    return float(max(Fraction(answer["lower_bound"]), Fraction(answer.get("proof", {}).get("bound", 0))))


def warm_up() -> None:
    """So that the search's loops are in the compiler's cache."""
    capdom("compile")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))
