"""`--method auto`: presolve, a quick plan and a quick bound, workers that improve both, and postsolve.

The pair nearly always proves the oriented guarantee by itself. Where it does not, the oriented run does.
With limits on copies there is no guarantee. docs/solving.md describes the whole.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple, Protocol

from capdom.certify import Certificate
from capdom.instance import Instance
from capdom.paper.charging import greedy_charging
from capdom.program.building import program_of
from capdom.program.feasibility import require_feasible
from capdom.program.single_servers import main_servers, some_assignment
from capdom.program.tidying import tidied
from capdom.quantity import ceil_div
from capdom.solver.branch_and_cut import BranchAndCutWorker
from capdom.solver.budget import Budget
from capdom.solver.control.incumbent import Incumbent
from capdom.solver.control.scheduler import Scheduler
from capdom.solver.control.speed import seconds_a_step
from capdom.solver.control.worker import Role, Worker
from capdom.solver.decomposition.worker import DecompositionWorker
from capdom.solver.dual_ascent import dual_ascent, proved
from capdom.solver.first_order_lp import LpWorker, approximations
from capdom.solver.flat import Array, Flat, flatten
from capdom.solver.greedy import first_flow, pruned
from capdom.solver.local_search.worker import SearchWorker
from capdom.solver.neighbourhood_search import NeighbourhoodWorker
from capdom.solver.oriented import oriented_certificate
from capdom.solver.parameters import PARAMETERS
from capdom.solver.presolve import Presolved, postsolved, presolved
from capdom.structure.orientation import least_orientation
from capdom.waiting import Limit

_START, _FINISHING = PARAMETERS.start, PARAMETERS.finishing


class ExactSolver(Protocol):
    """One that runs beside the workers. This package may not import any."""

    def worker(self, presolve: Presolved, flat: Flat) -> Worker: ...

    def patience(self, seconds: float) -> float:
        """How much longer a proof that can be checked gets, once the optimum is known after so many seconds."""


class _Found(NamedTuple):
    certificate: Certificate
    is_tidy: bool


def auto_certificate(instance: Instance, budget: Budget, exact_solver: ExactSolver | None = None) -> Certificate:
    require_feasible(instance)
    presolve = presolved(instance)
    paid, report = presolve.plan.cost, budget.on_progress
    budget = replace(budget, on_progress=lambda cost, bound: report(paid + cost, paid + bound))
    found, is_tidy = _searched(presolve, budget, exact_solver)
    if instance.limits:
        found, is_tidy = postsolved(instance, presolve.plan, found), False
    return found if is_tidy else replace(found, plan=tidied(instance, found.plan))


def _searched(presolve: Presolved, budget: Budget, exact_solver: ExactSolver | None) -> _Found:
    instance = presolve.rest
    if not any(instance.demand):
        return _Found(_with_exact_runs(instance, None), is_tidy=True)
    flat = flatten(instance)
    best = _start(instance, flat, budget)
    budget.on_progress(best.cost * flat.cost_unit, best.bound * flat.cost_unit)
    if not best.is_optimal:
        best = _improved(presolve, flat, best, budget, exact_solver)

    a = max(1, ceil_div(instance.edge_count, len(instance.nodes)))  # no orientation has a smaller out-degree
    guarantee = 4 * (a + 1) if instance.inseparable else Fraction((a + 1) * (2 * a + 1), a)
    is_a_cover = not flat.binds.any()
    flow = flat.covered_by(flat.copies(best.flow) > 0) if is_a_cover else best.flow
    found = Certificate(flat.plan(flow), flat.prices(best.multipliers), guarantee, best.proof)
    if not instance.limits and (flat.size <= _START.tiny_arcs or best.flow_cost > guarantee * best.lp_bound):
        return _Found(_with_exact_runs(instance, found), is_tidy=False)
    return _Found(found, is_tidy=is_a_cover)


def _start(instance: Instance, flat: Flat, budget: Budget) -> Incumbent:
    """Greedy and dual ascent. They take no notice of the time, so that there nearly always is an answer."""
    multipliers = dual_ascent(flat)
    flow = first_flow(flat, multipliers)
    if flat.inseparable:
        flow = _with_one_server_each(instance, flat, flow, budget)
    cost, bound = flat.cost_of(flow), proved(flat, multipliers)
    fair = cost * Fraction(_START.weak_bound)
    for iterate in approximations(flat, multipliers, _START.rescue_steps) if bound < fair else ():
        if iterate is not None and (better := proved(flat, iterate.multipliers)) > bound:
            multipliers, bound = iterate.multipliers, better
            if bound >= fair:
                break
    return Incumbent(flow, cost, multipliers, bound, cost, bound, bound)


def _with_one_server_each(instance: Instance, flat: Flat, split: Array, budget: Budget) -> Array:
    """Each client goes to its main server. If that breaks a limit, a search takes over, and may find no plan."""
    flow = flat.to_the_best(split)
    if not flat.is_a_plan(flow):
        preferred, limit = main_servers(flat.plan(flow).assignment), Limit(budget.deadline, budget.stop)
        flow = flat.flow_of(some_assignment(instance, program_of(instance), limit, preferred))
    return pruned(flat, flow)


def _improved(
    presolve: Presolved, flat: Flat, start: Incumbent, budget: Budget, exact_solver: ExactSolver | None
) -> Incumbent:
    instance = presolve.rest
    workers: list[tuple[Role, Worker]] = [
        (Role.SEARCH, SearchWorker(flat, budget.seed)),
        (Role.RELAXATION, LpWorker(flat)),
    ]
    if budget.proves and flat.fits_floats:
        workers.append((Role.PROOF, DecompositionWorker(instance, flat)))
    if budget.deadline is not None:
        workers.append((Role.POLISH, NeighbourhoodWorker(flat, budget.seed)))
        if flat.size <= PARAMETERS.neighbourhoods.whole_arcs:
            workers.append((Role.POLISH, BranchAndCutWorker(flat)))
        arcs = len(instance.nodes) + 2 * instance.edge_count
        for_each_vertex = _FINISHING.steps_a_vertex + _FINISHING.tidying_steps_a_vertex * bool(flat.binds.any())
        steps = for_each_vertex * len(instance.nodes) + _FINISHING.steps_an_arc * arcs
        budget = replace(budget, deadline=budget.deadline - steps * seconds_a_step())
        if (budget.deadline or inf) <= time.monotonic():
            budget.on_note(
                "the first answer, read, checked and written, takes all of the time limit; there was no search"
            )
            return start
    patience: Callable[[float], float] = exact_solver.patience if exact_solver else lambda _: inf
    if exact_solver is not None:
        workers.append((Role.BACKGROUND, exact_solver.worker(presolve, flat)))

    seconds_a_price = 0.0 if budget.deadline is None else _FINISHING.steps_a_price * seconds_a_step()
    scheduler = Scheduler(flat, start, workers, budget, seconds_a_price=seconds_a_price, patience=patience)
    scheduler.run()
    if not scheduler.has_searched and not scheduler.is_solved and not budget.stop.is_set():
        budget.on_note(next(iter(scheduler.notes), "the time ran out before the local search could start"))
    return scheduler.incumbent


def _with_exact_runs(instance: Instance, found: Certificate | None) -> Certificate:
    """Their prices are exact, so on a tiny instance they can also meet an optimum that floats just miss."""
    program = program_of(instance)
    oriented = oriented_certificate(program, least_orientation(instance.neighbours))
    if found is None:
        return oriented
    prices = [found.prices, oriented.prices]
    if program.size <= _START.tiny_arcs:
        prices.append(greedy_charging(program).y)
    plan = min(found.plan, oriented.plan, key=lambda plan: plan.cost)
    return Certificate(plan, max(prices, key=program.dual_value), oriented.guarantee, found.proof)
