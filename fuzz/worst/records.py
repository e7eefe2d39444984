"""What a search for the worst instance brings home, and which of two is worse."""

from typing import NamedTuple

from fuzz.running.tally import Failure
from fuzz.solvers.answers import KINDS
from fuzz.worst.designs import Design
from invariants.outcome import Verdict


class Best(NamedTuple):
    failure: Failure  # the instance and its outcome, though the claim may well hold
    tried: int
    design: Design | None = None


def is_misbehaviour(failure: Failure) -> bool:
    """A solver's failure that no ratio measures, such as a crash. It ends the search."""
    return failure.id in KINDS and failure.outcome.verdict is Verdict.VIOLATED and failure.outcome.at_least is None


def rank(failure: Failure) -> tuple[bool, bool, object, int]:
    """A violation comes first, however slight. Of two that are equally bad, the smaller comes first."""
    outcome = failure.outcome
    is_violated = outcome.verdict is Verdict.VIOLATED
    return is_misbehaviour(failure), is_violated, round(outcome.at_least or 0, 2), -len(failure.instance.nodes)
