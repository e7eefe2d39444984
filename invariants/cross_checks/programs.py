"""The oracles for a user's program must agree with those for capacitated domination, on the paper's own program."""

from dataclasses import replace

from capdom.errors import UndecidedError
from capdom.instance import Instance
from invariants.core.case import Case
from invariants.core.claim import claim
from invariants.core.outcome import Outcome, Verdict, holds, violated
from invariants.core.preconditions import at_most
from oracles.programs import of_a_graph
from oracles.programs.program import IntegerProgram
from oracles.programs.solving import exact_of, lp_of

_LARGEST_VALUE = 1_000  # with more copies than that, plain branch and bound passes a fraction back and forth


def as_the_paper_prints_it(instance: Instance) -> IntegerProgram:
    """Program (1), through the public interface alone."""
    program, vertices, near = IntegerProgram(), instance.vertices, instance.closed_neighbours
    x = program.variables(vertices)
    f = program.variables([(v, u) for v in vertices for u in near(v)], integer=False)
    for v in vertices:
        program.require(program.sum(f[v, u] for u in near(v)) >= instance.demand[v])
    for u, capacity in enumerate(instance.capacity):
        if capacity is not None:
            program.require(capacity * x[u] - sum(f[v, u] for v in near(u)) >= 0)
        for v in near(u):
            program.require(instance.demand[v] * x[u] - f[v, u] >= 0)
    program.minimise(sum(instance.cost[u] * x[u] for u in vertices))
    return program


@claim(
    "programs-agree",
    place="capdom against itself",
    statement="Program (1), typed as an IntegerProgram, has the optimum and the relaxation of the built-in oracles. So "
    "has the relaxation without its flows.",
    given=(at_most(7, "the general solver knows nothing of the problem"),),
    needs_oracle=True,
)
def programs_agree(case: Case) -> Outcome:
    instance, budget = case.instance, replace(case.budget, distrust=False)
    typed, relaxation = as_the_paper_prints_it(instance), case.relaxation(case.program).bracket
    try:
        answers = {
            "the typed relaxation": (lp_of(typed, budget).value, relaxation),
            "the relaxation without flows": (lp_of(of_a_graph.in_copies_alone(instance), budget).value, relaxation),
        }
        if max((of_a_graph.useful_copies(instance, u) for u in instance.vertices), default=0) <= _LARGEST_VALUE:
            answers["the typed optimum"] = exact_of(typed, budget).cost, case.optimum(case.program).bracket
    except UndecidedError as error:
        return Outcome(Verdict.UNDECIDED, str(error))
    for name, (value, known) in answers.items():
        if not known.lower <= value <= known.upper:
            return violated(f"{name} is {value}, and the built-in oracle has {known.lower} to {known.upper}")
    is_settled = all(known.exact for _, known in answers.values())
    return holds() if is_settled else Outcome(Verdict.UNDECIDED, "a built-in oracle has only an interval")
