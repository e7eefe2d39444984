"""The search for a proof: branch in small patches, let their prices agree, and merge those that still disagree."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from typing import Protocol, TypeVar

import numpy as np

from capdom.solver.flat import Array, Flat
from capdom.solver.patches.master import better_posted
from capdom.solver.patches.partition import MOST_ARCS, first_patches
from capdom.solver.patches.tree import Experience, Shape, Tree
from capdom.solver.payments import worth

_FIRST_LEAVES, _MOST_LEAVES = 40, 10**6  # of a tree; the limit doubles whenever few patches could be merged
_FIRST_STEP, _LEAST_STEP = 0.1, 0.02  # of a posted payment, as shares of a typical cost
_MOVES = 8  # of the payments, between two rounds of merging
_SLIGHT = 0.003  # of the gap: not worth a move
_LPS_KEPT = 1_000
_MOST_HELD = 20_000_000  # payments in all trees

T = TypeVar("T")


class Pace(Protocol):
    def is_over(self) -> bool: ...

    def enough(self) -> float:
        """The value that proves the best plan optimal."""

    def threads(self) -> int: ...

    def seconds_for_an_lp(self) -> float: ...


class Prover:
    """At any moment, `shapes` and `posted` prove `value`, but for the errors of floats. A typical weight is 1."""

    def __init__(self, flat: Flat, payments: Array, copies: Array, pace: Pace) -> None:
        self._flat, self._pace, self.experience = flat, pace, Experience(np.zeros((2, 2, len(flat.cost))))
        self.trees = [
            Tree(flat, servers, self.experience, payments) for servers in first_patches(flat, payments, copies)
        ]
        self._most_leaves = _FIRST_LEAVES
        self._step, self._conflict = _FIRST_STEP, np.zeros(len(payments))
        self._unmerged: dict[tuple[Tree, Tree], Tree] = {}
        self.posted, self.value = payments, worth(flat, payments)
        self.shapes = [tree.grow(payments, 1, lambda: True) for tree in self.trees]
        self._size = 0

    @property
    def size(self) -> int:
        """About how many payments the proof's leaves would hold, were it to stop now."""
        return self._size + self.experience.growth

    def rounds(self) -> Iterator[None]:
        """Yields before each round of merging."""
        while not self._is_over():
            self._each(self._deepen, range(len(self.trees)))
            self._take(self.shapes, self.posted)
            self._note_conflicts(self.posted)
            for _ in range(_MOVES):
                if len(self.trees) == 1 or self._is_over() or not self._move():
                    break
            yield
            if self._is_over():
                return
            links = self._links()
            if not links and all(tree.is_finished for tree in self.trees):
                return
            if sum(tree.size for tree in self.trees) > _MOST_HELD or self._most_leaves > _MOST_LEAVES:
                return
            if self._merge(links) < 0.15 * len(self.trees):
                self._most_leaves *= 2
            self._step = max(self._step, _LEAST_STEP)

    def _is_over(self) -> bool:
        return self.value >= self._pace.enough() or self._pace.is_over()

    def _each(self, work: Callable[[int], T], numbers: Sequence[int]) -> list[T]:
        if self._pace.threads() == 1:
            return list(map(work, numbers))
        with ThreadPoolExecutor(2) as threads:
            return list(threads.map(work, numbers))

    def _grown(self, tree: Tree, posted: Array, enough: float = np.inf) -> Shape:
        shape = tree.grow(posted, self._most_leaves, self._is_over, enough)
        if len(self.trees) > _LPS_KEPT:
            tree.release()
        return shape

    def _deepen(self, number: int) -> None:
        if self._is_over():
            return
        tree, earlier = self.trees[number], self.shapes[number]
        shape = self._grown(tree, self.posted, earlier.value + self._pace.enough() - self.value)
        if shape.value > earlier.value:
            self.shapes[number] = shape
            self.value += shape.value - earlier.value

    def _total(self, shapes: Sequence[Shape], posted: Array) -> float:
        """Each patch has counted all of a shared client's payment."""
        touches = np.bincount(np.concatenate([tree.clients for tree in self.trees]))
        return sum(shape.value for shape in shapes) - float((touches - 1) @ posted)

    def _take(self, shapes: list[Shape], posted: Array) -> None:
        self.shapes, self.posted, self.value = shapes, posted, self._total(shapes, posted)
        sizes = (len(shape.items) // 2 * len(tree.clients) for tree, shape in zip(self.trees, shapes, strict=True))
        self._size, self.experience.growth = sum(sizes), 0

    def _note_conflicts(self, posted: Array) -> None:
        served = np.zeros(len(posted))
        for tree in self.trees:
            served[tree.clients] += tree.best.served
        self._conflict = 0.7 * self._conflict + abs(served - 1) * (posted + 1e-3)
        self.experience.work += 100 * len(self.trees)

    def _move(self) -> bool:
        """Tries other payments, and says whether to go on."""
        found = better_posted(self.trees, self.posted, self._step, self._pace.seconds_for_an_lp())
        if found is None:
            return False
        self.experience.work += found.work
        hoped = found.value - self.value
        if hoped < _SLIGHT * (self._pace.enough() - self.value):
            return False
        shapes = self._each(lambda number: self._grown(self.trees[number], found.posted), range(len(self.trees)))
        self._note_conflicts(found.posted)
        gained = self._total(shapes, found.posted) - self.value
        self._take(*((shapes, found.posted) if gained > 0 else (self.shapes, self.posted)))
        self._step *= 1.4 if gained > hoped / 2 else 1 if gained > 0 else 0.6
        return True

    def _links(self) -> dict[tuple[int, int], float]:
        """How much each two patches disagree about the clients that they share."""
        touching: dict[int, list[int]] = defaultdict(list)
        for number, tree in enumerate(self.trees):
            for v in tree.clients[self._conflict[tree.clients] > 1e-6].tolist():
                touching[v].append(number)
        links: dict[tuple[int, int], float] = defaultdict(float)
        for v, numbers in touching.items():
            for pair in combinations(numbers[:10], 2):
                links[pair] += self._conflict[v]
        return links

    def _merge(self, links: dict[tuple[int, int], float]) -> int:
        """Two patches become one if that proves no less. Returns how many did."""
        trees, shapes = list(self.trees), list(self.shapes)

        def expected_leaves(pair: tuple[int, int]) -> float:
            fewer, more = sorted((len(shapes[number].items) + 1) / 2 for number in pair)
            return float(more * fewer**0.5)

        pairs: list[tuple[int, int]] = []
        taken: set[int] = set()
        for pair in sorted(links, key=lambda pair: -links[pair] / expected_leaves(pair) ** 0.5):
            fits = sum(trees[number].part.size for number in pair) <= MOST_ARCS
            if fits and taken.isdisjoint(pair) and expected_leaves(pair) <= self._most_leaves:
                pairs.append(pair)
                taken.update(pair)
        earlier, self._unmerged = self._unmerged, {}

        def merged(place: int) -> bool:
            if self._is_over():
                return False
            a, b = pairs[place]
            both = np.intersect1d(trees[a].clients, trees[b].clients)
            apart = shapes[a].value + shapes[b].value - float(self.posted[both].sum())
            servers = np.union1d(trees[a].servers, trees[b].servers)
            tree = earlier.get((trees[a], trees[b])) or Tree(self._flat, servers, self.experience)
            self.experience.growth += tree.leaves * len(tree.clients)
            shape = self._grown(tree, self.posted, apart + self._pace.enough() - self.value)
            if shape.value < apart - 1e-9:
                self._unmerged[trees[a], trees[b]] = tree
                return False
            self.value += shape.value - apart
            trees[a], shapes[a] = tree, shape
            return True

        gone = {b for (_, b), is_merged in zip(pairs, self._each(merged, range(len(pairs))), strict=True) if is_merged}
        self.trees = [tree for number, tree in enumerate(trees) if number not in gone]
        self._take([shape for number, shape in enumerate(shapes) if number not in gone], self.posted)
        return len(gone)
