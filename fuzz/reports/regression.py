"""An instance as Python, ready to be pasted into a test file."""

import re
from ast import literal_eval
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf
from textwrap import indent
from typing import Any

import networkx as nx

from invariants.choices.stored import entry_of
from invariants.core.outcome import Choice
from invariants.lemmas.definition import Lemma

_IMPORTS = ("from fractions import Fraction", "", "import networkx as nx", "", "import invariants")
_NAMES_IN_THE_TEST = ("Fraction", "nx", "invariants", "graph", "outcome")


def regression_test(lemma: Lemma, graph: "nx.Graph[Any]", choices: Sequence[Choice] = ()) -> str:
    """For a file that defines or imports the lemma. It fails until the lemma holds on `graph`."""
    name = lemma.heading.name
    parameters, comments = [], []
    expression = _way_to(lemma.heading, lemma.home, lambda value: type(value) is Lemma and value.heading)
    if expression is None and lemma.home.get(name) is not None:
        comments.append(f"# Put the lemma {lemma.id} in place of `{name}`, which is now another.")
    expression = expression or name
    given = {key: _written(value, lemma.home) for key, value in lemma.arguments.items()}
    if unwritten := [key for key, text in given.items() if text is None]:
        parameters += unwritten
        comments.append(f"# If {' or '.join(unwritten)} is a parameter and no fixture, put its value in its place.")
    if given:
        expression += f".given({', '.join(f'{key}={text or key}' for key, text in given.items())})"

    is_hidden = expression.partition(".")[0].partition("[")[0] in _NAMES_IN_THE_TEST
    if is_hidden:  # so it is taken before the test has names of its own
        head, dot, rest = expression.partition(".")
        parameters.append(f"the_lemma={head}")
        expression = f"the_lemma{dot}{rest}"
    chosen = f", choices={list(map(entry_of, choices))}" if choices else ""
    body = [
        *([*_IMPORTS, ""] if is_hidden else []),
        f"graph = nx.Graph({_keywords(graph.graph)})",
        *(f"graph.add_node({node!r}, {_keywords(values)})" for node, values in graph.nodes(data=True)),
        *([f"graph.add_edges_from({list(graph.edges)!r})"] if graph.edges else []),
        *comments,
        f'outcome = invariants.check(graph, [{expression}]{chosen})["{lemma.id}"]',
        'assert outcome.verdict == "holds", outcome.detail',
    ]
    words = re.sub(r"\W+", "_", "_".join([name.removeprefix("test_"), *filter(None, given.values())])).strip("_")
    heading = f"def test_{words}_on_a_hard_instance({', '.join(parameters)}):"
    return "\n".join([*([] if is_hidden else [*_IMPORTS, "", ""]), heading, indent("\n".join(body), "    ")])


def _way_to(
    wanted: object, variables: dict[str, Any], key: Callable[[Any], object] = lambda value: value
) -> str | None:
    """An expression for it in a file with these variables: a name, an item of a list or a dict, or an attribute."""
    ways = [(name, value) for name, value in variables.items() if not name.startswith(("__", "@"))]
    for name, value in list(ways):
        if type(value) in (list, tuple, dict):
            items = value.items() if type(value) is dict else enumerate(value)
            ways += ((f"{name}[{place!r}]", item) for place, item in items if type(place) in (int, str))
        elif type(value) is type:
            ways += ((f"{name}.{attribute}", item) for attribute, item in vars(value).items())
    return next((way for way, value in ways if key(value) is wanted), None)


def _written(value: object, variables: dict[str, Any]) -> str | None:
    with suppress(ValueError, SyntaxError):
        if type(value) is Fraction or type(literal_eval(repr(value))) is type(value):
            return repr(value)
    return _way_to(value, variables)


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{key}={_literal(value)}" for key, value in values.items())


def _literal(value: object) -> str:
    if isinstance(value, Fraction) and value.denominator == 1:
        return f"Fraction({value})"
    return 'float("inf")' if value == inf else repr(value)
