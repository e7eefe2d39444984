"""`exact`: the workers of `solve`, and CP-SAT beside them. This is the one module here that imports the solver.

No claim is judged by it, since an oracle must share no code with what it judges.
"""

import time
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import inf
from threading import Event

import numpy as np

from capdom.certify import Certificate, better_bound, with_its_bound
from capdom.checker import rounded_up
from capdom.instance import Instance, Quantity
from capdom.program import Program
from capdom.program.building import program_of
from capdom.program.small_fractions import in_small_fractions
from capdom.quantity import approximate
from capdom.solution import Solution
from capdom.solver.auto import auto_certificate
from capdom.solver.budget import Budget
from capdom.solver.control.worker import Report, Turn
from capdom.solver.fitting import routed
from capdom.solver.flat import Flat
from capdom.solver.presolve import Presolved, postsolved
from oracles import answers
from oracles.exact_answer import best_of, plan_of
from oracles.integer.certification import certified_optimum
from oracles.integer.optimum import optimum

_TRIAL_SHARE = 0.4  # of the time left; CP-SAT gets the rest only if its bound is then the better
_ARCS_A_SECOND = 20_000  # of the time left; CP-SAT would not get to start on more
_SMALL_ARCS = 2_000  # it starts at once on these
_LEAST_PATIENCE = 3.0  # seconds that a proof gets once the optimum is known, or twice the time so far
_PROVING_WORK = 1.0  # about seconds, for an exact proof of an optimum that the decomposition has not reached
_PROVABLE_ARCS = 20_000  # on more, that would not be enough


def until(instance: Instance, deadline: float, stop: Event, hints: Sequence[Solution]) -> Solution:
    return best_and_bound(instance, Budget(deadline, stop=stop), hints)


def best_and_bound(
    instance: Instance, budget: Budget, hints: Sequence[Solution] = (), *, wants_a_proof: bool = False
) -> Solution:
    """`budget` must have a deadline. With `wants_a_proof`, it goes on a little after CP-SAT has found the optimum."""
    cp_sat = CpSat(instance, hints, wants_a_proof)
    searched = with_its_bound(instance, auto_certificate(instance, budget, cp_sat), "exact")
    if wants_a_proof:
        searched = in_small_fractions(instance, searched)
    solutions, trusted = [searched, *hints], cp_sat.bound
    cheapest = min(solutions, key=lambda one: one.cost or 0)
    if searched.status != "optimal" and trusted >= (cheapest.cost or 0):
        limits = answers.Budget(_PROVING_WORK, budget.deadline if budget.deadline != inf else None, budget.stop)
        plan = plan_of(instance, cp_sat.program, cheapest)
        if (proved := certified_optimum(instance, cp_sat.program, plan, limits)) is not None:
            solutions, trusted = [proved], 0
    solution = best_of(instance, solutions, trusted)
    confirmed = rounded_up(instance, max(better_bound(one.lower_bound, one.proof) for one in solutions))
    if (solution.lower_bound or 0) > confirmed:
        said = approximate(solution.lower_bound or 0, 12)
        budget.on_note(f"the lower bound {said} rests on CP-SAT; verify can confirm {approximate(confirmed, 12)} of it")
    return solution


class CpSat:
    """As a worker. It gets the instance as it was read, so that its bound does not rest on the solver's presolve."""

    def __init__(self, instance: Instance, hints: Sequence[Solution], wants_a_proof: bool) -> None:
        self._instance, self._hints, self._wants_a_proof = instance, hints, wants_a_proof
        self._arcs = len(instance.nodes) + 2 * instance.edge_count
        self._has_had_its_trial = False
        self.bound: Quantity = 0

    def worker(self, presolve: Presolved, flat: Flat) -> "CpSat":
        self._presolve, self._flat = presolve, flat
        return self

    def patience(self, seconds: float) -> float:
        is_worth_it = self._wants_a_proof and self._arcs <= _PROVABLE_ARCS
        return max(_LEAST_PATIENCE, 2 * seconds) if is_worth_it else 0

    @cached_property
    def program(self) -> Program:
        return program_of(self._instance)

    def step(self, turn: Turn) -> Report:
        flat, paid = self._flat, self._presolve.plan
        is_behind = self.bound - paid.cost <= turn.incumbent.bound_in_sight * flat.cost_unit
        if (self._has_had_its_trial and is_behind) or self._arcs > max(_SMALL_ARCS, _ARCS_A_SECOND * turn.call_seconds):
            return Report(is_done=True)
        seconds = turn.call_seconds * (1 if self._has_had_its_trial else _TRIAL_SHARE)
        deadline = None if seconds == inf else time.monotonic() + seconds

        ours = postsolved(self._instance, paid, Certificate(flat.plan(turn.incumbent.flow), {}, None)).plan
        plans = (ours, *(plan_of(self._instance, self.program, hint) for hint in self._hints))
        budget = answers.Budget(inf, deadline, turn.cancelled, workers=2)
        found = optimum(self.program, budget, hint=min(plans, key=lambda plan: plan.cost))
        self.bound = max(self.bound, found.lower)
        copies = [found.plan.copies.get(u, 0) for u in flat.server_vertex.tolist()]
        flow = None
        if found.plan.cost < ours.cost:
            flow = flat.flow_of(found.plan.assignment) if flat.inseparable else routed(flat, np.array(copies, object))
        is_done, self._has_had_its_trial = self._has_had_its_trial or found.bracket.exact, True
        return Report(
            flow=flow,
            trusted_bound=Fraction(self.bound - paid.cost) / flat.cost_unit,
            is_done=is_done,
        )

    def finish(self, turn: Turn) -> Report:
        return Report()
