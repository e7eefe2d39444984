"""The main loop: branch in small blocks, move the multipliers until the blocks agree, and merge those that do not."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from itertools import combinations
from typing import Protocol

import numpy as np

from capdom.solver.decomposition.master import box_step
from capdom.solver.decomposition.tree import Ledger, Shape, Tree
from capdom.solver.dual_ascent import worth
from capdom.solver.flat import Array, Flat
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.decomposition
_AGREED = 1e-6  # a smaller conflict is none
_LEAST_STAKE = 1e-3  # of a typical cost, so that a client whose multiplier is 0 can still be in conflict
_MOST_LINKED = 10  # blocks of one client, since their pairs are quadratic
_BOOKKEEPING = 100  # units of work for each block, in each step


class Owner(Protocol):
    def is_over(self) -> bool: ...

    def enough(self) -> float:
        """The value that proves the best plan optimal."""

    def seconds_for_an_lp(self) -> float: ...


class Decomposition:
    """Once `steps` has ended, `shapes` and `multipliers` prove `value`, but for the errors of floats.

    A typical weight in `flat` is 1.
    """

    def __init__(self, flat: Flat, multipliers: Array, owner: Owner) -> None:
        self.flat, self._owner = flat, owner
        self.trees: list[Tree] = []
        self.shapes: list[Shape] = []
        self.multipliers, self.value = multipliers, worth(flat, multipliers)
        self._ledger = Ledger(np.zeros((2, 2, len(flat.cost))))
        self._most_leaves, self._box = _TUNING.first_leaves, _TUNING.first_box
        self._conflict = np.zeros(len(multipliers))
        self._unmerged: dict[tuple[Tree, Tree], Tree] = {}
        self._size = 0
        self._ahead = 0.0  # what the tree that is growing has gained so far

    def add(self, servers: Array) -> None:
        """One of the first blocks. Together they must have each server once."""
        self.trees.append(tree := Tree(self.flat, servers, self._ledger, self.multipliers))
        tree.charge(self.multipliers)
        self.shapes.append(tree.shape())

    @property
    def size(self) -> int:
        """About how many prices the proof's leaves would hold, were it to stop now."""
        return self._size + self._ledger.growth

    @property
    def work(self) -> int:
        return self._ledger.work

    @property
    def value_in_sight(self) -> float:
        return self.value + self._ahead

    def steps(self) -> Iterator[bool]:
        """Yields after each branch or LP; True before each round of merging."""
        while not self._is_over():
            for number in range(len(self.trees)):
                yield from self._deepen(number)
            self._take(self.shapes, self.multipliers)
            self._note_conflicts(self.multipliers)
            for _ in range(_TUNING.master_steps):
                if len(self.trees) == 1 or self._is_over() or not (yield from self._move_the_multipliers()):
                    break
            yield True
            if self._is_over():
                return
            links = self._links()
            if not links and all(tree.is_finished for tree in self.trees):
                return
            if sum(tree.size for tree in self.trees) > _TUNING.most_held or self._most_leaves > _TUNING.most_leaves:
                return
            if (yield from self._merge(links)) < _TUNING.few_merged * len(self.trees):
                self._most_leaves *= 2
            self._box = max(self._box, _TUNING.least_box)

    def _is_over(self) -> bool:
        return self.value >= self._owner.enough() or self._owner.is_over()

    def _grown(self, tree: Tree, multipliers: Array, to_beat: float = np.inf) -> Generator[bool, None, Shape]:
        """Its value above `to_beat` will be added to the whole, so it can stop once that is enough."""
        tree.charge(multipliers)
        while not self._is_over() and tree.value - to_beat < self._owner.enough() - self.value:
            if not tree.grow(self._most_leaves):
                break
            self._ahead = max(0.0, tree.value - to_beat)
            yield False
        self._ahead = 0.0
        if len(self.trees) > _TUNING.lps_kept:
            tree.release()
        return tree.shape()

    def _deepen(self, number: int) -> Iterator[bool]:
        if self._is_over():
            return
        earlier = self.shapes[number]
        shape = yield from self._grown(self.trees[number], self.multipliers, earlier.value)
        if shape.value > earlier.value:
            self.shapes[number] = shape
            self.value += shape.value - earlier.value

    def _total(self, shapes: Sequence[Shape], multipliers: Array) -> float:
        """Each block has counted all of a shared client's multiplier."""
        touches = np.bincount(np.concatenate([tree.clients for tree in self.trees]))
        return sum(shape.value for shape in shapes) - float((touches - 1) @ multipliers)

    def _take(self, shapes: list[Shape], multipliers: Array) -> None:
        self.shapes, self.multipliers, self.value = shapes, multipliers, self._total(shapes, multipliers)
        sizes = (len(shape.items) // 2 * len(tree.clients) for tree, shape in zip(self.trees, shapes, strict=True))
        self._size, self._ledger.growth = sum(sizes), 0

    def _note_conflicts(self, multipliers: Array) -> None:
        """The subgradient, weighted by the multipliers, and averaged over the last few steps."""
        served = np.zeros(len(multipliers))
        for tree in self.trees:
            served[tree.clients] += tree.best.served
        self._conflict = _TUNING.conflict_memory * self._conflict + abs(served - 1) * (multipliers + _LEAST_STAKE)
        self._ledger.work += _BOOKKEEPING * len(self.trees)

    def _move_the_multipliers(self) -> Generator[bool, None, bool]:
        """One step of the box-step method. Returns whether to go on."""
        proposal = box_step(self.trees, self.multipliers, self._box, self._owner.seconds_for_an_lp())
        yield False
        if proposal is None:
            return False
        self._ledger.work += proposal.work
        hoped = proposal.value - self.value
        if hoped < _TUNING.slight_gain * (self._owner.enough() - self.value) or self._is_over():
            return False
        shapes = []
        for tree in self.trees:
            shapes.append((yield from self._grown(tree, proposal.multipliers)))
        self._note_conflicts(proposal.multipliers)
        gained = self._total(shapes, proposal.multipliers) - self.value
        if gained > 0:
            self._take(shapes, proposal.multipliers)
            self._box *= _TUNING.box_growth if gained > hoped / 2 else 1
        else:
            self._take(self.shapes, self.multipliers)
            self._box *= _TUNING.box_shrinking
        return True

    def _links(self) -> dict[tuple[int, int], float]:
        """How much each two blocks disagree about the clients that they share."""
        touching: dict[int, list[int]] = defaultdict(list)
        for number, tree in enumerate(self.trees):
            for v in tree.clients[self._conflict[tree.clients] > _AGREED].tolist():
                touching[v].append(number)
        links: dict[tuple[int, int], float] = defaultdict(float)
        for v, numbers in touching.items():
            for pair in combinations(numbers[:_MOST_LINKED], 2):
                links[pair] += self._conflict[v]
        return links

    def _pairs(self, links: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
        """A greedy matching, which prefers a strong disagreement and a small tree."""

        def expected_leaves(pair: tuple[int, int]) -> float:
            fewer, more = sorted((len(self.shapes[number].items) + 1) / 2 for number in pair)
            return float(more * fewer**0.5)

        pairs: list[tuple[int, int]] = []
        taken: set[int] = set()
        for pair in sorted(links, key=lambda pair: -links[pair] / expected_leaves(pair) ** 0.5):
            fits = sum(self.trees[number].part.size for number in pair) <= _TUNING.block_arcs
            if fits and taken.isdisjoint(pair) and expected_leaves(pair) <= self._most_leaves:
                pairs.append(pair)
                taken.update(pair)
        return pairs

    def _merge(self, links: dict[tuple[int, int], float]) -> Generator[bool, None, int]:
        """Two blocks become one if that proves no less. Returns how many did."""
        trees, shapes, gone = list(self.trees), list(self.shapes), set()
        earlier, self._unmerged = self._unmerged, {}
        for a, b in self._pairs(links):
            if self._is_over():
                break
            both = np.intersect1d(trees[a].clients, trees[b].clients)
            apart = shapes[a].value + shapes[b].value - float(self.multipliers[both].sum())
            servers = np.union1d(trees[a].servers, trees[b].servers)
            tree = earlier.get((trees[a], trees[b])) or Tree(self.flat, servers, self._ledger)
            self._ledger.growth += tree.leaves * len(tree.clients)
            shape = yield from self._grown(tree, self.multipliers, apart)
            if shape.value < apart - 1e-9:
                self._unmerged[trees[a], trees[b]] = tree
                continue
            self.value += shape.value - apart
            trees[a], shapes[a] = tree, shape
            gone.add(b)
        self.trees = [tree for number, tree in enumerate(trees) if number not in gone]
        self._take([shape for number, shape in enumerate(shapes) if number not in gone], self.multipliers)
        return len(gone)
