"""Best-first branching in one patch. The tree outlives a change of the posted payments, and catches up as needed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from capdom.solver.flat import Array, Flat, ratio
from capdom.solver.patches.partition import MOST_ARCS
from capdom.solver.patches.relaxation import Answer, Relaxation
from capdom.solver.payments import worth

_WHOLE = 1e-6
_DEAR = 1_000  # times the cost of serving a client alone: the penalty where it is not shared
_TRIALS = 3  # branches that are tried, at one node, for want of experience with them
_OVERHEAD = 250  # what one LP takes besides its arcs, counted in arcs


class Leaf(NamedTuple):
    payments: Array
    most: Array


class Branch(NamedTuple):
    server: int
    copies: int


class Shape(NamedTuple):
    """A tree as it stood. `value` is its least leaf, counted from 0 and not from the posted payments."""

    value: float
    items: list[Branch | Leaf]  # in preorder


class Offer(NamedTuple):
    """One way to buy copies in a patch."""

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
    offers: list[Offer] = field(default_factory=list)


@dataclass
class Experience:
    """What all trees share."""

    gains: Array  # the sum and the count of the rises of each server's branches, down and up
    growth: int = 0  # the payments in new leaves, since the prover last took stock
    work: int = 0  # about a microsecond each


class Tree:
    def __init__(self, flat: Flat, servers: Array, experience: Experience, feasible: Array | None = None) -> None:
        """`feasible` are payments that overprice none of these servers."""
        self.servers, (self.part, self.clients) = servers, flat.around(servers)
        part = self.part
        self.is_shared = (
            np.diff(part.first_option) < flat.first_option[self.clients + 1] - flat.first_option[self.clients]
        )
        alone = np.ceil(ratio(part.demand[part.arc_client], part.capacity[part.arc_server]))
        self._dear = _DEAR * max(float((alone * part.weight[part.arc_server]).max()), 1e-9)
        self._experience, self._gains = experience, experience.gains[:, :, servers]
        self._lp: Relaxation | None = None
        payments, (least, most) = (
            np.zeros(len(self.clients)) if feasible is None else feasible[self.clients],
            part.ranges,
        )
        start = Answer(worth(part, payments), payments, least, np.ones(len(payments)))
        self._nodes = [_Node(least, most, start, 0, start.value)]
        self._open: list[tuple[float, int, _Node]] = []
        self._penalties, self._age, self._numbers = np.zeros(0), 0, count()
        self.whole_offers: dict[bytes, Offer] = {}
        self.is_finished = False

    @property
    def is_frozen(self) -> bool:
        return self.part.size > MOST_ARCS

    @property
    def leaves(self) -> int:
        return len(self._open)

    @property
    def size(self) -> int:
        """The payments that it holds."""
        return len(self._nodes) * len(self.clients)

    @property
    def best(self) -> Answer:
        return self._open[0][2].answer

    def grow(self, posted: Array, most_leaves: float, is_over: Callable[[], bool], enough: float = np.inf) -> Shape:
        """Until the least leaf is whole, or has the value `enough`."""
        self._charge(np.where(self.is_shared, posted[self.clients], self._dear))
        self.is_finished, root = self.is_frozen, self._nodes[0]
        if self.is_frozen:
            paid = root.answer.payments
            cost = paid[~self.is_shared].sum() + (root.answer.value - paid.sum())
            root.offers = [Offer(cost, np.zeros(self.is_shared.sum()), root.least)]
            return self._shape()
        if root.split is not None and root.age < self._age and not is_over():
            self._renew(root)  # to see whether the branches still gain anything
        while self._open[0][0] < enough and not is_over():
            node = self._open[0][2]
            if node.age < self._age:
                heappop(self._open)
                self._renew(node)
                self._push(node)
                continue
            copies, limits = node.answer.copies, self.part.limits
            fractions = (copies if limits is None else np.minimum(copies, limits.most)) % 1
            candidates = np.flatnonzero((fractions > _WHOLE) & (fractions < 1 - _WHOLE))
            self.is_finished = not len(candidates)
            if self.is_finished or self.leaves >= most_leaves:
                break
            heappop(self._open)
            node.split = _, *children = self._best_split(node, candidates, fractions[candidates])
            self._nodes += children
            self._experience.growth += len(self.clients)
            for child in children:
                self._push(child)
        self._experience.gains[:, :, self.servers] = self._gains
        return self._shape()

    def release(self) -> None:
        """Gives back the LP's memory."""
        self._lp = None

    def offers(self, within: float) -> Iterator[Offer]:
        """Those that no branch has ruled out, and that are nearly the best."""
        penalties, limit = self._penalties[self.is_shared], self._open[0][0] + within
        pools = [self.whole_offers.values(), *(node.offers for bound, _, node in self._open if bound <= limit)]
        return (one for pool in pools for one in pool if one.cost + penalties @ (1 - one.served) <= limit)

    def _charge(self, penalties: Array) -> None:
        if np.array_equal(penalties, self._penalties):
            return
        self._penalties, self._age = penalties, self._age + 1
        if self._lp is not None:
            self._lp.charge(penalties)
        # Payments that are cut down to the new penalties are still a leaf.
        excess = np.maximum(np.array([node.answer.payments for node in self._nodes]) - penalties, 0).sum(axis=1)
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
        """Where the LP fails, the leaf keeps the payments that it has, and is not branched on."""
        if self._lp is None:
            self._lp = Relaxation(self.part)
            self._lp.charge(self._penalties)
            self._experience.work += 6 * _OVERHEAD + 3 * self.part.size
        self._experience.work += _OVERHEAD + self.part.size
        answer, node.age = self._lp.solve(node.least, node.most, node.answer.basis), self._age
        if answer is None:
            node.answer = node.answer._replace(copies=node.least)
            return
        node.answer, node.bound = answer, answer.value
        served = answer.served[self.is_shared]
        offer = Offer(answer.value - float(self._penalties[self.is_shared] @ (1 - served)), served, answer.copies)
        if abs(answer.copies - answer.copies.round()).max() <= _WHOLE:
            self.whole_offers[served.round(6).tobytes() + b"%.6f" % offer.cost] = offer
        else:
            node.offers = [*node.offers[-7:], offer]

    def _best_split(self, node: _Node, candidates: Array, fractions: Array) -> tuple[Branch, _Node, _Node]:
        """By the product of the two rises: as expected from earlier branches, or as tried."""
        sums, counts = self._gains[:, :, candidates]
        steps, weights = np.array([fractions, 1 - fractions]), self.part.weight[candidates]
        scores = ((sums + 0.05 * weights) / (counts + 0.1) * steps).prod(axis=0)
        best, best_score = None, -1.0
        for place in np.argsort(-scores)[:_TRIALS].tolist():
            if scores[place] <= best_score:
                break
            server = int(candidates[place])
            branch, least, most = Branch(server, int(node.answer.copies[server])), node.least.copy(), node.most.copy()
            most[server], least[server] = branch.copies, branch.copies + 1
            down = self._child(node, node.least, most)
            up = self._child(node, least, node.most)
            rises = np.clip([down.bound - node.bound, up.bound - node.bound], 1e-4 * weights[place], weights[place])
            is_known = counts[0, place] >= 2
            self._gains[0, :, server] += rises / steps[:, place]
            self._gains[1, :, server] += 1
            if rises[0] * rises[1] > best_score:
                best, best_score = (branch, down, up), rises[0] * rises[1]
            if is_known:
                break
        assert best is not None
        return best

    def _shape(self) -> Shape:
        """A branch is left out if its own payments are as good as the least leaf."""
        value, pending = self._open[0][0], [self._nodes[0]]
        items: list[Branch | Leaf] = []
        while pending:
            node = pending.pop()
            if node.split is None or node.bound >= value - 1e-9:
                items.append(Leaf(node.answer.payments, node.most))
            else:
                items.append(node.split[0])
                pending += node.split[2], node.split[1]
        return Shape(value, items)
