"""Six lemmas about algorithms.py. Two of them are false."""

from fractions import Fraction

from algorithms import cost_of, greedy, main_server, rounding

import capdom
import invariants
import oracles


def max_degree(graph):
    return max(degree for _, degree in graph.degree)


def harmonic(count):
    return sum(Fraction(1, k) for k in range(1, count + 1))


@invariants.lemma("greedy-valid", values="weighted")
def greedy_is_valid(graph):
    """Greedy returns a dominating set."""
    return capdom.verify(graph, greedy(graph)).valid


@invariants.lemma("greedy-ratio", values="weighted")
def greedy_is_close(graph):
    """Greedy costs at most H(max degree) times the optimum."""
    invariants.assume(graph.number_of_edges() > 0)
    optimum = oracles.exact(graph).cost
    return invariants.at_most(cost_of(graph, greedy(graph)), optimum, times=harmonic(max_degree(graph)))


@invariants.lemma("tree-gap", family="tree", values="weighted")
def lp_is_exact_on_trees(graph):
    """For weighted dominating set on a tree, the LP has no integrality gap."""
    return invariants.at_most(oracles.exact(graph).cost, oracles.lp(graph).value)


@invariants.lemma("main-server", values="whole")
def main_server_is_partly_open(graph):
    """The LP buys at least 1 / (max degree + 1) of a copy of each client's main server."""
    lp = oracles.lp(graph)
    for client, demand in graph.nodes(data="demand"):
        if demand > 0:
            assert lp.copies[main_server(graph, lp, client)] >= Fraction(1, max_degree(graph) + 1)


@invariants.lemma("rounding-valid", values="whole")
def rounding_is_valid(graph):
    """Rounding buys enough copies to serve all the demand."""
    return capdom.verify(graph, rounding(graph, oracles.lp(graph))).valid


@invariants.lemma("rounding-ratio", values="whole")
def rounding_is_close(graph):
    """Rounding costs at most (max degree + 1) times the LP's optimum."""
    lp = oracles.lp(graph)
    return invariants.at_most(cost_of(graph, rounding(graph, lp)), lp.value, times=max_degree(graph) + 1)
