"""The instances that an attempt ends on, each confirmed as an ordinary run and saved as a finding."""

from dataclasses import dataclass, field
from pathlib import Path

from capdom.formats.writing import make_folder
from capdom.instance import Instance
from fuzz import findings
from fuzz.engine.shrink import Shrink
from fuzz.engine.tally import Failure
from fuzz.engine.tasks import Examine
from fuzz.engine.workers.supervisor import Submit
from fuzz.findings import Finding
from fuzz.presets.options import InstanceOptions
from fuzz.proving.run import Attempt
from fuzz.targets.claims import ClaimsTarget
from invariants.core.outcome import FAILURES, Verdict
from invariants.symbolic.deciding import Worst

_SHRINK_SECONDS = 20.0
_NOT_REPEATABLE = "a second run on plain numbers ended otherwise, so it is not repeatable"


@dataclass
class Saved:
    finding: Finding | None = None  # the counterexample, or else the worst instance
    by_size: dict[int, Finding] = field(default_factory=dict)  # the worst instance of each size that is proved


@dataclass(frozen=True)
class Saver:
    attempt: Attempt
    target: ClaimsTarget
    folder: Path
    submit: Submit

    def saved(self) -> Saved:
        """If an ordinary run disagrees, the attempt becomes undecided, or is refuted by that run."""
        saved, total = Saved(), self.attempt.total
        for size in self.attempt.sizes:
            if size.is_proved and (worst := self._worst(size.decision.worst, f".n{size.vertices}.worst")):
                saved.by_size[size.vertices] = worst
        if total.counterexample is not None:
            saved.finding = self._counterexample(total.counterexample)
        elif not total.doubt:
            saved.finding = self._worst(total.worst, ".worst")
        return saved

    def _worst(self, worst: Worst | None, suffix: str) -> Finding | None:
        """None if it is outside the lemma's scope, or if it needs another optimum than the oracle's."""
        failure = None if worst is None else self._examined(worst.instance)
        if worst is None or failure is None:
            return None
        if failure.outcome.verdict in FAILURES:
            self.attempt.total.refute(worst.instance)
            return None
        is_as_found = not worst.is_reached or failure.outcome.measured == worst.supremum
        return self._save(failure, suffix) if failure.outcome.verdict is Verdict.HOLDS and is_as_found else None

    def _counterexample(self, instance: Instance) -> Finding | None:
        attempt, failure = self.attempt, self._examined(instance)
        if failure is None or failure.outcome.verdict not in FAILURES:
            attempt.total.counterexample, attempt.total.doubt = None, _NOT_REPEATABLE
            return None
        attempt.has_crashed = failure.outcome.verdict is not Verdict.VIOLATED
        size = len(instance.nodes)  # no smaller one that is covered fails
        space = InstanceOptions(min_vertices=size, max_vertices=size).for_a_claim(attempt.claim, draws=False)
        shrink = Shrink(self.target, failure, space, _SHRINK_SECONDS, keeps=attempt.coverage.has_the_loads_of)
        return self._save(self.submit(shrink).result().result or failure, "")

    def _examined(self, instance: Instance) -> Failure | None:
        claim_id = self.attempt.claim.id
        outcome = (self.submit(Examine(self.target, instance)).result().result or {}).get(claim_id)
        return None if outcome is None else Failure(claim_id, instance, outcome)

    def _save(self, failure: Failure, suffix: str) -> Finding:
        make_folder(self.folder)
        return findings.save(failure, self.target, self.folder / findings.file_name(failure.name, suffix))
