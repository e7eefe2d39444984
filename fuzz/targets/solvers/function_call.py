"""One call of someone's Python function. This runs in a helper process."""

import json
import os
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias, cast

import networkx as nx

import invariants
import oracles
from capdom.conversion import to_networkx
from capdom.formats.solutions import parse_solution
from capdom.formats.solutions.accepting import exact_solution
from capdom.formats.solutions.native import solution_to_json
from capdom.instance import Instance
from capdom.solution import Solution
from invariants.classes.scope import Scope
from invariants.lemmas.definition import Heading, Lemma

Function: TypeAlias = "Callable[[nx.Graph[Any]], object]"

_HEADING = Heading("solver-ratio", "", Scope(), "ratio", __file__, 0, "")


def as_a_program(function: Function, given: Instance) -> tuple[int, bytes]:
    """The exit code and the output that a program would have had. What the function prints is dropped."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        return 0, _as_output(function(to_networkx(given)))
    except BaseException:
        os.write(2, traceback.format_exc().encode(errors="replace"))
        return 1, b""


def sharper_for(function: Function, given: Instance, is_thorough: bool) -> list[Instance]:
    """Costs on which it buys the same copies, and should be farther from the optimum."""
    from invariants.symbolic.sharpening import sharper_costs

    def ratio(graph: "nx.Graph[Any]") -> object:
        costs, optimum = dict(graph.nodes(data="cost")), oracles.exact(graph).cost
        copies = parse_solution(_as_output(function(graph)).decode(), "output", given).copies
        return invariants.at_most(sum(costs[node] * count for node, count in copies.items()), cast(Fraction, optimum))

    return sharper_costs(Lemma(_HEADING, ratio), given, is_thorough=is_thorough)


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
