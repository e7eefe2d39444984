"""Best-first branch and bound in one block. A tree outlives a change of the multipliers, and catches up as needed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from capdom.solver.decomposition.relaxation import Answer, Relaxation
from capdom.solver.dual_ascent import worth
from capdom.solver.flat import Array, Flat, ratio
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.decomposition
_WHOLE = 1e-6
_DEAR = 1_000  # times the cost of serving a client alone: the penalty where it is not shared
_COLUMNS_KEPT = 8  # fractional ones, of each node
_PRIOR_GAIN, _PRIOR_COUNT = 0.05, 0.1  # of a server that was never branched on; the gain is a share of its cost
_LEAST_RISE = 1e-4  # share of its cost, so that a product of two rises tells something if one is 0


class Leaf(NamedTuple):
    multipliers: Array
    most: Array


class Branch(NamedTuple):
    server: int
    copies: int


class Shape(NamedTuple):
    """A tree as it stood. `value` is its least leaf, counted from 0 and not from the shared clients' multipliers."""

    value: float
    items: list[Branch | Leaf]  # in preorder


class Column(NamedTuple):
    """One way to buy copies in a block."""

    cost: float
    served: Array  # the share of each shared client
    copies: Array


@dataclass(slots=True)
class _Node:
    least: Array
    most: Array
    answer: Answer
    age: int  # of the penalties that the answer is for
    bound: float  # under today's
    split: "tuple[Branch, _Node, _Node] | None" = None
    columns: list[Column] = field(default_factory=list)


@dataclass
class Ledger:
    """What all trees share."""

    pseudocosts: Array  # the sum and the count of the rises of each server's branches, down and up
    growth: int = 0  # the multipliers in new leaves, since they were last counted
    work: int = 0  # about a microsecond each


class Tree:
    def __init__(self, flat: Flat, servers: Array, ledger: Ledger, feasible: Array | None = None) -> None:
        """`feasible` are multipliers that overprice none of these servers."""
        self.servers, (self.part, self.clients) = servers, flat.around(servers)
        part = self.part
        self.is_shared = (
            np.diff(part.first_option) < flat.first_option[self.clients + 1] - flat.first_option[self.clients]
        )
        alone = np.ceil(part.usage(part.arc_client, part.arc_server))
        self._dear = _DEAR * max(float((alone * part.weight[part.arc_server]).max()), 1e-9)
        self._ledger, self._pseudocosts = ledger, ledger.pseudocosts[:, :, servers]
        self._lp: Relaxation | None = None
        multipliers, (least, most) = (
            np.zeros(len(self.clients)) if feasible is None else feasible[self.clients],
            part.ranges,
        )
        start = Answer(worth(part, multipliers), multipliers, least, np.ones(len(multipliers)))
        self._nodes = [_Node(least, most, start, 0, start.value)]
        self._open: list[tuple[float, int, _Node]] = []
        self._penalties, self._age, self._numbers = np.zeros(0), 0, count()
        self.whole_columns: dict[bytes, Column] = {}
        self.is_finished = False

    @property
    def is_frozen(self) -> bool:
        return self.part.size > _TUNING.block_arcs

    @property
    def leaves(self) -> int:
        return len(self._open)

    @property
    def size(self) -> int:
        """The multipliers that it holds."""
        return len(self._nodes) * len(self.clients)

    @property
    def best(self) -> Answer:
        return self._open[0][2].answer

    @property
    def value(self) -> float:
        """Of the least leaf."""
        return self._open[0][0]

    def charge(self, multipliers: Array) -> None:
        """A shared client may now be left unserved at its multiplier."""
        self._charge(np.where(self.is_shared, multipliers[self.clients], self._dear))
        self.is_finished, root = self.is_frozen, self._nodes[0]
        if self.is_frozen:
            paid = root.answer.multipliers
            cost = paid[~self.is_shared].sum() + (root.answer.value - paid.sum())
            root.columns = [Column(cost, np.zeros(self.is_shared.sum()), root.least)]

    def grow(self, most_leaves: float) -> bool:
        """One LP or one branch. False once the least leaf is whole, or there may be no more leaves."""
        if self.is_frozen:
            return False
        root, node = self._nodes[0], self._open[0][2]
        if root.split is not None and root.age < self._age:
            self._renew(root)  # to see whether the branches still gain anything
            return True
        if node.age < self._age:
            heappop(self._open)
            self._renew(node)
            self._push(node)
            return True
        copies, limits = node.answer.copies, self.part.limits
        fractions = (copies if limits is None else np.minimum(copies, ratio(limits.most, 1))) % 1
        candidates = np.flatnonzero((fractions > _WHOLE) & (fractions < 1 - _WHOLE))
        self.is_finished = not len(candidates)
        if self.is_finished or self.leaves >= most_leaves:
            return False
        heappop(self._open)
        node.split = _, *children = self._best_split(node, candidates, fractions[candidates])
        self._nodes += children
        self._ledger.growth += len(self.clients)
        for child in children:
            self._push(child)
        self._ledger.pseudocosts[:, :, self.servers] = self._pseudocosts
        return True

    def release(self) -> None:
        """Gives back the LP's memory."""
        self._lp = None

    def columns(self, within: float) -> Iterator[Column]:
        """Those that no branch has ruled out, and that are nearly the best."""
        penalties, limit = self._penalties[self.is_shared], self._open[0][0] + within
        pools = [self.whole_columns.values(), *(node.columns for bound, _, node in self._open if bound <= limit)]
        return (one for pool in pools for one in pool if one.cost + penalties @ (1 - one.served) <= limit)

    def _charge(self, penalties: Array) -> None:
        if np.array_equal(penalties, self._penalties):
            return
        self._penalties, self._age = penalties, self._age + 1
        if self._lp is not None:
            self._lp.charge(penalties)
        # Multipliers that are cut down to the new penalties are still a leaf.
        excess = np.maximum(np.array([node.answer.multipliers for node in self._nodes]) - penalties, 0).sum(axis=1)
        for node, lost in zip(self._nodes, excess.tolist(), strict=True):
            node.bound = node.answer.value - lost
        self._open = [(node.bound, next(self._numbers), node) for node in self._nodes if node.split is None]
        heapify(self._open)

    def _push(self, node: _Node) -> None:
        heappush(self._open, (node.bound, next(self._numbers), node))

    def _child(self, parent: _Node, least: Array, most: Array) -> _Node:
        node = _Node(least, most, parent.answer, self._age, parent.bound)
        self._renew(node)
        return node

    def _renew(self, node: _Node) -> None:
        """Where the LP fails, the leaf keeps the multipliers that it has, and is not branched on."""
        if self._lp is None:
            self._lp = Relaxation(self.part)
            self._lp.charge(self._penalties)
            self._ledger.work += 6 * _TUNING.lp_overhead + 3 * self.part.size
        self._ledger.work += _TUNING.lp_overhead + self.part.size
        answer, node.age = self._lp.solve(node.least, node.most, node.answer.basis), self._age
        if answer is None:
            node.answer = node.answer._replace(copies=node.least)
            return
        node.answer, node.bound = answer, answer.value
        served = answer.served[self.is_shared]
        column = Column(answer.value - float(self._penalties[self.is_shared] @ (1 - served)), served, answer.copies)
        if abs(answer.copies - answer.copies.round()).max() <= _WHOLE:
            self.whole_columns[served.round(6).tobytes() + b"%.6f" % column.cost] = column
        else:
            node.columns = [*node.columns, column][-_COLUMNS_KEPT:]

    def _best_split(self, node: _Node, candidates: Array, fractions: Array) -> tuple[Branch, _Node, _Node]:
        """Reliability branching, by the product of the two rises: from pseudocosts, or as tried."""
        sums, counts = self._pseudocosts[:, :, candidates]
        steps, weights = np.array([fractions, 1 - fractions]), self.part.weight[candidates]
        scores = ((sums + _PRIOR_GAIN * weights) / (counts + _PRIOR_COUNT) * steps).prod(axis=0)
        best, best_score = None, -1.0
        for place in np.argsort(-scores)[: _TUNING.strong_branches].tolist():
            if scores[place] <= best_score:
                break
            server = int(candidates[place])
            branch, least, most = Branch(server, int(node.answer.copies[server])), node.least.copy(), node.most.copy()
            most[server], least[server] = branch.copies, branch.copies + 1
            down = self._child(node, node.least, most)
            up = self._child(node, least, node.most)
            rises = np.clip(
                [down.bound - node.bound, up.bound - node.bound], _LEAST_RISE * weights[place], weights[place]
            )
            is_known = counts[0, place] >= _TUNING.reliable_after
            self._pseudocosts[0, :, server] += rises / steps[:, place]
            self._pseudocosts[1, :, server] += 1
            if rises[0] * rises[1] > best_score:
                best, best_score = (branch, down, up), rises[0] * rises[1]
            if is_known:
                break
        assert best is not None
        return best

    def shape(self) -> Shape:
        """A branch is left out if its own multipliers are as good as the least leaf."""
        value, pending = self._open[0][0], [self._nodes[0]]
        items: list[Branch | Leaf] = []
        while pending:
            node = pending.pop()
            if node.split is None or node.bound >= value - 1e-9:
                items.append(Leaf(node.answer.multipliers, node.most))
            else:
                items.append(node.split[0])
                pending += node.split[2], node.split[1]
        return Shape(value, items)
