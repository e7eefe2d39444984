"""One instance, and everything that claims may ask about it. Each thing is computed when first needed, and once."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from capdom.instance import Instance, Vertex
from capdom.paper.charging import greedy_charging
from capdom.paper.charging_run import ChargingRun
from capdom.paper.decomposition import Subproblem, subproblem
from capdom.paper.outerplanar import Engine, PaperRun, run_outerplanar
from capdom.paper.planar import run_planar
from capdom.paper.stages import PAPER, Stages
from capdom.paper.workbench.variant import Variant
from capdom.program import Plan, Program
from capdom.program.building import program_of
from capdom.solver.oriented import OrientedRun, run_oriented
from capdom.structure.circle import circle_of
from capdom.structure.orientation import least_orientation
from capdom.structure.plane import Embedding, Levels, embed, levels_of
from invariants.core import audit
from invariants.core.conditions import PLAIN, Logic, Row, z3_logic
from invariants.core.outcome import Outcome, holds, violated
from oracles.answers import Budget, Optimum, Relaxation
from oracles.integer.optimum import optimum
from oracles.linear.relaxation import relax

Z3_UP_TO = 3_000
"""Vertices and edges together. Above this, building Z3's terms would take most of the time."""

_CPSAT_ARCS_PER_WORK = 1_000
_RUNS = ("outerplanar", "planar", "whole_run")


@dataclass
class Case:
    instance: Instance
    budget: Budget = field(default_factory=Budget)
    use_z3: bool = True
    variant: Variant | None = None  # in place of the paper's algorithm; `instance` is then the variant's own
    # Programs are compared by value: H_i is often all of G_i, and G_i all of G.
    _optima: list[tuple[Program, Optimum]] = field(default_factory=list, init=False)
    _relaxations: list[tuple[Program, Relaxation]] = field(default_factory=list, init=False)
    trusts_cpsat: bool = field(default=True, init=False)
    has_trusted_cpsat: bool = field(default=False, init=False)  # since `judge` last reset it
    preconditions_met: dict[str, bool] = field(default_factory=dict, init=False)

    @cached_property
    def logic(self) -> Logic:
        size = len(self.instance.nodes) + self.instance.edge_count
        return z3_logic() if self.use_z3 and size <= Z3_UP_TO else PLAIN

    @cached_property
    def program(self) -> Program:
        return audit.whole_program(self.instance, program_of(self.instance))

    @cached_property
    def circle(self) -> tuple[Vertex, ...] | None:
        return circle_of(self.instance)

    @cached_property
    def embedding(self) -> Embedding | None:
        return embed(self.instance)

    @cached_property
    def levels(self) -> Levels:
        assert self.embedding is not None, "a claim that reads the levels must require a planar graph"
        return levels_of(self.embedding)

    @cached_property
    def graph_class(self) -> str:
        return "outerplanar" if self.circle is not None else "not planar" if self.embedding is None else "planar"

    @property
    def _engine(self) -> Engine:
        return greedy_charging if self.variant is None else self.variant.charge

    @property
    def _stages(self) -> Stages:
        return PAPER if self.variant is None else self.variant.stages

    @property
    def _period(self) -> int:
        """For the audit, which takes the paper's own from nowhere in the code that it audits."""
        return 3 if self.variant is None else self.variant.stages.period

    @cached_property
    def outerplanar(self) -> PaperRun:
        assert self.circle is not None, "a claim that reads this run must require an outerplanar graph"
        run = run_outerplanar(self.instance, self.program, self.circle, self._engine, self._stages)
        return audit.paper_run(self.instance, self.program, run, [0] * len(self.circle), self._period)

    @cached_property
    def planar(self) -> PaperRun:
        run = run_planar(self.instance, self.program, self.levels, self._engine, self._stages)
        return audit.paper_run(self.instance, self.program, run, self.levels.level, self._period)

    @cached_property
    def oriented(self) -> OrientedRun:
        run = run_oriented(self.program, least_orientation(self.instance.neighbours))
        kept = {v: tuple(sorted((v, *row))) for v, row in enumerate(run.out)}
        audit.on_lists(self.instance, self.program, "the oriented run", kept, run.charging.program)
        return run

    def with_demand(self, *, inseparable: bool) -> "Case":
        """The same graph and values, with demand of that kind."""
        return self if self.instance.inseparable == inseparable else self._with_the_other_demand

    @cached_property
    def _with_the_other_demand(self) -> "Case":
        instance = replace(self.instance, inseparable=not self.instance.inseparable)
        return Case(instance, self.budget, self.use_z3, self.variant)

    @cached_property
    def whole(self) -> Subproblem:
        """G itself."""
        graph = subproblem("G", self.instance, self.program, self.instance.vertices)
        return audit.subproblem(self.instance, self.program, graph)

    @cached_property
    def whole_run(self) -> ChargingRun:
        return self._engine(self.whole.program)

    @cached_property
    def charging_runs(self) -> list[tuple[Subproblem, ChargingRun]]:
        """Greedy charging on G itself, and on each H_i of the algorithm for this graph's class."""
        runs = [(self.whole, self.whole_run)]
        if self.graph_class != "not planar":
            paper = self.outerplanar if self.graph_class == "outerplanar" else self.planar
            runs += ((part.reduced, part.charging) for part in paper.parts)
        return runs

    def run_again_by(self, variant: Variant) -> "Case":
        """For a variant that makes choices. The oracles' answers are shared."""
        again = Case(variant.instance, self.budget, self.use_z3, variant)
        again._optima, again._relaxations = self._optima, self._relaxations
        return again

    def _with_the_same_runs(self, budget: Budget) -> "Case":
        """A variant that makes choices might run otherwise a second time."""
        case = Case(self.instance, budget, self.use_z3, self.variant)
        if self.variant is not None:
            vars(case).update({name: vars(self)[name] for name in _RUNS if self.has_computed(name)})
        return case

    def has_computed(self, name: str) -> bool:
        return name in vars(self)

    def relaxation(self, program: Program) -> Relaxation:
        """OPT_f."""
        answer = next((answer for known, answer in self._relaxations if known == program), None)
        if answer is None:
            answer = audit.relaxation(program, relax(program, self.budget))
            self._relaxations.append((program, answer))
        return answer

    def optimum(self, program: Program, hint: Plan | None = None) -> Optimum:
        """OPT. Where the solver is given no time or proves less than the relaxation, the relaxation is the bound."""
        answer = next((answer for known, answer in self._optima if known == program), None)
        if answer is None:
            affordable = program.size <= self.budget.work * _CPSAT_ARCS_PER_WORK
            answer = optimum(program, self.budget if affordable else replace(self.budget, deadline=0), hint=hint)
            if not answer.bracket.exact:
                answer = self._with_the_relaxation(program, answer)
            self._optima.append((program, audit.optimum(program, answer)))
        if answer.on_cpsats_word and not self.trusts_cpsat:
            answer = self._with_the_relaxation(program, answer)
            return Optimum(answer.lower - answer.on_cpsats_word, answer.plan)
        self.has_trusted_cpsat |= answer.on_cpsats_word > 0
        return answer

    def _with_the_relaxation(self, program: Program, answer: Optimum) -> Optimum:
        shown = max(answer.lower - answer.on_cpsats_word, self.relaxation(program).bracket.lower)
        return Optimum(max(answer.lower, shown), answer.plan, max(0, answer.lower - shown))

    @cached_property
    def harder(self) -> "Case":
        """The same instance with five times the budget, for a claim that is undecided."""
        return self._with_the_same_runs(replace(self.budget, work=5 * self.budget.work))

    @cached_property
    def distrustful(self) -> "Case":
        """The same instance with the oracles checked against each other, to confirm a violation."""
        return self._with_the_same_runs(replace(self.budget, distrust=True))

    def require(self, rows: Iterable[Row], summary: str = "", *, logic: Logic | None = None) -> Outcome:
        """Holds if every row is true. Otherwise it names the first row that is not, and its vertices."""
        broken = (logic or self.logic).first_broken(rows)
        if broken is None:
            return holds(summary)
        _, complaint, vertices = broken
        return violated(complaint.format(*map(self.instance.name, vertices)), *vertices)
