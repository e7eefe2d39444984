"""What many examinations add up to. Its size does not grow with their number."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from capdom.instance import Instance, Quantity
from capdom.quantity import parse_number
from fuzz.running.targets import Examination
from invariants.outcome import Outcome, Verdict
from invariants.reports.verdicts import json_figure

BINS = 20
"""The spread of figure / bound is counted in this many equal bins up to 1, and one more for what lies above."""


def share_of_bound(outcome: Outcome) -> Quantity | None:
    """The figure that was surely reached, over the bound if there is one."""
    if outcome.at_least is None:
        return None
    return Fraction(outcome.at_least, outcome.bound) if outcome.bound else outcome.at_least


@dataclass
class Score:
    """One claim's record."""

    verdicts: Counter[str] = field(default_factory=Counter)
    worst: Quantity | None = None  # the figure that came nearest to its bound
    bound: Quantity | None = None  # that bound
    spread: list[int] = field(default_factory=lambda: [0] * (BINS + 1))

    @property
    def applied(self) -> int:
        return self.verdicts.total() - self.verdicts[Verdict.NOT_APPLICABLE]

    def add(self, outcome: Outcome) -> None:
        self.verdicts[outcome.verdict] += 1
        if outcome.at_least is None:
            return
        if outcome.bound:
            over = outcome.at_least > outcome.bound
            self.spread[BINS if over else min(BINS - 1, outcome.at_least * BINS // outcome.bound)] += 1
        self._note(outcome.at_least, outcome.bound)

    def merge(self, other: "Score") -> None:
        self.verdicts += other.verdicts
        self.spread = [ours + theirs for ours, theirs in zip(self.spread, other.spread, strict=True)]
        if other.worst is not None:
            self._note(other.worst, other.bound)

    def _note(self, figure: Quantity, bound: Quantity | None) -> None:
        if self.worst is None or figure * (self.bound or 1) > self.worst * (bound or 1):
            self.worst, self.bound = figure, bound

    def as_json(self) -> dict[str, Any]:
        counts = {"held": Verdict.HOLDS, "violated": Verdict.VIOLATED, "undecided": Verdict.UNDECIDED}
        return (
            {"applied": self.applied, "not_applicable": self.verdicts[Verdict.NOT_APPLICABLE]}
            | {key: self.verdicts[verdict] for key, verdict in counts.items()}
            | {"worst": json_figure(self.worst), "bound": json_figure(self.bound), "spread": self.spread}
        )

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Score":
        counts = (data[key] for key in ("held", "violated", "not_applicable", "undecided"))
        worst, bound = (None if data[key] is None else parse_number(data[key]) for key in ("worst", "bound"))
        return Score(Counter(dict(zip(Verdict, counts, strict=True))), worst, bound, data["spread"])


def size_of(instance: Instance) -> tuple[int, int, int]:
    """What shrinking makes smaller: vertices, then edges, then digits."""
    numbers = (*instance.cost, *(1 if limit is None else limit for limit in instance.capacity), *instance.demand)
    numbers += tuple(count for least, most in instance.limits for count in (least or None, most) if count is not None)
    digits = sum(number.numerator.bit_length() + number.denominator.bit_length() for number in numbers)
    return len(instance.nodes), sum(map(len, instance.neighbours)), digits


class Failure(NamedTuple):
    id: str  # a claim's, or a kind of misbehaviour
    instance: Instance
    outcome: Outcome

    @property
    def size(self) -> tuple[int, int, int]:
        return size_of(self.instance)

    @property
    def gravity(self) -> Quantity:
        return share_of_bound(self.outcome) or 0


@dataclass
class Tally:
    instances: int = 0
    scores: dict[str, Score] = field(default_factory=dict)
    branches: Counter[str] = field(default_factory=Counter)
    smallest: dict[str, Failure] = field(default_factory=dict)
    gravest: dict[str, Failure] = field(default_factory=dict)

    def add(self, instance: Instance, examination: Examination) -> None:
        self.instances += 1
        self.branches.update(examination.branches)
        for key, outcome in examination.outcomes.items():
            if key not in self.scores:
                self.scores[key] = Score()
            self.scores[key].add(outcome)
            if outcome.verdict is Verdict.VIOLATED:
                self.note(Failure(key, instance, outcome))

    def score(self, key: str) -> Score:
        return self.scores.get(key) or Score()

    def would_keep(self, failure: Failure) -> bool:
        key = failure.id
        if failure.outcome.verdict is not Verdict.VIOLATED:
            return False
        return (
            key not in self.smallest
            or failure.size < self.smallest[key].size
            or failure.gravity > self.gravest[key].gravity
        )

    def note(self, failure: Failure) -> None:
        key = failure.id
        self.smallest[key] = min(self.smallest.get(key, failure), failure, key=lambda one: one.size)
        self.gravest[key] = max(self.gravest.get(key, failure), failure, key=lambda one: one.gravity)

    def merge(self, other: "Tally") -> None:
        self.instances += other.instances
        self.branches += other.branches
        for key, score in other.scores.items():
            self.scores.setdefault(key, Score()).merge(score)
        for failure in (*other.smallest.values(), *other.gravest.values()):
            self.note(failure)

    @property
    def undecided(self) -> int:
        return sum(score.verdicts[Verdict.UNDECIDED] for score in self.scores.values())

    def as_json(self) -> dict[str, Any]:
        """The counts. Failures are kept as findings."""
        claims = [{"id": key} | score.as_json() for key, score in self.scores.items()]
        return {"instances": self.instances, "claims": claims, "branches": dict(sorted(self.branches.items()))}

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Tally":
        scores = {row["id"]: Score.from_json(row) for row in data["claims"]}
        return Tally(data["instances"], scores, Counter(data["branches"]))
