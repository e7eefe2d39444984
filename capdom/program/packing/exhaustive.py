"""Backtracking over each client's servers, in exact arithmetic. Where it ends without an assignment, there is none."""

from capdom.instance import Vertex
from capdom.program.packing.problem import Choice, Packing, Result, Verdict
from capdom.waiting import Limit

_MOST_WORK = 1_000_000  # looks at a client, which is about a second
_MOST_CLIENTS = 200  # on more, it would not get to the bottom once; it also bounds the recursion


class _OutOfWorkError(Exception):
    pass


def searched_exhaustively(problem: Packing, limit: Limit) -> Result:
    demand, room = problem.demand, {u: problem.room[u] for v in problem.demand for u in problem.servers[v]}
    choice: Choice = {}
    failures = dict.fromkeys(demand, 1)
    work = 0

    def fitting(v: Vertex) -> list[Vertex]:
        return [u for u in problem.servers[v] if room[u] >= demand[v]]

    def can_be_completed() -> bool:
        """The client with the fewest servers left goes next, and one that has often had none goes sooner."""
        nonlocal work
        waiting = [v for v in demand if v not in choice]
        if not waiting:
            return True
        if (work := work + len(waiting)) > _MOST_WORK or (work > _MOST_WORK / 100 and limit.is_over):
            raise _OutOfWorkError
        v = min(waiting, key=lambda v: (len(fitting(v)) / failures[v], -demand[v]))
        failures[v] += not fitting(v)
        for u in fitting(v):
            choice[v] = u
            room[u] -= demand[v]
            if can_be_completed():
                return True
            room[u] += demand[v]
            del choice[v]
        return False

    try:
        if len(demand) > _MOST_CLIENTS:
            raise _OutOfWorkError
        return Result(Verdict.FOUND, choice) if can_be_completed() else Result(Verdict.IMPOSSIBLE, clients=list(demand))
    except _OutOfWorkError:
        return Result(Verdict.UNKNOWN, clients=list(demand))
