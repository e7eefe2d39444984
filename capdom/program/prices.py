"""Dual prices on service lists: what they add up to at a server, and a grid that is fine enough for them."""

from collections.abc import Iterable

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


def price_grid(program: Program, bits: int) -> int:
    """A power of two such that one part in it, on every price, is below 2^-bits of the least positive cost."""
    cheapest = min((program.cost[u] for u in program.clients if program.cost[u]), default=1)
    return 1 << (ceil_div(sum(program.demand.values()), cheapest).bit_length() + bits)


def capacity_price(clients: Iterable[tuple[Quantity, Quantity]], capacity: Quantity) -> Quantity:
    """z(u), from its clients' prices and demands: the price of the dearest unit that one copy has no room for.

    With g(u, v) = max(0, y(v) - z(u)), this makes c z + sum d g as small as it can be.
    """
    for price, demand in sorted(clients, reverse=True):
        capacity -= demand
        if capacity < 0:
            return price
    return 0
