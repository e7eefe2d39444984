"""One traced run of a lemma, and what it says of all the points that take its path."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from capdom.checker import Verification
from capdom.instance import Instance, Quantity
from capdom.stand_ins import standing_in
from invariants.choices.every_sequence import Run
from invariants.choices.walk import Script, Walk, every_run
from invariants.core.outcome import FAILURES, Lasting, Verdict
from invariants.isolation import tracebacks
from invariants.lemmas.calling import Calls, Ending
from invariants.lemmas.statements import Comparison, NotApplicable
from invariants.symbolic.disguises import fields_of, wearing_disguises
from invariants.symbolic.figures import Peak, Ratio, failing_part, figure_at, is_below, peak_of, ratios_of
from invariants.symbolic.numbers import Quotient, quotient_of, variables
from invariants.symbolic.stand_ins import SymbolicCalls, SymbolicComparison
from invariants.symbolic.tracing import Exploring, Tracer
from oracles.linear.cones import Cone, Vector
from oracles.programs.faces import point_of

PLAIN_RUN_DIFFERS = "a run on plain numbers ended otherwise than the traced one, so a number escaped the tracing"

_STEPS_FOR_A_SPLIT = 10  # of a face, which takes about as long as so many choices


@dataclass
class Leaf:
    """`verdict` is HOLDS where the lemma returned an `at_most` that is still to be judged on the cone."""

    instance: Instance
    costs: Exploring | None  # None if they are the instance's own
    calls: SymbolicCalls
    record: list[Any]  # see Walk
    widths: dict[int, int]  # likewise
    verdict: Verdict = Verdict.VIOLATED
    trouble: str = "it fails on traced numbers, but not on plain ones"  # if no plain run confirms that verdict
    comparison: SymbolicComparison | None = None
    ratios: list[Ratio] = field(default_factory=list)
    left: Quotient | None = None  # the comparison's left side
    figure: Quantity | None = None  # if it returned an `at_most` of plain numbers

    @property
    def tracer(self) -> Exploring | None:
        """Of the numbers that the comparison is about."""
        tracer = self.comparison and self.comparison.tracer
        return tracer if isinstance(tracer, Exploring) else None

    def ratios_that_reach(self, figure: Quantity, *, or_equal: bool) -> list[Ratio]:
        """The others surely hold, and stay below that figure."""
        if self.comparison is None or self.tracer is None or figure > min(self.comparison.factors):
            return self.ratios
        return [one for one in self.ratios if not is_below(self.tracer.cone, one, figure, strictly=or_equal)]

    def failing_part(self, ratios: Sequence[Ratio], *, surely: bool) -> Cone | None:
        """Where it fails however a long float was rounded; or, unless `surely`, where it fails for some rounding."""
        if self.comparison is None or self.tracer is None:
            return None
        factors = self.comparison.factors
        needs = [factors] if surely else [(times,) for times in factors]
        return next(filter(None, (failing_part(self.tracer.cone, one, need) for one in ratios for need in needs)), None)

    def peaks(self, ratios: Sequence[Ratio]) -> list[Peak]:
        tracer = self.tracer
        return [] if tracer is None else list(filter(None, (peak_of(tracer.cone, one) for one in ratios)))

    @property
    def inner_figure(self) -> Quantity | None:
        return self.figure if self.tracer is None else figure_at(self.tracer.point, self.ratios)

    def at(self, tracer: Tracer | None = None, point: Vector = ()) -> tuple[Instance, Script]:
        """With the unknowns of `tracer` at `point`, and all others well inside their cones."""

        def values(one: Tracer) -> tuple[Quantity, ...]:
            return point_of(point if one is tracer else one.point)

        instance = self.instance if self.costs is None else replace(self.instance, cost=values(self.costs))
        return instance, [entry if type(entry) is int else values(entry) for entry in self.record]


def traced(calls: Calls, costs: Tracer | None, symbolic: SymbolicCalls, then: Callable[[Any], Any]) -> Ending:
    """`then` gets the lemma's result, and may still compare. The walk then says whether the run can be trusted."""

    def call(graph: Any) -> Any:
        for node, cost in zip(calls.instance.nodes, variables(costs), strict=True) if costs else ():
            graph.nodes[node]["cost"] = cost
        with standing_in(symbolic.stand_ins):
            return then(calls.lemma.function(graph))

    return calls.ending(call, symbolic.walk)


def leaf_of(calls: Calls, cone_of_costs: Cone | None, walk: Walk) -> Leaf:
    def on_a_face(face: Cone) -> Sequence[Quantity]:
        walk.record.append(Exploring(walk, face, _STEPS_FOR_A_SPLIT))
        return variables(walk.record[-1])

    walk.traces = on_a_face
    costs = None if cone_of_costs is None else Exploring(walk, cone_of_costs)
    leaf = Leaf(calls.instance, costs, SymbolicCalls(walk), walk.record, walk.widths)
    ending = traced(calls, leaf.costs, leaf.calls, partial(_settle, leaf))
    if doubt := walk.escaped or ending.consultation.unsettled:
        leaf.verdict, leaf.trouble = Verdict.UNDECIDED, doubt
    elif isinstance(ending.error, NotApplicable):
        leaf.verdict = Verdict.NOT_APPLICABLE
    elif ending.error is not None:
        place = tracebacks.place_of(tracebacks.users_frame(ending.error))
        leaf.verdict = Verdict.VIOLATED
        leaf.trouble = f"{place}: {type(ending.error).__name__} on traced numbers, but not on plain ones"
    return leaf


def _settle(leaf: Leaf, result: object) -> None:
    """It stays VIOLATED if the lemma returns what it may not. A plain run then reports that."""
    returned = fields_of(result)
    for one in leaf.calls.comparisons:
        if not (one.was_tested or one is returned or (result is not None and one.test())):
            return
    if type(returned) is SymbolicComparison:
        leaf.ratios, leaf.comparison = ratios_of(returned), returned
        leaf.left = quotient_of(returned.a, returned.tracer)
    elif type(result) is Comparison:
        leaf.figure = result.outcome.measured
        if not result:
            return
    elif result is not None and not (isinstance(result, bool | np.bool_ | Verification) and result):
        return
    leaf.verdict = Verdict.HOLDS


def over_the_faces(calls: Calls) -> Iterator[Run]:
    """Plain runs that stand for every point of the lemma's optimal faces, with every sequence of its choices."""
    with wearing_disguises():
        for _, leaf in every_run(partial(leaf_of, calls, None)):
            failing = leaf.failing_part(leaf.ratios, surely=True) or leaf.failing_part(leaf.ratios, surely=False)
            peak = max(leaf.peaks(leaf.ratios), default=None)
            places = [leaf.at(), *([leaf.at(leaf.tracer, failing.inner_point)] if failing else [])]
            inner, *others = (Run(calls.once(Walk(script)), script) for _, script in places)
            if peak is not None:
                script = leaf.at(leaf.tracer, peak.point)[1]
                outcome = calls.once(Walk(script))
                yield Run(
                    replace(outcome, measured=peak.supremum) if outcome.verdict is Verdict.HOLDS else outcome, script
                )
            yield from (inner, *others)
            if any(run.outcome.verdict in (*FAILURES, Verdict.UNDECIDED) for run in (inner, *others)):
                if leaf.verdict is not Verdict.UNDECIDED:
                    continue
            elif not failing and (inner.outcome.verdict, inner.outcome.measured) == (leaf.verdict, leaf.inner_figure):
                continue
            is_trouble = leaf.verdict in (Verdict.UNDECIDED, Verdict.VIOLATED)
            yield Run(Lasting(Verdict.UNDECIDED, leaf.trouble if is_trouble else PLAIN_RUN_DIFFERS), ())
