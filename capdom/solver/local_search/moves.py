"""The hot loop. numba compiles this text for machine integers; Python runs it as it is on a small instance.

A move drops one copy, re-routes its load along short alternating paths, buys copies where load is stuck, and if that is
too dear tries to drop the copies near those.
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
MOST_HOPED = 1.3  # what dropping other copies may save, as a share of the cost of the first

WORK, LOGGED, RANDOM, STAMP, FIRST, COUNT, REACHED, CURSOR = range(CELLS := 8)
"""The cells of `Scratch.cells`. The window is COUNT servers from FIRST, wrapping round."""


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


class Scratch(NamedTuple):
    cells: Any
    seen: Any  # for each server, the stamp of the last search that reached it
    queue: Any
    left_by: Any  # the arc whose flow is taken away to reach this server
    entered_by: Any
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


def relieve(net: Network, s: Scratch, root: int) -> bool:
    """Move the load that `root` cannot hold to spare capacity nearby. On failure, `queue` holds the servers reached."""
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
    v = net.arc_client[arc]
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
    change(net, s, -1, root, -1)
    rise = -net.cost[root]
    bought = 0
    while not relieve(net, s, root):
        other = replacement(net, s, root) if bought < MOST_BOUGHT and not log_is_full(s) else -1
        if other < 0 or rise + net.cost[other] > allowed + MOST_HOPED * net.cost[root]:
            undo_to(net, s, 0)
            return
        change(net, s, -1, other, 1)
        rise += net.cost[other]
        s.bought[bought] = other
        bought += 1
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
