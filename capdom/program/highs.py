"""HiGHS, set up for many small models. It is slow to load, so import this only where it is about to run."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np

from capdom.program.max_flow import Array


def model(rows: Array, columns: Array, entries: Array, cost: Array, least: Array, most: Array) -> Any:
    """Minimise cost over non-negative columns, with each row between its least and its most."""
    order = np.argsort(columns, kind="stable")
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_, lp.col_cost_, lp.row_lower_, lp.row_upper_ = len(cost), len(least), cost, least, most
    lp.col_lower_, lp.col_upper_ = np.zeros(len(cost)), np.full(len(cost), np.inf)
    lp.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(len(cost) + 1)).tolist()
    lp.a_matrix_.index_, lp.a_matrix_.value_ = rows[order].tolist(), entries[order].tolist()
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in ("output_flag", False), ("presolve", "off"), ("threads", 1):
        highs.setOptionValue(option, value)
    highs.passModel(lp)
    return highs


def solved(highs: Any) -> bool:
    highs.run()
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


class MipAnswer(NamedTuple):
    values: Array | None  # of the whole columns, in the best solution found
    objective: float
    is_optimal: bool
    nodes: int


def solve_mip(
    highs: Any,
    whole: Array,
    seconds: float,
    is_cancelled: Callable[[], bool],
    *,
    start: Array | None = None,
    nodes: float = inf,
    least_gain: float = 0.0,
) -> MipAnswer:
    """An answer counts as optimal if no solution is better by `least_gain`."""
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    options = {"presolve": "on", "mip_rel_gap": 1e-7, "mip_abs_gap": 0.99 * least_gain, "time_limit": float(seconds)}
    if nodes < inf:  # on a small model, these cost more than they find
        options |= {"mip_max_nodes": int(nodes), "mip_allow_restart": False, "mip_pscost_minreliable": 2}
        options |= {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
        options |= {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(is_cancelled()))
    is_optimal = solved(highs)
    found = highs.getSolution()
    values = np.array(found.col_value)[whole] if found.value_valid else None
    return MipAnswer(values, highs.getObjectiveValue(), is_optimal, highs.getInfo().mip_node_count)
