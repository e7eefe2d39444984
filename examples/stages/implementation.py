"""The paper's algorithm for outerplanar graphs, with the repairs. It shares no code with capdom.

    capdom fuzz --out tie --instances 1000 --protocol stages --solver 'python examples/stages/implementation.py {}'

A second argument switches on one of DEVIATIONS, to show how a difference is reported.
"""

import json
import sys
from fractions import Fraction

DEVIATIONS = {  # each with the stage in which it first shows
    "ignores-the-anchor": "layers",
    "leftmost-child": "kept",
    "j-fits-at-equality": "kept",
    "rate-ignores-capacity": "prices",
    "no-repair-r": "copies",
    "no-modification": "copies",
    "last-wins-a-tie": "kept",  # no mistake: it passes with --no-ties
}

with open(sys.argv[1]) as file:
    data = json.load(file)
deviation = sys.argv[2] if len(sys.argv) > 2 else None
if deviation not in (None, *DEVIATIONS):
    sys.exit(f"choose a deviation from {', '.join(DEVIATIONS)}")

vertices = range(len(data["nodes"]))
cost, capacity, demand = ([int(node[name]) for node in data["nodes"]] for name in ("cost", "capacity", "demand"))
neighbours = {v: set() for v in vertices}
for edge in data["edges"]:
    source, target = int(edge["source"]), int(edge["target"])
    neighbours[source].add(target)
    neighbours[target].add(source)
circle = [int(v) for v in data["graph"]["order"]]
anchor = circle[0] if deviation == "ignores-the-anchor" else int(data["graph"]["anchor"])
position = {v: (place - circle.index(anchor)) % len(circle) for place, v in enumerate(circle)}


def rank(v):
    """The smaller wins a tie."""
    return -v if deviation == "last-wins-a-tie" else v


def distances():
    layer, queue = {anchor: 0}, [anchor]
    for v in queue:
        for u in neighbours[v] - layer.keys():
            layer[u] = layer[v] + 1
            queue.append(u)
    return layer


layer = distances()


def near(v, step):
    """The parents (-1), the neighbours in the same layer (0) or the children (1)."""
    return sorted((u for u in neighbours[v] if layer[u] == layer[v] + step), key=rank)


def kept_servers(v):
    by_cost = sorted({v, *neighbours[v]}, key=lambda u: (cost[u], rank(u)))
    needed = demand[v] if deviation == "j-fits-at-equality" else demand[v] + 1
    j = next((u for u in by_cost if capacity[u] >= needed), None)
    cheaper = [u for u in (by_cost if j is None else by_cost[: by_cost.index(j)]) if capacity[u]]
    k = min(cheaper, key=lambda u: (Fraction(cost[u], capacity[u]), rank(u)), default=None)
    p = max(near(v, -1), key=position.get, default=None)
    q = (min if deviation == "leftmost-child" else max)(near(v, 1), key=position.get, default=None)
    return {v, *near(v, 0), j, k, p, q} - {None}


def greedy_charging(kept):
    """The prices, and the amount that each (client, server) carries."""
    clients = {u: [v for v in kept if u in kept[v]] for u in vertices if capacity[u]}
    slack = {u: Fraction(cost[u]) for u in clients}
    price, left, flow, heavy, time = {}, {v: demand[v] for v in kept}, {}, [], 0

    def assign(v, u, amount):
        if amount:
            flow[v, u] = amount
            left[v] -= amount

    while len(price) < len(kept):
        rising = {u: sum(demand[v] for v in clients[u] if v not in price) for u in clients}
        rate = {u: min(capacity[u], total) for u, total in rising.items() if total}
        if deviation == "rate-ignores-capacity":
            rate = {u: rising[u] for u in rate}
        step, _, opened = min((slack[u] / rate[u], rank(u), u) for u in rate)
        time += step
        for u in rate:
            slack[u] -= step * rate[u]
        stopped = [v for v in clients[opened] if v not in price]
        price.update(dict.fromkeys(stopped, time))
        if rising[opened] > capacity[opened]:
            heavy.append((opened, stopped))
            continue
        for v in stopped:
            assign(v, opened, demand[v])
        spare = 0 if deviation == "no-repair-r" else capacity[opened] - rising[opened]
        for v in sorted(clients[opened], key=lambda v: (-price[v], rank(v))):
            amount = min(spare, left[v])
            assign(v, opened, amount)
            spare -= amount
    for opened, stopped in heavy:
        for v in stopped:
            assign(v, opened, left[v])
    return price, flow


def loads_of(flow):
    return {u: sum(amount for (_, server), amount in flow.items() if server == u) for u in vertices}


def copies_for(load):
    return {u: -(-amount // capacity[u]) for u, amount in load.items() if amount}


def modified(kept, load):
    """Lemma 11: a child's whole load moves to a neighbour in the client's layer that has room for it."""
    copies = copies_for(load)
    for v in sorted(kept, key=rank):
        for child in near(v, 1):
            for u in near(v, 0):
                is_possible = child in kept[v] and u in neighbours[child] and u in copies
                if is_possible and load[u] + load[child] <= capacity[u] * copies[u]:
                    load[u] += load[child]
                    load[child] = 0
    return load


all_kept = {v: kept_servers(v) for v in vertices if demand[v]}
prices, total_load = {}, dict.fromkeys(vertices, 0)
for residue in range(3):
    part = {v: servers for v, servers in all_kept.items() if layer[v] % 3 == residue}
    part_prices, part_flow = greedy_charging(part)
    prices |= part_prices
    part_load = loads_of(part_flow) if deviation == "no-modification" else modified(part, loads_of(part_flow))
    total_load = {u: total_load[u] + part_load[u] for u in vertices}

stages = {
    "layers": layer,
    "kept": {v: sorted(servers) for v, servers in all_kept.items()},
    "prices": {v: str(price) for v, price in prices.items()},
    "copies": copies_for(total_load),
}
print(json.dumps(stages))
