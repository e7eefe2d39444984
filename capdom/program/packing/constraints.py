"""The question in CP-SAT. An assignment that it finds is checked, but "impossible" is only its word."""

import time
from collections import defaultdict

from ortools.sat.python import cp_model

from capdom.errors import InternalError
from capdom.program.cp_sat import LARGEST_COEFFICIENT, new_solver
from capdom.program.packing.problem import Choice, Packing, Result, Verdict
from capdom.quantity import unit_of
from capdom.waiting import Limit, stoppable

_FIXED_WORK = 20.0  # about seconds, where there is no deadline


def solved_by_cp_sat(problem: Packing, hint: Choice, limit: Limit) -> Result:
    unknown = Result(Verdict.UNKNOWN, clients=list(problem.demand))
    unit = unit_of(list(problem.demand.values()))
    size = {v: amount // unit for v, amount in problem.demand.items()}
    if max(size.values()) > LARGEST_COEFFICIENT or limit.is_over:
        return unknown
    model, members = cp_model.CpModel(), defaultdict(list)
    takes = {(v, u): model.new_bool_var("") for v in size for u in problem.servers[v]}
    for (v, u), variable in takes.items():
        members[u].append(v)
        model.add_hint(variable, hint[v] == u)
    for v in size:
        model.add_exactly_one(takes[v, u] for u in problem.servers[v])
    for u, clients in members.items():
        room = min(problem.room[u] // unit, sum(size[v] for v in clients))
        model.add(sum(size[v] * takes[v, u] for v in clients) <= room)
    solver = new_solver(None if limit.deadline is None else limit.deadline - time.monotonic())
    solver.parameters.cp_model_presolve = sum(size[v] for v, _ in takes) <= LARGEST_COEFFICIENT
    solver.parameters.num_workers = 1 if limit.deadline is None else 2  # one worker is repeatable
    if limit.deadline is None:
        solver.parameters.max_deterministic_time = _FIXED_WORK
    status = stoppable(lambda: solver.solve(model), solver.stop_search, limit.stop)
    if status == cp_model.INFEASIBLE:
        return Result(Verdict.IMPOSSIBLE_BY_CP_SAT, clients=list(size))
    if status == cp_model.MODEL_INVALID:
        raise InternalError(f"CP-SAT refuses the model: {model.validate()}")
    if status == cp_model.UNKNOWN:
        return unknown
    return Result(Verdict.FOUND, {v: u for (v, u), variable in takes.items() if solver.value(variable)})
