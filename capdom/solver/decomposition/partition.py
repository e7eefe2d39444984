"""Which servers go together: those that serve the same clients in the LP, above all with fractions of a copy."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

import numpy as np

from capdom.solver.flat import Array, Flat
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.decomposition
_BATCH = 500  # clients or pairs in one step
_LINKING = 0.3  # the share of the work that goes into finding the links

_FRACTIONAL = 0.01  # of a copy
_OPEN_PULL = 0.3  # of a whole copy on its neighbours, where a fraction pulls by its distance from a whole number
_LEAST_PAID = 0.05  # of the mean multiplier, so that a client who pays nothing still links its servers


def count_links(flat: Flat) -> int:
    """A partition takes time in proportion to this."""
    servers = np.diff(flat.first_option)
    return flat.size + int((servers[servers <= _TUNING.hub_servers] ** 2).sum())


class Partition:
    """Agglomerative clustering: the two blocks with the strongest link for their size become one, while they fit."""

    def __init__(self, flat: Flat, multipliers: Array, copies: Array) -> None:
        self._flat, self._multipliers = flat, multipliers
        fraction = abs(copies - copies.round())
        self._pull = np.sqrt(fraction + _OPEN_PULL * np.minimum(copies, 1) + _FRACTIONAL).tolist()
        self._sizes = np.where(fraction > _FRACTIONAL, 1, _TUNING.whole_server_share).tolist()
        self._arcs = np.diff(flat.first_arc).tolist()
        self._members = [[u] for u in range(len(flat.cost))]
        self._links: list[defaultdict[int, float]] = [defaultdict(float) for _ in flat.cost]

    def steps(self) -> Iterator[float]:
        """Yields the share that is done."""
        for share in self._link():
            yield _LINKING * share
        for share in self._merge():
            yield _LINKING + (1 - _LINKING) * share

    def blocks(self) -> list[Array]:
        return [np.array(sorted(group)) for group in self._members if group]

    def _link(self) -> Iterator[float]:
        flat, links, pull = self._flat, self._links, self._pull
        servers, first = flat.arc_server[flat.options].tolist(), flat.first_option.tolist()
        for v, paid in enumerate((self._multipliers + _LEAST_PAID * self._multipliers.mean()).tolist()):
            row = servers[first[v] : first[v + 1]]
            for a in row if len(row) <= _TUNING.hub_servers else ():
                for b in row:
                    if a != b:
                        links[a][b] += paid * pull[a] * pull[b]
            if v % _BATCH == 0:
                yield v / len(flat.demand)

    def _merge(self) -> Iterator[float]:
        links, sizes, arcs, members = self._links, self._sizes, self._arcs, self._members

        def entry(a: int, b: int) -> tuple[float, int, int]:
            return -links[a][b] / (sizes[a] * sizes[b]) ** 0.5, a, b

        pairs = [entry(a, b) for a, row in enumerate(links) for b in row if a < b]
        heapify(pairs)
        popped = 0
        while pairs:
            if (popped := popped + 1) % _BATCH == 0:
                yield popped / (popped + len(pairs))
            _, a, b = found = heappop(pairs)
            fits = sizes[a] + sizes[b] <= _TUNING.block_servers and arcs[a] + arcs[b] <= _TUNING.block_arcs
            if not members[a] or not members[b] or not fits:
                continue
            if (now := entry(a, b)) > found:
                heappush(pairs, now)
                continue
            members[a], members[b] = members[a] + members[b], []
            sizes[a] += sizes[b]
            arcs[a] += arcs[b]
            for other, weight in links[b].items():
                del links[other][b]
                if other != a:
                    links[a][other] = links[other][a] = links[a][other] + weight
                    heappush(pairs, entry(a, other))
