"""The hot loop. numba compiles this text for machine integers; Python runs it as it is on a small instance.

A move drops one copy, re-routes its load along short alternating paths, buys copies where load is stuck, and if that is
too dear tries to drop the copies near those.
If demand is inseparable, a path moves whole clients, and is called an ejection chain.
Every change is logged, so that a rejected move can be undone.

Servers and clients are numbered from 0. A call touches only the servers in its window, and their arcs, so calls with
disjoint windows can run at once.
"""

from math import log
from typing import Any, NamedTuple

MOST_SEARCHED = 12  # servers in one search for spare capacity
MOST_BOUGHT = 3  # copies in one move
MOST_NEARBY = 64  # servers that one move may try to drop
LOG_LENGTH = 4_096  # changes in one move, besides those that empty the largest server
MOST_DISPLACED = 3  # tries, for one stuck server, to push a client in where several must leave
MOST_HOPED = 1.3  # what dropping other copies may save, as a share of the cost of the first

WORK, LOGGED, RANDOM, STAMP, FIRST, COUNT, REACHED, CURSOR, STUCK = range(CELLS := 9)
"""The cells of `Scratch.cells`. The window is COUNT servers from FIRST, wrapping round.

STUCK is the load for which `replacement` last chose a server.
"""


class Network(NamedTuple):
    """Arrays or lists. Arcs are numbered server by server."""

    cost: Any  # floats, which only steer
    appeal: Any  # how likely a server is to be tried
    capacity: Any
    least: Any  # copies
    most: Any
    first_arc: Any  # of each server, and one past the last
    arc_client: Any
    arc_server: Any
    first_option: Any  # of each client, into `options`
    options: Any  # arcs, client by client
    copies: Any
    load: Any
    flow: Any
    inseparable: bool


class Scratch(NamedTuple):
    cells: Any
    seen: Any  # for each server, the stamp of the last search that reached it
    queue: Any
    left_by: Any  # the arc whose flow is taken away to reach this server
    entered_by: Any
    lacking: Any  # the room that this server must make, for the whole client that enters it
    log_from: Any  # an arc; or -1, for a change of copies
    log_to: Any  # an arc, or that server
    log_amount: Any
    nearby: Any  # the servers that a move will try to drop
    bought: Any


def random_below(s: Scratch, bound: int) -> int:
    s.cells[RANDOM] = s.cells[RANDOM] * 48271 % 2147483647
    number: int = s.cells[RANDOM] * bound >> 31
    return number


def uniform(s: Scratch) -> float:
    return (random_below(s, 1 << 30) + 1) / (1 << 30)


def owns(net: Network, s: Scratch, u: int) -> bool:
    offset = u - s.cells[FIRST]
    return bool((offset if offset >= 0 else offset + len(net.cost)) < s.cells[COUNT])


def apply(net: Network, source: int, target: int, amount: int) -> None:
    if source < 0:
        net.copies[target] += amount
    else:
        net.flow[source] -= amount
        net.flow[target] += amount
        net.load[net.arc_server[source]] -= amount
        net.load[net.arc_server[target]] += amount


def change(net: Network, s: Scratch, source: int, target: int, amount: int) -> None:
    entry = s.cells[LOGGED]
    s.log_from[entry], s.log_to[entry], s.log_amount[entry] = source, target, amount
    s.cells[LOGGED] = entry + 1
    apply(net, source, target, amount)


def undo_to(net: Network, s: Scratch, mark: int) -> None:
    for entry in range(s.cells[LOGGED] - 1, mark - 1, -1):
        apply(net, s.log_from[entry], s.log_to[entry], -s.log_amount[entry])
    s.cells[LOGGED] = mark


def log_is_full(s: Scratch) -> bool:
    return bool(s.cells[LOGGED] + 2 * MOST_SEARCHED >= len(s.log_to))


def spare(net: Network, u: int) -> int:
    room: int = net.capacity[u] * net.copies[u] - net.load[u]
    return room


def augment(net: Network, s: Scratch, root: int, source: int, target: int) -> bool:
    """Pass excess from `root` down the search tree, and from arc `source` to arc `target`. False if the path is dry."""
    amount = min(-spare(net, root), spare(net, net.arc_server[target]), net.flow[source])
    u = net.arc_server[source]
    while u != root:
        amount = min(amount, net.flow[s.left_by[u]])
        u = net.arc_server[s.left_by[u]]
    if amount <= 0 or log_is_full(s):
        return False
    change(net, s, source, target, amount)
    u = net.arc_server[source]
    while u != root:
        change(net, s, s.left_by[u], s.entered_by[u], amount)
        u = net.arc_server[s.left_by[u]]
    return True


def eject(net: Network, s: Scratch, root: int) -> bool:
    """Lower the load of `root` by one ejection chain, on which each server passes on a client to make room."""
    s.cells[STAMP] += 1
    stamp = s.cells[STAMP]
    s.seen[root], s.queue[0], s.lacking[root] = stamp, root, 1
    head, s.cells[REACHED] = 0, 1
    while head < s.cells[REACHED] and not log_is_full(s):
        u = s.queue[head]
        head += 1
        first, count = net.first_arc[u], net.first_arc[u + 1] - net.first_arc[u]
        s.cells[WORK] += count
        start = random_below(s, count)
        for step in range(count):
            source = first + (start + step if start + step < count else start + step - count)
            amount, v = net.flow[source], net.arc_client[source]
            if amount < s.lacking[u]:
                continue
            s.cells[WORK] += net.first_option[v + 1] - net.first_option[v]
            for option in range(net.first_option[v], net.first_option[v + 1]):
                target = net.options[option]
                other = net.arc_server[target]
                if other == u or not owns(net, s, other) or net.copies[other] == 0:
                    continue
                is_new = s.seen[other] != stamp
                if amount <= spare(net, other) if is_new else other == root and amount < first_ejected(net, s, root, u):
                    change(net, s, source, target, amount)
                    while u != root:
                        change(net, s, s.left_by[u], s.entered_by[u], net.flow[s.left_by[u]])
                        u = net.arc_server[s.left_by[u]]
                    return True
                if is_new and s.cells[REACHED] < MOST_SEARCHED and amount <= net.capacity[other] * net.copies[other]:
                    s.seen[other], s.queue[s.cells[REACHED]] = stamp, other
                    s.left_by[other], s.entered_by[other] = source, target
                    s.lacking[other] = amount - spare(net, other)
                    s.cells[REACHED] += 1
                elif not is_new and u == root and amount <= spare(net, other):  # a larger client had not fitted there
                    change(net, s, source, target, amount)
                    return True
    return False


def first_ejected(net: Network, s: Scratch, root: int, u: int) -> int:
    """The demand of the client that leaves `root`, on the chain to u."""
    while net.arc_server[s.left_by[u]] != root:
        u = net.arc_server[s.left_by[u]]
    amount: int = net.flow[s.left_by[u]]
    return amount


def displace(net: Network, s: Scratch, root: int) -> bool:
    """Push one client of `root` into an open server, which then ejects as many as it must."""
    for _ in range(MOST_DISPLACED):
        source = loaded_arc(net, s, root)
        target = other_option(net, s, source)
        other, mark = net.arc_server[target], s.cells[LOGGED]
        if target == source or net.flow[source] > net.capacity[other] * net.copies[other] or log_is_full(s):
            continue
        change(net, s, source, target, net.flow[source])
        while spare(net, other) < 0 and eject(net, s, other):
            pass
        if spare(net, other) >= 0:
            return True
        undo_to(net, s, mark)
    return False


def loaded_arc(net: Network, s: Scratch, u: int) -> int:
    """One of u's arcs that has flow, from a random start; any arc if there is none."""
    first, count = net.first_arc[u], net.first_arc[u + 1] - net.first_arc[u]
    place = random_below(s, count)
    for _ in range(count):
        s.cells[WORK] += 1
        if net.flow[first + place] > 0:
            break
        place = place + 1 if place + 1 < count else 0
    arc: int = first + place
    return arc


def other_option(net: Network, s: Scratch, arc: int) -> int:
    """A random arc of the same client to another open server; `arc` itself if there is none."""
    v, chosen, candidates = net.arc_client[arc], arc, 0
    s.cells[WORK] += net.first_option[v + 1] - net.first_option[v]
    for option in range(net.first_option[v], net.first_option[v + 1]):
        other = net.arc_server[net.options[option]]
        if net.options[option] != arc and owns(net, s, other) and net.copies[other] > 0:
            candidates += 1
            if random_below(s, candidates) == 0:
                chosen = net.options[option]
    return chosen


def wander(net: Network, s: Scratch, u: int) -> None:
    """Shift one of u's clients to spare capacity. It costs nothing, and gives later chains other room to find."""
    source = loaded_arc(net, s, u)
    target = other_option(net, s, source)
    if target != source and net.flow[source] <= spare(net, net.arc_server[target]):
        apply(net, source, target, net.flow[source])


def drop_emptied(net: Network, s: Scratch) -> float:
    """A whole client may leave more room behind than was needed. Returns what the copies that this frees cost."""
    saved = 0.0
    for entry in range(s.cells[LOGGED]):
        u = net.arc_server[s.log_from[entry]] if s.log_from[entry] >= 0 else s.log_to[entry]
        count = min(spare(net, u) // net.capacity[u], net.copies[u] - net.least[u])
        if count > 0 and not log_is_full(s):
            change(net, s, -1, u, -count)
            saved += count * net.cost[u]
    return saved


def relieve(net: Network, s: Scratch, root: int) -> bool:
    """Move the load that `root` cannot hold to spare capacity nearby. On failure, `queue` holds the servers reached."""
    if net.inseparable:
        while spare(net, root) < 0 and (eject(net, s, root) or displace(net, s, root)):
            pass
        return spare(net, root) >= 0
    moved = True
    while moved and spare(net, root) < 0:
        moved = False
        s.cells[STAMP] += 1
        stamp = s.cells[STAMP]
        s.seen[root], s.queue[0] = stamp, root
        head, reached = 0, 1
        while head < reached:
            u = s.queue[head]
            head += 1
            s.cells[WORK] += net.first_arc[u + 1] - net.first_arc[u]
            for source in range(net.first_arc[u], net.first_arc[u + 1]):
                if net.flow[source] == 0:
                    continue
                v = net.arc_client[source]
                s.cells[WORK] += net.first_option[v + 1] - net.first_option[v]
                for option in range(net.first_option[v], net.first_option[v + 1]):
                    target = net.options[option]
                    other = net.arc_server[target]
                    if other == u or not owns(net, s, other) or net.copies[other] == 0:
                        continue
                    if s.seen[other] == stamp and u != root:
                        continue
                    if spare(net, other) > 0 and augment(net, s, root, source, target):
                        moved = True
                        if spare(net, root) >= 0:
                            return True
                    if net.flow[source] == 0:
                        break
                    if s.seen[other] != stamp and reached < MOST_SEARCHED:
                        s.seen[other], s.queue[reached] = stamp, other
                        s.left_by[other], s.entered_by[other] = source, target
                        reached += 1
        s.cells[REACHED] = reached
    return spare(net, root) >= 0


def is_stuck(net: Network, s: Scratch, arc: int) -> bool:
    """The arc's client has no other open server."""
    v = net.arc_client[arc]
    for option in range(net.first_option[v], net.first_option[v + 1]):
        s.cells[WORK] += 1
        other = net.arc_server[net.options[option]]
        if other != net.arc_server[arc] and owns(net, s, other) and net.copies[other] > 0:
            return False
    return True


def stuck_arc(net: Network, s: Scratch, u: int) -> int:
    """One of u's arcs whose flow has nowhere else to go, or -1."""
    first, count = net.first_arc[u], net.first_arc[u + 1] - net.first_arc[u]
    start = random_below(s, count)
    for step in range(count):
        arc: int = first + (start + step if start + step < count else start + step - count)
        if net.flow[arc] > 0 and is_stuck(net, s, arc):
            s.cells[WORK] += step
            return arc
    s.cells[WORK] += count
    return -1


def try_drop(net: Network, s: Scratch, u: int, count: int) -> bool:
    if net.copies[u] - count < net.least[u] or log_is_full(s) or (net.copies[u] == count and stuck_arc(net, s, u) >= 0):
        return False
    mark = s.cells[LOGGED]
    change(net, s, -1, u, -count)
    if relieve(net, s, u):
        return True
    undo_to(net, s, mark)
    return False


def replacement(net: Network, s: Scratch, root: int) -> int:
    """A server to buy for load that is stuck at `root`, or -1. Good value is favoured, but any can win."""
    arc = stuck_arc(net, s, root) if net.copies[root] == 0 else -1
    if arc < 0:
        u = root if random_below(s, 2) else s.queue[random_below(s, s.cells[REACHED])]
        for _ in range(8):
            arc = net.first_arc[u] + random_below(s, net.first_arc[u + 1] - net.first_arc[u])
            if net.flow[arc] > 0:
                break
    v, s.cells[STUCK] = net.arc_client[arc], net.flow[arc]
    best, best_score = -1, 0.0
    draws, misses = 0, 0
    while draws < 2 and misses < 8:
        other = net.arc_server[
            net.options[net.first_option[v] + random_below(s, net.first_option[v + 1] - net.first_option[v])]
        ]
        if net.copies[other] >= net.most[other]:
            misses += 1
            continue
        draws += 1
        if other != root and owns(net, s, other):
            score = net.appeal[other] * uniform(s)
            if score > best_score:
                best, best_score = other, score
    return best


def drop_near(net: Network, s: Scratch, bought: int) -> float:
    """Try to drop a copy of each open server that shares a client with `bought`. Returns what that saves."""
    s.cells[STAMP] += 1
    s.seen[bought] = stamp = s.cells[STAMP]
    count = 0
    for arc in range(net.first_arc[bought], net.first_arc[bought + 1]):
        v = net.arc_client[arc]
        s.cells[WORK] += net.first_option[v + 1] - net.first_option[v]
        for option in range(net.first_option[v], net.first_option[v + 1]):
            other = net.arc_server[net.options[option]]
            if owns(net, s, other) and s.seen[other] != stamp and net.copies[other] > 0 and count < len(s.nearby):
                s.seen[other] = stamp
                place = random_below(s, count + 1)
                s.nearby[count] = s.nearby[place]
                s.nearby[place] = other
                count += 1
    saved = 0.0
    for place in range(count):
        if try_drop(net, s, s.nearby[place], 1):
            saved += net.cost[s.nearby[place]]
    return saved


def move(net: Network, s: Scratch, root: int, temperature: float) -> None:
    s.cells[LOGGED] = 0
    allowed = -temperature * net.cost[root] * log(uniform(s))
    hoped = MOST_HOPED * net.cost[root]
    if net.inseparable:
        wander(net, s, root)
        hoped *= net.copies[root]  # one client may take them all away
    change(net, s, -1, root, -1)
    rise = -net.cost[root]
    bought = 0
    while not relieve(net, s, root):
        other = replacement(net, s, root) if bought < MOST_BOUGHT and not log_is_full(s) else -1
        count = 1
        if net.inseparable and other >= 0:  # enough to hold the stuck client
            count = max(1, (s.cells[STUCK] - 1) // net.capacity[other] + 1 - net.copies[other])
        if other < 0 or net.copies[other] + count > net.most[other] or rise + count * net.cost[other] > allowed + hoped:
            undo_to(net, s, 0)
            return
        change(net, s, -1, other, count)
        rise += count * net.cost[other]
        s.bought[bought] = other
        bought += 1
    if net.inseparable:
        rise -= drop_emptied(net, s)
    for place in range(bought):
        if rise > allowed:
            rise -= drop_near(net, s, s.bought[place])
    if rise > allowed:
        undo_to(net, s, 0)


def prune(net: Network, s: Scratch, u: int) -> None:
    """Drop all of u's needless copies. The step doubles, so that 10^18 of them take no time."""
    step = 1
    while net.copies[u] > 0:
        s.cells[LOGGED] = 0
        if try_drop(net, s, u, step):
            step *= 2
        elif step == 1:
            return
        else:
            step = 1


def sweep(net: Network, s: Scratch, work: int, temperature: float) -> None:
    """Go round the window for this much work, with one move at each open server. Below 0 degrees, prune it once."""
    s.cells[WORK] = 0
    visited = 0
    while s.cells[WORK] < work and (temperature >= 0 or visited < s.cells[COUNT]):
        s.cells[CURSOR] = (s.cells[CURSOR] + 1) % s.cells[COUNT]
        u = (s.cells[FIRST] + s.cells[CURSOR]) % len(net.cost)
        s.cells[WORK] += 1
        visited += 1
        if temperature < 0:
            prune(net, s, u)
        elif net.copies[u] > net.least[u] and net.cost[u] > 0:
            move(net, s, u, temperature)
