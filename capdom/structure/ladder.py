"""The general ladder of an outerplanar graph (section 3.1): layers by distance from an anchor, in circle order."""

from collections.abc import Sequence
from dataclasses import dataclass

from capdom.instance import Vertex


@dataclass(frozen=True)
class Ladder:
    """One ladder for each component, side by side: layer i holds the i-th layer of each."""

    neighbours: Sequence[Sequence[Vertex]]
    components: tuple[tuple[Vertex, ...], ...]  # each in the paper's total order, its anchor first
    position: Sequence[int]  # the total order
    depth: Sequence[int]  # l(v)
    layers: tuple[tuple[Vertex, ...], ...]  # L_0 .. L_M

    def parents(self, v: Vertex) -> list[Vertex]:
        return self._neighbours_in(v, self.depth[v] - 1)

    def layer_neighbours(self, v: Vertex) -> list[Vertex]:
        return self._neighbours_in(v, self.depth[v])

    def children(self, v: Vertex) -> list[Vertex]:
        return self._neighbours_in(v, self.depth[v] + 1)

    def rightmost_parent(self, v: Vertex) -> Vertex | None:
        """p_v."""
        return max(self.parents(v), key=self.position.__getitem__, default=None)

    def rightmost_child(self, v: Vertex) -> Vertex | None:
        """q_v."""
        return max(self.children(v), key=self.position.__getitem__, default=None)

    def _neighbours_in(self, v: Vertex, layer: int) -> list[Vertex]:
        return [u for u in self.neighbours[v] if self.depth[u] == layer]


def extract_ladder(
    neighbours: Sequence[Sequence[Vertex]], circle: Sequence[Vertex], anchor: Vertex | None = None
) -> Ladder:
    """Theorem 6. The circle is read from `anchor`, and each component is anchored at its first vertex from there."""
    order = list(circle)
    if anchor is not None:
        start = order.index(anchor)
        order = order[start:] + order[:start]

    depth = [-1] * len(order)
    anchor_of = [0] * len(order)
    for first in order:
        if depth[first] >= 0:
            continue
        depth[first] = 0
        queue = [first]
        for v in queue:
            anchor_of[v] = first
            for u in neighbours[v]:
                if depth[u] < 0:
                    depth[u] = depth[v] + 1
                    queue.append(u)

    components: dict[Vertex, list[Vertex]] = {}
    for v in order:
        components.setdefault(anchor_of[v], []).append(v)
    position = [0] * len(order)
    layers: list[list[Vertex]] = [[] for _ in range(max(depth, default=-1) + 1)]
    for place, v in enumerate(v for component in components.values() for v in component):
        position[v] = place
        layers[depth[v]].append(v)
    return Ladder(
        neighbours, tuple(map(tuple, components.values())), tuple(position), tuple(depth), tuple(map(tuple, layers))
    )
