"""The blocks together: each picks among its columns, and the shares that a client gets must add up to 1."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from capdom.program.highs import model, solve_mip, solved
from capdom.solver.decomposition.tree import Column, Tree
from capdom.solver.flat import Array, Flat, ratio


class Proposal(NamedTuple):
    multipliers: Array
    value: float  # no multipliers within the box prove more with these trees
    work: int


def box_step(trees: Sequence[Tree], multipliers: Array, box: float, seconds: float) -> Proposal | None:
    """A Dantzig-Wolfe master mixes the columns. Its dual moves each multiplier towards agreement, by at most `box`."""
    columns = [list(tree.columns(box * (1 + tree.is_shared.sum() ** 0.5))) for tree in trees]
    if not all(columns):
        return None
    steps, shared = np.full(len(multipliers), box), _shared(trees)
    for tree in trees:
        steps[tree.clients] *= not tree.is_frozen
    highs = _model(trees, columns, (multipliers + steps)[shared], np.maximum(multipliers - steps, 0)[shared], seconds)
    if not solved(highs):
        return None
    moved = multipliers.copy()
    moved[shared] = np.maximum(highs.getSolution().row_dual[: len(shared)], 0)
    return Proposal(moved, highs.getObjectiveValue(), 5 * highs.getNumNz())


def assembled(
    flat: Flat, trees: Sequence[Tree], flow: Array, seconds: float, is_cancelled: Callable[[], bool]
) -> Array | None:
    """The copies of a plan in which each block takes one whole column, or keeps its part of `flow`."""
    copies, shared, columns = flat.copies(flow), _shared(trees), []
    for tree in trees:
        part, own = tree.part, copies[tree.servers]
        served = np.bincount(part.arc_client, ratio(flow[flat.arcs_of(tree.servers)], part.demand[part.arc_client]))
        columns.append(
            [Column(float(part.weight @ ratio(own, 1)), served[tree.is_shared], own), *tree.whole_columns.values()]
        )
    highs = _model(trees, columns, np.zeros(len(shared)), np.zeros(len(shared)), seconds)
    highs.changeColsBounds(len(shared), np.arange(len(shared), dtype=np.int32), *np.zeros((2, len(shared))))
    whole = np.arange(2 * len(shared), highs.getNumCol(), dtype=np.int32)
    taken = solve_mip(highs, whole, seconds, is_cancelled).values
    if taken is None:
        return None
    is_taken = iter(taken > 0.5)
    for tree, row in zip(trees, columns, strict=True):
        for column in row:
            if next(is_taken):
                copies[tree.servers] = list(map(round, column.copies))
    return copies


def _shared(trees: Sequence[Tree]) -> Array:
    return np.unique(np.concatenate([tree.clients[tree.is_shared] for tree in trees]))


def _model(trees: Sequence[Tree], pools: list[list[Column]], short: Array, spare: Array, seconds: float) -> Any:
    """The variables: each shared client's shortage, which costs `short`; its excess, which earns `spare`; the pools."""
    shared = _shared(trees)
    count, everyone = len(shared), np.arange(len(shared))
    rows, columns, entries = [everyone, everyone], [everyone, count + everyone], [np.ones(count), -np.ones(count)]
    costs, width = [short, -spare], 2 * count
    for number, (tree, pool) in enumerate(zip(trees, pools, strict=True)):
        own = np.append(np.searchsorted(shared, tree.clients[tree.is_shared]), count + number)
        shares = np.column_stack([np.array([column.served for column in pool]), np.ones(len(pool))])
        member, place = np.nonzero(shares > 1e-9)
        rows.append(own[place])
        columns.append(width + member)
        entries.append(shares[member, place])
        costs.append(np.array([column.cost for column in pool]))
        width += len(pool)
    ones = np.ones(count + len(trees))
    highs = model(
        np.concatenate(rows), np.concatenate(columns), np.concatenate(entries), np.concatenate(costs), ones, ones
    )
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    return highs
