"""The verdicts, and how a ratio between two intervals comes to one of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from capdom.instance import Quantity, Vertex
from capdom.quantity import approximate, simplest
from oracles.answers import Bracket


class Verdict(StrEnum):
    HOLDS = "holds"
    VIOLATED = "violated"
    NOT_APPLICABLE = "not-applicable"  # a precondition fails
    UNDECIDED = "undecided"  # a budget ran out; never a pass
    CRASH = "crash"  # a user's lemma raised an exception, or ended its process
    TIMEOUT = "timeout"  # a user's lemma did not return


FAILURES = (Verdict.VIOLATED, Verdict.CRASH, Verdict.TIMEOUT)
"""The verdicts that become findings."""

_HUGE = 1e150  # the product of two such floats is still finite


class Choice(NamedTuple):
    """One that a lemma made, by `choose` or by `any_lp_optimum`."""

    place: str  # file:line
    text: str
    taken: int | tuple[Quantity, ...]  # the place of an option, or a point


@dataclass(frozen=True)
class Outcome:
    """What one claim came to on one instance."""

    verdict: Verdict
    detail: str = ""
    measured: Quantity | None = None  # a proved upper bound, where an optimum is only bracketed
    bound: Quantity | None = None
    at_least: Quantity | None = None  # a proved lower bound on the same figure
    vertices: tuple[Vertex, ...] = ()  # the offenders, as places in `Instance.nodes`
    cause: str = ""  # tells one way of failing from another, as a line of code does; shrinking keeps it
    trace: str = field(default="", compare=False, repr=False)  # what a user's code printed, and its traceback
    rests_on_cpsat: bool = False  # the verdict needs a lower bound for which there is only CP-SAT's word
    sides: tuple[float, float] | None = field(default=None, compare=False, repr=False)  # of a <=, to steer the search
    choices: tuple[Choice, ...] = field(default=(), compare=False, repr=False)  # of the sequence that was worst

    def measuring(self, figure: Quantity) -> "Outcome":
        return replace(self, measured=figure, at_least=figure)


@dataclass(frozen=True)
class Fatal(Outcome):
    """The lemma hung or ended its process. That is slow, so a search does not try it again and again."""


@dataclass(frozen=True)
class Lasting(Outcome):
    """It is undecided, and a larger budget for the oracles would not change that."""


@dataclass(frozen=True)
class Raised(Outcome):
    """The lemma raised an exception that is no failed assertion. pytest treats its test according to the class."""

    exception: tuple[str, str] = ("", "")  # the module and the name of its class


def holds(detail: str = "") -> Outcome:
    return Outcome(Verdict.HOLDS, detail)


def violated(detail: str, *vertices: Vertex) -> Outcome:
    return Outcome(Verdict.VIOLATED, detail, vertices=vertices)


def ratio(what: str, top: Bracket | Quantity, bottom: Bracket | Quantity, bound: Quantity) -> Outcome:
    """Judge top <= bound x bottom. The intervals decide it if all their points agree."""
    top, bottom = (side if isinstance(side, Bracket) else Bracket(side, side) for side in (top, bottom))
    if top.upper <= bound * bottom.lower:
        verdict = Verdict.HOLDS
    elif top.lower > bound * bottom.upper:
        verdict = Verdict.VIOLATED
    else:
        verdict = Verdict.UNDECIDED
    detail = f"{what} = {_interval(top)} / {_interval(bottom)}"
    most, least = quotient(top.upper, bottom.lower), quotient(top.lower, bottom.upper)
    sides = (roughly(top.lower), roughly(bound * bottom.upper)) if least else None
    return Outcome(verdict, detail, most, bound, least, sides=sides)


def worst(outcomes: Iterable[Outcome]) -> Outcome:
    """One outcome for several subproblems: the gravest verdict, with the largest figure."""
    listed = list(outcomes)
    if not listed:
        return holds("there is no demand").measuring(0)
    gravity = {Verdict.HOLDS: 0, Verdict.UNDECIDED: 1, Verdict.VIOLATED: 2}
    gravest = max(listed, key=lambda one: (gravity[one.verdict], one.measured is None, one.measured or 0))
    if gravest.measured is None:
        return gravest
    return replace(
        gravest,
        measured=max(one.measured or 0 for one in listed),
        at_least=max(one.at_least or 0 for one in listed),
    )


def quotient(top: Quantity, bottom: Quantity) -> Quantity | None:
    """None stands for infinity, and 0 / 0 is 0."""
    if bottom <= 0:
        return None if top > 0 or bottom < 0 else 0
    return simplest(Fraction(top, bottom))


def roughly(number: Quantity) -> float:
    """For steering a search, and never for a verdict."""
    try:
        return max(-_HUGE, min(float(number), _HUGE))
    except OverflowError:
        return _HUGE if number > 0 else -_HUGE


def share_of(sides: tuple[float, float]) -> float:
    """How near left <= right is to failing. It is 1 at equality, and rises as the slack falls, whatever the signs."""
    left, right = sides
    if left > 0 and right > 0:
        return min(left / right, _HUGE)
    return 1 / (1 + right - left) if left <= right else 1 + left - right


def _interval(bracket: Bracket) -> str:
    lower, upper = approximate(bracket.lower), approximate(bracket.upper)
    return lower if lower == upper else f"[{lower} .. {upper}]"
