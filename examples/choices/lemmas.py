"""Four lemmas as papers state them. docs/choices.md explains each kind."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx

import oracles
from invariants import assume, at_most, choose, expectation, lemma

SMALL = 7  # vertices; on more, there may be too many ways to choose


def near(graph, vertex):
    return {vertex, *graph[vertex]}


def undominated(graph, chosen):
    return [v for v in graph if near(graph, v).isdisjoint(chosen)]


def largest_neighbourhood(graph):
    return 1 + max(degree for _, degree in graph.degree)


@lemma("any-tie-break", values="weighted")
def any_tie_break(graph):
    """However ties are broken, greedy is within H(k) of the optimum, where k is the largest closed neighbourhood."""
    assume(len(graph) <= SMALL)
    left, cost = set(graph), 0
    while left:
        price = {u: graph.nodes[u]["cost"] / gain for u in graph if (gain := len(left & near(graph, u)))}
        least = min(price.values())
        best = choose(u for u in price if price[u] == least)
        left -= near(graph, best)
        cost += graph.nodes[best]["cost"]
    harmonic = sum(Fraction(1, k + 1) for k in range(largest_neighbourhood(graph)))
    return at_most(cost, oracles.exact(graph).cost, times=harmonic)


@lemma("every-lp-optimum", family="forest", values="plain")
def every_lp_optimum(graph):
    """On a forest, rounding any optimal solution at 1/3 and adding the undominated vertices is within 3 of the LP.

    This is the case of arboricity 1 in N. Bansal and S. W. Umboh, "Tight approximation bounds for dominating set on
    graphs of bounded arboricity", Information Processing Letters 122 (2017).
    """
    solution = oracles.any_lp_optimum(graph)
    heavy = [v for v in graph if solution.copies[v] >= Fraction(1, 3)]
    return at_most(len(heavy) + len(undominated(graph, heavy)), solution.value, times=3)


@lemma("in-expectation", values="plain")
def in_expectation(graph):
    """Take each vertex with probability x ln k, and add the undominated ones. The mean is within 1 + ln k of the LP."""
    assume(len(graph) <= SMALL)
    solution, boost = oracles.lp(graph), math.log(largest_neighbourhood(graph))

    def rounding(rng):
        chosen = [v for v in graph if rng.random() < boost * solution.copies[v]]
        return len(chosen) + len(undominated(graph, chosen))

    return at_most(expectation(rounding), solution.value, times=1 + boost)


@lemma("every-local-optimum", values="plain")
def every_local_optimum(graph):
    """A dominating set that cannot lose a vertex, or swap two for one, is within (k + 1) / 2 of the optimum."""
    assume(len(graph) <= SMALL)
    chosen = {v for v in graph if choose([False, True])}
    assume(nx.is_dominating_set(graph, chosen))
    smaller = [chosen - {v} for v in chosen] + [
        chosen - set(two) | {u} for two in combinations(chosen, 2) for u in graph
    ]
    assume(all(undominated(graph, other) for other in smaller))
    return at_most(len(chosen), oracles.exact(graph).cost, times=Fraction(largest_neighbourhood(graph) + 1, 2))
