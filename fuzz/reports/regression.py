"""An instance as Python, ready to be pasted into a test file."""

from fractions import Fraction
from math import inf
from typing import Any

import networkx as nx

from invariants.lemmas.definition import Lemma


def regression_test(lemma: Lemma, graph: "nx.Graph[Any]") -> str:
    """For a file that defines or imports the lemma. It fails until the lemma holds on `graph`."""
    name = lemma.heading.name
    has_its_name = getattr(lemma.function, "__globals__", {}).get(name, lemma) is lemma
    lines = [
        "from fractions import Fraction",
        "",
        "import networkx as nx",
        "",
        "import invariants",
        "",
        "",
        f"def test_{name.removeprefix('test_')}_on_a_hard_instance():",
        f"    graph = nx.Graph({_keywords(graph.graph)})",
        *(f"    graph.add_node({node!r}, {_keywords(values)})" for node, values in graph.nodes(data=True)),
        *([f"    graph.add_edges_from({list(graph.edges)!r})"] if graph.edges else []),
        *([] if has_its_name else [f"    # Put the lemma {lemma.id} in place of `{name}`, which is now another."]),
        f'    outcome = invariants.check(graph, [{name}])["{lemma.id}"]',
        '    assert outcome.verdict == "holds", outcome.detail',
    ]
    return "\n".join(lines)


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{key}={_literal(value)}" for key, value in values.items())


def _literal(value: object) -> str:
    if isinstance(value, Fraction) and value.denominator == 1:
        return f"Fraction({value})"
    return 'float("inf")' if value == inf else repr(value)
