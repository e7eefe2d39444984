"""Test a Python function as `capdom fuzz --solver` tests a program, with one call from a pytest file."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from capdom.errors import InputError
from capdom.formats.building import to_networkx
from capdom.formats.graphs.native import instance_to_json
from capdom.formats.json_text import dump_json
from capdom.formats.solutions.accepting import exact_solution
from capdom.formats.solutions.native import solution_to_json
from capdom.instance import Instance
from capdom.quantity import parse_amount, whole_number
from capdom.solution import Solution
from fuzz.instances.generation import solver_space
from fuzz.running.tally import Failure
from fuzz.running.targets import Examination
from fuzz.running.tasks import FLAKY, Elite, Search, Shrink
from fuzz.solvers.answers import DEFAULT_SECONDS, as_given_to_a_solver, examine_answer
from fuzz.solvers.process_groups import run_function

Ratio: TypeAlias = "float | Fraction | Callable[[nx.Graph[Any]], float | Fraction] | None"

_BATCH_CASES = 25
_SHRINK_SECONDS = 20


class SolverFailure(AssertionError):
    """`kind` is one of solver-invalid, -ratio, -crash, -unreadable and -timeout; `graph` is the shrunk instance."""

    def __init__(self, failure: Failure) -> None:
        instance = as_given_to_a_solver(failure.instance)
        self.kind, self.graph = failure.id, to_networkx(instance)
        super().__init__(
            f"{failure.id}: {failure.outcome.detail}\non the instance\n{dump_json(instance_to_json(instance))}"
        )


def check_solver(
    solver: "Callable[[nx.Graph[Any]], object]",
    *,
    ratio: Ratio = None,
    family: str | None = None,
    values: str = "whole",
    max_vertices: int = 12,
    limits: bool = False,
    instances: int = 300,
    seed: int = 0,
    timeout: float = DEFAULT_SECONDS,
) -> None:
    """Raise SolverFailure if `solver` is wrong on one of `instances` generated instances. See docs/solvers.md.

    `solver` takes a networkx graph, and returns a `capdom.Solution`, a dict in the solution format, a dict of copies,
    or a collection of nodes. `ratio` is the guarantee that it claims: a number, or a function of the graph.
    """
    seed, instances = whole_number(seed, "seed"), whole_number(instances, "instances")
    max_vertices = whole_number(max_vertices, "max_vertices")
    if instances < 1:
        raise InputError("instances must be at least 1, or nothing would be tested")
    target, space = _FunctionTarget(solver, ratio, timeout), solver_space(family, values, max_vertices, limits=limits)
    elites: dict[str, Elite] = {}
    tried = 0
    for batch in range(instances):
        count = min(_BATCH_CASES, 2**batch, instances - tried)  # small at first: a solver that hangs is slow to test
        tally, elites = Search(target, space, f"{seed}/{batch}", count, elites).run(lambda _: True)
        for failure in tally.smallest.values():
            shrink = Shrink(target, failure, space, _SHRINK_SECONDS)
            raise SolverFailure(failure if failure.id == FLAKY else shrink.run(lambda _: True))
        if (tried := tried + count) >= instances:
            return


@dataclass(frozen=True)
class _FunctionTarget:
    solver: "Callable[[nx.Graph[Any]], object]"
    ratio: Ratio
    seconds: float

    def examine(self, instance: Instance) -> Examination:
        graph = to_networkx(as_given_to_a_solver(instance))
        bound = self.ratio(graph) if callable(self.ratio) else self.ratio
        ending = run_function(lambda: _as_output(self.solver(graph)), self.seconds)
        return examine_answer(instance, ending, None if bound is None else parse_amount(bound), self.seconds)

    def narrowed_to(self, failure_id: str) -> "_FunctionTarget":
        return self

    def story(self) -> dict[str, Any]:
        return {}


def _as_output(answer: object) -> bytes:
    """What a program would have printed. An answer of no known kind becomes output that cannot be read."""
    if isinstance(answer, Solution):
        data: object = solution_to_json(exact_solution(answer))
    elif isinstance(answer, Mapping):
        data = answer if "copies" in answer else {"copies": answer}
    elif isinstance(answer, Iterable) and not isinstance(answer, str | bytes):
        data = {"copies": Counter(map(str, answer))}
    else:
        return f"{answer!r} is no solution".encode()
    return json.dumps(_with_text_keys(data), default=str).encode()


def _with_text_keys(data: object) -> object:
    return {str(key): _with_text_keys(value) for key, value in data.items()} if isinstance(data, Mapping) else data
