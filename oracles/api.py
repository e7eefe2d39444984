"""`exact`: the optimum of a whole instance or of a program, or honest bounds."""

from dataclasses import replace
from fractions import Fraction
from math import inf
from threading import Event
from typing import overload

from capdom.conversion import Source
from capdom.errors import InputError, UndecidedError
from capdom.formats.solutions.accepting import Answer
from capdom.instance import Instance
from capdom.program.building import program_of
from capdom.program.single_servers import some_assignment
from capdom.quantity import approximate
from capdom.solution import Solution
from capdom.stand_ins import replaceable
from capdom.waiting import Limit
from oracles import consultation
from oracles.answers import Budget
from oracles.consultation import Consultation
from oracles.exact_answer import best_of, dominating_set, plan_of, solution_of, valid_hint
from oracles.integer.certification import certified_optimum
from oracles.integer.optimum import optimum
from oracles.programs import solving
from oracles.programs.program import IntegerProgram, ProgramSolution

_SMALL_ARCS = 500  # up to here, the oracle alone has usually ended before the solver would have started
_BRIEF_WORK = 0.2  # that it gets for that, in about seconds
_PROVING_WORK = 3.0  # likewise, for a proof of the optimum that it has then found


@overload
def exact(
    graph: Source, *, time_limit: float | None = 60, hint: Answer | None = None, stop: Event | None = None
) -> Solution: ...
@overload
def exact(graph: IntegerProgram, *, time_limit: float | None = 60) -> ProgramSolution: ...
@replaceable
def exact(
    graph: "Source | IntegerProgram",
    *,
    time_limit: float | None = 60,
    hint: Answer | None = None,
    stop: Event | None = None,
) -> Solution | ProgramSolution:
    """The optimum, with status "optimal"; or the best plan and bound after `time_limit` seconds, or once `stop` is set.

    The answer is no worse than `hint`, a valid solution, and keeps its prices and its proof unless it has better. The
    plan has passed the checker. A lower bound above what those prove rests on CP-SAT, and `verify` lists it as
    unchecked.

    Inside a lemma, the answer is always the optimum, and its cost is a Fraction. Otherwise the verdict is undecided.
    A small dominating set is there valid by construction, and is not put before the checker.

    An IntegerProgram always gets its optimum, or else UndecidedError.
    """
    if isinstance(graph, IntegerProgram):
        if hint is not None or stop is not None:
            raise InputError("oracles.exact takes no hint and no stop with an IntegerProgram")
        if (time_limit is None or time_limit > 0) and (quick := solving.at_once(graph)):
            return quick
        with solving.solving("exact", time_limit) as budget:
            return solving.exact_of(graph, budget)
    instance = consultation.instance_of(graph)
    if hint is None and stop is None:
        return consultation.remembered(("exact", time_limit), instance, lambda: _of_an_instance(instance, time_limit))
    return _of_an_instance(instance, time_limit, hint, stop)


def _of_an_instance(
    instance: Instance, time_limit: float | None, hint: Answer | None = None, stop: Event | None = None
) -> Solution:
    lemma = consultation.current()
    is_plain_call = hint is None and stop is None and (time_limit is None or time_limit > 0)
    if lemma is not None and is_plain_call and (quick := _at_once(instance, lemma)):
        return quick
    with consultation.off_the_clock():
        budget = consultation.budget_for(time_limit, stop)
        hints = [] if hint is None else [valid_hint(instance, hint)]
        if lemma is None:
            return _best(instance, budget, hints)
        # The oracles count steps, and so are the same on any machine.
        solution, rests_on_cpsat = _by_the_oracle(instance, budget, hints, always_proves=False)
    cost = Fraction(solution.cost or 0)
    if solution.status != "optimal":
        between = f"{approximate(solution.lower_bound or 0)} and {approximate(cost)}"
        consultation.give_up(f"oracles.exact could show only that the optimum is between {between}")
    lemma.optima.append(cost)
    lemma.rests_on_cpsat |= rests_on_cpsat
    return replace(solution, cost=cost, lower_bound=cost)


def _at_once(instance: Instance, lemma: Consultation) -> Solution | None:
    """A small dominating set takes too little time to be worth a budget, or a pause of the lemma's clock."""
    if lemma.budget.distrust or lemma.budget.over or (solution := dominating_set(instance)) is None:
        return None
    lemma.optima.append(solution.cost or 0)
    return solution


def _best(instance: Instance, budget: Budget, hints: list[Solution]) -> Solution:
    if hints and ((given := best_of(instance, hints)).status == "optimal" or budget.over):
        return given
    if len(instance.nodes) + 2 * instance.edge_count <= _SMALL_ARCS:
        brief, _ = _by_the_oracle(instance, replace(budget, work=_BRIEF_WORK, workers=1), hints, always_proves=True)
        if brief.status == "optimal":
            return brief
    from oracles import portfolio

    return portfolio.until(instance, inf if budget.deadline is None else budget.deadline, budget.stop, hints)


def _by_the_oracle(
    instance: Instance, budget: Budget, hints: list[Solution], *, always_proves: bool
) -> tuple[Solution, bool]:
    """And whether its bound rests on CP-SAT alone. Such a one always gets a proof, if the budget is enough for that."""
    program = program_of(instance)
    hint = plan_of(instance, program, hints[0]) if hints else None
    if hint is None and instance.inseparable and instance.limits:
        try:
            hint = program.plan(some_assignment(instance, program, Limit(budget.deadline, budget.stop)))
        except UndecidedError as error:
            consultation.give_up(str(error))
    found = optimum(program, budget, hint=hint)
    wants_a_proof = always_proves or found.on_cpsats_word > 0
    if always_proves and found.bracket.exact:
        budget = replace(budget, work=_PROVING_WORK)
    if wants_a_proof and (proved := certified_optimum(instance, program, found.plan, budget)) is not None:
        return best_of(instance, [proved, *hints]), False
    return best_of(instance, [solution_of(instance, found), *hints], found.lower), found.on_cpsats_word > 0
