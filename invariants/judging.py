"""From a claim and an instance to a verdict."""

from collections.abc import Callable
from dataclasses import replace

from invariants.catalogue import CROSS_CHECKS
from invariants.core.case import Case
from invariants.core.claim import Claim
from invariants.core.outcome import Lasting, Outcome, Verdict
from invariants.core.preconditions import FEASIBLE, HAS_A_PLAN, SEPARABLE, UNLIMITED


def judge(claim: Claim, case: Case, on_step: Callable[[str], None] = lambda step: None) -> Outcome:
    usual = ([] if claim.domain.takes_limits else [UNLIMITED]) + ([] if claim.domain.takes_inseparable else [SEPARABLE])
    for precondition in (*usual, HAS_A_PLAN if claim.is_users else FEASIBLE, *claim.domain.preconditions):
        if precondition.text not in case.preconditions_met:
            on_step(f"testing for {precondition.text}")
            case.preconditions_met[precondition.text] = precondition.met(case)
        if not case.preconditions_met[precondition.text]:
            return Outcome(Verdict.NOT_APPLICABLE, f"needs {precondition.text}", bound=claim.bound)

    on_step(f"checking {claim.id}")
    outcome = _checked(claim, case)
    if outcome.verdict is Verdict.UNDECIDED and not isinstance(outcome, Lasting) and not case.budget.over:
        case = case.harder
        outcome = _checked(claim, case)
    if outcome.verdict is Verdict.VIOLATED and claim.needs_oracle:
        outcome = _checked(claim, case.distrustful)
    return outcome if claim.bound is None else replace(outcome, bound=claim.bound)


def _checked(claim: Claim, case: Case) -> Outcome:
    """A verdict that used CP-SAT's bound is reached again with the LP's in its place."""
    case.has_trusted_cpsat = False
    outcome = claim.check(case)
    is_about_the_oracles = claim.id in CROSS_CHECKS
    if not case.has_trusted_cpsat or outcome.verdict is Verdict.UNDECIDED or is_about_the_oracles:
        return outcome
    case.trusts_cpsat = False
    try:
        return replace(outcome, rests_on_cpsat=claim.check(case).verdict is not outcome.verdict)
    finally:
        case.trusts_cpsat = True
