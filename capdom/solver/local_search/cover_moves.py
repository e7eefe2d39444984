"""The hot loops for an instance whose capacities never bind, which is a set cover. numba compiles this text.

`reduce` removes what no optimum needs. `search` keeps a set that is just cheaper than the best cover, and so leaves
some clients unserved. These gain weight at each step, until it pays to serve them. `anneal` leaves the weights alone.
"""

from typing import Any, NamedTuple

SAMPLE = 12  # open servers that are looked at, besides those near the last one bought
LONGEST = 3_000  # the longest list that a reduction goes through

WORK, RANDOM, STEP, OPEN, UNSERVED, CHANGED, COST, BEST = range(8)
"""The cells of `State.cells`."""


class Side(NamedTuple):
    """The servers or the clients, each with its list of the others, ascending."""

    first: Any
    others: Any


class Standing(NamedTuple):
    degree: Any  # how many of its others are left; -1 once it is removed
    stale: Any  # it has lost one since it was last looked at


class State(NamedTuple):
    cells: Any
    cost: Any
    per_cost: Any  # floats; for annealing, in the unit of the weights
    score: Any  # the weight that an open server alone serves, or that a closed one would newly serve
    since: Any  # the step at which it last changed
    place: Any  # in `open`, or -1
    open: Any
    in_best: Any
    changed: Any  # the servers that may differ from `in_best`
    is_changed: Any
    weight: Any
    served: Any  # by how many open servers
    server: Any  # the exclusive or of those
    unserved_place: Any
    unserved: Any


def remove(side: Side, ours: Standing, theirs: Standing, member: int) -> None:
    ours.degree[member] = -1
    for entry in range(side.first[member], side.first[member + 1]):
        other = side.others[entry]
        if theirs.degree[other] > 0:
            theirs.degree[other] -= 1
            theirs.stale[other] = 1


def rarest(side: Side, theirs: Standing, member: int) -> int:
    best = -1
    for entry in range(side.first[member], side.first[member + 1]):
        other = side.others[entry]
        if theirs.degree[other] >= 0 and (best < 0 or theirs.degree[other] < theirs.degree[best]):
            best = other
    return best


def is_within(side: Side, theirs: Standing, member: int, larger: int) -> bool:
    """Whether all that is left of one's list is on the other's."""
    low = side.first[larger]
    for entry in range(side.first[member], side.first[member + 1]):
        other = side.others[entry]
        if theirs.degree[other] >= 0:
            high = side.first[larger + 1]
            while low < high:
                middle = (low + high) // 2
                if side.others[middle] < other:
                    low = middle + 1
                else:
                    high = middle
            if low == side.first[larger + 1] or side.others[low] != other:
                return False
    return True


def reduce(servers: Side, clients: Side, of_servers: Standing, of_clients: Standing, cost: Any, forced: Any) -> int:
    """One pass, which counts what it removes. `forced` gets, for a server that must be bought, its one sure client.

    A client goes if serving another one serves it too. A server goes if one that costs no more serves all its clients.
    """
    removed = 0
    for v in range(len(of_clients.degree)):
        if of_clients.degree[v] < 0 or not of_clients.stale[v]:
            continue
        of_clients.stale[v] = 0
        u = rarest(clients, of_servers, v)
        if of_clients.degree[v] > 1 and servers.first[u + 1] - servers.first[u] > LONGEST:
            continue
        alone = of_clients.degree[v] == 1
        for entry in range(servers.first[u], servers.first[u + 1]):
            other = servers.others[entry]
            if of_clients.degree[other] < 0:
                continue
            if alone or (
                other != v
                and of_clients.degree[other] >= of_clients.degree[v]
                and is_within(clients, of_servers, v, other)
            ):
                remove(clients, of_clients, of_servers, other)
                removed += 1
        if alone:
            forced[u] = v
    for u in range(len(cost)):
        if of_servers.degree[u] < 0 or not of_servers.stale[u]:
            continue
        of_servers.stale[u] = 0
        v = rarest(servers, of_clients, u)
        needless = v < 0
        if v >= 0 and clients.first[v + 1] - clients.first[v] <= LONGEST:
            for entry in range(clients.first[v], clients.first[v + 1]):
                other = clients.others[entry]
                rivals = other != u and of_servers.degree[other] >= of_servers.degree[u] and cost[other] <= cost[u]
                if rivals and is_within(servers, of_clients, u, other):
                    needless = True
                    break
        if needless:
            remove(servers, of_servers, of_clients, u)
            removed += 1
    return removed


def random_below(s: State, bound: int) -> int:
    s.cells[RANDOM] = s.cells[RANDOM] * 48271 % 2147483647
    number: int = s.cells[RANDOM] * bound >> 31
    return number


def note(s: State, u: int) -> None:
    s.since[u] = s.cells[STEP]
    if not s.is_changed[u]:
        s.is_changed[u] = 1
        s.changed[s.cells[CHANGED]] = u
        s.cells[CHANGED] += 1


def is_less_missed(s: State, u: int, other: int) -> bool:
    if other < 0:
        return True
    ours, theirs = s.score[u] * s.per_cost[u], s.score[other] * s.per_cost[other]
    return bool(ours < theirs or (ours == theirs and s.since[u] < s.since[other]))


def buy(servers: Side, clients: Side, s: State, u: int) -> int:
    """Returns the open server that is least missed of those that u relieves, or -1."""
    s.place[u], s.open[s.cells[OPEN]] = s.cells[OPEN], u
    s.cells[OPEN] += 1
    s.cells[COST] += s.cost[u]
    note(s, u)
    score, relieved = s.score[u], -1
    s.cells[WORK] += servers.first[u + 1] - servers.first[u]
    for entry in range(servers.first[u], servers.first[u + 1]):
        v = servers.others[entry]
        if s.served[v] == 0:
            s.cells[UNSERVED] -= 1
            last = s.unserved[s.cells[UNSERVED]]
            s.unserved[s.unserved_place[v]], s.unserved_place[last] = last, s.unserved_place[v]
            add_to_servers(clients, s, v, -s.weight[v])
        elif s.served[v] == 1:
            s.score[s.server[v]] -= s.weight[v]
            if is_less_missed(s, s.server[v], relieved):
                relieved = s.server[v]
        s.served[v] += 1
        s.server[v] ^= u
    s.score[u] = score
    return relieved


def drop(servers: Side, clients: Side, s: State, u: int) -> None:
    s.cells[OPEN] -= 1
    last = s.open[s.cells[OPEN]]
    s.open[s.place[u]], s.place[last] = last, s.place[u]
    s.place[u] = -1
    s.cells[COST] -= s.cost[u]
    note(s, u)
    score = s.score[u]
    s.cells[WORK] += servers.first[u + 1] - servers.first[u]
    for entry in range(servers.first[u], servers.first[u + 1]):
        v = servers.others[entry]
        s.served[v] -= 1
        s.server[v] ^= u
        if s.served[v] == 0:
            s.unserved[s.cells[UNSERVED]], s.unserved_place[v] = v, s.cells[UNSERVED]
            s.cells[UNSERVED] += 1
            add_to_servers(clients, s, v, s.weight[v])
        elif s.served[v] == 1:
            s.score[s.server[v]] += s.weight[v]
    s.score[u] = score


def add_to_servers(clients: Side, s: State, v: int, amount: int) -> None:
    s.cells[WORK] += clients.first[v + 1] - clients.first[v]
    for entry in range(clients.first[v], clients.first[v + 1]):
        s.score[clients.others[entry]] += amount


def best_buy(clients: Side, s: State, v: int) -> int:
    """Not one that has just been dropped, if there is another."""
    best, best_value = -1, -2.0
    for entry in range(clients.first[v], clients.first[v + 1]):
        u = clients.others[entry]
        value = s.score[u] * s.per_cost[u] if s.since[u] < s.cells[STEP] - 1 else -1.0
        if value > best_value or (value == best_value and s.since[u] < s.since[best]):
            best, best_value = u, value
    return best


def search(servers: Side, clients: Side, s: State, work: int) -> None:
    s.cells[WORK] = 0
    while s.cells[WORK] < work and s.cells[BEST] > 0:
        s.cells[STEP] += 1
        bought = relieved = -1
        if s.cells[UNSERVED]:
            bought = best_buy(clients, s, s.unserved[random_below(s, s.cells[UNSERVED])])
            relieved = buy(servers, clients, s, bought)
        while s.cells[OPEN]:
            if not s.cells[UNSERVED] and s.cells[COST] <= s.cells[BEST]:
                s.cells[BEST] = s.cells[COST]
                for entry in range(s.cells[CHANGED]):
                    u = s.changed[entry]
                    s.in_best[u], s.is_changed[u] = s.place[u] >= 0, 0
                s.cells[CHANGED] = 0
            if s.cells[COST] < s.cells[BEST]:
                break
            for _ in range(SAMPLE):
                u = s.open[random_below(s, s.cells[OPEN])]
                if u != bought and is_less_missed(s, u, relieved):
                    relieved = u
            s.cells[WORK] += SAMPLE
            if relieved < 0:
                relieved = s.open[0]
            drop(servers, clients, s, relieved)
            relieved = -1
        for entry in range(s.cells[UNSERVED]):
            s.weight[s.unserved[entry]] += 1
            add_to_servers(clients, s, s.unserved[entry], 1)


def anneal(servers: Side, clients: Side, s: State, work: int, allowed: Any, stiffness: float) -> None:
    """Go round the servers: drop an open one, and buy a closed one, alone or in place of one nearby.

    An unserved client counts as its weight times `stiffness`. `allowed` has rises to draw, as shares of a
    server's cost; its length is a power of two.
    """
    s.cells[WORK], u = 0, random_below(s, len(s.cost))
    while s.cells[WORK] < work:
        u = u + 1 if u + 1 < len(s.cost) else 0
        s.cells[WORK] += 2
        draw = random_below(s, 1 << 30)
        share, worth = allowed[draw & len(allowed) - 1], stiffness * s.score[u] * s.per_cost[u]
        if s.place[u] >= 0:
            if worth - 1 < share:
                drop(servers, clients, s, u)
            continue
        if 1 - worth < share:
            buy(servers, clients, s, u)
            continue
        first, last = servers.first[u], servers.first[u + 1]
        v = servers.others[first + (draw * (last - first) >> 30)]
        if s.served[v] == 1:
            other = s.server[v]
            lost = s.score[other] - s.score[u]
            s.cells[WORK] += last - first
            for entry in range(first, last):
                v = servers.others[entry]
                lost -= s.weight[v] * ((s.served[v] == 1) & (s.server[v] == other))
            if (stiffness * lost * s.per_cost[u] + 1) * s.per_cost[other] < (1 + share) * s.per_cost[u]:
                buy(servers, clients, s, u)
                drop(servers, clients, s, other)
