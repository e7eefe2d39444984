"""What the public oracles do with an IntegerProgram."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from capdom.errors import InfeasibleError, UndecidedError
from capdom.quantity import simplest
from oracles import consultation
from oracles.answers import Budget
from oracles.linear.simplex import Unbounded
from oracles.places import callers_place
from oracles.programs.expressions import refuse
from oracles.programs.program import IntegerProgram, ProgramSolution
from oracles.programs.relaxing import Relaxed, relax
from oracles.programs.searching import Best, as_a_small_cover, optimum


@contextmanager
def solving(oracle: str, time_limit: float | None) -> Iterator[Budget]:
    with consultation.off_the_clock():
        try:
            yield consultation.budget_for(time_limit)
        except Unbounded:
            refuse("the program is unbounded: its objective can be made as good as one likes")
        except UndecidedError as error:
            consultation.give_up(f"oracles.{oracle} has no exact answer, since {error}")


def best_of(program: IntegerProgram, budget: Budget) -> Best:
    return _noted(optimum(program.region, program.costs, budget) or _infeasible(program))


def at_once(program: IntegerProgram) -> ProgramSolution | None:
    """A small cover takes too little time to be worth a budget, or a pause of the lemma's clock."""
    if (lemma := consultation.current()) is not None and (lemma.budget.distrust or lemma.budget.over):
        return None
    best = as_a_small_cover(program.region, list(map(simplest, program.costs)))
    return best and ProgramSolution(program.value_at(_noted(best).cost), program, best.point)


def _noted(best: Best) -> Best:
    if (lemma := consultation.current()) is not None:
        lemma.optima.append(best.cost)
        lemma.rests_on_cpsat |= best.rests_on_cpsat
    return best


def relaxation_of(program: IntegerProgram, budget: Budget) -> Relaxed:
    return relax(program.region, program.costs, budget) or _infeasible(program)


def exact_of(program: IntegerProgram, budget: Budget) -> ProgramSolution:
    cost, point, rests_on_cpsat = best_of(program, budget)
    return ProgramSolution(program.value_at(cost), program, point, rests_on_cpsat=rests_on_cpsat)


def lp_of(program: IntegerProgram, budget: Budget) -> ProgramSolution:
    value, point, prices = relaxation_of(program, budget)
    return ProgramSolution(program.value_at(value), program, point, program.named(prices))


def _infeasible(program: IntegerProgram) -> NoReturn:
    rows = enumerate(program.region.rows)
    empty = next((place for place, row in rows if row.least > 0 and not any(factor for _, factor in row.terms)), None)
    name = None if empty is None else program.name_of(empty)
    cause = "" if empty is None else f": {'a row' if name is None else f'the row {name!r}'} has no variable to meet it"
    raise InfeasibleError(f"{callers_place()}: the program has no solution{cause}")
