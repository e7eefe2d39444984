"""What a search is aimed at: some claims, or someone's solver (see fuzz.solvers)."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from capdom.errors import is_out_of_memory
from capdom.instance import Instance
from fuzz.running.rare_branches import branches_taken
from invariants.case import Case
from invariants.catalogue import find
from invariants.judging import judge
from invariants.outcome import Outcome, violated
from oracles.answers import Budget

CRASH = "crash"
"""In place of a claim's id, when its check raised an exception. That is a failure, but no verdict on the claim."""

BUDGET = Budget(work=0.5)
"""Instances here are small. An undecided claim is still tried again with five times as much."""


@dataclass(frozen=True)
class WithFiles(Outcome):
    """A failure with what a bug report needs."""

    files: Mapping[str, str | bytes] = field(default_factory=dict, compare=False, repr=False)  # by name


class Examination(NamedTuple):
    outcomes: dict[str, Outcome]
    branches: Set[str] = frozenset()


class Target(Protocol):
    def examine(self, instance: Instance) -> Examination: ...

    def narrowed_to(self, failure_id: str) -> "Target":
        """Only what is needed to see this failure again."""

    def story(self) -> dict[str, Any]:
        """What a finding must record to be replayed."""


@dataclass(frozen=True)
class ClaimsTarget:
    claim_ids: tuple[str, ...]

    def examine(self, instance: Instance) -> Examination:
        case = Case(instance, BUDGET, use_z3=False)
        outcomes = {}
        for claim in map(find, self.claim_ids):
            try:
                outcomes[claim.id] = judge(claim, case)
            except Exception as error:
                if isinstance(error, OSError) or is_out_of_memory(error):  # the machine's failure is no finding
                    raise
                outcomes.setdefault(CRASH, violated(f"checking {claim.id} raised {type(error).__name__}: {error}"))
        return Examination(outcomes, branches_taken(case))

    def narrowed_to(self, failure_id: str) -> "ClaimsTarget":
        return ClaimsTarget((failure_id,)) if failure_id in self.claim_ids else self

    def story(self) -> dict[str, Any]:
        return {"claims": list(self.claim_ids)}
