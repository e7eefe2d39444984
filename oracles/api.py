"""`exact`: the optimum of a whole instance, or honest bounds."""

import time
from dataclasses import replace
from math import inf
from threading import Event

from capdom.certify import as_solution, checked
from capdom.checker import check
from capdom.errors import InputError
from capdom.formats.building import Source, as_instance
from capdom.formats.solutions.accepting import Answer, exact_solution
from capdom.program.building import program_of
from capdom.program.scaling import unit_of
from capdom.program.tidying import tidied
from capdom.quantity import ceil_div, simplest
from capdom.solution import Solution
from capdom.verification import with_assignment
from oracles.answers import Budget
from oracles.optimum import optimum


def exact(graph: Source, *, time_limit: float = 60, hint: Answer | None = None, stop: Event | None = None) -> Solution:
    """The optimum, with status "optimal"; or the best plan and bound after `time_limit` seconds, or once `stop` is set.

    The search starts from `hint`, a valid solution, and keeps its prices and its proof. The plan has passed the
    checker. A lower bound above what those prove rests on the solver.
    """
    budget = Budget(work=inf, deadline=time.monotonic() + time_limit, stop=stop or Event(), workers=2)
    instance = as_instance(graph)
    program = program_of(instance)
    start, given, proved = None, Solution(copies={}), None
    if hint is not None:
        given = with_assignment(instance, exact_solution(hint))
        if not (verdict := check(instance, given)):
            raise InputError(f"the hint is not a valid solution: {verdict.faults[0]}")
        index, proved = instance.index, verdict.lower_bound
        start = program.plan(
            {(index[v], index[u]): amount for (v, u), amount in (given.assignment or {}).items() if amount}
        )

    unit = unit_of([program.cost[u] for u in program.sites])
    lower = ceil_div(proved or 0, unit) * unit
    if start is not None and start.cost == lower:
        plan = start
    else:
        answer = optimum(program, budget, hint=start)
        plan, lower = answer.plan, max(lower, answer.lower)
    plan = tidied(instance, plan)
    status = "optimal" if lower == plan.cost else "feasible"
    solution = replace(
        as_solution(instance, plan),
        dual=given.dual,
        proof=given.proof,
        lower_bound=simplest(lower),
        method="exact",
        status=status,
    )
    return checked(instance, solution)
