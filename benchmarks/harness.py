"""How fast the harness is, beside another checkout if its folder is given. See README.md."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
from running import Run, header, row, timed

HERE = Path(__file__).parents[1]

LEMMAS = """
import oracles
from invariants import at_most, lemma

@lemma("no-oracle", family="planar")
def sparse(graph):
    return at_most(graph.number_of_edges(), len(graph), times=3)

@lemma("exact")
def no_dearer_than_room_for_all_at_each(graph):
    demand = sum(at["demand"] for at in graph.nodes.values())
    sites = [at for at in graph.nodes.values() if at["capacity"]]
    room = (at["cost"] * (1 + demand // min(at["capacity"], demand + 1)) for at in sites)
    return at_most(oracles.exact(graph).cost, sum(room))

@lemma("ore", values="plain")
def ore(graph):
    return at_most(2 * oracles.exact(graph).cost, len(graph))
"""

PLAIN_SCRIPT = """
import itertools, sys
import networkx as nx
for graph in nx.read_graph6(sys.argv[1]):
    sets = (one for size in range(1, len(graph) // 2 + 1) for one in itertools.combinations(graph, size))
    assert any(nx.is_dominating_set(graph, one) for one in sets)
"""

_TURNS = 3
_PAST_THE_SMALL_GRAPHS = 2_600  # instances; small graphs are quicker, and would flatter a short campaign


def on_cores(cores: int, checkout: Path, *arguments: object) -> Run:
    every_core = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(every_core)[:cores])
    os.environ["PYTHONPATH"] = str(checkout)
    try:
        return timed("-P", *arguments)
    finally:
        os.sched_setaffinity(0, every_core)


def fuzzed(cores: int, checkout: Path, folder: str, *options: object) -> Run:
    run = on_cores(cores, checkout, "-m", "capdom", "fuzz", "--out", folder, "--jobs", cores, "--json", *options)
    assert (run.answer["findings"], run.answer["gaps"]) == ([], []), run.answer
    return run


def rate(cores: int, checkout: Path, seconds: float, options: tuple[object, ...]) -> float:
    with TemporaryDirectory() as folder:
        if checkout == HERE:
            fuzzed(2, checkout, folder, *options, "--instances", _PAST_THE_SMALL_GRAPHS)
        return float(fuzzed(cores, checkout, folder, *options, "--time", seconds).answer["rate"])


def seconds_for(checkout: Path, options: tuple[object, ...]) -> float:
    with TemporaryDirectory() as folder:
        return fuzzed(1, checkout, folder, *options).seconds


def in_turns(*measures: Callable[[], float]) -> list[float]:
    """The median of each, since a machine's speed drifts."""
    return list(map(median, zip(*([measure() for measure in measures] for _ in range(_TURNS)), strict=True)))


@click.command()
@click.option("--other", type=click.Path(exists=True, path_type=Path), help="The other checkout.")
@click.option("--graphs", type=click.Path(exists=True, path_type=Path), help="Connected graphs, in graph6.")
@click.option("--seconds", default=20.0)
def main(other: Path | None, graphs: Path | None, seconds: float) -> None:
    others = [] if other is None else [other.absolute()]
    for checkout in (HERE, *others):
        timed("-m", "compileall", "-q", *(checkout / name for name in ("capdom", "oracles", "invariants", "fuzz")))
    with TemporaryDirectory() as folder:
        (lemmas := Path(folder) / "lemmas.py").write_text(LEMMAS)
        campaigns = {
            "a planar lemma with no oracle": ("--lemmas", lemmas, "--claim", "no-oracle"),
            "a lemma with `oracles.exact`, on default values": ("--lemmas", lemmas, "--claim", "exact"),
            "all the paper's claims": (),
        }
        header("instances a second", "one core", "two cores", *["the other checkout, one core"] * len(others))
        for name, options in campaigns.items():
            runs = [(1, HERE), (2, HERE), *((1, one) for one in others)]
            one, two, *rest = in_turns(*(partial(rate, *run, seconds, options) for run in runs))
            beside = (f"{theirs:,.0f}: this is {one / theirs:.1f} times" for theirs in rest)
            row(name, f"{one:,.0f}", f"{two:,.0f}: {two / one:.2f} times", *beside)
        if graphs is not None:
            options = ("--lemmas", lemmas, "--claim", "ore", "--graphs", graphs)
            measures = [partial(seconds_for, checkout, options) for checkout in (HERE, *others)]
            script, *ours = in_turns(lambda: on_cores(1, HERE, "-c", PLAIN_SCRIPT, graphs).seconds, *measures)
            header("Ore's bound, one core", "a plain script", "`fuzz --graphs`", *["the other checkout"] * len(others))
            row(graphs.name, f"{script:.1f} s", *(f"{one:.1f} s: {one / script:.1f} times" for one in ours))


if __name__ == "__main__":
    main()
