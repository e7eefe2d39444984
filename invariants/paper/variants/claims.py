"""The paper's claims, asked of a variant. Each is judged in the helper that has loaded the variant."""

from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from capdom.instance import Instance
from capdom.paper.workbench.algorithm import Algorithm
from capdom.paper.workbench.variant import Variant
from invariants.catalogue import CLAIMS, Catalogue, Origin
from invariants.choices.walk import CURRENT, Walk
from invariants.classes.scope import Scope
from invariants.core.case import Case
from invariants.core.claim import Claim, DesignHints, Testing
from invariants.core.outcome import Outcome
from invariants.isolation.asking import UsersCode
from invariants.isolation.clock import off_the_clock
from invariants.judging import judge
from invariants.lemmas.definition import Heading, Lemma
from invariants.lemmas.verdicts import outcome_of
from invariants.paper.variants.files import LoadedVariant, unless_it_crashes, variant_in
from oracles.answers import Budget


def from_file(path: Path, timeout: float | None) -> Catalogue:
    code = variant_in(path, timeout)
    claims = (_of_the_variant(claim, code) for claim in CLAIMS.values() if claim.testing.takes_variants)
    return Catalogue(tuple(claims), Origin("variant", path, code.digest), code)


def _of_the_variant(claim: Claim, code: UsersCode) -> Claim:
    """Only its statement is kept. Its proofs, its repair and its best designs belong to the paper's algorithm."""
    return Claim(
        id=claim.id,
        place=claim.place,
        statement=claim.statement,
        check=partial(_asked, code, claim.id),
        bound=claim.bound,
        testing=Testing(designs=claim.testing.designs and DesignHints(planar=claim.testing.designs.planar)),
        is_of_a_variant=True,
    )


def _asked(code: UsersCode, claim_id: str, case: Case) -> Outcome:
    return code.ask(_judged, case.instance, case.budget, claim_id)


def _judged(loaded: LoadedVariant, instance: Instance, budget: Budget, claim_id: str) -> Outcome:
    case = unless_it_crashes(lambda: _with_its_runs(loaded.algorithm, instance, budget.work))
    if isinstance(case, Outcome):
        return case
    if case is not None:
        case.budget = budget
        return _judged_on(case, claim_id, instance)
    first = Case(instance, budget, use_z3=False)

    def after_its_choices(_graph: object) -> Outcome:
        variant = Variant(loaded.algorithm, instance)
        return _judged_on(first.run_again_by(variant), claim_id, instance, is_timed=True)

    heading = Heading(claim_id, "", Scope(), "variant", __file__, 0, "")
    return outcome_of(Lemma(heading, after_its_choices), instance, budget)


def _judged_on(case: Case, claim_id: str, given: Instance, *, is_timed: bool = False) -> Outcome:
    with nullcontext() if is_timed else off_the_clock():
        outcome = judge(CLAIMS[claim_id], case)
    return replace(outcome, vertices=tuple(given.index[case.instance.nodes[v]] for v in outcome.vertices))


@lru_cache(maxsize=1)
def _with_its_runs(algorithm: Algorithm, instance: Instance, work: float) -> Case | None:
    """The variant runs here, on the clock. All the claims then read the same runs. None if it makes choices."""
    token = CURRENT.set(walk := Walk())
    try:
        variant = Variant(algorithm, instance)
        case = Case(variant.instance, Budget(work), use_z3=False, variant=variant)
        _ = case.charging_runs, case.embedding and case.planar
    finally:
        CURRENT.reset(token)
    return None if walk.record else case
