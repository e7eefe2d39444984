"""A census of Ore's bound beside a plain script, on one core. It needs nauty. See README.md."""

import os
import sys
import time
from pathlib import Path
from subprocess import DEVNULL, Popen
from tempfile import TemporaryDirectory

import click
import psutil
from running import header, row

from fuzz.instances.candidates import geng_path

LEMMA = """
import oracles
from invariants import at_most, lemma

@lemma("ore", family="connected", values="plain")
def ore(graph):
    return at_most(2 * oracles.exact(graph).cost, len(graph))
"""

PLAIN_SCRIPT = """
import itertools, subprocess, sys
import networkx as nx
for line in subprocess.Popen([sys.argv[1], "-cq", sys.argv[2]], stdout=subprocess.PIPE).stdout:
    graph = nx.from_graph6_bytes(line.strip())
    sets = (one for size in range(1, len(graph) // 2 + 1) for one in itertools.combinations(graph, size))
    assert any(nx.is_dominating_set(graph, one) for one in sets)
"""

_LOOK_SECONDS = 0.25


def measured(cores: int, *arguments: object) -> tuple[float, float]:
    """The seconds, and the most megabytes that all its processes held together."""
    every_core, started, most = os.sched_getaffinity(0), time.monotonic(), 0
    os.sched_setaffinity(0, sorted(every_core)[:cores])
    with Popen([sys.executable, *map(str, arguments)], stdout=DEVNULL, stderr=DEVNULL) as child:
        os.sched_setaffinity(0, every_core)
        while child.poll() is None:
            most = max(most, _resident_bytes(child.pid))
            time.sleep(_LOOK_SECONDS)
    assert child.returncode == 0, arguments
    return time.monotonic() - started, most / 2**20


def _resident_bytes(pid: int) -> int:
    try:
        return sum(one.memory_info().rss for one in (psutil.Process(pid), *psutil.Process(pid).children(True)))
    except psutil.NoSuchProcess:
        return 0


@click.command()
@click.argument("sizes", nargs=-1, type=int)
@click.option("--cores", default=1, help="For the census. With more than one, the script is left out.")
def main(sizes: tuple[int, ...], cores: int) -> None:
    header("vertices", "census", "its memory", *["plain script"] * (cores == 1))
    for size in sizes or (8, 9):
        with TemporaryDirectory() as folder:
            (path := Path(folder, "ore.py")).write_text(LEMMA)
            options = ("--lemmas", path, "--min-n", size, "--max-n", size, "--out", Path(folder, "out"))
            ours, megabytes = measured(cores, "-m", "capdom", "census", *options, "--jobs", cores)
        scripts = [measured(1, "-c", PLAIN_SCRIPT, geng_path(), size)[0]] if cores == 1 else []
        row(size, f"{ours:.1f} s", f"{megabytes:.0f} MB", *(f"{one:.1f} s: {one / ours:.2f} times" for one in scripts))


if __name__ == "__main__":
    main()
