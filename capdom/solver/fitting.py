"""From a choice of copies to an exact flow that serves everyone, within the limits."""

import numpy as np

from capdom.program.max_flow import maximum_flow
from capdom.solver.flat import Array, Flat, ratio
from capdom.solver.parameters import PARAMETERS


def routed(flat: Flat, copies: Array) -> Array | None:
    """A flow that needs no more than these copies, if there is one."""
    flow = maximum_flow(flat.arc_client, flat.arc_server, flat.demand, _room(flat, copies))
    return None if flow.is_stuck.any() else flow.amounts


def completed(flat: Flat, flow: Array | None, copies: Array) -> Array:
    """`flow`, which fits in `copies`, made to serve everyone: from those copies, and then the cheapest capacity."""
    if flow is not None and flow.sum() == flat.demand.sum():
        return flow
    most = flat.nearby if flat.limits is None else _room(flat, flat.limits.most)
    given = np.minimum(_room(flat, copies), most)
    price = flat.weight / ratio(flat.capacity, 1)
    for highest in (-1, *np.quantile(price, PARAMETERS.start.price_classes), np.inf):
        room = np.where(price <= highest, most, given)
        flow, is_stuck = maximum_flow(flat.arc_client, flat.arc_server, flat.demand, room, flow)
        if not is_stuck.any():
            break
    assert flow is not None, "the instance is feasible"
    return flow


def _room(flat: Flat, copies: Array) -> Array:
    enough = -(-flat.nearby // flat.capacity)
    return np.asarray(flat.capacity * np.minimum(copies, enough).astype(flat.capacity.dtype))
