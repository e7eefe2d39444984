"""Orientations with small out-degree."""

from capdom.instance import Adjacency, Vertex


def orient_within(neighbours: Adjacency, limit: int) -> Adjacency | None:
    """Each vertex's out-neighbours, at most `limit` of them; None if no orientation is that sparse."""
    out = _peeled(neighbours)
    for v, row in enumerate(out):
        while len(row) > limit:
            if not _reverse_a_path(out, v, limit):
                return None
    return tuple(tuple(sorted(row)) for row in out)


def _peeled(neighbours: Adjacency) -> list[list[Vertex]]:
    """Remove a vertex of least degree again and again, and point its remaining edges away from it. Linear time."""
    degree = [len(row) for row in neighbours]
    buckets: list[list[Vertex]] = [[] for _ in range(max(degree, default=0) + 1)]
    for v, count in enumerate(degree):
        buckets[count].append(v)
    out: list[list[Vertex]] = [[] for _ in neighbours]
    least = 0
    while least < len(buckets):
        if not buckets[least]:
            least += 1
            continue
        v = buckets[least].pop()
        if degree[v] != least:  # it has moved to a lower bucket, or is gone
            continue
        degree[v] = -1
        out[v] = [u for u in neighbours[v] if degree[u] >= 0]
        for u in out[v]:
            degree[u] -= 1
            buckets[degree[u]].append(u)
        least = max(0, least - 1)
    return out


def _reverse_a_path(out: list[list[Vertex]], start: Vertex, limit: int) -> bool:
    """Pass one out-edge of `start` to the nearest vertex with room. If none is reachable, that part is too dense."""
    came_from = {start: start}
    queue = [start]
    for v in queue:
        if len(out[v]) < limit:
            while v != start:
                before = came_from[v]
                out[before].remove(v)
                out[v].append(before)
                v = before
            return True
        for u in out[v]:
            if u not in came_from:
                came_from[u] = v
                queue.append(u)
    return False
