"""Someone's solver as a target: its answer goes to the checker, and what it claims to the yardstick."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, Self

from capdom.instance import Instance, Quantity
from capdom.quantity import approximate
from capdom.solution import Solution
from fuzz.instances import planting
from fuzz.running.targets import Examination, WithFiles
from fuzz.solvers.answers import (
    CRASH,
    INVALID,
    KINDS,
    RATIO,
    RELATION,
    TIMEOUT,
    UNREADABLE,
    VALUE,
    Answer,
    Misbehaviour,
    answer_of,
    lone_value,
)
from fuzz.solvers.process_groups import Ending
from fuzz.solvers.protocols import NATIVE, Protocol
from fuzz.solvers.yardstick import Yardstick
from invariants import edits
from invariants.outcome import Outcome, Verdict, holds, ratio, violated

DEFAULT_SECONDS = 5.0

_ONE_EDGE = Instance((0, 1), (1, 1), (None, None), (1, 1), ((1,), (0,)))


@dataclass(frozen=True, kw_only=True)
class Solver(ABC):
    seconds: float = DEFAULT_SECONDS
    protocol: Protocol = NATIVE

    @abstractmethod
    def run(self, given: Instance) -> Ending: ...

    @abstractmethod
    def promise(self, given: Instance) -> Quantity | None:
        """The ratio that it claims."""

    def story(self) -> dict[str, Any]:
        return {}

    def narrowed_to(self, failure_id: str) -> Self:
        return self

    @cached_property
    def prints_values(self) -> bool:
        """Decided on one edge. From any other solver, a lone number is an answer that was cut short."""
        return bool(lone_value(self.run(self.protocol.given(_ONE_EDGE)).output))

    def examine(self, instance: Instance) -> Examination:
        given = self.protocol.given(instance)
        ending, files = self.run(given), dict[str, str | bytes]()
        try:
            answer = answer_of(given, ending, self.seconds, lambda: self.prints_values)
        except Misbehaviour as failure:
            outcomes = {kind: holds() for kind in KINDS[: KINDS.index(failure.kind)]}
            outcomes[failure.kind] = violated(failure.detail)
        else:
            planted = planting.planted_solution(given, (instance.finding or {}).get(planting.KEY))
            outcomes = {kind: holds() for kind in (TIMEOUT, CRASH, UNREADABLE)}
            outcomes |= self._judged(given, answer, Yardstick(given, answer.solution, planted), files)
        for kind, outcome in outcomes.items():
            if outcome.verdict is Verdict.VIOLATED:
                files |= {".stdout": ending.output, ".stderr": ending.errors}
                if self.protocol != NATIVE:  # or the finding itself is what the solver reads
                    files[self.protocol.suffix] = self.protocol.instance_text(given)
                outcomes[kind] = WithFiles(**vars(outcome), files=files)
        return Examination(outcomes)

    def _judged(
        self, given: Instance, answer: Answer, yardstick: Yardstick, files: dict[str, str | bytes]
    ) -> dict[str, Outcome]:
        promise, outcomes = self.promise(given), {}
        if answer.solution is None:
            outcomes[VALUE] = _value_judged(answer.cost, promise := promise or 1, yardstick)
        else:
            outcomes[INVALID] = _unproved_fields(answer.solution, answer.cost, yardstick)
            if promise is not None:
                outcomes[RATIO] = _ratio_judged("cost / OPT", answer.cost, promise, yardstick)
        verdicts = {one.verdict for one in outcomes.values()}
        if Verdict.VIOLATED in verdicts and yardstick.best is not answer.solution and yardstick.best is not None:
            files[".better"] = self.protocol.solution_text(Solution(copies=yardstick.best.copies))
        elif Verdict.UNDECIDED in verdicts:
            claimed = 1 if answer.solution and answer.solution.status == "optimal" else promise
            if claimed is not None:
                outcomes[RELATION] = self._related(given, answer.cost, claimed, files)
        return outcomes

    def _related(self, given: Instance, cost: Quantity, promise: Quantity, files: dict[str, str | bytes]) -> Outcome:
        """Where the optimum is out of reach, a solver can still contradict itself."""
        relabelled = edits.induced(given, Random(0).sample(given.vertices, len(given.nodes)))
        compared = 0
        for name, times, other in ("relabelled", 1, relabelled), ("in two copies", 2, edits.union(relabelled, given)):
            other = self.protocol.given(other)
            try:
                answer = answer_of(other, self.run(other), self.seconds, lambda: self.prints_values)
            except Misbehaviour as failure:
                if failure.kind == TIMEOUT:
                    continue
                complaint = failure.detail
            else:
                is_exact = answer.solution is not None and answer.solution.status == "optimal"
                promised = 1 if is_exact else self.promise(other) or (1 if answer.solution is None else None)
                each = Fraction(answer.cost, times)
                if cost <= promise * each and (promised is None or each <= promised * cost):
                    compared += 1
                    continue
                complaint = f"it gets {approximate(answer.cost)}"
            files[f".related{self.protocol.suffix.replace('.json', '')}"] = self.protocol.instance_text(other)
            return violated(f"it gets {approximate(cost)} on this graph; on the same graph {name}, {complaint}")
        return holds() if compared else Outcome(Verdict.NOT_APPLICABLE, "it ran out of time on the related graphs")


def _ratio_judged(what: str, cost: Quantity, promise: Quantity, yardstick: Yardstick) -> Outcome:
    known = yardstick.settled(lambda known: ratio(what, cost, known, promise).verdict is not Verdict.UNDECIDED)
    return ratio(what, cost, known, promise)


def _value_judged(value: Quantity, promise: Quantity, yardstick: Yardstick) -> Outcome:
    """No plan stands behind it, so it may also be too low."""
    outcome = _ratio_judged("value / OPT", value, promise, yardstick)
    if outcome.verdict is Verdict.VIOLATED:
        return outcome
    known = yardstick.settled(lambda known: not known.lower <= value < known.upper)
    if value < known.lower and value < (lower := yardstick.confirmed_lower()):
        return violated(f"it prints {approximate(value)}, but no plan costs less than {approximate(lower)}")
    outcome = ratio("value / OPT", value, known, promise)
    is_open = value < known.upper and outcome.verdict is Verdict.HOLDS
    return replace(outcome, verdict=Verdict.UNDECIDED) if is_open else outcome


def _unproved_fields(solution: Solution, cost: Quantity, yardstick: Yardstick) -> Outcome:
    """`verify` must leave a bare lower bound or status unchecked. Here an oracle can check them."""
    claimed = cost if solution.status == "optimal" else solution.lower_bound
    if not claimed:
        return holds()
    known = yardstick.settled(lambda known: not known.lower < claimed <= known.upper)
    if claimed > known.upper:
        return violated(f"it claims that OPT >= {approximate(claimed)}, but a plan costs {approximate(known.upper)}")
    return holds() if claimed <= known.lower else Outcome(Verdict.UNDECIDED, "the optimum is only bracketed")
