"""Unit propagation: a client with one server takes up room there, which may leave other clients with one."""

from collections import defaultdict
from dataclasses import replace

from capdom.program.packing.problem import Packing


def narrowed(problem: Packing) -> Packing:
    """The same assignments meet it, but each client has lost the servers that the forced clients leave too full."""
    demand, spare = problem.demand, dict(problem.room)
    servers = {v: [u for u in problem.servers[v] if spare[u] >= demand[v]] for v in demand}
    candidates = defaultdict(list)  # of each server, with the largest demand last
    for v in sorted(demand, key=demand.__getitem__):
        for u in servers[v]:
            candidates[u].append(v)

    forced = [v for v in demand if len(servers[v]) == 1]
    for v in forced:
        (u,) = servers[v]
        spare[u] -= demand[v]
        while candidates[u] and demand[candidates[u][-1]] > spare[u]:
            other = candidates[u].pop()
            if len(servers[other]) > 1:  # a forced client keeps its server, so that an overload stays to be found
                servers[other].remove(u)
                if len(servers[other]) == 1:
                    forced.append(other)
    return replace(problem, servers=servers)
