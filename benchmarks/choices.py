"""What choices cost, beside bare calls of the same code. See README.md."""

import timeit
from fractions import Fraction
from itertools import product

import networkx as nx
from running import header, row

import invariants

GRAPH = nx.petersen_graph()
ROUNDS = 7  # of which the quickest counts


def greedy(graph, spared):
    """The `spared` vertices are at half price. It asks no oracle, since a lemma remembers their answers."""
    cost, left, total = {v: Fraction(1 + (v not in spared), 2) for v in graph}, set(graph), 0
    while left:
        gain = {u: len(left & {u, *graph[u]}) for u in graph}
        best = min(filter(gain.get, graph), key=lambda u: cost[u] / gain[u])
        left, total = left - {best, *graph[best]}, total + cost[best]
    return invariants.at_most(total, len(graph))


def neighbours(graph, vertices):
    return invariants.at_most(len(set(vertices).union(*(graph[v] for v in vertices))), len(graph))


def milliseconds(work) -> float:
    return min(timeit.repeat(work, repeat=ROUNDS, number=1)) * 1e3


def compare(body) -> None:
    lemma = invariants.lemma("three")(lambda graph: body(graph, [invariants.choose(graph) for _ in range(3)]))
    judged = milliseconds(lambda: invariants.check(GRAPH, lemma))
    bare = milliseconds(lambda: [body(GRAPH, chosen) for chosen in product(GRAPH, repeat=3)])
    row(body.__name__, f"{judged:.0f} ms", f"{bare:.0f} ms", f"{judged / bare:.1f}")


if __name__ == "__main__":
    header("1,000 sequences", "judged", "bare calls", "times")
    compare(greedy)
    compare(neighbours)
