"""A user's program in CP-SAT, where all its variables are whole and bounded, and its numbers are small enough."""

from ortools.sat.python import cp_model

from capdom.program.cp_sat import LARGEST_COEFFICIENT
from capdom.quantity import ceil_div, in_units, unit_of
from oracles.answers import Budget
from oracles.integer.cpsat import LARGEST_ROW, exact_solver, interruptible_solve
from oracles.programs.region import Costs, Point, Region


def proposal(region: Region, costs: Costs, budget: Budget) -> tuple[Point | None, bool]:
    """Its best point, if it has one, and whether it calls that optimal."""
    upper = [int(most) for most in region.upper if most is not None]
    if len(upper) < len(costs) or not all(region.is_whole) or budget.over:
        return None, False
    sums = []  # each with its least value; the objective is last
    for terms, least in (*region.rows, (tuple(enumerate(costs)), 0)):
        factors = [factor for _, factor in terms]
        unit = unit_of(factors)
        sums.append(([column for column, _ in terms], in_units(factors, unit), ceil_div(least, unit)))
    sizes = [
        abs(least) + sum(abs(factor) * max(upper[column], 1) for column, factor in zip(columns, factors, strict=True))
        for columns, factors, least in sums
    ]
    numbers = (*upper, *(abs(factor) for _, factors, _ in sums for factor in factors))
    if max(numbers, default=0) > LARGEST_COEFFICIENT or max(sizes) > LARGEST_ROW:
        return None, False

    model = cp_model.CpModel()
    x = [model.new_int_var(0, most, "") for most in upper]
    *rows, objective = (cp_model.LinearExpr.weighted_sum([x[at] for at in one], by) for one, by, _ in sums)
    for row, (*_, least) in zip(rows, sums, strict=False):
        model.add(row >= least)
    model.minimize(objective)
    solver = exact_solver(budget, is_cover=True)
    solver.parameters.cp_model_presolve = sum(sizes) <= LARGEST_COEFFICIENT and not budget.distrust
    status = interruptible_solve(solver, model, budget)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    return tuple(map(solver.value, x)), status == cp_model.OPTIMAL
