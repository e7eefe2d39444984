"""The trusted rule for a proof by patches. Like checker.py, it is exact and uses the standard library alone.

Pay each client's demand at its posted price p. A server with x copies then earns at most x times its bill, so the
cost is at least sum d p, plus each server's term: the least of x (w - bill) over the x that it may have. In a patch,
a tree splits the possible copies, and each leaf has prices of its own, which for a shared client are at most p.
"""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm

from capdom.instance import Instance, Node, Quantity, Range, Vertex
from capdom.solution import Patch, Proof


class ProofError(Exception):
    """The proof is invalid. The message names the place."""


def bill(near: Iterable[Vertex], room: Quantity | None, demand: Sequence[Quantity], y: Sequence[Quantity]) -> Quantity:
    """The price of the dearest `room` units of demand."""
    if room is None:
        return sum(demand[v] * y[v] for v in near)
    total: Quantity = 0
    for v in sorted(near, key=y.__getitem__, reverse=True):
        if demand[v] >= room:
            return total + room * y[v]
        total, room = total + demand[v] * y[v], room - demand[v]
    return total


def as_text(value: Quantity) -> str:
    """`str`, without Python's limit on the digits of an integer."""
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def proved_bound(instance: Instance, dual: Mapping[Node, Quantity], proof: Proof) -> Quantity:
    """No plan costs less. Raises ProofError."""
    ledger = _Ledger(instance, {**dual, **(proof.prices or {})}, proof)
    total = sum(d * p for d, p in zip(ledger.demand, ledger.y, strict=True))
    patch_of: dict[Vertex, int] = {}
    for number, patch in enumerate(proof.patches):
        place = f"proof: patches[{number}]"
        servers = [ledger.vertex(node, f"{place}.servers") for node in patch.servers]
        for u in servers:
            if u in patch_of:
                raise ProofError(f"{place}: server {instance.name(u)} is already in patches[{patch_of[u]}]")
            patch_of[u] = number
        total += ledger.least_leaf(servers, patch, place)
    total += sum(ledger.term(u, "proof") for u in instance.vertices if u not in patch_of)
    bound = Fraction(total, ledger.scale)
    if proof.bound is not None and (not isinstance(proof.bound, (int, Fraction)) or proof.bound != bound):
        raise ProofError(f"proof: its bound is not what it proves, which is {as_text(bound)}")
    return bound.numerator if bound.denominator == 1 else bound


class _Ledger:
    """Loads and prices are scaled by common denominators, since whole numbers are far faster."""

    def __init__(self, instance: Instance, posted: Mapping[Node, Quantity], proof: Proof) -> None:
        self.instance, self.near = instance, [(u, *row) for u, row in enumerate(instance.neighbours)]
        loads = _grid([*instance.demand, *filter(None, instance.capacity)])
        self.grid = _grid((proof.prices or posted).values())
        self.scale = loads * self.grid
        self.cost = [_scaled(w, self.scale) for w in instance.cost]
        self.demand = [_scaled(d, loads) for d in instance.demand]
        self.room = [None if c is None else _scaled(c, loads) for c in instance.capacity]
        self.servers_of = [sum(self.room[u] != 0 for u in row) for row in self.near]
        self.range = list(map(instance.allowed, instance.vertices))
        self.y: list[Quantity] = [0] * len(instance.nodes)
        for node, price in posted.items():
            self.y[self.vertex(node, "proof: prices")] = self.price(node, price, "proof: prices")

    def vertex(self, node: Node, place: str) -> Vertex:
        if node not in self.instance.index:
            raise ProofError(f"{place}: there is no vertex {str(node)!r}")
        return self.instance.index[node]

    def price(self, node: Node, price: Quantity, place: str) -> Quantity:
        if not isinstance(price, (int, Fraction)) or price.numerator < 0:
            raise ProofError(f"{place}: the price of {str(node)!r} is negative, or not an exact number")
        return _scaled(price, self.grid)

    def margin(self, u: Vertex) -> Quantity:
        return self.cost[u] - bill(self.near[u], self.room[u], self.demand, self.y)

    def term(self, u: Vertex, place: str) -> Quantity:
        margin, (least, most) = self.margin(u), self.range[u]
        if margin >= 0:
            return least * margin
        if most is None:
            raise ProofError(f"{place}: server {self.instance.name(u)} has a bill above its cost, and no upper limit")
        return most * margin

    def least_leaf(self, servers: list[Vertex], patch: Patch, place: str) -> Quantity:
        """A leaf is priced from the terms under p, so only the servers next to its own prices are billed again."""
        touched: dict[Vertex, list[Vertex]] = {}
        for u in servers:
            for v in self.near[u]:
                touched.setdefault(v, []).append(u)
        shared = {v for v, own in touched.items() if sum(self.room[u] != 0 for u in own) < self.servers_of[v]}
        margins = {u: self.margin(u) for u in servers}
        terms: dict[Vertex, Quantity] = dict.fromkeys(servers, 0)
        unbounded: set[Vertex] = set()
        total: Quantity = 0

        def limit(u: Vertex, allowed: Range) -> None:
            nonlocal total
            self.range[u], copies = allowed, allowed[margins[u] < 0]
            (unbounded.add if copies is None else unbounded.discard)(u)
            total, terms[u] = total - terms[u], (copies or 0) * margins[u]
            total += terms[u]

        for u in servers:
            limit(u, self.range[u])
        values = []
        trail: list[tuple[Vertex, Range]] = []  # the ranges that the branches above have replaced
        pending: list[tuple[int, list[tuple[Vertex, Range]]]] = [(0, [])]  # each subtree's depth, and its new range
        for number, item in enumerate(patch.tree):
            here = f"{place}.tree[{number}]"
            if not pending:
                raise ProofError(f"{here}: the tree is already complete")
            depth, changes = pending.pop()
            while len(trail) > depth:
                limit(*trail.pop())
            for u, allowed in changes:
                trail.append((u, self.range[u]))
                limit(u, allowed)
            if isinstance(item, Mapping):
                values.append(total + self._change(item, touched, shared, terms, unbounded, here))
                continue
            u, k = self.vertex(item[0], here), item[1]
            least, most = self.range[u]
            if u not in terms:
                raise ProofError(f"{here}: server {self.instance.name(u)} is not in the patch")
            if not (isinstance(k, (int, Fraction)) and k % 1 == 0 and least <= k and (most is None or k < most)):
                raise ProofError(f"{here}: the branch on {self.instance.name(u)} is outside its range, or not whole")
            pending += (len(trail), [(u, (int(k) + 1, most))]), (len(trail), [(u, (least, int(k)))])
        if pending:
            raise ProofError(f"{place}.tree[{len(patch.tree)}]: a subtree is missing")
        return min(values)

    def _change(
        self,
        leaf: Mapping[Node, Quantity],
        touched: Mapping[Vertex, list[Vertex]],
        shared: set[Vertex],
        terms: Mapping[Vertex, Quantity],
        unbounded: set[Vertex],
        place: str,
    ) -> Quantity:
        """What a leaf's own prices add to its value."""
        y, posted, billed_again = self.y, {}, set(unbounded)
        for node, price in leaf.items():
            v = self.vertex(node, place)
            if v not in touched:
                raise ProofError(f"{place}: the patch does not touch {self.instance.name(v)}")
            posted[v], y[v] = y[v], self.price(node, price, place)
            if v in shared and y[v] > posted[v]:
                raise ProofError(
                    f"{place}: the price of the shared client {self.instance.name(v)} is above the posted one"
                )
            billed_again.update(touched[v])
        change = sum(self.term(u, place) - terms[u] for u in billed_again)
        for v, price in posted.items():
            change, y[v] = change + self.demand[v] * (y[v] - price), price
        return change


def _grid(values: Iterable[Quantity]) -> int:
    grid = 1
    for bottom in {value.denominator for value in values if isinstance(value, Fraction)}:
        grid = wider if (wider := lcm(grid, bottom)).bit_length() <= 512 else grid
    return grid


def _scaled(value: Quantity, grid: int) -> Quantity:
    top, bottom = value.as_integer_ratio()
    return value * grid if grid % bottom else top * (grid // bottom)
