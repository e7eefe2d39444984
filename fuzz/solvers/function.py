"""Someone's Python function as a solver."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import networkx as nx

from capdom.formats.building import to_networkx
from capdom.formats.solutions.accepting import exact_solution
from capdom.formats.solutions.native import solution_to_json
from capdom.instance import Instance, Quantity
from capdom.quantity import parse_amount
from capdom.solution import Solution
from fuzz.solvers.process_groups import Ending, run_function
from fuzz.solvers.solver import Solver

Function: TypeAlias = "Callable[[nx.Graph[Any]], object]"
Ratio: TypeAlias = "float | Fraction | Callable[[nx.Graph[Any]], float | Fraction] | None"


@dataclass(frozen=True)
class FunctionTarget(Solver):
    function: Function
    ratio: Ratio

    def promise(self, given: Instance) -> Quantity | None:
        bound = self.ratio(to_networkx(given)) if callable(self.ratio) else self.ratio
        return None if bound is None else parse_amount(bound)

    def run(self, given: Instance) -> Ending:
        graph = to_networkx(given)
        return run_function(lambda: _as_output(self.function(graph)), self.seconds)


def _as_output(answer: object) -> bytes:
    """What a program would have printed. An answer of no known kind becomes output that cannot be read."""
    if isinstance(answer, Solution):
        data: object = solution_to_json(exact_solution(answer))
    elif isinstance(answer, Mapping):
        data = answer if "copies" in answer else {"copies": answer}
    elif isinstance(answer, Iterable) and not isinstance(answer, str | bytes):
        data = {"copies": Counter(map(str, answer))}
    elif isinstance(answer, Real):
        return str(answer).encode()
    else:
        return f"{answer!r} is no solution".encode()
    return json.dumps(_with_text_keys(data), default=str).encode()


def _with_text_keys(data: object) -> object:
    return {str(key): _with_text_keys(value) for key, value in data.items()} if isinstance(data, Mapping) else data
