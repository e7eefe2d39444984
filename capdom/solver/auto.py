"""`--method auto`: a quick plan and a quick bound, both improved for as long as there is time.

The pair nearly always proves the oriented guarantee by itself. Where it does not, the oriented run does.
With limits on copies there is no guarantee.
"""

import time
from dataclasses import replace
from fractions import Fraction

from capdom.certify import Certificate
from capdom.instance import Instance
from capdom.paper.charging import greedy_charging
from capdom.program.building import program_of
from capdom.program.feasibility import require_feasible
from capdom.program.tidying import tidied
from capdom.quantity import ceil_div
from capdom.solver.best import Best
from capdom.solver.effort import TINY, Effort
from capdom.solver.flat import flatten
from capdom.solver.improvement import improve
from capdom.solver.oriented import oriented_certificate
from capdom.solver.settling import joined, settled
from capdom.structure.orientation import least_orientation

_FINISHING = 20
"""Tidying, checking and writing an answer take up to this many times as long as flattening the instance did."""


def auto_certificate(instance: Instance, effort: Effort) -> Certificate:
    require_feasible(instance)
    if not instance.limits:
        return _searched(instance, effort)
    first, report = settled(instance), effort.on_progress
    paid = first.plan.cost
    found = _searched(first.rest, replace(effort, on_progress=lambda cost, bound: report(paid + cost, paid + bound)))
    whole = joined(instance, first.plan, found)
    return replace(whole, plan=tidied(instance, whole.plan))


def _searched(instance: Instance, effort: Effort) -> Certificate:
    if not any(instance.demand):
        return _with_exact_runs(instance, None)
    started = time.monotonic()
    flat = flatten(instance)
    if effort.deadline is not None:
        effort = replace(effort, deadline=effort.deadline - _FINISHING * (time.monotonic() - started))
    best = Best(instance, flat)
    effort.on_progress(best.cost * flat.cost_unit, best.bound)
    if effort.seconds_left > 0:
        improve(best, effort)
    elif not effort.stop.is_set():
        effort.on_note("the first answer, read, checked and written, takes all of the time limit; there was no search")

    a = max(1, ceil_div(instance.edge_count, len(instance.nodes)))  # no orientation has a smaller out-degree
    guarantee = Fraction((a + 1) * (2 * a + 1), a)
    found = Certificate(best.plan(), flat.prices(best.payments), guarantee, best.proof)
    if instance.limits:
        return found
    if flat.size <= TINY or found.plan.cost > guarantee * best.priced:
        found = _with_exact_runs(instance, found)
    elif not flat.binds.any() and found.plan is not best.assembled:
        return found  # it is tidy as it is
    return replace(found, plan=tidied(instance, found.plan))


def _with_exact_runs(instance: Instance, found: Certificate | None) -> Certificate:
    """Their prices are exact, so on a tiny instance they can also meet an optimum that floats just miss."""
    program = program_of(instance)
    oriented = oriented_certificate(program, least_orientation(instance.neighbours))
    if found is None:
        return oriented
    prices = [found.prices, oriented.prices, *([greedy_charging(program).y] if program.size <= TINY else [])]
    plan = min(found.plan, oriented.plan, key=lambda plan: plan.cost)
    return Certificate(plan, max(prices, key=program.dual_value), oriented.guarantee, found.proof)
