"""A plan as a planner would draw it, at no more cost.

No demand goes round a cycle of open servers. A server with room to spare serves all of its own demand. And the flows
form a forest, so there are fewer split clients than open servers.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from capdom.instance import Instance, Quantity, Vertex
from capdom.program import Arc, Plan, loads
from capdom.quantity import ceil_div


def tidied(instance: Instance, plan: Plan) -> Plan:
    flows: dict[Arc, Quantity] = defaultdict(int, plan.assignment)
    if instance.inseparable:
        load = dict.fromkeys(plan.copies, 0) | loads(flows)
        _bring_home_whole(instance, plan, flows, load)
    else:
        _trade_for_own_demand(instance, plan, flows)
        load = dict.fromkeys(plan.copies, 0) | loads(flows)
        _bring_home(instance, plan, flows, load)
        _make_a_forest(flows)
    copies = {u: _copies(load[u], instance.capacity[u]) for u in plan.copies if load[u]}
    copies |= {u: least for u, (least, _) in enumerate(instance.limits) if least > copies.get(u, 0)}
    cost = sum(instance.cost[u] * count for u, count in copies.items())
    return Plan(copies, {arc: amount for arc, amount in flows.items() if amount}, cost)


def _copies(load: Quantity, capacity: Quantity | None) -> int:
    return 1 if capacity is None else ceil_div(load, capacity)


def _move(flows: dict[Arc, Quantity], client: Vertex, source: Vertex, target: Vertex, amount: Quantity) -> None:
    flows[client, source] -= amount
    flows[client, target] += amount


def _trade_for_own_demand(instance: Instance, plan: Plan, flows: dict[Arc, Quantity]) -> None:
    """Where u sends demand to t, and serves a neighbour of t, the two change over."""
    guests, hosts = defaultdict(list), defaultdict(list)
    for v, u in plan.assignment:
        if v != u:
            guests[u].append(v)
            if v in plan.copies:
                hosts[v].append(u)
    for u, others in hosts.items():
        for t in others[:8]:  # so that a hub takes linear time
            near = instance.neighbours[t]
            for v in guests.get(u, ()):
                if not flows[u, t]:
                    break
                if flows[v, u] and (at := bisect_left(near, v)) < len(near) and near[at] == v:
                    amount = min(flows[u, t], flows[v, u])
                    _move(flows, u, t, u, amount)
                    _move(flows, v, u, t, amount)


def _bring_home(instance: Instance, plan: Plan, flows: dict[Arc, Quantity], load: dict[Vertex, Quantity]) -> None:
    hosts = defaultdict(list)
    for (v, u), amount in flows.items():
        if v != u and v in plan.copies and amount:
            hosts[v].append(u)

    def cancel(cycle: Sequence[Vertex]) -> None:
        amount = min(map(flows.__getitem__, pairwise(cycle)))
        for u, t in pairwise(cycle):
            _move(flows, u, t, u, amount)

    order = _without_cycles({u: row.copy() for u, row in hosts.items()}, lambda u, t: flows[u, t] > 0, cancel)
    for u in reversed(order):  # what u takes back leaves room at servers that come later
        for t in hosts.get(u, ()):
            capacity, amount = instance.capacity[u], flows[u, t]
            if capacity is not None:
                amount = min(amount, capacity * plan.copies[u] - load[u])
            if amount and (load[u] or instance.allowed(u)[0]):
                _move(flows, u, t, u, amount)
                load[u] += amount
                load[t] -= amount


def _bring_home_whole(instance: Instance, plan: Plan, flows: dict[Arc, Quantity], load: dict[Vertex, Quantity]) -> None:
    """Inseparable demand comes home only if all of it fits."""
    for (v, u), amount in plan.assignment.items():
        is_open = v != u and v in plan.copies and load[v] > 0
        if is_open and _copies(load[v] + amount, instance.capacity[v]) <= plan.copies[v]:
            _move(flows, v, u, v, amount)
            load[v] += amount
            load[u] -= amount


def _make_a_forest(flows: dict[Arc, Quantity]) -> None:
    """Here client v is ~v. Pushing flow round a cycle changes no load."""
    used = [arc for arc, amount in flows.items() if amount]
    count: dict[Vertex, int] = defaultdict(int)
    for v, _ in used:
        count[v] += 1
    linked = defaultdict(list)
    for v, u in used:
        if count[v] > 1:
            linked[~v].append(u)
            linked[u].append(~v)

    def arc(a: int, b: int) -> Arc:
        return (~a, b) if a < 0 else (~b, a)

    def cancel(cycle: Sequence[int]) -> None:
        arcs = [arc(a, b) for a, b in pairwise(cycle)]
        less, more = sorted((arcs[::2], arcs[1::2]), key=lambda half: sum(v == u for v, u in half))
        amount = min(map(flows.__getitem__, less))
        for down, up in zip(less, more, strict=True):
            flows[down] -= amount
            flows[up] += amount

    _without_cycles(linked, lambda a, b: flows[arc(a, b)] > 0, cancel, both_ways=True)


def _without_cycles(
    onward: Mapping[int, list[int]],
    is_there: Callable[[int, int], bool],
    cancel: Callable[[Sequence[int]], None],
    *,
    both_ways: bool = False,
) -> list[int]:
    """A depth-first search that uses up `onward`. `cancel` must remove a link of each cycle that it meets.

    Returns the nodes, each after all those that it still leads to.
    """
    finished: dict[int, None] = {}
    for root in onward:
        path, place = [] if root in finished else [root], {root: 0}
        while path:
            node = path[-1]
            links = onward.get(node, [])
            back = path[-2] if both_ways and len(path) > 1 else None
            if links and links[-1] == back:
                links[0], links[-1] = links[-1], links[0]
            if not links or links[-1] == back:
                finished[path.pop()] = None
            elif (other := links[-1]) in finished or not is_there(node, other):
                links.pop()
            elif other in place:
                cancel([*path[place[other] :], other])
                while path[-1] != other:
                    del place[path.pop()]
            else:
                place[other] = len(path)
                path.append(other)
    return list(finished)
