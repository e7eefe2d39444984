"""The stages of the paper's algorithm where an adversary breaks each tie, and may do so differently each time."""

from collections.abc import Callable, Iterator, Sequence, Set
from fractions import Fraction
from typing import TypeAlias

from capdom.instance import Quantity, Vertex
from capdom.paper.charging_literal import Pick
from capdom.paper.decomposition import Subproblem
from capdom.paper.modification import Modification, possible_moves
from capdom.program import Arc, Plan, Program
from capdom.structure.ladder import Ladder

_Pair: TypeAlias = tuple[Vertex | None, Vertex | None]


def j_and_k(program: Program, client: Vertex, near: Sequence[Vertex], anyway: Set[Vertex], pick: Pick) -> _Pair:
    """Of choices that differ only in servers that the client keeps `anyway`, one is offered."""
    distinct = {frozenset(pair) - anyway - {None}: pair for pair in reversed(list(_pairs(program, client, near)))}
    pairs = list(distinct.values())
    j = None if pairs[0][0] is None else pick(sorted({j for j, _ in pairs if j is not None}))
    # Where there may be no k_v, j_v itself stands for that.
    ks = {j if k is None else k: k for first, k in pairs if first == j}
    return j, ks[None] if None in ks else ks[pick(sorted(u for u in ks if u is not None))]


def _pairs(program: Program, client: Vertex, near: Sequence[Vertex]) -> Iterator[_Pair]:
    """A server that costs as much as j_v may come before it or after it."""
    cost, capacity, demand = program.cost, program.capacity, program.demand.get(client, 0)
    too_small = [u for u in near if 0 < capacity[u] <= demand]

    def unit_cost(u: Vertex) -> Fraction:
        return Fraction(cost[u], capacity[u])

    for j in _least([u for u in near if capacity[u] > demand], cost.__getitem__):
        cheaper = [u for u in too_small if j is None or cost[u] < cost[j]]
        yield from ((j, k) for k in _least(cheaper, unit_cost))
        as_dear = (u for u in too_small if j is not None and cost[u] == cost[j])
        yield from ((j, k) for k in as_dear if k in _least([*cheaper, k], unit_cost))


def _least(servers: Sequence[Vertex], key: Callable[[Vertex], Quantity]) -> list[Vertex | None]:
    return [u for u in servers if key(u) == min(map(key, servers))] or [None]


def modified(reduced: Subproblem, ladder: Ladder, plan: Plan, pick: Pick) -> Modification:
    """One possible move after another, until none is left."""
    moves = []
    while possible := list(possible_moves(reduced, ladder, plan)):
        closed = pick(list(dict.fromkeys(move.closed for move in possible)))
        receiver = pick(list(dict.fromkeys(move.receiver for move in possible if move.closed == closed)))
        moves.append(next(move for move in possible if (move.closed, move.receiver) == (closed, receiver)))
        assignment: dict[Arc, Quantity] = {}
        for (v, u), amount in plan.assignment.items():
            arc = v, receiver if u == closed else u
            assignment[arc] = assignment.get(arc, 0) + amount
        plan = reduced.program.plan(assignment)
    return Modification(plan, tuple(moves))
