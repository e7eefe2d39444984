"""Feasible Lagrange multipliers of the clients' rows, in floats: d(v) y(v), what a client pays for all its demand.

They keep a margin, so that the exact checker accepts the prices that are made of them.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from capdom.instance import Quantity
from capdom.solver.flat import Array, Flat, places, ratio, runs
from capdom.solver.parameters import PARAMETERS

_MARGIN = 1 - 1e-10
_TINY = 1e-200


def dual_ascent(flat: Flat) -> Array:
    """Each client pays for its demand at the least price of a unit nearby, and then as much more as there is room."""
    if flat.limits is not None:  # a free server has a cap, so it need not hold its clients' multipliers at 0
        return _scaled_up(flat, dual_ascent(replace(flat, limits=None, cost=np.maximum(flat.cost, 1))))
    share = flat.usage(flat.arc_client, flat.arc_server)
    multipliers = np.full(len(flat.demand), np.inf)
    np.minimum.at(multipliers, flat.arc_client, share * flat.weight[flat.arc_server])
    return feasible(flat, multipliers, rounds=PARAMETERS.start.ascent_rounds)


def _scaled_up(flat: Flat, multipliers: Array) -> Array:
    """A server with a cap may be overpriced. So all are raised alike, for as long as that gains more than it loses."""
    billed = bills(flat, multipliers)
    overpriced_from = np.divide(flat.weight, billed, np.full(len(billed), np.inf), where=billed > _TINY)
    least, most = flat.ranges
    order = np.argsort(overpriced_from)
    with np.errstate(invalid="ignore"):
        losses = least @ billed + np.cumsum(((most - least) * billed)[order])
    factors = overpriced_from[order][losses >= multipliers.sum()]
    factor = factors[0] if len(factors) else 1
    return feasible(flat, multipliers * factor) if 1 < factor < np.inf else feasible(flat, multipliers)


def feasible(flat: Flat, multipliers: Array, rounds: int = 2) -> Array:
    """Scale each multiplier, down or up, by what the tightest of its servers allows. Once is enough to be feasible."""
    if flat.limits is not None:
        return within_costs(flat, multipliers, ~flat.limits.is_capped) * _MARGIN
    for _ in range(rounds):
        multipliers = (
            multipliers * flat.least_by_client(flat.weight / np.maximum(bills(flat, multipliers), _TINY)) * _MARGIN
        )
    return np.where(multipliers < _TINY, 0, multipliers)


def within_costs(flat: Flat, multipliers: Array, is_unlimited: Array) -> Array:
    """Lowered, so that none of these servers is overpriced by more than a hair."""
    multipliers = np.where(multipliers > 1e-100, multipliers, 0)
    if not is_unlimited.any():
        return multipliers
    billed = bills(flat, multipliers)
    is_over = is_unlimited & (billed > flat.weight * (1 + 1e-11))
    return np.asarray(
        multipliers * flat.least_by_client(np.divide(flat.weight, billed, np.ones(len(billed)), where=is_over))
    )


def worth(flat: Flat, multipliers: Array) -> float:
    """The bound that feasible multipliers prove: their sum, and the least that each server's copies add."""
    if flat.limits is None:
        return float(multipliers.sum())
    margin = flat.weight - bills(flat, multipliers)
    copies = np.where(margin < 0, flat.limits.most, flat.limits.least)
    return float(multipliers.sum() + margin @ ratio(copies, 1))


def proved(flat: Flat, multipliers: Array) -> Quantity:
    """A little less than what `Flat.prices` makes of these, in the model's `cost_unit`."""
    total = (
        multipliers.sum() * (1 - 1e-9) if flat.limits is None else worth(flat, multipliers) - 1e-9 * multipliers.sum()
    )
    return Fraction(total) * flat.float_unit


def paid_shares(flat: Flat, multipliers: Array) -> Array:
    """For each server, its bill over its cost. One minus that is its reduced cost, as a share."""
    return np.asarray(np.divide(bills(flat, multipliers), flat.weight, np.ones(len(flat.cost)), where=flat.weight > 0))


def bills(flat: Flat, multipliers: Array) -> Array:
    """For each server, the price of the dearest units that one copy holds, or a hair more.

    For any z >= 0, that is at most z plus what each client pays beyond z for the capacity that it takes.
    """
    totals = flat.by_server(multipliers[flat.arc_client])
    arcs = np.flatnonzero(flat.binds[flat.arc_server])
    if not len(arcs):
        return totals
    count = len(multipliers)
    with np.errstate(divide="ignore"):
        dearest_first = np.argsort(flat.log_demand - np.log(multipliers))
    keys = flat.arc_server[arcs] * count + places(dearest_first, count)[flat.arc_client[arcs]]
    server, rank = np.divmod(np.sort(keys), count)
    client, (starts, lengths) = dearest_first[rank], runs(server)
    paid, usage = multipliers[client], flat.usage(client, server)

    held = np.cumsum(np.minimum(usage, 1))
    before = held - np.minimum(usage, 1)
    full = held - np.repeat(before[starts], lengths) >= 1 - 1e-6
    z = np.maximum.reduceat(np.where(full, paid / np.maximum(usage, _TINY), 0), starts) * (1 + 1e-12)
    beyond = np.add.reduceat(np.maximum(paid - np.repeat(z, lengths) * usage, 0), starts)
    totals[server[starts]] = np.minimum(totals[server[starts]], z + beyond)
    return totals
