"""From the prover's floats to a proof in exact numbers. Every price is only ever lowered, which keeps a leaf valid."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import frexp

import numpy as np

from capdom.instance import Node, Quantity
from capdom.quantity import simplest
from capdom.solution import Patch, Proof
from capdom.solver.flat import Array, Flat
from capdom.solver.patches.prover import Prover
from capdom.solver.patches.tree import Branch, Leaf, Shape, Tree
from capdom.solver.payments import within_costs

_MARGIN = 1 - 1e-9


def written(flat: Flat, nodes: Sequence[Node], prover: Prover) -> Proof:
    """Without its bound. A patch with one leaf is left out: that leaf's prices are posted instead."""
    posted, is_outside = prover.posted.copy(), np.isinf(flat.ranges[1])
    kept: list[tuple[Tree, Shape]] = []
    for tree, shape in zip(prover.trees, prover.shapes, strict=True):
        if isinstance(root := shape.items[0], Leaf):
            ceiling = np.where(tree.is_shared, posted[tree.clients], np.inf)
            posted[tree.clients] = np.minimum(root.payments, ceiling)
        else:
            kept.append((tree, shape))
            is_outside[tree.servers] = False

    shift = int(flat.demand.sum()).bit_length() + 27 - frexp(prover.value)[1]
    unit = Fraction(flat.dearest * flat.cost_unit) / flat.load_unit / Fraction(2) ** shift
    exact = cache(lambda units: simplest(int(units) * unit))

    def in_units(payments: Array, demand: Array) -> Array:
        return np.floor(np.ldexp(payments / demand, shift))

    prices, patches = in_units(_repaired(flat, posted, is_outside), flat.demand), []
    for tree, shape in kept:
        leaves, part = [item for item in shape.items if isinstance(item, Leaf)], tree.part
        payments = np.array([leaf.payments for leaf in leaves])
        is_unlimited = np.isinf([leaf.most for leaf in leaves])
        repaired = _repaired(part.repeated(len(leaves)), payments.ravel(), is_unlimited.ravel())
        rows = in_units(repaired.reshape(payments.shape), part.demand)
        rows = np.where(tree.is_shared, np.minimum(rows, prices[tree.clients]), rows)
        # What most leaves say need not be repeated in each.
        usual = np.where(tree.is_shared, prices[tree.clients], np.sort(rows, axis=0)[len(leaves) // 2])
        prices[tree.clients] = usual
        servers, clients = ([nodes[v] for v in some.tolist()] for some in (part.server_vertex, part.client_vertex))
        as_usual = usual.tolist()
        own = ({v: exact(y) for v, y, p in zip(clients, row, as_usual, strict=True) if y != p} for row in rows.tolist())
        items: list[tuple[Node, Quantity] | dict[Node, Quantity]] = [
            (servers[item.server], item.copies) if isinstance(item, Branch) else next(own) for item in shape.items
        ]
        patches.append(Patch(tuple(servers), tuple(items)))
    everyone = zip(flat.client_vertex.tolist(), prices.tolist(), strict=True)
    return Proof(patches=tuple(patches), prices={nodes[v]: exact(units) for v, units in everyone})


def _repaired(flat: Flat, payments: Array, is_unlimited: Array) -> Array:
    """So that no server without an upper limit is overpriced."""
    return within_costs(flat, payments, is_unlimited) * _MARGIN
