"""The primal-dual algorithm for capacitated vertex cover, with its lemmas.

It is from S. Guha, R. Hassin, S. Khuller and E. Or, "Capacitated vertex covering", Journal of Algorithms 48 (2003).
Each edge is given to one of its ends, and a copy of a vertex holds `capacity` edges. Demands play no part.
"""

from math import ceil

import invariants
import oracles


def primal_dual(graph):
    """The copies, and each edge's price. A vertex is high while it has more open edges than its capacity."""
    capacity, slack = dict(graph.nodes(data="capacity")), dict(graph.nodes(data="cost"))
    open_edges = {v: [frozenset(edge) for edge in graph.edges(v)] for v in graph}
    kept = {v: edges for v, edges in open_edges.items() if len(edges) <= capacity[v]}  # as it turned low
    holder, price, time = {}, {}, 0
    while rate := {v: min(capacity[v], len(edges)) for v, edges in open_edges.items() if edges}:
        tight = min(rate, key=lambda v: slack[v] / rate[v])
        step = slack[tight] / rate[tight]
        time += step
        for v in rate:
            slack[v] -= step * rate[v]
        price |= dict.fromkeys(open_edges[tight], time)
        holder |= dict.fromkeys(kept.get(tight, open_edges[tight]), tight)
        open_edges = {v: [edge for edge in edges if edge not in price] for v, edges in open_edges.items()}
        kept = {v: edges for v, edges in open_edges.items() if len(edges) <= capacity[v]} | kept
    loads = list(holder.values())
    return {v: ceil(loads.count(v) / capacity[v]) for v in graph}, price


def cost_of(graph, copies):
    return sum(graph.nodes[v]["cost"] * count for v, count in copies.items())


@invariants.lemma("cover-dual-feasible", values="ordinary")
def prices_are_feasible(graph):
    """No vertex's dearest `capacity` edges are together priced above its cost."""
    _, price = primal_dual(graph)
    for v, values in graph.nodes(data=True):
        dearest = sorted((price[frozenset(edge)] for edge in graph.edges(v)), reverse=True)
        assert sum(dearest[: int(values["capacity"])]) <= values["cost"]


@invariants.lemma("cover-charging", values="ordinary")
def each_edge_pays_twice(graph):
    """The cost is at most twice the sum of the prices."""
    copies, price = primal_dual(graph)
    return invariants.at_most(cost_of(graph, copies), sum(price.values()), times=2)


@invariants.lemma("cover-ratio", values="ordinary")
def within_two(graph):
    """The cost is at most twice the optimum."""
    optimum = oracles.exact(oracles.problems.capacitated_vertex_cover(graph)).cost
    return invariants.at_most(cost_of(graph, primal_dual(graph)[0]), optimum, times=2)
