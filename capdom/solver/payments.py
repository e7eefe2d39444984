"""Feasible prices in floats, as payments d(v) y(v). They keep a margin, so that the exact checker accepts them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from capdom.instance import Quantity
from capdom.solver.flat import Array, Flat, places, ratio, runs

_MARGIN = 1 - 1e-10
_TINY = 1e-200


def first_payments(flat: Flat) -> Array:
    """Each client pays for its demand at the least price of a unit nearby, and then as much more as there is room."""
    if flat.limits is not None:  # a free server has a cap, so it need not hold its clients' payments at 0
        flat = replace(flat, limits=None, cost=np.maximum(flat.cost, 1))
    share = ratio(flat.demand[flat.arc_client], flat.capacity[flat.arc_server])
    payments = np.full(len(flat.demand), np.inf)
    np.minimum.at(payments, flat.arc_client, share * flat.weight[flat.arc_server])
    return feasible(flat, payments, rounds=3)


def feasible(flat: Flat, payments: Array, rounds: int = 2) -> Array:
    """Scale each payment, down or up, by what the tightest of its servers allows. Once is enough to be feasible."""
    if flat.limits is not None:
        return within_costs(flat, payments, ~flat.limits.is_capped) * _MARGIN
    for _ in range(rounds):
        payments = payments * flat.least_by_client(flat.weight / np.maximum(bills(flat, payments), _TINY)) * _MARGIN
    return np.where(payments < _TINY, 0, payments)


def within_costs(flat: Flat, payments: Array, is_unlimited: Array) -> Array:
    """Lowered, so that none of these servers is overpriced by more than a hair."""
    payments = np.where(payments > 1e-100, payments, 0)
    if not is_unlimited.any():
        return payments
    billed = bills(flat, payments)
    is_over = is_unlimited & (billed > flat.weight * (1 + 1e-11))
    return np.asarray(
        payments * flat.least_by_client(np.divide(flat.weight, billed, np.ones(len(billed)), where=is_over))
    )


def worth(flat: Flat, payments: Array) -> float:
    """The bound that feasible payments prove: their sum, and the least that each server's copies add."""
    if flat.limits is None:
        return float(payments.sum())
    margin = flat.weight - bills(flat, payments)
    copies = np.where(margin < 0, flat.limits.most, flat.limits.least)
    return float(payments.sum() + margin @ ratio(copies, 1))


def proved(flat: Flat, payments: Array) -> Quantity:
    """A little less than what `Flat.prices` makes of these."""
    total = payments.sum() * (1 - 1e-9) if flat.limits is None else worth(flat, payments) - 1e-9 * payments.sum()
    return Fraction(total) * flat.dearest * flat.cost_unit


def bills(flat: Flat, payments: Array) -> Array:
    """For each server, the price of the dearest units that one copy holds, or a hair more.

    For any z >= 0, that is at most z plus what each client pays beyond z for the capacity that it takes.
    """
    totals = flat.by_server(payments[flat.arc_client])
    arcs = np.flatnonzero(flat.binds[flat.arc_server])
    if not len(arcs):
        return totals
    count = len(payments)
    with np.errstate(divide="ignore"):
        dearest_first = np.argsort(flat.log_demand - np.log(payments))
    keys = flat.arc_server[arcs] * count + places(dearest_first, count)[flat.arc_client[arcs]]
    server, rank = np.divmod(np.sort(keys), count)
    client, (starts, lengths) = dearest_first[rank], runs(server)
    paid, usage = payments[client], ratio(flat.demand[client], flat.capacity[server])

    held = np.cumsum(np.minimum(usage, 1))
    before = held - np.minimum(usage, 1)
    full = held - np.repeat(before[starts], lengths) >= 1 - 1e-6
    z = np.maximum.reduceat(np.where(full, paid / np.maximum(usage, _TINY), 0), starts) * (1 + 1e-12)
    beyond = np.add.reduceat(np.maximum(paid - np.repeat(z, lengths) * usage, 0), starts)
    totals[server[starts]] = np.minimum(totals[server[starts]], z + beyond)
    return totals
