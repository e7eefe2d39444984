"""Greedy charging with repair R on an event queue, in O(m log n) steps.

All rising prices equal the time t. The left side of server u's dual constraint grows at the rate
min(c(u), d^phi(u)), so u is tight at budget(u) / rate(u), where budget(u) is w(u) less what stopped clients have paid.
That time only moves later, so the queue is corrected lazily: an entry that proves stale goes back in.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from heapq import heapify, heappop, heappush
from operator import floordiv

from capdom.instance import Quantity, Vertex
from capdom.paper.charging_run import ChargingRun, Event
from capdom.program import Arc, Program

_SERVER, _CEILING = 0, 1  # at equal times, servers go first


def greedy_charging(
    program: Program, *, ceilings: Mapping[Vertex, Quantity] | None = None, whole_times: bool = False
) -> ChargingRun:
    """Raise all prices together, and open each server as it becomes tight.

    A client in `ceilings` stops at that price and waits; what no light server takes from it stays unassigned.
    With `whole_times`, each event is rounded down to a whole time. The prices stay feasible, and stay short.
    Repair R would split clients, so an inseparable program does without it. That changes no price.
    """
    clients, capacity, demand = program.clients, program.capacity, program.demand
    divide: Callable[[Quantity, Quantity], Quantity] = floordiv if whole_times else Fraction
    nearby = {u: sum(demand[v] for v in row) for u, row in clients.items()}  # d^phi
    budget = {u: program.cost[u] for u in clients}
    y: dict[Vertex, Quantity] = {}
    z: dict[Vertex, Quantity] = dict.fromkeys(clients, 0)
    unassigned: dict[Vertex, Quantity] = {}  # of the clients that have stopped
    assignment: dict[Arc, Quantity] = {}
    events = []

    def tight_at(u: Vertex) -> Quantity:
        return divide(budget[u], min(capacity[u], nearby[u]))

    def stop(client: Vertex, time: Quantity, turned_light: list[Vertex]) -> None:
        y[client] = time
        for u in program.servers[client]:
            before = nearby[u]
            nearby[u] = after = before - demand[client]
            if after <= capacity[u]:
                budget[u] -= (min(capacity[u], before) - after) * time
                if before > capacity[u]:
                    z[u] = time
                    turned_light.append(u)

    def fill(server: Vertex) -> tuple[tuple[Vertex, Quantity], ...]:
        """Repair R: spare capacity goes to any unassigned demand, highest price first."""
        if program.inseparable:
            return ()
        spare = capacity[server] - nearby[server]
        filled = []
        for v in sorted((v for v in clients[server] if unassigned.get(v)), key=lambda v: (-y[v], v)):
            if amount := min(spare, unassigned[v]):
                assignment[v, server] = amount
                unassigned[v] -= amount
                spare -= amount
                filled.append((v, amount))
        return tuple(filled)

    queue = [(tight_at(u), _SERVER, u) for u in clients]
    queue += ((price, _CEILING, v) for v, price in (ceilings or {}).items())
    heapify(queue)
    while len(y) < len(demand):
        time, kind, u = heappop(queue)
        if kind == _CEILING:
            if u in y:
                continue
            event = Event(time, None, False, (u,), (), ())
        elif not nearby[u]:
            continue
        elif (due := tight_at(u)) != time:
            heappush(queue, (due, _SERVER, u))
            continue
        else:
            heavy = nearby[u] > capacity[u]
            event = Event(time, u, heavy, tuple(v for v in clients[u] if v not in y), () if heavy else fill(u), ())

        turned_light: list[Vertex] = []
        for v in event.stopped:
            stop(v, time, turned_light)
            if event.server is None or event.heavy:
                unassigned[v] = demand[v]
            else:
                assignment[v, u] = demand[v]
        events.append(event._replace(turned_light=tuple(sorted(s for s in turned_light if s != event.server))))

    # A heavy server takes what is left of the clients that it stopped.
    for event in events:
        if event.heavy and event.server is not None:
            assignment.update(((v, event.server), unassigned[v]) for v in event.stopped if unassigned[v])
    return ChargingRun(program, program.plan(assignment), y, z, tuple(events))
