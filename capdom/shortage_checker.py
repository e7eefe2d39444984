"""The trusted rule for "there is no plan" (Hall's condition). Like checker.py, it uses the standard library alone.

If some clients need more than all the sites in their reach may hold, no plan serves them.
"""

from collections.abc import Iterable
from typing import NamedTuple

from capdom.instance import Instance, Quantity, Vertex


class Totals(NamedTuple):
    demand: Quantity
    sites: list[Vertex]  # those in reach that may hold anything
    capacity: Quantity | None  # with the most copies of each; None if that is unlimited

    @property
    def is_short(self) -> bool:
        return self.capacity is not None and self.demand > self.capacity


def totals_for(instance: Instance, clients: Iterable[Vertex]) -> Totals:
    """A client that is named twice counts once."""
    distinct = set(clients)
    demand = sum(instance.demand[v] for v in distinct)
    sites = sorted({u for v in distinct for u in instance.closed_neighbours(v) if instance.can_serve(u)})
    capacity: Quantity = 0
    for u in sites:
        each, (_, most) = instance.capacity[u], instance.allowed(u)
        if each is None or most is None:
            return Totals(demand, sites, None)
        capacity += each * most
    return Totals(demand, sites, capacity)
