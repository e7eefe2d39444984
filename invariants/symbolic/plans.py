"""The finitely many solutions among which the optimum lies, whatever the costs are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, product
from math import inf, prod
from typing import TypeAlias

from capdom.errors import UndecidedError
from capdom.instance import Instance, Quantity
from capdom.program import Program
from capdom.program.building import program_of
from oracles.answers import Budget
from oracles.linear.cones import Cone, Constraint, Sign, Vector, dot
from oracles.linear.relaxation import relax_exactly
from oracles.linear.simplex import Unbounded
from oracles.programs.faces import vector_of
from oracles.programs.region import Costs, Point, Region, cost_at
from oracles.programs.relaxing import relax
from oracles.programs.searching import optimum

Objectives: TypeAlias = tuple[tuple[Quantity, ...], ...]
"""Vectors of costs. The true one is some sum of non-negative multiples of them."""

_MOST_VECTORS = 50_000  # that the search for minimal plans may look at
_MOST_CLIENTS = 12  # Hall's condition has a row for each set of them
_REMEMBERED = 256  # instances; a lemma may also ask about parts of its graph


@lru_cache(maxsize=_REMEMBERED)
def minimal_plans(instance: Instance) -> tuple[Point, ...] | None:
    """Every plan has at least the copies of one of these. None if there are too many.

    Copies suffice exactly if no set of clients needs more than its servers hold (Hall's condition). Where one does,
    every plan above this vector has another copy of one of those servers.
    """
    program, most = program_of(instance), instance.max_copies
    if instance.inseparable:
        return _with_one_server_each(program, most)
    if len(program.demand) > _MOST_CLIENTS:
        return None
    rows = list(_halls_rows(program))
    layer, looked_at, plans = {instance.min_copies}, 0, list[Vector]()
    while layer:  # each has one copy more than the last, so a plan is found before any that is above it
        following = set()
        for copies in sorted(layer):
            if (looked_at := looked_at + 1) > _MOST_VECTORS:
                return None
            if any(all(map(int.__le__, plan, copies)) for plan in plans):
                continue
            short = (servers for servers, need in rows if sum(program.capacity[u] * copies[u] for u in servers) < need)
            if (servers := next(short, None)) is None:
                plans.append(copies)
            following |= {(*copies[:u], copies[u] + 1, *copies[u + 1 :]) for u in servers or () if copies[u] != most[u]}
        layer = following
    return tuple(plans)


def _with_one_server_each(program: Program, most: Sequence[int | None]) -> tuple[Point, ...] | None:
    if prod(map(len, program.servers.values())) > _MOST_VECTORS:
        return None
    vectors = set()
    for chosen in product(*program.servers.values()):
        copies = program.plan({(v, u): program.demand[v] for v, u in zip(program.servers, chosen, strict=True)}).copies
        if all(limit is None or copies.get(u, 0) <= limit for u, limit in enumerate(most)):
            vectors.add(tuple(copies.get(u, 0) for u in range(len(most))))
    plans: list[Vector] = []
    for copies_of_all in sorted(vectors, key=lambda vector: (sum(vector), vector)):
        if not any(all(map(int.__le__, plan, copies_of_all)) for plan in plans):
            plans.append(copies_of_all)
    return tuple(plans)


def _halls_rows(program: Program) -> Iterator[tuple[frozenset[int], Quantity]]:
    """Sets of servers, the smallest first, each with the demand that only they can serve."""
    clients = list(program.demand)
    groups = (group for size in range(1, len(clients) + 1) for group in combinations(clients, size))
    for servers in sorted({frozenset(u for v in group for u in program.servers[v]) for group in groups}, key=len):
        yield servers, sum(program.demand[v] for v in clients if servers.issuperset(program.servers[v]))


@lru_cache(maxsize=_REMEMBERED)
def lp_vertices(instance: Instance) -> tuple[Point, ...]:
    """Fractional copies of which the cheapest is optimal for the LP, at any costs."""
    program, size = program_of(replace(instance, inseparable=False)), len(instance.nodes)

    def solve(costs: Costs) -> Point:
        relaxation = relax_exactly(replace(program, cost=costs), Budget(work=inf))
        assert relaxation is not None, "it has no budget to run out of"
        return tuple(relaxation.copies.get(u, 0) for u in range(size))

    return _extreme_points(tuple(tuple(int(u == v) for v in range(size)) for u in range(size)), solve)


@lru_cache(maxsize=_REMEMBERED)
def extreme_solutions(region: Region, objectives: Objectives) -> tuple[Point, ...] | None:
    """Of a user's program: none if it has no solution, and None if they cannot be listed."""

    def solve(costs: Costs) -> Point | None:
        best = optimum(region, costs, Budget()) if any(region.is_whole) else relax(region, costs, Budget())
        if getattr(best, "rests_on_cpsat", False):
            raise UndecidedError
        return None if best is None else best.point

    try:
        return _extreme_points(objectives, solve)
    except (Unbounded, UndecidedError):
        return None


def _extreme_points(objectives: Objectives, solve: Callable[[Costs], Point | None]) -> tuple[Point, ...]:
    """Solutions of which the cheapest is optimal, for any weights p >= 0 on the objectives (Benson's method).

    Take the cone of (p, s) in which s is at least what each solution so far saves on the first. The optimum's saving is
    convex in p. So if it is at most s on every extreme ray, then it is on the whole cone, and no solution is missing.
    """

    def costs_for(weights: Sequence[int]) -> list[Quantity]:
        return [
            sum(p * cost for p, cost in zip(weights, column, strict=True)) for column in zip(*objectives, strict=True)
        ]

    if (first := solve(costs_for([1] * len(objectives)))) is None:
        return ()
    cone, found, confirmed = Cone.orthant([Sign.NON_NEGATIVE] * (len(objectives) + 1)), [first], set[Vector]()
    while ray := next((ray.point for ray in cone.rays if ray.point not in confirmed), None):
        point = solve(costs_for(ray[:-1]))
        assert point is not None, "there is a solution"
        form = vector_of((*(cost_at(one, point) - cost_at(one, first) for one in objectives), 1))
        if dot(form, ray) >= 0:
            confirmed.add(ray)
        else:
            found.append(point)
            cone = cone.where(Constraint(form, Sign.NON_NEGATIVE)) or cone
    return tuple(found)
