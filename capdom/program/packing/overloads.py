"""Local search against overloaded servers, by the breakout method: a server that stays overloaded gains weight."""

from collections import defaultdict, deque
from random import Random

from capdom.instance import Quantity, Vertex
from capdom.program.packing.problem import Choice, Packing
from capdom.waiting import Limit

_STEPS = 300  # and the next; it rarely succeeds later
_STEPS_AN_OVERLOAD = 100
_CLIENTS_TRIED = 12  # of one server in one step, so that a hub is no slower than another


def repaired(problem: Packing, start: Choice, limit: Limit) -> Choice:
    """It may still overload some servers."""
    demand, room, choice = problem.demand, problem.room, dict(start)
    load, random = problem.loads(choice), Random(0)
    members = defaultdict(list)
    for v, u in choice.items():
        members[u].append(v)
    weight: dict[Vertex, int] = defaultdict(lambda: 1)

    def penalty(u: Vertex, change: Quantity) -> Quantity:
        return weight[u] * (max(0, load[u] + change - room[u]) - max(0, load[u] - room[u]))

    overloaded = deque(u for u in load if load[u] > room[u])
    for step in range(_STEPS + _STEPS_AN_OVERLOAD * len(overloaded)):
        if not overloaded or (step > _STEPS and limit.is_over):
            break
        u = overloaded.popleft()
        if load[u] <= room[u]:
            continue
        tried = random.sample(members[u], min(_CLIENTS_TRIED, len(members[u])))
        shifts = ((v, other) for v in tried for other in problem.servers[v] if other != u)
        rise, v, other = min(
            ((penalty(u, -demand[v]) + penalty(other, demand[v]), v, other) for v, other in shifts), default=(0, 0, u)
        )
        if rise < 0:
            members[u].remove(v)
            members[other].append(v)
            choice[v], load[u], load[other] = other, load[u] - demand[v], load[other] + demand[v]
            overloaded.append(other)
        else:
            weight[u] += 1 + weight[u] // 2
        overloaded.append(u)
    return choice
