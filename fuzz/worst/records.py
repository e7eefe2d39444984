"""What a search for the worst instance brings home, and which of two is worse."""

from math import inf
from typing import NamedTuple

from capdom.instance import Quantity
from fuzz.running.tally import Failure
from fuzz.solvers.answers import KINDS
from fuzz.worst.designs import Design
from invariants.outcome import Verdict


class Best(NamedTuple):
    failure: Failure  # the instance and its outcome, though the claim may well hold
    tried: int
    design: Design | None = None


def is_misbehaviour(failure: Failure) -> bool:
    """A solver's failure that no ratio measures, such as a crash."""
    return failure.id in KINDS and failure.outcome.verdict is Verdict.VIOLATED and failure.outcome.bound is None


def figure_of(failure: Failure) -> Quantity | float:
    """The ratio that was surely reached. Nothing is worse than a violation without one, such as 19 / 0."""
    outcome = failure.outcome
    return inf if outcome.at_least is None and outcome.verdict is Verdict.VIOLATED else outcome.at_least or 0


def rank(failure: Failure) -> tuple[bool, bool, object, int]:
    """A violation comes first, however slight. Of two that are about equally bad, the smaller comes first.

    A solver is measured against the optimum, and may have promised any ratio, so its figure is never rounded.
    """
    figure = figure_of(failure) if failure.id in KINDS else round(figure_of(failure), 2)
    return is_misbehaviour(failure), failure.outcome.verdict is Verdict.VIOLATED, figure, -len(failure.instance.nodes)
