"""From the options of `capdom worst` to what it hunts: one of the claims, or someone's program."""

from dataclasses import dataclass, replace
from pathlib import Path

from capdom.errors import InputError
from capdom.formats.writing import write_atomically
from capdom.instance import Instance, Quantity
from fuzz import findings
from fuzz.campaign.options import program_target, require_none
from fuzz.running.supervisor import CASE_SECONDS
from fuzz.running.tally import Failure
from fuzz.running.targets import ClaimsTarget
from fuzz.solvers.program import ProgramTarget
from fuzz.solvers.protocols import PACE, solver_space
from fuzz.worst.annealing import ORIENTED, Anneal, measures_a_ratio
from fuzz.worst.black_box import provoking
from fuzz.worst.hubs import FEWEST_VERTICES
from fuzz.worst.records import Best, figure_of, is_misbehaviour
from fuzz.worst.search import Cooling
from invariants.catalogue import find
from invariants.claim import Claim
from invariants.outcome import Outcome, Verdict


@dataclass(frozen=True)
class Quarry:
    target: ClaimsTarget | ProgramTarget  # a program is held to the ratio 1, so that every figure is measured
    cooling: Cooling
    promise: Quantity | None = None  # the ratio that the program really claims

    @property
    def case_seconds(self) -> float:
        return self.target.case_seconds if isinstance(self.target, ProgramTarget) else CASE_SECONDS

    def save(self, failure: Failure, path: Path, seed: int) -> None:
        """A program's finding replays against its promise; if it made none, against the optimum."""
        target = self.target
        if isinstance(target, ProgramTarget) and path.suffix == PACE.suffix:
            write_atomically(path, PACE.instance_text(failure.instance))
            return
        if isinstance(target, ProgramTarget) and self.promise is not None:
            target, failure = replace(target, ratio=self.promise), failure._replace(outcome=self._outcome(failure))
        findings.save(failure, target, path, seed=seed)

    def verdict(self, failure: Failure) -> tuple[Instance, Claim, Outcome]:
        if isinstance(self.target, ClaimsTarget):
            return failure.instance, find(failure.id), failure.outcome
        outcome = self._outcome(failure)
        claim = Claim(id=failure.id, place="", statement="", check=lambda _: outcome)
        return self.target.protocol.given(failure.instance), claim, outcome

    def _outcome(self, failure: Failure) -> Outcome:
        """Of what the program really promised."""
        outcome = failure.outcome
        if is_misbehaviour(failure):
            return outcome
        if self.promise is None:
            verdict = Verdict.NOT_APPLICABLE
        elif figure_of(failure) > self.promise:
            verdict = Verdict.VIOLATED
        else:
            is_kept = outcome.measured is not None and outcome.measured <= self.promise
            verdict = Verdict.HOLDS if is_kept else Verdict.UNDECIDED
        return replace(outcome, verdict=verdict, bound=self.promise)


def quarry_of(
    claim_id: str | None,
    out_degree: int | None,
    solver: str | None,
    protocol: str | None,
    term_after: float | None,
    ratio: str | None,
    timeout: float | None,
    family: str | None,
    values: str | None,
    min_vertices: int | None,
    max_vertices: int,
    output: Path,
) -> Quarry:
    if (claim_id is None) == (solver is None):
        raise InputError("give one of --claim and --solver")
    if claim_id is None or find(claim_id).id != ORIENTED:
        require_none(f"goes with --claim {ORIENTED}", out_degree=out_degree)
    if solver is not None:
        promised = program_target(solver, protocol, term_after, ratio, timeout)
        space = solver_space(promised.protocol, family, values, min_vertices or 1, max_vertices)
        if output.suffix == PACE.suffix and space.values != "plain":
            raise InputError(f"{output}: a .gr file holds only --values plain")
        return Quarry(
            target := replace(promised, ratio=1, is_only_measured=True), provoking(target, space), promised.ratio
        )

    given = {"protocol": protocol, "term_after": term_after, "ratio": ratio, "timeout": timeout}
    require_none("needs --solver", **given, family=family, values=values, min_vertices=min_vertices)
    key = find(claim_id or "").id
    if not measures_a_ratio(key):
        raise InputError(f"{key} measures no ratio to drive up; `capdom fuzz --claim {key}` tests it")
    if out_degree is not None and max_vertices < FEWEST_VERTICES:
        raise InputError(f"--out-degree needs --max-vertices {FEWEST_VERTICES} or more")

    def anneal(seed: str, seconds: float, start: Best | None) -> Anneal:
        return Anneal(key, seed, seconds, max_vertices, start and start.design, out_degree)

    return Quarry(ClaimsTarget((key,)), Cooling(anneal, resumed=1))
