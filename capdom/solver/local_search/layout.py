"""Numbering a model so that near vertices have near numbers."""

from typing import Any

import numpy as np

from capdom.solver.flat import Array, Flat
from capdom.solver.parameters import PARAMETERS


def by_region(flat: Flat) -> tuple[Array, Array]:
    """The servers and the clients in breadth-first order, so that a range of numbers is a region of the graph."""
    servers, clients = len(flat.cost), len(flat.demand)
    if servers < PARAMETERS.local_search.ordered_servers:
        return np.arange(servers), np.arange(clients)
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    order = reverse_cuthill_mckee(_graph(flat), symmetric_mode=True).astype(np.int64)
    return order[order < servers], order[order >= servers] - servers


def _graph(flat: Flat) -> Any:
    from scipy.sparse import csr_array

    ends = np.concatenate([len(flat.cost) + flat.arc_client, flat.arc_server[flat.options]], dtype=np.int32)
    first = np.concatenate([flat.first_arc[:-1], flat.size + flat.first_option], dtype=np.int32)
    return csr_array((np.ones(len(ends), np.int8), ends, first), shape=(len(first) - 1,) * 2)
