"""An instance as flat arrays, which is all that `auto` works on.

Costs and loads are exact, as the smallest whole numbers: `int64` where that cannot overflow, and else Python's own. The
local search rounds them, and the other workers use floats, which only steer and propose.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain
from math import frexp, log
from typing import NamedTuple

import numpy as np

from capdom.instance import Instance, Quantity
from capdom.program import Assignment, Plan, Prices
from capdom.program.max_flow import Array as Array
from capdom.quantity import ceil_div, in_units, simplest, unit_of

_MACHINE_LIMIT = 2**58
_RANGE = 10**100  # of a ratio that becomes a float


class Limits(NamedTuple):
    """On each server's copies."""

    least: Array
    most: Array  # no more than it takes to hold all its clients
    is_capped: Array  # whether that is the instance's own limit


@dataclass(frozen=True)
class Flat:
    """Servers and clients are numbered from 0, and each has an arc. Arcs are in order of server, and then of client."""

    server_vertex: Array
    client_vertex: Array
    cost: Array
    capacity: Array  # no more than all its clients' demand, which changes no optimum
    demand: Array
    arc_server: Array
    arc_client: Array
    cost_unit: Quantity
    load_unit: Quantity
    float_unit: int  # floats count cost in this, which is about what one copy of a useful server costs
    limits: Limits | None = None
    inseparable: bool = False  # each client's flow is then on one arc

    @property
    def size(self) -> int:
        return len(self.arc_server)

    @cached_property
    def fits_floats(self) -> bool:
        """Whether the loads do."""
        return bool(self.demand.dtype != object or max(self.demand.max(), self.capacity.max()) < _RANGE)

    @cached_property
    def float_demand(self) -> Array:
        return ratio(self.demand, 1)

    @cached_property
    def _float_capacity(self) -> Array:
        return ratio(self.capacity, 1)

    def usage(self, clients: Array, servers: Array) -> Array:
        """d(v) / c(u), pair by pair."""
        if self.fits_floats:
            return np.asarray(self.float_demand[clients] / self._float_capacity[servers])
        return ratio(self.demand[clients], self.capacity[servers])

    @cached_property
    def first_arc(self) -> Array:
        """Of each server, and one past the last."""
        return _firsts(self.arc_server, len(self.cost))

    @cached_property
    def options(self) -> Array:
        """The arcs, client by client."""
        return order_by(self.arc_client)

    @cached_property
    def first_option(self) -> Array:
        return _firsts(self.arc_client, len(self.demand))

    @cached_property
    def weight(self) -> Array:
        """The cost as a float. A negligible one is 0, and an enormous one is cut down."""
        share = ratio(self.cost, self.float_unit)
        return np.where(share < 1 / _RANGE, 0, share)

    @cached_property
    def log_demand(self) -> Array:
        return np.log(self.float_demand) if self.fits_floats else np.array(list(map(log, self.demand)))

    @cached_property
    def binds(self) -> Array:
        """For each server, whether one copy is too little for all its clients."""
        return np.asarray(self.capacity < self.nearby)

    @cached_property
    def nearby(self) -> Array:
        """For each server, all its clients' demand."""
        return self.by_server(self.demand[self.arc_client])

    @cached_property
    def ranges(self) -> tuple[Array, Array]:
        """The least and the most copies, as an LP takes them."""
        if self.limits is None:
            return np.zeros(len(self.cost)), np.full(len(self.cost), np.inf)
        return ratio(self.limits.least, 1), np.where(self.limits.is_capped, ratio(self.limits.most, 1), np.inf)

    def by_server(self, on_arcs: Array) -> Array:
        return np.add.reduceat(on_arcs, self.first_arc[:-1]) if self.size else on_arcs

    def least_by_client(self, on_servers: Array) -> Array:
        least = np.full(len(self.demand), np.inf)
        np.minimum.at(least, self.arc_client, on_servers[self.arc_server])
        return least

    def copies(self, flow: Array) -> Array:
        needed = -(-self.by_server(flow) // self.capacity)
        return needed if self.limits is None else np.maximum(needed, self.limits.least)

    def cost_of(self, flow: Array) -> int:
        return int((self.cost * self.copies(flow)).sum())

    def is_a_plan(self, flow: Array) -> bool:
        """For a flow that serves everyone: whether it keeps to the limits, and splits no inseparable demand."""
        is_split = self.inseparable and np.count_nonzero(flow) > len(self.demand)
        return not is_split and (self.limits is None or bool((self.by_server(flow) <= self.room).all()))

    @cached_property
    def room(self) -> Array:
        """The most load that each server may have."""
        return self.nearby if self.limits is None else np.asarray(self.capacity * self.limits.most)

    def to_the_best(self, merit: Array) -> Array:
        """The flow in which each client goes whole along its arc of the greatest `merit`."""
        in_order = merit[self.options]
        best = np.maximum.reduceat(in_order, self.first_option[:-1])
        places_of_best = np.where(in_order == np.repeat(best, np.diff(self.first_option)), np.arange(self.size), -1)
        flow = np.zeros(self.size, self.demand.dtype)
        flow[self.options[np.maximum.reduceat(places_of_best, self.first_option[:-1])]] = self.demand
        return flow

    def flow_of(self, assignment: Assignment) -> Array:
        """For inseparable demand, in the instance's own vertices."""
        arcs = self.client_vertex[self.arc_client].tolist(), self.server_vertex[self.arc_server].tolist()
        return self.to_the_best(np.array([bool(assignment.get(arc)) for arc in zip(*arcs, strict=True)]))

    def covered_by(self, is_open: Array) -> Array:
        """Where no capacity binds: each client goes whole to itself if it is open, and else to an open neighbour."""
        arcs = np.flatnonzero(is_open[self.arc_server])
        is_own = self.server_vertex[self.arc_server[arcs]] == self.client_vertex[self.arc_client[arcs]]
        chosen = np.full(len(self.demand), self.size)
        np.minimum.at(chosen, self.arc_client[arcs], arcs)
        chosen[self.arc_client[arcs[is_own]]] = arcs[is_own]
        flow = np.zeros(self.size, self.demand.dtype)
        flow[chosen] = self.demand
        return flow

    def part(self, servers: Array, clients: Array) -> tuple["Flat", Array]:
        """These servers and clients, numbered in the order given; and for each of its arcs, which it is here."""
        server, client = places(servers, len(self.cost)), places(clients, len(self.demand))
        server, client = server[self.arc_server], client[self.arc_client]
        arcs = np.flatnonzero((server >= 0) & (client >= 0))
        arcs = arcs[np.argsort(server[arcs] * len(clients) + client[arcs])]
        return self._of(servers, clients, server[arcs], client[arcs]), arcs

    def arcs_of(self, servers: Array) -> Array:
        return _ranges(self.first_arc, servers)

    def arcs_to(self, clients: Array) -> Array:
        return np.asarray(self.options[_ranges(self.first_option, clients)])

    def around(self, servers: Array) -> tuple["Flat", Array]:
        """These servers, ascending, with all their clients; and which those are. The rest takes no time."""
        arcs = self.arcs_of(servers)
        clients, arc_client = np.unique(self.arc_client[arcs], return_inverse=True)
        return self._of(servers, clients, np.searchsorted(servers, self.arc_server[arcs]), arc_client), clients

    def repeated(self, times: int) -> "Flat":
        """So many copies, side by side."""
        servers, clients, copy = len(self.cost), len(self.demand), np.repeat(np.arange(times), self.size)
        arcs = np.tile(self.arc_server, times) + copy * servers, np.tile(self.arc_client, times) + copy * clients
        return self._of(np.tile(np.arange(servers), times), np.tile(np.arange(clients), times), *arcs)

    def _of(self, servers: Array, clients: Array, arc_server: Array, arc_client: Array) -> "Flat":
        return replace(
            self,
            server_vertex=self.server_vertex[servers],
            client_vertex=self.client_vertex[clients],
            cost=self.cost[servers],
            capacity=self.capacity[servers],
            demand=self.demand[clients],
            arc_server=arc_server,
            arc_client=arc_client,
            limits=self.limits and Limits(*(values[servers] for values in self.limits)),
        )

    def plan(self, flow: Array) -> Plan:
        used = np.flatnonzero(flow)
        used = used[order_by(self.client_vertex[self.arc_client[used]])]
        arcs = zip(
            self.client_vertex[self.arc_client[used]].tolist(),
            self.server_vertex[self.arc_server[used]].tolist(),
            strict=True,
        )
        amounts, copies = flow[used].tolist(), self.copies(flow)
        if self.load_unit != 1:
            amounts = [simplest(amount * self.load_unit) for amount in amounts]
        bought = np.flatnonzero(copies)
        return Plan(
            dict(zip(self.server_vertex[bought].tolist(), copies[bought].tolist(), strict=True)),
            dict(zip(arcs, amounts, strict=True)),
            self.cost_of(flow) * self.cost_unit,
        )

    def prices(self, multipliers: Array) -> Prices:
        """From d(v) y(v) in floats to exact y, rounded down to a grid that loses next to nothing."""
        paying = np.flatnonzero(multipliers)
        if not len(paying):
            return {}
        shift = 34 + len(paying).bit_length() - frexp(multipliers.sum())[1]
        unit = Fraction(self.float_unit * self.cost_unit) / self.load_unit / Fraction(2) ** shift
        grid = 1 << max(0, ceil_div(int(self.demand.sum()), unit * len(paying)).bit_length())
        top, bottom = unit.numerator * grid, unit.denominator
        whole = map(int, np.ldexp(multipliers[paying], shift).tolist())
        rows = zip(self.client_vertex[paying].tolist(), whole, self.demand[paying].tolist(), strict=True)
        on_the_grid = cache(lambda units: Fraction(units, grid))  # many are equal, and a fraction is slow to make
        return {v: on_the_grid(paid * top // (bottom * demand)) for v, paid, demand in rows}


class Core(NamedTuple):
    """What reductions leave of a model, numbered by region. Its optimum and the forced servers make up the model's."""

    model: Flat
    clients: Array  # for each of its clients, which that is in the whole model
    forced: Array  # servers of the whole model
    forcing: Array  # for each of those, a client that has no other

    def lifted(self, whole: Flat, multipliers: Array) -> Array:
        """From the core's clients to those of the whole model. A forced server is paid for by its forcing client."""
        lifted = np.zeros(len(whole.demand))
        lifted[self.clients], lifted[self.forcing] = multipliers, whole.weight[self.forced]
        return lifted


def flatten(instance: Instance) -> Flat:
    """`instance` must be feasible; and if it has limits, presolved."""
    size = len(instance.nodes)
    degree = np.fromiter(map(len, instance.neighbours), np.int64, size)
    ends = np.fromiter(chain.from_iterable(instance.neighbours), np.int64, degree.sum())
    arcs = np.concatenate([np.repeat(np.arange(size) * size, degree) + ends, np.arange(size) * (size + 1)])
    server, client = np.divmod(np.sort(arcs, kind="stable"), size or 1)

    everything = sum(instance.demand)
    capacities = [everything if limit is None or limit > everything else limit for limit in instance.capacity]
    cost_unit, load_unit = unit_of(set(instance.cost)), unit_of({*capacities, *instance.demand})
    least = min(filter(None, capacities), default=1)
    most_cost = max(instance.cost, default=0) // cost_unit * (size + everything // least)

    def whole(values: Iterable[Quantity], unit: Quantity, largest_sum: int) -> Array:
        return np.array(in_units(values, unit), np.int64 if largest_sum < _MACHINE_LIMIT else object)

    cost = whole(instance.cost, cost_unit, most_cost)
    capacity, demand = (whole(loads, load_unit, everything // load_unit) for loads in (capacities, instance.demand))
    usable = (capacity > 0)[server] & (demand > 0)[client]
    server, client = server[usable], client[usable]
    servers, clients = np.flatnonzero(np.bincount(server)), np.flatnonzero(demand)
    flat = Flat(
        server_vertex=servers,
        client_vertex=clients,
        cost=cost[servers],
        capacity=capacity[servers],
        demand=demand[clients],
        arc_server=places(servers, size)[server],
        arc_client=places(clients, size)[client],
        cost_unit=cost_unit,
        load_unit=load_unit,
        float_unit=1,
        inseparable=instance.inseparable,
    )
    nearby = flat.nearby
    flat = replace(flat, capacity=np.minimum(flat.capacity, nearby), float_unit=_typical_cost(flat))
    return replace(flat, limits=_limits(instance, flat, -(-nearby // flat.capacity))) if instance.limits else flat


def _typical_cost(flat: Flat) -> int:
    """The largest, unless a site is forbidden by a cost that would leave all the others negligible."""
    dearest = int(flat.cost.max(initial=1))
    if flat.cost.dtype != object:
        return dearest
    cheapest = np.minimum.reduceat(flat.cost[flat.arc_server[flat.options]], flat.first_option[:-1])
    return int(cheapest.max()) or min(filter(None, flat.cost), default=1)


def _limits(instance: Instance, flat: Flat, enough: Array) -> Limits:
    least, most = zip(*map(instance.allowed, flat.server_vertex.tolist()), strict=True)
    ceilings = [
        count + 1 if one is None else min(count + 1, one) for one, count in zip(most, enough.tolist(), strict=True)
    ]
    ceiling = np.array(ceilings, enough.dtype)
    return Limits(np.array(least, enough.dtype), np.minimum(ceiling, enough), np.asarray(ceiling <= enough))


def ratio(top: Array, bottom: Array | int) -> Array:
    """As floats. One that would overflow is less than it should be."""
    if top.dtype == object:
        top = np.minimum(top, bottom * _RANGE)
    return np.asarray(top / bottom, np.float64)


def order_by(numbers: Array) -> Array:
    """A stable argsort of small whole numbers. A plain sort is several times faster."""
    return np.asarray(np.sort(numbers * len(numbers) + np.arange(len(numbers))) % (len(numbers) or 1))


def places(chosen: Array, size: int) -> Array:
    """For each number below `size`, its place in `chosen`, or -1."""
    place = np.full(size, -1)
    place[chosen] = np.arange(len(chosen))
    return place


def runs(numbers: Array) -> tuple[Array, Array]:
    """Where each run of equal numbers starts, and its length."""
    starts = np.flatnonzero(np.diff(numbers, prepend=-1))
    return starts, np.diff(starts, append=len(numbers))


def _ranges(first: Array, members: Array) -> Array:
    """For each member in turn, the numbers from its first to just before the next one's."""
    counts = first[members + 1] - first[members]
    return np.asarray(np.arange(counts.sum()) + np.repeat(first[members] - np.cumsum(counts) + counts, counts))


def _firsts(numbers: Array, count: int) -> Array:
    return np.concatenate([[0], np.cumsum(np.bincount(numbers, minlength=count))])
