"""A small exact solver in PACE's protocol, with the usual reduction rules, and ten faults that can be switched on.

Usage: python reducing_solver.py [FAULT] < GRAPH.gr
"""

import operator
import sys
from collections.abc import Callable, Mapping, Set

Problem = dict[int, frozenset[int]]
"""Each client that is still unserved, with the servers that it may use."""

FAULTS = {
    "twin-servers": "two servers with the same clients remove each other",
    "twin-clients": "two clients with the same servers remove each other",
    "open-neighbourhood": "a server is dominated if all but itself is",
    "path-lifted-wrongly": "a contracted path is always solved by its middle",
    "path-on-a-cycle": "contracting a path removes the edge between its ends",
    "wrong-tie": "of servers that gain as much, only the first is tried",
    "bound-off-by-one": "a branch that could save just one is cut",
    "overlapping-packing": "the packing bound forgets all but its last two clients",
    "stale-memo": "a failure is remembered without its budget",
    "shared-budget": "a component is solved within the budget, but not at its optimum",
}


def solve(near: dict[int, set[int]], fault: str = "") -> set[int]:
    """`near` has each vertex's neighbours."""
    for middle, ends in near.items():  # a - x - middle - y - b becomes a - b, and costs one more
        if len(ends) != 2 or any(len(near[end]) != 2 for end in ends):
            continue
        x, y = ends
        (a,), (b,) = near[x] - {middle}, near[y] - {middle}
        if a in (b, y) or (b in near[a] and fault != "path-on-a-cycle"):
            continue
        rest = {v: row - {x, y} for v, row in near.items() if v not in (x, middle, y)}
        rest[a] ^= {b}
        rest[b] ^= {a}
        chosen = solve(rest, fault)
        is_even = (a in chosen) == (b in chosen) or fault == "path-lifted-wrongly"
        return chosen | {middle if is_even else y if a in chosen else x}
    return Search(fault).best({v: frozenset({v, *row}) for v, row in near.items()}, len(near))


class Search:
    def __init__(self, fault: str) -> None:
        self.fault, self.failed = fault, {}

    def best(self, problem: Problem, budget: int) -> set[int] | None:
        """The fewest servers, or None if that is more than the budget."""
        chosen, problem = self.reduced(problem)
        if not all(problem.values()):
            return None
        parts = components(problem)
        for part in parts:
            found = self.branched(part, budget - len(chosen), self.fault == "shared-budget" and len(parts) > 1)
            if found is None:
                return None
            chosen |= found
        return chosen if len(chosen) <= budget else None

    def branched(self, problem: Problem, budget: int, any_will_do: bool) -> set[int] | None:
        key, best = frozenset(problem.items()), None
        if key in self.failed and (budget <= self.failed[key] or self.fault == "stale-memo"):
            return None
        clients, gains = clients_of(problem), set()
        for u in sorted(min(problem.values(), key=len), key=lambda u: -len(clients[u])):
            if self.packing(problem) + (self.fault == "bound-off-by-one" and best is not None) > budget:
                break
            if self.fault == "wrong-tie" and len(clients[u]) in gains:
                continue
            gains.add(len(clients[u]))
            found = self.best({v: row for v, row in problem.items() if u not in row}, budget - 1)
            if found is not None:
                best, budget = found | {u}, len(found)
                if any_will_do:
                    break
        if best is None:
            self.failed[key] = budget
        return best

    def packing(self, problem: Problem) -> int:
        """Clients with no server in common need one each."""
        packed = []
        for row in sorted(problem.values(), key=len):
            if all(map(row.isdisjoint, packed[-2:] if self.fault == "overlapping-packing" else packed)):
                packed.append(row)
        return len(packed)

    def reduced(self, problem: Problem) -> tuple[set[int], Problem]:
        chosen, before = set(), None
        while problem != before:
            before = problem
            chosen |= {u for row in problem.values() if len(row) == 1 for u in row}
            problem = {v: row for v, row in problem.items() if chosen.isdisjoint(row)}
            needless = dominated(problem, operator.gt, self.fault == "twin-clients")
            problem = {v: row for v, row in problem.items() if v not in needless}
            clients = clients_of(problem)
            worse = dominated(clients, operator.lt, self.fault == "twin-servers")
            if self.fault == "open-neighbourhood":
                kept = clients.keys() - worse
                worse |= {u for u in kept for w in kept if u < w and clients[u] - {u} < clients[w]}
            problem = {v: row - worse for v, row in problem.items()}
        return chosen, problem


def dominated(sets: Mapping[int, Set[int]], is_worse: Callable[[Set[int], Set[int]], bool], ties_too: bool) -> set[int]:
    """Of equal sets, the first should stay."""
    pairs = ((a, b) for a in sets for b in sets if a != b)
    return {a for a, b in pairs if is_worse(sets[a], sets[b]) or (sets[a] == sets[b] and (a > b or ties_too))}


def clients_of(problem: Problem) -> dict[int, set[int]]:
    clients = {}
    for v, row in problem.items():
        for u in row:
            clients.setdefault(u, set()).add(v)
    return clients


def components(problem: Problem) -> list[Problem]:
    parts, left, clients = [], dict(problem), clients_of(problem)
    while left:
        part = [left.popitem()]
        for _, row in part:
            part += ((v, left.pop(v)) for u in row for v in clients[u] if v in left)
        parts.append(dict(part))
    return parts


if __name__ == "__main__":
    header, *edges = (line.split() for line in sys.stdin if line.strip() and not line.startswith("c"))
    graph = {v: set() for v in range(1, int(header[2]) + 1)}
    for v, u in edges:
        graph[int(v)].add(int(u))
        graph[int(u)].add(int(v))
    if not set(sys.argv[1:]) <= set(FAULTS):
        sys.exit(f"choose a fault from {', '.join(FAULTS)}")
    answer = solve(graph, *sys.argv[1:])
    print(len(answer), *sorted(answer), sep="\n")
