"""One server for each client, within each server's room. This is bin packing, so it takes a search, which may fail.

A local search settles most instances at once. What it leaves goes to an exhaustive search, and then to CP-SAT.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from capdom.errors import InternalError
from capdom.instance import Vertex
from capdom.program.packing.exhaustive import searched_exhaustively
from capdom.program.packing.overloads import repaired
from capdom.program.packing.problem import Choice, Packing, Result, Verdict
from capdom.program.transport import transport
from capdom.waiting import Limit


def packed(problem: Packing, limit: Limit, preferred: Mapping[Vertex, Vertex] | None = None) -> Result:
    """The answer keeps to the `preferred` servers where it easily can."""
    demand, room = problem.demand, problem.room
    problem = replace(problem, servers={v: [u for u in problem.servers[v] if room[u] >= demand[v]] for v in demand})
    if homeless := [v for v in demand if not problem.servers[v]]:
        return Result(Verdict.IMPOSSIBLE, clients=homeless[:1])
    choice = {}
    for v, servers in problem.servers.items():
        wanted = (preferred or {}).get(v)
        choice[v] = wanted if wanted is not None and wanted in servers else max(servers, key=room.__getitem__)
    choice = repaired(problem, choice, limit)
    if problem.is_met_by(choice):
        return Result(Verdict.FOUND, choice)
    if stuck := transport(demand, problem.servers, room).stuck:
        return Result(Verdict.IMPOSSIBLE, clients=stuck)
    open_question = None
    for part in sorted(_contested_parts(problem, choice), key=lambda part: len(part.demand)):
        result = Result(Verdict.FOUND) if part.is_met_by(choice) else _exactly(part, choice, limit)
        if result.verdict is Verdict.IMPOSSIBLE:
            return result
        if result.verdict is not Verdict.FOUND and (open_question is None or open_question.verdict is Verdict.UNKNOWN):
            open_question = result
        choice |= result.choice
    if open_question is None and not problem.is_met_by(choice):
        raise InternalError("the assignment that was found overloads a server")
    return open_question or Result(Verdict.FOUND, choice)


def _exactly(part: Packing, hint: Choice, limit: Limit) -> Result:
    if (result := searched_exhaustively(part, limit)).verdict is not Verdict.UNKNOWN:
        return result
    from capdom.program.packing.constraints import solved_by_cp_sat

    return solved_by_cp_sat(part, hint, limit)


def _contested_parts(problem: Packing, choice: Choice) -> Iterator[Packing]:
    """A server with room for everyone near it takes them, which changes `choice`. The rest falls into components."""
    clients = defaultdict(list)
    for v, servers in problem.servers.items():
        for u in servers:
            clients[u].append(v)
    nearby = {u: sum(problem.demand[v] for v in row) for u, row in clients.items()}
    left, roomy = set(problem.demand), [u for u in clients if nearby[u] <= problem.room[u]]
    for u in roomy:
        for v in filter(left.__contains__, clients[u]):
            choice[v] = u
            left.remove(v)
            for other in problem.servers[v]:
                was_contested = nearby[other] > problem.room[other]
                nearby[other] -= problem.demand[v]
                if was_contested and nearby[other] <= problem.room[other]:
                    roomy.append(other)
    for first in sorted(left):
        part = [first] if first in left else []
        left.discard(first)
        for v in part:
            for other in (other for u in problem.servers[v] for other in clients.pop(u, ()) if other in left):
                left.remove(other)
                part.append(other)
        if part:
            yield Packing({v: problem.demand[v] for v in part}, problem.servers, problem.room)
