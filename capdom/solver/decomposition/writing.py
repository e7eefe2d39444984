"""From the blocks' floats to a proof in exact numbers. Every price is only ever lowered, which keeps a leaf valid."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import frexp

import numpy as np

from capdom.instance import Node, Quantity
from capdom.quantity import simplest
from capdom.solution import Patch, Proof
from capdom.solver.decomposition.blocks import Decomposition
from capdom.solver.decomposition.tree import Branch, Leaf, Shape, Tree
from capdom.solver.dual_ascent import within_costs
from capdom.solver.flat import Array, Flat

_MARGIN = 1 - 1e-9


def written(flat: Flat, nodes: Sequence[Node], blocks: Decomposition) -> Proof:
    """Without its bound. A block with one leaf is left out: that leaf's prices are posted instead."""
    posted, is_outside = blocks.multipliers.copy(), np.isinf(flat.ranges[1])
    kept: list[tuple[Tree, Shape]] = []
    for tree, shape in zip(blocks.trees, blocks.shapes, strict=True):
        if isinstance(root := shape.items[0], Leaf):
            ceiling = np.where(tree.is_shared, posted[tree.clients], np.inf)
            posted[tree.clients] = np.minimum(root.multipliers, ceiling)
        else:
            kept.append((tree, shape))
            is_outside[tree.servers] = False

    shift = int(flat.demand.sum()).bit_length() + 27 - frexp(blocks.value)[1]
    unit = Fraction(flat.float_unit * flat.cost_unit) / flat.load_unit / Fraction(2) ** shift
    exact = cache(lambda units: simplest(int(units) * unit))

    def in_units(multipliers: Array, demand: Array) -> Array:
        return np.floor(np.ldexp(multipliers / demand, shift))

    prices, patches = in_units(_repaired(flat, posted, is_outside), flat.float_demand), []
    for tree, shape in kept:
        leaves, part = [item for item in shape.items if isinstance(item, Leaf)], tree.part
        multipliers = np.array([leaf.multipliers for leaf in leaves])
        is_unlimited = np.isinf([leaf.most for leaf in leaves])
        repaired = _repaired(part.repeated(len(leaves)), multipliers.ravel(), is_unlimited.ravel())
        rows = in_units(repaired.reshape(multipliers.shape), part.float_demand)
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


def _repaired(flat: Flat, multipliers: Array, is_unlimited: Array) -> Array:
    """So that no server without an upper limit is overpriced."""
    return within_costs(flat, multipliers, is_unlimited) * _MARGIN
