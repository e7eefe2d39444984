"""A small instance's certificate in fractions that a reader can check by hand: 7/3, and not 156587349/67108864.

The solver's prices are floats, rounded down to a fine grid. With a proof's trees fixed, the best prices are the optimum
of a linear program, and at a vertex of that they are small fractions. Floats propose the vertex. The trusted rule then
prices it exactly, and it is kept only if it proves at least as much.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from capdom.certify import better_bound, status_of
from capdom.instance import Instance, Node, Quantity, Range, Vertex
from capdom.proof_checker import ProofError, proved_bound
from capdom.quantity import simplest, unit_of
from capdom.solution import Patch, Proof, Solution

_MOST_VERTICES = 50  # nobody reads the certificate of a larger instance
_MOST_TERMS = 10_000  # in the bills of all leaves; the linear program then takes about a tenth of a second
_SMALL = 1_000  # a denominator that is not worth a linear program
_LARGEST_DENOMINATOR = 10**6  # the square root of a float solver's accuracy: beyond it a fraction is a guess
_LARGEST_VALUE = 10**9  # in its unit; HiGHS's tolerances would swallow the small values beside a larger one

_Sum: TypeAlias = dict[int, float]
"""A linear expression: the coefficient of each variable."""

_Variables: TypeAlias = dict[Vertex, int]
"""The variable that holds each client's price."""


def in_small_fractions(instance: Instance, solution: Solution) -> Solution:
    """Neither the prices' bound nor the proof's gets weaker. The solution's `lower_bound` must be the prices'."""
    if len(instance.nodes) > _MOST_VERTICES:
        return solution
    dual, lower_bound, proof = solution.dual or {}, solution.lower_bound or 0, solution.proof
    if simpler := _simpler(instance, Proof(prices=dual, bound=lower_bound)):
        dual = {node: price for node, price in (simpler.prices or {}).items() if price}
        lower_bound = simpler.bound or 0
    if proof is not None and (proof.bound or 0) <= lower_bound:
        proof = None
    if proof is not None:
        # A price that a proof does not post is read from the dual, which may have changed.
        proof = replace(proof, prices={**dict.fromkeys(dual, 0), **(solution.dual or {}), **(proof.prices or {})})
        proof = _simpler(instance, proof) or proof
    status = status_of(instance, solution.cost or 0, better_bound(lower_bound, proof))
    return replace(solution, dual=dual, lower_bound=lower_bound, proof=proof, status=status)


def _simpler(instance: Instance, proof: Proof) -> Proof | None:
    """One with the same trees, smaller denominators and no lower bound, if that is found."""
    longest = _largest_denominator(proof)
    if longest <= _SMALL or _terms(instance, proof) > _MOST_TERMS:
        return None
    proposal = _best_prices(instance, proof)
    if proposal is None or _largest_denominator(proposal) >= longest:
        return None
    try:
        bound = proved_bound(instance, {}, proposal)
    except ProofError:
        return None
    return replace(proposal, bound=bound) if bound >= (proof.bound or 0) else None


def _leaves(patch: Patch) -> list[Mapping[Node, Quantity]]:
    return [item for item in patch.tree if isinstance(item, Mapping)]


def _largest_denominator(proof: Proof) -> int:
    tables = [proof.prices or {}, *(leaf for patch in proof.patches for leaf in _leaves(patch))]
    return max((price.denominator for table in tables for price in table.values()), default=1)


def _terms(instance: Instance, proof: Proof) -> int:
    def of_a_leaf(patch: Patch) -> int:
        return sum(1 + len(instance.neighbours[instance.index[node]]) for node in patch.servers)

    return sum(of_a_leaf(patch) * len(_leaves(patch)) for patch in proof.patches)


def _best_prices(instance: Instance, proof: Proof) -> Proof | None:
    """A proposal, not yet checked, for the prices that prove most with these trees."""
    loads = [*instance.demand, *filter(None, instance.capacity)]
    cost_unit, load_unit = unit_of(instance.cost), unit_of(loads)
    copies: list[Quantity] = [count for limits in instance.limits for count in limits if count]
    copies += (item[1] for patch in proof.patches for item in patch.tree if not isinstance(item, Mapping))
    if max(Fraction(max(instance.cost), cost_unit), Fraction(max(loads), load_unit), *copies) > _LARGEST_VALUE:
        return None
    program = _BoundProgram(instance, cost_unit, load_unit)
    leaves_of_patches = [program.add_patch(patch) for patch in proof.patches]
    values = program.solved()
    if values is None:
        return None

    def prices(variables: _Variables) -> dict[Node, Quantity]:
        exact = {v: Fraction(values[at]).limit_denominator(_LARGEST_DENOMINATOR) for v, at in variables.items()}
        return {instance.nodes[v]: simplest(price * cost_unit / load_unit) for v, price in exact.items()}

    posted, patches = prices(program.posted), []
    for patch, leaves in zip(proof.patches, leaves_of_patches, strict=True):
        own = ({node: y for node, y in prices(leaf).items() if y != posted[node]} for leaf in leaves)
        tree = tuple(next(own) if isinstance(item, Mapping) else item for item in patch.tree)
        patches.append(Patch(patch.servers, tree))
    return Proof(patches=tuple(patches), prices=posted)


def _ranges_at_leaves(instance: Instance, patch: Patch) -> Iterator[dict[Vertex, Range]]:
    servers = [instance.index[node] for node in patch.servers]
    pending = [{u: instance.allowed(u) for u in servers}]
    for item in patch.tree:
        ranges = pending.pop()
        if isinstance(item, Mapping):
            yield ranges
        else:
            u, k = instance.index[item[0]], int(item[1])
            least, most = ranges[u]
            pending += ranges | {u: (k + 1, most)}, ranges | {u: (least, k)}


def _total(sums: Iterable[_Sum]) -> _Sum:
    total: _Sum = defaultdict(float)
    for one in sums:
        for variable, coefficient in one.items():
            total[variable] += coefficient
    return total


class _BoundProgram:
    """The rule of proof_checker.py as a linear program, whose variables are all non-negative."""

    def __init__(self, instance: Instance, cost_unit: Quantity, load_unit: Quantity) -> None:
        self._instance = instance
        self._cost = [float(w / cost_unit) for w in instance.cost]
        self._demand = [float(d / load_unit) for d in instance.demand]
        self._capacity = [None if c is None else float(c / load_unit) for c in instance.capacity]
        self._count = 0  # of the variables
        self._rows: list[tuple[_Sum, float]] = []  # each sum is at most its number
        self._outside = set(instance.vertices)  # the servers in no patch
        self.posted: _Variables = {v: self._variable() for v in instance.vertices if instance.demand[v]}
        self._gains = [self._worth(self.posted)]  # the parts of the bound

    def add_patch(self, patch: Patch) -> list[_Variables]:
        """Returns the prices of each leaf."""
        instance = self._instance
        servers = {instance.index[node] for node in patch.servers}
        self._outside -= servers
        touched = [v for v in self.posted if not servers.isdisjoint(instance.closed_neighbours(v))]
        serves_elsewhere = {u for u in instance.vertices if u not in servers and instance.capacity[u] != 0}
        shared = [v for v in touched if not serves_elsewhere.isdisjoint(instance.closed_neighbours(v))]

        least_leaf = {self._variable(): 1.0, self._variable(): -1.0}  # it may be negative
        self._gains.append(least_leaf)
        as_posted = self._worth({v: self.posted[v] for v in touched})
        leaves = []
        for ranges in _ranges_at_leaves(instance, patch):
            prices = {v: self._variable() for v in touched}
            self._rows += (({prices[v]: 1, self.posted[v]: -1}, 0) for v in shared)
            gain = _total([self._worth(prices), *(self._term(u, ranges[u], prices) for u in ranges)])
            loss = {variable: -coefficient for variable, coefficient in gain.items()}
            self._rows.append((_total([least_leaf, as_posted, loss]), 0))
            leaves.append(prices)
        return leaves

    def solved(self) -> list[float] | None:
        """The variables, where the bound is highest."""
        from capdom.program import highs

        terms = [self._term(u, self._instance.allowed(u), self.posted) for u in sorted(self._outside)]
        bound = _total([*self._gains, *terms])
        entries = [(number, *entry) for number, (row, _) in enumerate(self._rows) for entry in row.items()]
        rows, columns, coefficients = map(np.array, zip(*entries, strict=True))
        cost = np.array([-bound.get(variable, 0.0) for variable in range(self._count)])
        most = np.array([limit for _, limit in self._rows], float)
        model = highs.model(rows, columns, coefficients, cost, np.full(len(most), -np.inf), most)
        return list(model.getSolution().col_value) if highs.solved(model) else None

    def _variable(self) -> int:
        self._count += 1
        return self._count - 1

    def _worth(self, prices: _Variables) -> _Sum:
        """sum d y."""
        return {variable: self._demand[v] for v, variable in prices.items()}

    def _bill(self, u: Vertex, prices: _Variables) -> _Sum:
        """c z + sum d g with g >= y - z, as in the paper's dual (3). At its least, that is the bill."""
        clients = {v: prices[v] for v in self._instance.closed_neighbours(u) if v in prices}
        capacity = self._capacity[u]
        if capacity is None or capacity >= sum(self._demand[v] for v in clients):
            return self._worth(clients)
        z, g = self._variable(), {v: self._variable() for v in clients}
        self._rows += (({y: 1, z: -1, g[v]: -1}, 0) for v, y in clients.items())
        return {z: capacity} | self._worth(g)

    def _term(self, u: Vertex, allowed: Range, prices: _Variables) -> _Sum:
        """The least copies gain what the bill leaves of the cost, and the most copies lose what it exceeds it by."""
        least, most = allowed
        row, term = self._bill(u, prices), {}
        if least:
            margin = self._variable()
            row[margin], term[margin] = 1, float(least)
        if most is not None:
            excess = self._variable()
            row[excess], term[excess] = -1, -float(most)
        self._rows.append((row, self._cost[u]))
        return term
