"""Whether a tie rule could matter in a run. Where none could, every correct implementation gives the same stages."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from capdom.instance import Vertex
from capdom.paper.charging_run import ChargingRun
from capdom.paper.modification import possible_moves
from capdom.paper.outerplanar import PaperRun, Part
from capdom.program import Program
from capdom.program.prices import bill
from capdom.structure.ladder import Ladder


def has_a_tie(run: PaperRun) -> bool:
    """It may say so of a tie that happens to change nothing, but it misses none."""
    return any(
        any(_ties_in_choosing(part.whole.program, part.whole.lists[v]) for v in part.whole.program.demand)
        or _ties_in_opening(part.charging)
        or _ties_in_filling(part.charging)
        or _ties_in_moving(part, run.ladder)
        for part in run.parts
    )


def _ties_in_choosing(program: Program, neighbourhood: Sequence[Vertex]) -> bool:
    """Two candidates for j_v or k_v have the same cost, or the same cost for a unit of capacity."""
    able = [u for u in neighbourhood if program.capacity[u]]
    unit_costs = (Fraction(program.cost[u], program.capacity[u]) for u in able)
    return _repeats(program.cost[u] for u in able) or _repeats(unit_costs)


def _ties_in_opening(run: ChargingRun) -> bool:
    """Two servers become tight at the same time, whether or not the second still opens."""
    program, opened = run.program, {event.server for event in run.events}
    stays_closed = (u for u in program.clients if u not in opened)
    return _repeats(event.time for event in run.events) or any(
        bill(program, run.y, u) == program.cost[u] for u in stays_closed
    )


def _ties_in_filling(run: ChargingRun) -> bool:
    """A light server has room for only a part of two clients that have the same price."""
    program = run.program
    unassigned = {}
    for event in run.events:
        if event.heavy:
            unassigned.update({v: program.demand[v] for v in event.stopped})
        elif event.server is not None:
            taken = dict(event.filled)
            waiting = [v for v in program.clients[event.server] if unassigned.get(v)]
            for pair in combinations(waiting, 2):
                is_partial = 0 < sum(taken.get(v, 0) for v in pair) < sum(unassigned[v] for v in pair)
                if is_partial and _repeats(run.y[v] for v in pair):
                    return True
            for v, amount in taken.items():
                unassigned[v] -= amount
    return False


def _ties_in_moving(part: Part, ladder: Ladder) -> bool:
    """Two possible moves of Lemma 11 close the same child, or need the same receiver. No move enables another."""
    possible = list(possible_moves(part.reduced, ladder, part.charging.plan))
    return _repeats(move.closed for move in possible) or _repeats(move.receiver for move in possible)


def _repeats(values: Iterable[object]) -> bool:
    listed = list(values)
    return len(set(listed)) < len(listed)
