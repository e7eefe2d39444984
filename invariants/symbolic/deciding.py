"""A lemma on some graphs with their demands and capacities, for all costs. This runs in a helper process."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from capdom.instance import Instance, Quantity
from capdom.quantity import simplest
from capdom.stand_ins import standing_in
from invariants.choices.walk import Script, TooLarge, Walk, every_run
from invariants.core.outcome import FAILURES, Outcome, Verdict
from invariants.lemmas.calling import Calls
from invariants.lemmas.definition import Lemma
from invariants.lemmas.statements import DEPENDS_ON_ROUNDING
from invariants.lemmas.verdicts import outcome_of
from invariants.symbolic.disguises import wearing_disguises
from invariants.symbolic.formulas import Formula, Written
from invariants.symbolic.leaves import PLAIN_RUN_DIFFERS, Leaf, leaf_of
from invariants.symbolic.randomness import UNSEEDED, Generators
from invariants.symbolic.seal import keeping_time, sealed, unprofiled
from invariants.symbolic.stand_ins import REAL, repeating, watched
from invariants.symbolic.whole_points import least_whole_point
from oracles.answers import Budget
from oracles.linear.cones import Cone, Sign, Vector

OUT_OF_TIME = "the time limit ran out"

_SMALL_COST = 100
_UNCONFIRMED = "at_most fails for some costs, but a run on plain numbers does not confirm it"
_ANOTHER_OPTIMUM = "it fails for an optimal solution, though not for the one that the oracle returns"


@dataclass(frozen=True)
class Worst:
    supremum: Quantity
    is_reached: bool
    instance: Instance  # at the supremum, or near it


@dataclass
class Decision:
    """It is proved if it has no counterexample, no doubt and no gap."""

    cones: int = 0
    applied: int = 0  # instances on which the lemma's assumptions were met for some costs
    worst: Worst | None = None
    counterexample: Instance | None = None
    doubt: str = ""  # why nothing more can be said
    gap: str = ""  # why some costs have no verdict, though others may still refute it
    reads_one_optimum: bool = False
    formulas: list[Written] = field(default_factory=list)  # one for each instance, if they were asked for

    def note(self, worst: Worst | None) -> None:
        if worst and self.is_outdone_by(worst.supremum, worst.is_reached):
            self.worst = worst

    def is_outdone_by(self, supremum: Quantity, is_reached: bool) -> bool:
        return self.worst is None or (supremum, is_reached) > (self.worst.supremum, self.worst.is_reached)

    def merge(self, other: "Decision") -> None:
        self.cones, self.applied = self.cones + other.cones, self.applied + other.applied
        self.note(other.worst)
        self.doubt, self.gap = self.doubt or other.doubt, self.gap or other.gap
        self.reads_one_optimum |= other.reads_one_optimum
        self.refute(other.counterexample)

    def refute(self, instance: Instance | None) -> None:
        found = filter(None, (self.counterexample, instance))
        self.counterexample = min(found, key=lambda one: sum(one.cost), default=None)

    @property
    def is_final(self) -> bool:
        """A counterexample with large costs is not, since a tie in another cone often gives one with small costs."""
        is_readable = self.counterexample is not None and max(self.counterexample.cost) <= _SMALL_COST
        return is_readable or bool(self.doubt)


class Decider:
    """With no `cost_sign`, an instance's own costs are the only ones. `seconds` is for one call of the lemma."""

    def __init__(self, lemma: Lemma, cost_sign: Sign | None, seconds: float, *, writes_formulas: bool = False) -> None:
        self.cost_sign, self.seconds, self.writes_formulas = cost_sign, seconds, writes_formulas
        self.traced = lemma.running(sealed(lemma.function, seconds, is_profiled=False))
        self.plain = lemma.running(sealed(lemma.function, seconds, is_profiled=True))
        self._generators: Generators | None = None

    def decide(self, instances: Sequence[Instance], budget: Budget) -> Decision:
        """Up to the first that is final."""
        total = Decision()
        with keeping_time(self.seconds), wearing_disguises():
            for instance in instances:
                decision = _Search(self, instance, budget, total.worst).run()
                total.merge(decision)
                total.formulas += decision.formulas
                if budget.over:
                    total.doubt = OUT_OF_TIME
                if total.is_final:
                    break
        return total

    def generators_may_have_moved(self) -> bool:
        """They are looked for after the first call, which may have made some."""
        if self._generators is None:
            self._generators = Generators()
            return True
        return self._generators.have_moved()


class _Search:
    """On one instance."""

    def __init__(self, decider: Decider, instance: Instance, budget: Budget, worst: Worst | None) -> None:
        """Only figures above the `worst` so far are worked out."""
        self._decider, self._instance, self._budget = decider, instance, budget
        self._decision = Decision(worst=worst)
        self._formula = Formula(instance, decider.cost_sign) if decider.writes_formulas else None

    def run(self) -> Decision:
        if self._decider.cost_sign is None:
            self._judge_as_it_is()
        else:
            self._judge_each_cone(Cone.orthant([*[self._decider.cost_sign] * len(self._instance.nodes), Sign.POSITIVE]))
        self._decision.formulas += [self._formula.written()] if self._formula else []
        return self._decision

    def _judge_as_it_is(self) -> None:
        decision = self._decision

        def judged() -> Outcome:
            with standing_in(unprofiled({name: partial(self._watched_oracle, name) for name in ("exact", "lp")})):
                return outcome_of(self._decider.plain, self._instance, self._budget)

        outcome = judged()
        decision.cones, decision.applied = 1, int(outcome.verdict is not Verdict.NOT_APPLICABLE)
        if self._draws_unseeded(judged):
            decision.doubt = UNSEEDED
        elif outcome.verdict in FAILURES:
            decision.counterexample = self._instance
        elif outcome.verdict is Verdict.UNDECIDED:
            self._leave_open(outcome.detail)
        elif outcome.rests_on_cpsat:
            decision.gap = "an optimum has no proof"
        elif outcome.measured is not None:
            decision.note(Worst(outcome.measured, True, self._instance))
        if self._formula:
            self._formula.add_outcome(outcome)

    def _watched_oracle(self, name: str, graph: Any, **options: Any) -> Any:
        answer = REAL[name](graph, **options)
        if self._formula:
            self._formula.add_answer(graph, answer, is_relaxed=name == "lp")
        return watched(answer, partial(setattr, self._decision, "reads_one_optimum", True))

    def _judge_each_cone(self, whole: Cone) -> None:
        calls = Calls(self._decider.traced, self._instance, self._budget)
        calls.remember_answers()
        try:
            for _, leaf in every_run(partial(leaf_of, calls, whole)):
                self._judge(leaf)
                if self._formula:
                    self._formula.add_leaf(leaf)
                if self._decision.is_final or self._budget.over:
                    return
        except TooLarge as error:
            if outcome_of(self._decider.plain, self._instance, self._budget).verdict in FAILURES:
                self._decision.refute(self._instance)
            self._decision.doubt = str(error)

    def _judge(self, leaf: Leaf) -> None:
        decision = self._decision
        decision.cones += 1
        decision.reads_one_optimum |= leaf.calls.reads_one_optimum
        decision.applied |= leaf.verdict is not Verdict.NOT_APPLICABLE
        worst = decision.worst
        ratios = leaf.ratios if worst is None else leaf.ratios_that_reach(worst.supremum, or_equal=not worst.is_reached)
        if leaf.verdict is Verdict.UNDECIDED and DEPENDS_ON_ROUNDING in leaf.trouble:
            self._leave_open(leaf.trouble)
        elif leaf.verdict in (Verdict.UNDECIDED, Verdict.VIOLATED):
            self._refute_or_leave_open(leaf, None, leaf.trouble)
        elif (part := leaf.failing_part(ratios, surely=True)) is not None:
            is_rounded = leaf.comparison is not None and len(leaf.comparison.factors) > 1
            self._refute_or_leave_open(leaf, part, DEPENDS_ON_ROUNDING if is_rounded else _UNCONFIRMED)
        elif leaf.comparison is not None and leaf.failing_part(ratios, surely=False) is not None:
            self._leave_open(f"{leaf.comparison.place}: {DEPENDS_ON_ROUNDING}")
        else:
            for supremum, is_reached, point in leaf.peaks(ratios):
                if decision.is_outdone_by(supremum, is_reached):
                    decision.note(Worst(simplest(supremum), is_reached, leaf.at(leaf.tracer, point)[0]))
            if leaf.figure is not None and decision.is_outdone_by(leaf.figure, True):
                decision.note(Worst(leaf.figure, True, leaf.at()[0]))
            self._require_agreement(leaf)

    def _require_agreement(self, leaf: Leaf) -> None:
        """The second guard: at one point of each cone, plain numbers must give the same verdict and figure."""
        has_real_oracles = self._decision.cones == 1 and not leaf.calls.reads_one_optimum
        again = partial(self._plainly, *leaf.at(), None if has_real_oracles else leaf)
        outcome = again()
        if self._draws_unseeded(again):
            self._decision.doubt = UNSEEDED
        elif (outcome.verdict, outcome.measured) != (leaf.verdict, leaf.inner_figure):
            is_undecided = outcome.verdict is Verdict.UNDECIDED
            self._refute_or_leave_open(leaf, None, outcome.detail if is_undecided else PLAIN_RUN_DIFFERS)

    def _refute_or_leave_open(self, leaf: Leaf, part: Cone | None, cause: str) -> None:
        """A counterexample counts only if plain numbers and the real oracles confirm it."""
        assert leaf.costs is not None, "the costs are traced"
        if part is not None and leaf.tracer is not None:
            leaf.tracer.cone = part
        inner: Vector = leaf.costs.point
        for point in filter(None, (least_whole_point(leaf.costs.cone), (*inner[:-1], 1), inner)):
            instance, script = leaf.at(leaf.costs, point)
            again = partial(self._plainly, instance, script, None)
            if again().verdict not in FAILURES:
                continue
            if self._draws_unseeded(again):
                self._decision.doubt = UNSEEDED
            elif self._decider.plain.heading.scope.has_values(instance):
                self._decision.refute(instance)
            elif point == inner:
                costs = ", ".join(map(str, instance.cost))
                self._decision.gap = (
                    f"it fails for the fractional costs {costs}, but its `values` speak only of whole ones"
                )
            else:
                continue
            return
        if leaf.calls.reads_one_optimum and self._plainly(*leaf.at(), leaf).verdict in FAILURES:
            self._decision.gap = _ANOTHER_OPTIMUM
        else:
            self._leave_open(cause)

    def _leave_open(self, cause: str) -> None:
        if DEPENDS_ON_ROUNDING in cause:
            self._decision.gap = self._decision.gap or cause
        else:
            self._decision.doubt = cause

    def _draws_unseeded(self, again: Callable[[], Outcome]) -> bool:
        """`again` repeats the last run. A lemma that seeds first leaves the generators the same after each."""
        if not self._decider.generators_may_have_moved():
            return False
        again()
        return self._decider.generators_may_have_moved()

    def _plainly(self, instance: Instance, script: Script, along: Leaf | None) -> Outcome:
        """With the real oracles, or with the lists of solutions of the leaf that it goes `along`."""
        calls, walk = Calls(self._decider.plain, instance, self._budget), Walk(script)
        if along is None:
            return calls.following(script)
        with standing_in(unprofiled(repeating(along.calls.calls, walk))):
            return calls.once(walk)


def decide(lemma: Lemma, instance: Instance, cost_sign: Sign | None, budget: Budget, seconds: float) -> Decision:
    return Decider(lemma, cost_sign, seconds).decide([instance], budget)
