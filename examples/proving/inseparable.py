"""The oriented primal-dual for inseparable demand, written as a user would, with the lemmas of its proof."""

from collections import Counter
from math import ceil
from typing import NamedTuple

import networkx as nx

import capdom
import invariants
import oracles

SCOPE = {"family": "forest", "inseparable": True}
OUT_DEGREE = 1  # a: on a forest, each vertex points to its parent


class Run(NamedTuple):
    server: dict  # of each client
    price: dict
    copies: dict


def copies_for(load, capacity):
    return 1 if load <= capacity else ceil(load / capacity)


def primal_dual(graph):
    cost, capacity, demand = (dict(graph.nodes(data=name)) for name in ("cost", "capacity", "demand"))
    parent = {}
    for tree in nx.connected_components(graph):
        parent.update(nx.bfs_predecessors(graph, min(tree)))

    def alone(v, u):
        return cost[u] * copies_for(demand[v], capacity[u])

    rising = [v for v in graph if demand[v]]
    best = {v: min((u for u in (v, *graph[v]) if capacity[u]), key=lambda u: alone(v, u)) for v in rising}
    ceiling = {v: alone(v, best[v]) / ((OUT_DEGREE + 1) * demand[v]) for v in rising}
    kept = {u: [v for v in rising if u in (v, parent.get(v))] for u in graph if capacity[u]}
    slack, server, price, time = dict(cost), {}, {}, 0
    while rising:
        rate = {u: min(capacity[u], sum(demand[v] for v in kept[u] if v in rising)) for u in kept}
        openings = [(time + slack[u] / rate[u], u, kept[u]) for u in kept if rate[u]]
        waits = [(ceiling[v], best[v], [v]) for v in rising]
        now, chosen, clients = min(openings + waits, key=lambda event: event[0])
        for u in kept:
            slack[u] -= (now - time) * rate[u]
        time = now
        for v in set(clients).intersection(rising):
            server[v], price[v] = chosen, time
            rising.remove(v)
    load = Counter()
    for v, u in server.items():
        load[u] += demand[v]
    return Run(server, price, {u: copies_for(amount, capacity[u]) for u, amount in load.items()})


def cost_of(graph, run):
    return sum(graph.nodes[u]["cost"] * count for u, count in run.copies.items())


def value_of(graph, run):
    return sum(graph.nodes[v]["demand"] * price for v, price in run.price.items())


@invariants.lemma("single-server", **SCOPE)
def is_valid(graph):
    """Its copies serve each client from a single server."""
    return capdom.verify(graph, primal_dual(graph).copies)


@invariants.lemma("charges", **SCOPE)
def prices_pay_for_the_plan(graph):
    """It costs at most 2 (a + 1) times the sum of d(v) y(v)."""
    run = primal_dual(graph)
    return invariants.at_most(cost_of(graph, run), value_of(graph, run), times=2 * (OUT_DEGREE + 1))


@invariants.lemma("half-prices", **SCOPE)
def half_the_prices_are_a_bound(graph):
    """The sum of d(v) y(v) is at most twice the LP's optimum."""
    return invariants.at_most(value_of(graph, primal_dual(graph)), oracles.lp(graph).value, times=2)


@invariants.lemma("ratio", **SCOPE)
def is_within_its_ratio(graph):
    """It costs at most 4 (a + 1) times the LP's optimum."""
    return invariants.at_most(cost_of(graph, primal_dual(graph)), oracles.lp(graph).value, times=4 * (OUT_DEGREE + 1))
