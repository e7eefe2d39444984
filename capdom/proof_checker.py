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

_GRID_BITS = 512  # a longer common denominator would be slower than fractions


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
        total += demand[v] * y[v]
        room -= demand[v]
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
        total += _PatchTree(ledger, servers).least_leaf(patch, place)
    total += sum(ledger.term(u, "proof") for u in instance.vertices if u not in patch_of)
    bound = Fraction(total, ledger.scale)
    if proof.bound is not None and (not isinstance(proof.bound, (int, Fraction)) or proof.bound != bound):
        raise ProofError(f"proof: its bound is not what it proves, which is {as_text(bound)}")
    return bound.numerator if bound.denominator == 1 else bound


class _Ledger:
    """Loads and prices are scaled by common denominators, since whole numbers are far faster."""

    def __init__(self, instance: Instance, posted: Mapping[Node, Quantity], proof: Proof) -> None:
        self.instance = instance
        self.near = [(u, *row) for u, row in enumerate(instance.neighbours)]  # N[u]
        loads = common_grid([*instance.demand, *filter(None, instance.capacity)])
        self.grid = common_grid((proof.prices or posted).values())
        self.scale = loads * self.grid
        self.cost = [on_the_grid(w, self.scale) for w in instance.cost]
        self.demand = [on_the_grid(d, loads) for d in instance.demand]
        self.room = [None if c is None else on_the_grid(c, loads) for c in instance.capacity]
        self.servers_of = list(map(self.with_capacity, self.near))
        self.range = list(map(instance.allowed, instance.vertices))
        self.y: list[Quantity] = [0] * len(instance.nodes)
        for node, price in posted.items():
            self.y[self.vertex(node, "proof: prices")] = self.price(node, price, "proof: prices")

    def with_capacity(self, servers: Iterable[Vertex]) -> int:
        return len([u for u in servers if self.room[u] != 0])

    def vertex(self, node: Node, place: str) -> Vertex:
        if node not in self.instance.index:
            raise ProofError(f"{place}: there is no vertex {str(node)!r}")
        return self.instance.index[node]

    def price(self, node: Node, price: Quantity, place: str) -> Quantity:
        if not isinstance(price, (int, Fraction)) or price.numerator < 0:
            raise ProofError(f"{place}: the price of {str(node)!r} is negative, or not an exact number")
        return on_the_grid(price, self.grid)

    def margin(self, u: Vertex) -> Quantity:
        return self.cost[u] - bill(self.near[u], self.room[u], self.demand, self.y)

    def term(self, u: Vertex, place: str) -> Quantity:
        margin = self.margin(u)
        least, most = self.range[u]
        if margin >= 0:
            return least * margin
        if most is None:
            raise ProofError(f"{place}: server {self.instance.name(u)} has a bill above its cost, and no upper limit")
        return most * margin


class _PatchTree:
    """A leaf is priced from the terms under p, so only the servers next to its own prices are billed again."""

    def __init__(self, ledger: _Ledger, servers: list[Vertex]) -> None:
        self.ledger, self.instance = ledger, ledger.instance
        self.servers_at: dict[Vertex, list[Vertex]] = {}  # for each client that the patch touches
        for u in servers:
            for v in ledger.near[u]:
                self.servers_at.setdefault(v, []).append(u)
        self.shared = {v for v, own in self.servers_at.items() if ledger.with_capacity(own) < ledger.servers_of[v]}
        self.margins = {u: ledger.margin(u) for u in servers}

        # Under p, and with the ranges that the branches above have left:
        self.terms: dict[Vertex, Quantity] = dict.fromkeys(servers, 0)
        self.total: Quantity = 0  # of the terms
        self.unbounded: set[Vertex] = set()  # servers that have no term, so that a leaf must lower their bills
        for u in servers:
            self.set_range(u, ledger.range[u])

    def set_range(self, u: Vertex, allowed: Range) -> None:
        self.ledger.range[u] = least, most = allowed
        copies = most if self.margins[u] < 0 else least
        if copies is None:
            self.unbounded.add(u)
            term: Quantity = 0
        else:
            self.unbounded.discard(u)
            term = copies * self.margins[u]
        self.total += term - self.terms[u]
        self.terms[u] = term

    def least_leaf(self, patch: Patch, place: str) -> Quantity:
        values = []
        trail: list[tuple[Vertex, Range]] = []  # the ranges that the branches above have replaced
        pending: list[tuple[int, list[tuple[Vertex, Range]]]] = [(0, [])]  # each subtree's depth, and its new range
        for number, item in enumerate(patch.tree):
            here = f"{place}.tree[{number}]"
            if not pending:
                raise ProofError(f"{here}: the tree is already complete")
            depth, changes = pending.pop()
            while len(trail) > depth:
                self.set_range(*trail.pop())
            for u, allowed in changes:
                trail.append((u, self.ledger.range[u]))
                self.set_range(u, allowed)
            if isinstance(item, Mapping):
                values.append(self.leaf_value(item, here))
            else:
                fewer, more = self.split(*item, here)
                pending.append((len(trail), [more]))
                pending.append((len(trail), [fewer]))
        if pending:
            raise ProofError(f"{place}.tree[{len(patch.tree)}]: a subtree is missing")
        return min(values)

    def split(self, node: Node, k: Quantity, place: str) -> tuple[tuple[Vertex, Range], tuple[Vertex, Range]]:
        """The server's range in two parts: at most k copies, and more."""
        u = self.ledger.vertex(node, place)
        if u not in self.terms:
            raise ProofError(f"{place}: server {self.instance.name(u)} is not in the patch")
        least, most = self.ledger.range[u]
        is_whole = isinstance(k, (int, Fraction)) and k % 1 == 0
        if not (is_whole and least <= k and (most is None or k < most)):
            raise ProofError(f"{place}: the branch on {self.instance.name(u)} is outside its range, or not whole")
        return (u, (least, int(k))), (u, (int(k) + 1, most))

    def leaf_value(self, leaf: Mapping[Node, Quantity], place: str) -> Quantity:
        """The sum of d (y - p), plus the patch's terms under y. The ledger's prices are y meanwhile."""
        ledger, y = self.ledger, self.ledger.y
        posted: dict[Vertex, Quantity] = {}
        billed_again = set(self.unbounded)
        for node, price in leaf.items():
            v = ledger.vertex(node, place)
            if v not in self.servers_at:
                raise ProofError(f"{place}: the patch does not touch {self.instance.name(v)}")
            posted[v] = y[v]
            y[v] = ledger.price(node, price, place)
            if v in self.shared and y[v] > posted[v]:
                name = self.instance.name(v)
                raise ProofError(f"{place}: the price of the shared client {name} is above the posted one")
            billed_again.update(self.servers_at[v])

        value = self.total
        value += sum(ledger.term(u, place) - self.terms[u] for u in billed_again)
        value += sum(ledger.demand[v] * (y[v] - price) for v, price in posted.items())
        for v, price in posted.items():
            y[v] = price
        return value


def common_grid(values: Iterable[Quantity]) -> int:
    """A common denominator of those that are short. It only makes the checking faster: see `on_the_grid`."""
    grid = 1
    for bottom in {value.denominator for value in values if isinstance(value, Fraction)}:
        wider = lcm(grid, bottom)
        if wider.bit_length() <= _GRID_BITS:
            grid = wider
    return grid


def on_the_grid(value: Quantity, grid: int) -> Quantity:
    """value x grid, exactly; as an `int` where it is whole."""
    top, bottom = value.as_integer_ratio()
    if grid % bottom:
        return value * grid
    return top * (grid // bottom)
