"""Algorithm Greedy-Charging, line by line, in O(n^2) steps. The paper's printed readings run here.

`charging.greedy_charging` is the fast version, and is tested to give the same run.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from capdom.instance import Quantity, Vertex
from capdom.paper.charging_run import ChargingRun, Event
from capdom.program import Arc, Program

Pick: TypeAlias = Callable[[list[Vertex]], Vertex]
"""It breaks a tie. `min` is input order."""


def literal_charging(
    program: Program, *, line_8_as_printed: bool = False, d_star_as_printed: bool = False, pick: Pick = min
) -> ChargingRun:
    """By default line 8 follows the paper's prose, and line 12 follows repair R."""
    clients, capacity, demand = program.clients, program.capacity, program.demand
    rising = set(demand)  # V^phi, line 1
    live = sorted(clients)  # V*; a server with no capacity or no client is left out, or line 6 would divide by zero
    nearby = {u: sum(demand[v] for v in clients[u]) for u in live}  # d^phi, line 2
    slack = {u: program.cost[u] for u in live}  # w^phi, line 3
    heavy_queue = []  # Q, line 4
    d_star: dict[Vertex, list[Vertex]] = {u: [] for u in live}

    y: dict[Vertex, Quantity] = dict.fromkeys(demand, 0)
    z: dict[Vertex, Quantity] = dict.fromkeys(live, 0)
    g: dict[tuple[Vertex, Vertex], Quantity] = {(u, v): 0 for v, u in program.arcs()}
    unassigned = dict(demand)
    assignment: dict[Arc, Quantity] = {}
    events = []
    time: Quantity = 0

    def assign(client: Vertex, server: Vertex, amount: Quantity) -> None:
        if amount:
            assignment[client, server] = amount
            unassigned[client] -= amount

    while rising:  # line 5
        rate = {s: min(capacity[s], nearby[s]) for s in live}
        due = {s: Fraction(slack[s], rate[s]) for s in live}  # line 6
        step = min(due.values())
        u = pick([s for s in live if due[s] == step])  # line 7
        paid = slack[u]
        for s in live:  # line 8
            slack[s] -= paid if line_8_as_printed else step * rate[s]

        # The pseudo-code leaves the dual implicit; these are the rises that the prose describes.
        time += step
        was_heavy = {s for s in live if nearby[s] > capacity[s]}
        for s in was_heavy:
            z[s] += step
        for v in rising:
            y[v] += step
            for s in program.servers[v]:
                if s not in was_heavy:
                    g[s, v] += step

        stopped = [v for v in clients[u] if v in rising]
        filled = []
        if u not in was_heavy:  # line 10
            for v in stopped:  # line 11
                assign(v, u, demand[v])
            spare = capacity[u] - nearby[u]
            waiting = d_star[u] if d_star_as_printed else clients[u]
            while spare and (waiting := [v for v in waiting if unassigned[v]]):  # line 12
                dearest = max(y[v] for v in waiting)
                v = pick([v for v in waiting if y[v] == dearest])
                amount = min(spare, unassigned[v])
                assign(v, u, amount)
                filled.append((v, amount))
                spare -= amount
        else:
            heavy_queue.append(u)  # line 14

        before = rising | {u}  # V^phi and S_u together, line 16
        for v in stopped:  # line 17
            rising.remove(v)
            for s in program.servers[v]:
                nearby[s] -= demand[v]
        turned_light = [s for s in live if s in was_heavy and s != u and nearby[s] <= capacity[s]]
        live = [s for s in live if nearby[s]]  # line 18
        for s in turned_light:  # lines 19 to 21
            d_star[s] = [v for v in clients[s] if v in before]
        events.append(Event(time, u, u in was_heavy, tuple(stopped), tuple(filled), tuple(turned_light)))

    for u in heavy_queue:  # lines 23 to 26
        for v in clients[u]:
            assign(v, u, unassigned[v])
    return ChargingRun(program, program.plan(assignment), y, z, tuple(events), g)
