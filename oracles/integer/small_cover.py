"""The optimum of a small set cover, by branch and bound on bit masks. CP-SAT takes longer to start than this to end."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from math import inf

from capdom.instance import Adjacency, Quantity, Vertex

_MOST_CLIENTS = 30
_TINY = 11  # vertices; a search with no bound then has some thousand nodes at the very most
_FEW_CLIENTS = 8  # with no more left, the bound takes longer than the branches that it saves
_MOST_NODES = 4_000  # about the time that CP-SAT would take


def least_cover(cost: Sequence[Quantity], servers: Collection[Sequence[Vertex]]) -> tuple[Vertex, ...] | None:
    """The cheapest servers that meet each client's list. None if there are too many clients, or the search is long."""
    if len(servers) > _MOST_CLIENTS:
        return None
    lists = [(1 << place, row) for place, row in enumerate(sorted(servers, key=len))]
    covers: dict[Vertex, int] = {}
    for mask, row in lists:
        for u in row:
            covers[u] = covers.get(u, 0) | mask
    everyone, cheapest = (1 << len(lists)) - 1, min(map(cost.__getitem__, covers), default=0)
    best: tuple[Vertex, ...] | None = None
    best_cost: Quantity | float = inf

    # A node has the servers bought, their cost, the clients covered, and the servers that earlier siblings have tried.
    nodes: list[tuple[tuple[Vertex, ...], Quantity, int, tuple[Vertex, ...]]] = [((), 0, 0, ())]
    for _ in range(_MOST_NODES):
        if not nodes:
            return best
        bought, spent, covered, barred = nodes.pop()
        if covered == everyone and spent < best_cost:
            best, best_cost = bought, spent
        if covered == everyone or spent + cheapest >= best_cost:
            continue
        choices = [row for mask, row in lists if not covered & mask]
        if barred:
            choices = [[u for u in row if u not in barred] for row in choices]
        if not all(choices) or (
            len(choices) > _FEW_CLIENTS and spent + _dual_ascent(cost, covers, choices) >= best_cost
        ):
            continue
        fewest = min(choices, key=len)
        ranked = sorted(fewest, key=lambda u: (cost[u], -(covers[u] & ~covered).bit_count()))
        for place in reversed(range(len(ranked))):
            u = ranked[place]
            nodes.append(((*bought, u), spent + cost[u], covered | covers[u], (*barred, *ranked[:place])))
    return None


def least_dominating_set(neighbours: Adjacency) -> tuple[Vertex, ...] | None:
    """By iterative deepening, which is the quickest way on a tiny graph. None on a larger one."""
    if len(neighbours) > _TINY:
        return None
    closed = [_mask_of(row) | 1 << v for v, row in enumerate(neighbours)]
    return _fewest([(v, *row) for v, row in enumerate(neighbours)], closed)


def fewest_cover(count: int, servers: Sequence[Sequence[Vertex]]) -> tuple[Vertex, ...] | None:
    """The same for any lists, none of them empty, out of `count` servers that all cost the same."""
    if count > _TINY:
        return None
    lists, covers = sorted(servers, key=len), [0] * count
    for place, row in enumerate(lists):
        for u in row:
            covers[u] |= 1 << place
    return _fewest(lists, covers)


def _fewest(lists: Sequence[Sequence[Vertex]], covers: list[int]) -> tuple[Vertex, ...]:
    everyone = (1 << len(lists)) - 1
    for most in range(1, len(lists) + 1):
        if found := _covering(everyone, most, lists, covers):
            return found
    return ()


def _covering(left: int, most: int, lists: Sequence[Sequence[Vertex]], covers: list[int]) -> tuple[Vertex, ...] | None:
    """At most `most` servers for the clients in the mask `left`. One of them must serve its first."""
    for u in lists[(left & -left).bit_length() - 1]:
        if not (rest := left & ~covers[u]):
            return (u,)
        if most > 1 and (others := _covering(rest, most - 1, lists, covers)):
            return (u, *others)
    return None


@cache
def _mask_of(vertices: tuple[Vertex, ...]) -> int:
    return sum(1 << v for v in vertices)


def _dual_ascent(cost: Sequence[Quantity], sites: Iterable[Vertex], choices: Sequence[Sequence[Vertex]]) -> Quantity:
    """A lower bound for buying one server from each list: each list in turn pays what its servers have left."""
    slack = {u: cost[u] for u in sites}
    total: Quantity = 0
    for servers in choices:
        if price := min(map(slack.__getitem__, servers)):
            total += price
            for u in servers:
                slack[u] -= price
    return total
