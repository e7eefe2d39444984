"""Three algorithms whose exact worst ratios `capdom prove --lemmas` finds. docs/proving.md has the results."""

import invariants
import oracles


def closed_neighbours(graph, vertex):
    return {vertex, *graph[vertex]}


def cost_of(graph, copies):
    return sum(graph.nodes[server]["cost"] * count for server, count in copies.items())


@invariants.lemma("greedy", values="weighted")
def greedy(graph):
    """Buying the vertex with the least cost for each newly covered client is within 3, on small graphs."""
    copies, uncovered = {}, set(graph)
    while uncovered:
        gain = {server: len(uncovered & closed_neighbours(graph, server)) for server in graph}
        best = min((u for u in graph if gain[u]), key=lambda u: graph.nodes[u]["cost"] / gain[u])
        copies[best] = 1
        uncovered -= closed_neighbours(graph, best)
    return invariants.at_most(cost_of(graph, copies), oracles.exact(graph).cost, times=3)


@invariants.lemma("primal-dual", values="weighted")
def primal_dual(graph):
    """Raising one client's price at a time, and then deleting in reverse, is within max degree + 1 of the LP."""
    slack, bought = dict(graph.nodes(data="cost")), []
    for client in graph:
        servers = sorted(closed_neighbours(graph, client))
        if not any(server in bought for server in servers):
            tight = min(servers, key=slack.get)
            price = slack[tight]
            for server in servers:
                slack[server] -= price
            bought.append(tight)
    for server in bought[::-1]:
        if all(closed_neighbours(graph, client) & {*bought} - {server} for client in graph):
            bought.remove(server)
    degree = max(count for _, count in graph.degree)
    return invariants.at_most(cost_of(graph, dict.fromkeys(bought, 1)), oracles.lp(graph).value, times=degree + 1)


@invariants.lemma("capacitated-greedy", values="whole")
def capacitated_greedy(graph):
    """Buying the copy with the least cost for each unit that it newly serves is within 4, on small graphs."""
    copies, unserved = dict.fromkeys(graph, 0), dict(graph.nodes(data="demand"))

    def gain(server):
        return min(graph.nodes[server]["capacity"], sum(unserved[v] for v in closed_neighbours(graph, server)))

    while any(unserved.values()):
        best = min(filter(gain, graph), key=lambda u: graph.nodes[u]["cost"] / gain(u))
        copies[best] += 1
        room = gain(best)
        for client in sorted(closed_neighbours(graph, best)):
            amount = min(room, unserved[client])
            unserved[client] -= amount
            room -= amount
    return invariants.at_most(cost_of(graph, copies), oracles.exact(graph).cost, times=4)
