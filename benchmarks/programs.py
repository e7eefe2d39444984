"""The ready problems against graphcalc, if it is installed, and total domination against a brute force.

Usage: python benchmarks/programs.py. Each graph is connected and seeded, so that every problem has a solution.
"""

import timeit
from collections.abc import Callable
from functools import partial
from itertools import combinations
from random import Random

import networkx as nx
from running import header, row

import oracles
from oracles import problems

try:
    from graphcalc import graphs as graphcalc
except ImportError:
    graphcalc = None

PEERS = {
    "total_domination_number": problems.total_domination,
    "independent_domination_number": problems.independent_domination,
    "connected_domination_number": problems.connected_domination,
    "roman_domination_number": problems.roman_domination,
    "vertex_cover_number": problems.vertex_cover,
    "independence_number": problems.independent_set,
    "domination_number": partial(problems.k_tuple_domination, k=1),
}


def connected_graphs(count: int, sizes: range) -> list[nx.Graph]:
    random, graphs = Random(0), []
    while len(graphs) < count:
        graph = nx.gnp_random_graph(random.choice(sizes), random.choice((0.2, 0.3, 0.5)), seed=random)
        graphs += [graph] * nx.is_connected(graph)
    return graphs


def by_itertools(graph: nx.Graph) -> int:
    neighbours = [set(graph[v]) for v in graph]
    for size in range(1, len(graph) + 1):
        for chosen in combinations(graph, size):
            if all(not near.isdisjoint(chosen) for near in neighbours):
                return size
    raise ValueError("there is an isolated vertex")


def by_capdom(graph: nx.Graph) -> object:
    return oracles.exact(problems.total_domination(graph)).cost


def microseconds(solve: Callable[[nx.Graph], object], graphs: list[nx.Graph]) -> float:
    """The best of three rounds."""
    rounds = timeit.repeat(lambda: list(map(solve, graphs)), "import gc; gc.enable()", repeat=3, number=1)
    return min(rounds) / len(graphs) * 1e6


if __name__ == "__main__":
    graphs = connected_graphs(300, range(10, 11))
    header("total domination on 10 vertices", "microseconds a graph")
    solvers = {"capdom": by_capdom, "itertools": by_itertools}
    for name, solve in (solvers | ({"graphcalc": graphcalc.total_domination_number} if graphcalc else {})).items():
        row(name, f"{microseconds(solve, graphs):,.0f}")
    if graphcalc:
        graphs = connected_graphs(500, range(2, 11))
        header("graphcalc's function", "graphs on which it differs, of 500")
        for name, problem in PEERS.items():
            differing = [one for one in graphs if getattr(graphcalc, name)(one) != oracles.exact(problem(one)).cost]
            row(name, f"{len(differing)}" + "".join(f", as on {list(one.edges)}" for one in differing[:1]))
