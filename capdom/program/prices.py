"""Dual prices on service lists: what they add up to at a server, and making approximate ones exactly feasible."""

from collections.abc import Mapping
from fractions import Fraction

from capdom.instance import Quantity, Vertex
from capdom.program import Prices, Program
from capdom.quantity import ceil_div


def bill(program: Program, prices: Prices, server: Vertex) -> Quantity:
    """The price of the dearest c(u) units among the server's clients. Feasible prices keep it within w(u)."""
    room = program.capacity[server]
    total: Quantity = 0
    for v in sorted(program.clients[server], key=prices.__getitem__, reverse=True):
        if program.demand[v] >= room:
            return total + room * prices[v]
        total += program.demand[v] * prices[v]
        room -= program.demand[v]
    return total


def priced(program: Program, prices: Prices) -> Quantity | None:
    """The lower bound that they prove: sum d y, and the least that each site's copies add. None if they prove none."""
    total = program.dual_value(prices) + program.idle_cost
    for u in program.clients:
        margin = program.cost[u] - bill(program, prices, u)
        if (copies := program.allowed(u)[margin < 0]) is None:
            return None
        if copies:
            total += copies * margin
    return None if any(price < 0 for price in prices.values()) else total


def price_grid(program: Program, bits: int) -> int:
    """A power of two such that one part in it, on every price, is below 2^-bits of the least positive cost."""
    cheapest = min((program.cost[u] for u in program.clients if program.cost[u]), default=1)
    return 1 << (ceil_div(sum(program.demand.values()), cheapest).bit_length() + bits)


def made_feasible(program: Program, payments: Mapping[Vertex, Quantity]) -> Prices:
    """From proposed d(v) y(v), however wrong, to feasible prices: each overcharged server scales its clients down."""
    grid = price_grid(program, 40)
    units = {v: max(0, payments[v] * grid // demand) for v, demand in program.demand.items()}
    for u, clients in program.clients.items():
        allowed, charged = program.cost[u] * grid, bill(program, units, u)
        if charged > allowed:
            for v in clients:
                units[v] = units[v] * allowed // charged
    return {v: Fraction(count, grid) for v, count in units.items()}
