"""The modification of Lemma 11: close a child whose load fits in a neighbour that is open anyway."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from capdom.instance import Vertex
from capdom.paper.decomposition import Subproblem
from capdom.program import Plan, loads
from capdom.structure.ladder import Ladder


class Move(NamedTuple):
    client: Vertex  # v
    closed: Vertex  # x, a child of v
    receiver: Vertex  # u, next to v in its layer and adjacent to x


@dataclass(frozen=True)
class Modification:
    plan: Plan
    moves: tuple[Move, ...]


def possible_moves(reduced: Subproblem, ladder: Ladder, plan: Plan) -> Iterator[Move]:
    """All that could be made next. `modify` makes them in input order."""
    load, capacity = loads(plan.assignment), reduced.program.capacity
    for v in reduced.program.demand:
        for x in (x for x in ladder.children(v) if load.get(x) and x in reduced.lists[v]):
            receivers = (u for u in ladder.layer_neighbours(v) if u in ladder.parents(x) and u in plan.copies)
            yield from (Move(v, x, u) for u in receivers if load[u] + load[x] <= capacity[u] * plan.copies[u])


def modify(reduced: Subproblem, ladder: Ladder, plan: Plan, *, only_at_degree_seven: bool = False) -> Modification:
    """Try every client in input order. As printed, the step is taken `only_at_degree_seven` (closed degree)."""
    program = reduced.program
    assignment = dict(plan.assignment)
    load = loads(assignment)
    moves = []
    for v in program.demand:
        if only_at_degree_seven and len(reduced.lists[v]) != 7:
            continue
        for x in reduced.lists[v]:
            if ladder.depth[x] != ladder.depth[v] + 1 or not load.get(x):
                continue
            parents = ladder.parents(x)  # at most two (Lemma 7), so all of x's load comes from v and u
            for u in ladder.layer_neighbours(v):
                if u in parents and u in plan.copies and load[u] + load[x] <= program.capacity[u] * plan.copies[u]:
                    for parent in (v, u):
                        if amount := assignment.pop((parent, x), 0):
                            assignment[parent, u] = assignment.get((parent, u), 0) + amount
                    load[u] += load.pop(x)
                    moves.append(Move(v, x, u))
                    break
    return Modification(program.plan(assignment) if moves else plan, tuple(moves))
