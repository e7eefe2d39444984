"""From a claim and an instance to a verdict."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from capdom.formats.building import Source, as_instance
from capdom.program.feasibility import require_feasible
from invariants.case import Case
from invariants.catalogue import select
from invariants.claim import Claim
from invariants.outcome import Outcome, Verdict
from invariants.preconditions import FEASIBLE, UNLIMITED

__all__ = ["Outcome", "Verdict", "check", "judge"]


def check(graph: Source, claims: Iterable[str] | None = None) -> dict[str, Outcome]:
    """Judge the named claims, or all of them, on one instance. Raises InfeasibleError if it has no solution."""
    chosen = select([claims] if isinstance(claims, str) else claims)
    case = Case(as_instance(graph))
    require_feasible(case.instance)
    return {claim.id: judge(claim, case) for claim in chosen}


def judge(claim: Claim, case: Case, on_step: Callable[[str], None] = lambda step: None) -> Outcome:
    for precondition in (*[UNLIMITED] * (not claim.takes_limits), FEASIBLE, *claim.preconditions):
        if precondition.text not in case.preconditions_met:
            on_step(f"testing for {precondition.text}")
            case.preconditions_met[precondition.text] = precondition.met(case)
        if not case.preconditions_met[precondition.text]:
            return Outcome(Verdict.NOT_APPLICABLE, f"needs {precondition.text}", bound=claim.bound)

    on_step(f"checking {claim.id}")
    outcome = claim.check(case)
    if outcome.verdict is Verdict.UNDECIDED and not case.budget.over:
        case = case.harder
        outcome = claim.check(case)
    if outcome.verdict is Verdict.VIOLATED and claim.needs_oracle:
        outcome = claim.check(case.distrustful)
    return outcome if claim.bound is None else replace(outcome, bound=claim.bound)
