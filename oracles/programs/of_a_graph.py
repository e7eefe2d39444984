"""Capacitated domination as an IntegerProgram, whose first variables are the copies."""

from capdom.errors import UndecidedError
from capdom.instance import Instance, Quantity, Vertex
from capdom.quantity import ceil_div
from oracles.programs.expressions import Expression
from oracles.programs.program import IntegerProgram

_MOST_CLIENTS = 14  # Hall's condition has a row for each set of them


def useful_copies(instance: Instance, u: Vertex) -> int:
    """Enough to serve all of N[u], as far as the limits allow. More would cost more, or at best nothing."""
    nearby, capacity = sum(instance.demand[v] for v in instance.closed_neighbours(u)), instance.capacity[u]
    enough = 0 if not nearby or capacity == 0 else 1 if capacity is None else ceil_div(nearby, capacity)
    least, most = instance.allowed(u)
    return max(least, enough if most is None else min(enough, most))


def with_flows(instance: Instance) -> IntegerProgram:
    """Program (1), with no more copies than are useful. A flow is a share of its client's demand."""
    program, x = _with_copies(instance, [useful_copies(instance, u) for u in instance.vertices])
    clients = [v for v in instance.vertices if instance.demand[v]]
    limited = [u for u in instance.vertices if instance.capacity[u] is not None]
    arcs = [(v, u) for u in limited for v in instance.closed_neighbours(u) if instance.demand[v]]
    share = program.variables(arcs, upper=1, integer=instance.inseparable)
    for v in clients:
        program.require(program.sum(share.get((v, u), x[u]) for u in instance.closed_neighbours(v)) >= 1)
    for u in limited:
        load = program.sum(instance.demand[v] * share[v, u] for v in instance.closed_neighbours(u) if (v, u) in share)
        program.require(instance.capacity[u] * x[u] >= load)
    for v, u in arcs:
        program.require(x[u] >= share[v, u])
    return program


def in_copies_alone(instance: Instance) -> IntegerProgram:
    """The relaxation of program (1) without its flows, by the max-flow min-cut theorem.

    Copies x have a flow exactly if sum_u min(c(u), d(S and N[u])) x(u) >= d(S) for each set S of clients. Where no
    capacity binds, single clients are enough.
    """
    program, _ = _with_copies(instance, list(instance.max_copies))
    clients = [v for v in instance.vertices if instance.demand[v]]
    nothing: tuple[Quantity, ...] = (0,) * len(instance.nodes)
    sets: list[tuple[tuple[Quantity, ...], Quantity]] = [(nothing, 0)]  # the demand of S near each server, and in all
    binds = any(
        capacity is not None and 0 < capacity < sum(instance.demand[v] for v in instance.closed_neighbours(u))
        for u, capacity in enumerate(instance.capacity)
    )
    if binds and len(clients) > _MOST_CLIENTS:
        raise UndecidedError(f"capacities bind, and there are more than {_MOST_CLIENTS} clients")
    for v in clients:
        demand, servers = instance.demand[v], instance.closed_neighbours(v)
        sets += [
            (tuple(amount + demand * (u in servers) for u, amount in enumerate(near)), total + demand)
            for near, total in (sets if binds else sets[:1])
        ]
    needs: dict[tuple[Quantity, ...], Quantity] = {}
    for near, total in sets[1:]:
        holds = tuple(
            amount if c is None else min(amount, c) for amount, c in zip(near, instance.capacity, strict=True)
        )
        needs[holds] = max(total, needs.get(holds, 0))
    for holds, total in needs.items():
        program.require(Expression(program.token, {u: amount for u, amount in enumerate(holds) if amount}) >= total)
    return program


def _with_copies(instance: Instance, upper: list[int | None] | list[int]) -> tuple[IntegerProgram, list[Expression]]:
    program = IntegerProgram()
    x = list(program.variables(instance.nodes, dict(zip(instance.nodes, upper, strict=True))).values())
    for u, least in enumerate(instance.min_copies):
        if least:
            program.require(x[u] >= least)
    program.minimise(program.sum(cost * count for cost, count in zip(instance.cost, x, strict=True)))
    return program, x
