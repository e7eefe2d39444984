"""Removing more edges (section 3.2): each client keeps a constant number of servers."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeAlias

from capdom.instance import Vertex
from capdom.paper.decomposition import Subproblem
from capdom.program import Program
from capdom.structure.ladder import Ladder

Keep: TypeAlias = Callable[[Subproblem, Ladder, Vertex], set[Vertex]]


def cheapest_that_fits(program: Program, client: Vertex, neighbourhood: Sequence[Vertex]) -> Vertex | None:
    """j_v: the first of N[v], by cost, whose capacity is greater than d(v)."""
    demand = program.demand.get(client, 0)
    fitting = (u for u in neighbourhood if program.capacity[u] > demand)
    return min(fitting, key=lambda u: (program.cost[u], u), default=None)


def best_value_below(program: Program, neighbourhood: Sequence[Vertex], fitting: Vertex | None) -> Vertex | None:
    """k_v: of those that come before j_v by cost, the one with the least cost for a unit of capacity."""
    cost, capacity = program.cost, program.capacity
    best = None
    for u in neighbourhood:
        before = fitting is None or (cost[u], u) < (cost[fitting], fitting)
        if before and capacity[u] and (best is None or cost[u] * capacity[best] < cost[best] * capacity[u]):
            best = u
    return best


def kept_servers(whole: Subproblem, ladder: Ladder, client: Vertex) -> set[Vertex]:
    """The servers that `client` may still use in H_i: at most seven, itself included."""
    fitting = cheapest_that_fits(whole.program, client, whole.lists[client])
    chosen = (
        fitting,  # j_v
        best_value_below(whole.program, whole.lists[client], fitting),  # k_v
        ladder.rightmost_parent(client),  # p_v
        ladder.rightmost_child(client),  # q_v
    )
    return {client, *ladder.layer_neighbours(client), *(u for u in chosen if u is not None)}


def reduce(
    whole: Subproblem, ladder: Ladder, also_kept: Sequence[Sequence[Vertex]] | None = None, keep: Keep = kept_servers
) -> Subproblem:
    """H_i from G_i. On a planar graph, each client has more servers in `also_kept`."""
    lists = {v: tuple(sorted(keep(whole, ladder, v).union(also_kept[v] if also_kept else ()))) for v in whole.lists}
    return Subproblem(whole.name.replace("G", "H"), lists, whole.program.restricted(lists))


def lost_clients(whole: Subproblem, reduced: Subproblem) -> dict[Vertex, list[Vertex]]:
    """For each server that lost an edge, the clients at the other ends."""
    lost = defaultdict(list)
    for v, neighbourhood in whole.lists.items():
        for u in neighbourhood:
            if u not in reduced.lists[v]:
                lost[u].append(v)
    return dict(lost)
