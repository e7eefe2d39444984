"""Program (1) in CP-SAT.

With whole c and d, given copies have a whole assignment if they have any (it is a flow), so integer flows lose nothing.
"""

from math import ceil

from ortools.sat.python import cp_model

from capdom.instance import Range
from capdom.program import Plan
from capdom.program.cp_sat import LARGEST_COEFFICIENT, new_solver
from capdom.waiting import stoppable
from oracles.answers import Budget, Optimum, OracleError
from oracles.integer.scaling import Scaled

LARGEST_ROW = 2**50
"""Sums wrap silently at 64 bits, and the objective's bound comes back as a float."""

_BRIEF = 0.5  # units of work


def is_safe(scaled: Scaled) -> bool:
    coefficients = (*scaled.cost.values(), *scaled.capacity.values(), *scaled.demand.values())
    most = scaled.most_copies
    rows = [sum(scaled.cost[u] * count for u, count in most.items())]
    rows += (2 * scaled.capacity[u] * count for u, count in most.items())
    rows += (scaled.demand[v] * max(len(row), *(most[u] + 1 for u in row)) for v, row in scaled.program.servers.items())
    return max(coefficients) <= LARGEST_COEFFICIENT and max(rows) <= LARGEST_ROW


def may_presolve(scaled: Scaled) -> bool:
    """Presolve merges rows and substitutes variables, so any of the model's numbers may come to stand in one sum."""
    program, most = scaled.program, scaled.most_copies
    loads = sum(scaled.capacity[u] * most[u] for u in most) + sum(scaled.demand[v] * most[u] for v, u in program.arcs())
    return max(loads, sum(scaled.cost[u] * most[u] for u in most)) <= LARGEST_COEFFICIENT


def solve_cpsat(scaled: Scaled, start: Plan, budget: Budget, *, third_row: bool = True) -> Optimum:
    """The best plan found, no worse than `start`, and the solver's bound. `scaled` must be safe."""
    if not is_safe(scaled):
        raise OracleError("these values are too large for CP-SAT")
    program = scaled.program
    model, total = cp_model.CpModel(), cp_model.LinearExpr.sum
    ranges = {u: _useful(program.allowed(u), enough) for u, enough in scaled.most_copies.items()}
    needless = sum(scaled.cost[u] * (program.allowed(u)[0] - least) for u, (least, _) in ranges.items())
    x = {u: model.new_int_var(least, most, "") for u, (least, most) in ranges.items()}
    binding = {u for u, most in scaled.most_copies.items() if most > 1}  # one copy of any other holds all its clients
    lot = {v: demand if program.inseparable else 1 for v, demand in scaled.demand.items()}  # a flow is whole lots
    lots = {(v, u): model.new_int_var(0, scaled.demand[v] // lot[v], "") for v, u in program.arcs() if u in binding}
    f = {(v, u): lot[v] * count for (v, u), count in lots.items()}
    for v, servers in program.servers.items():
        if binding.isdisjoint(servers):
            model.add_bool_or([x[u] for u in servers])
            continue
        model.add(total([f[v, u] if u in binding else scaled.demand[v] * x[u] for u in servers]) >= scaled.demand[v])
        if third_row:  # implied, but the solver reasons far better with it
            model.add(sum(x[u] for u in servers) >= 1)
    for u in sorted(binding):
        model.add(scaled.capacity[u] * x[u] >= total([f[v, u] for v in program.clients[u]]))
    for v, u in f if third_row else ():
        model.add(scaled.demand[v] * x[u] >= f[v, u])
    model.minimize(sum(scaled.cost[u] * x[u] for u in x))
    for u, variable in x.items():
        model.add_hint(variable, min(start.copies.get(u, 0), scaled.most_copies[u]))
    for (v, u), count in lots.items():
        model.add_hint(count, start.assignment.get((v, u), 0) // (lot[v] * scaled.load_unit))

    solver = exact_solver(budget, is_cover=not binding)
    solver.parameters.cp_model_presolve = may_presolve(scaled) and not budget.distrust
    status = interruptible_solve(solver, model, budget)
    if status == cp_model.UNKNOWN:
        return Optimum(0, start)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise OracleError(f"CP-SAT calls a feasible program {solver.status_name(status)}")

    flows = {arc: solver.value(variable) for arc, variable in f.items()}
    roomy = {u for u in x if u not in binding and solver.value(x[u])}
    for v, servers in program.servers.items():
        unmet = scaled.demand[v]
        for u in sorted(servers, key=lambda u: u not in roomy):  # the model lets a client be served too much
            flows[v, u] = unmet if u in roomy else min(unmet, flows.get((v, u), 0))
            unmet -= flows[v, u]
    found = program.plan(scaled.unscaled(flows))
    if status == cp_model.OPTIMAL:
        lower = sum(scaled.cost[u] * solver.value(x[u]) for u in x)
    else:
        lower = max(0, solver.response_proto.inner_objective_lower_bound)
        lower = min(lower, ceil(solver.best_objective_bound))
    bound = (lower + needless) * scaled.cost_unit + program.idle_cost
    if status == cp_model.OPTIMAL and bound != found.cost:  # or a second try would hide a model that lacks a rule
        raise OracleError(f"CP-SAT's optimum is {bound}, but its plan costs {found.cost}")
    return Optimum(bound, min(found, start, key=lambda plan: plan.cost), on_cpsats_word=bound)


def _useful(allowed: Range, enough: int) -> tuple[int, int]:
    least, most = allowed
    return min(least, enough), enough if most is None else min(most, enough)


def exact_solver(budget: Budget, *, is_cover: bool) -> cp_model.CpSolver:
    solver = new_solver(budget.seconds_left)
    parameters = solver.parameters
    parameters.num_workers = budget.workers  # with a deterministic limit, one worker is repeatable
    if budget.workers > 1:
        parameters.num_full_subsolvers = 2
        parameters.subsolvers.extend(["core", "max_lp"] if is_cover else ["max_lp", "lb_tree_search"])
    parameters.max_deterministic_time = budget.work
    parameters.linearization_level = 2
    parameters.absolute_gap_limit = 0  # any gap would let OPTIMAL be false
    parameters.relative_gap_limit = 0
    return solver


def interruptible_solve(solver: cp_model.CpSolver, model: cp_model.CpModel, budget: Budget) -> cp_model.CpSolverStatus:
    """A long search runs on another thread, so that it can be stopped."""
    if budget.work <= _BRIEF:
        return solver.solve(model)
    return stoppable(lambda: solver.solve(model), solver.stop_search, budget.stop)
