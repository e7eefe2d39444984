"""Judging a solver's answer: it goes to the checker, and a claimed ratio to the oracles."""

from collections.abc import Callable
from dataclasses import replace

from capdom.checker import check
from capdom.errors import InputError
from capdom.formats.solutions import parse_solution
from capdom.instance import Instance, Pins, Quantity
from capdom.quantity import approximate
from capdom.solution import Solution
from capdom.verification import with_assignment
from fuzz.running.targets import BUDGET, Examination
from fuzz.solvers.process_groups import MOST_OUTPUT, Ending, exit_text
from invariants.case import Case
from invariants.claim import Claim
from invariants.judging import judge
from invariants.outcome import Outcome, Verdict, holds, ratio, violated

TIMEOUT, CRASH, UNREADABLE, INVALID, RATIO = KINDS = (
    "solver-timeout",
    "solver-crash",
    "solver-unreadable",
    "solver-invalid",
    "solver-ratio",
)
"""The distinct ways in which a solver can fail, in the order in which they are looked for."""

DEFAULT_SECONDS = 5.0


def as_given_to_a_solver(instance: Instance) -> Instance:
    """The ids 0..n-1, and whole numbers only: an unlimited capacity becomes the total demand."""
    capacity = tuple(sum(instance.demand) if limit is None else limit for limit in instance.capacity)
    return replace(instance, nodes=tuple(instance.vertices), capacity=capacity, pins=Pins(), finding=None)


def examine_answer(instance: Instance, ending: Ending, bound: Quantity | None, seconds: float) -> Examination:
    def failed(kind: str, detail: str) -> Examination:
        return Examination({earlier: holds() for earlier in KINDS[: KINDS.index(kind)]} | {kind: violated(detail)})

    instance = as_given_to_a_solver(instance)
    if ending.flooded:
        return failed(UNREADABLE, f"it printed more than {MOST_OUTPUT // 2**20} MiB")
    if ending.code is None:
        return failed(TIMEOUT, f"no answer within {seconds:g} s")
    if ending.code != 0:
        last_words = ending.errors.decode(errors="replace").strip().rpartition("\n")[2][-200:]
        return failed(CRASH, f"{exit_text(ending.code)}: {last_words!r}" if last_words else exit_text(ending.code))
    try:
        solution = with_assignment(instance, parse_solution(ending.output.decode(errors="replace"), "output", instance))
    except InputError as error:
        return failed(UNREADABLE, str(error))
    verification = check(instance, solution)
    if verification.faults:
        return failed(INVALID, verification.faults[0])

    case, cost = Case(instance, BUDGET, use_z3=False), verification.cost or 0
    outcomes = {kind: holds() for kind in (TIMEOUT, CRASH, UNREADABLE)}
    outcomes[INVALID] = _judged(case, lambda case: _unproved_fields(case, solution, cost))
    if bound is not None:
        outcomes[RATIO] = _judged(
            case, lambda case: ratio("cost / OPT", cost, case.optimum(case.program).bracket, bound)
        )
    return Examination(outcomes)


def _judged(case: Case, question: Callable[[Case], Outcome]) -> Outcome:
    """With the same care as a claim: more budget if it is undecided, and other oracles to confirm a violation."""
    return judge(Claim(id="solver", place="", statement="", check=question, needs_oracle=True, takes_limits=True), case)


def _unproved_fields(case: Case, solution: Solution, cost: Quantity) -> Outcome:
    """`verify` must leave a bare lower bound or status unchecked. Here an oracle can check them."""
    claimed = cost if solution.status == "optimal" else solution.lower_bound
    if not claimed:
        return holds()
    best = case.optimum(case.program).bracket
    if claimed > best.upper:
        return violated(f"it claims that OPT >= {approximate(claimed)}, but a plan costs {approximate(best.upper)}")
    return holds() if claimed <= best.lower else Outcome(Verdict.UNDECIDED, "the optimum is only bracketed")
