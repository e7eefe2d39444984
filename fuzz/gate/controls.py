"""Small lemmas whose verdicts are known, most of them false. They test the code that judges a user's lemmas."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import networkx as nx

import oracles
from capdom.conversion import from_networkx
from fuzz.engine.plan import Note
from fuzz.engine.sources import Begin
from invariants.choices.chance import expectation
from invariants.choices.choosing import choose
from invariants.classes.scope import Scope
from invariants.lemmas.definition import Heading, Lemma
from invariants.lemmas.statements import at_most
from invariants.lemmas.verdicts import outcome_of
from oracles.answers import Budget
from oracles.linear.cones import Sign

ID = "lemma-controls"

_EDGE = from_networkx(nx.path_graph(2))
_NO_WORK = Budget(work=1e-6)  # in which the oracle has a bound above 0, and no optimum
_PROOF_SECONDS = 60  # far more than a proof on one edge needs, so that a slow machine fails no control


def _open_optimum(_: object) -> object:
    graph = nx.grid_2d_graph(7, 7)
    graph.add_node("alone")
    nx.set_node_attributes(graph, 3, "capacity")
    return bool(oracles.exact(graph).cost)


def _knapsack(_: object) -> object:
    program = oracles.IntegerProgram()
    x = program.variables("ab")
    program.require(3 * x["a"] + 2 * x["b"] >= 7)
    program.minimise(4 * x["a"] + 3 * x["b"])
    return oracles.exact(program).cost == 10


# Each lemma with its right verdict, on one edge with unit values.
_VERDICTS: dict[str, tuple[Callable[[Any], object], str]] = {
    "an optimum that is not settled": (_open_optimum, "undecided"),
    "a long float on the left": (lambda _: at_most(4 / 3, Fraction(4, 3)), "undecided"),
    "a long float on the right": (lambda _: at_most(Fraction(4, 3), 4 / 3), "undecided"),
    "a long float as the bound": (lambda _: at_most(4, 3, 4 / 3), "undecided"),
    "a hair above the bound": (lambda _: at_most(10**30 + 1, 10**30), "violated"),
    "the last choices": (lambda _: (choose("abc"), choose("abc")) != ("c", "c"), "violated"),
    "an expectation": (lambda _: expectation(lambda rng: rng.random() < rng.random() < 0.5) == 0.125, "holds"),
    "a small program": (_knapsack, "holds"),
    "inside a face": (lambda graph: oracles.any_lp_optimum(graph).copies[0] != Fraction(1, 7), "violated"),
}

# Each statement about the costs of that edge's two ends, with the right result of proving it for all costs.
_PROOFS: dict[str, tuple[Callable[[Any, Any], object], str]] = {
    "a quotient with a negative numerator": (lambda a, b: a <= b or (b - a) / (a + 1) > (b - a) / (b + 1), "proved"),
    "its false twin": (lambda a, b: a != b + 12345 or (b - a) / (a + 1) < (b - a) / (b + 1), "refuted"),
    "a negative divisor": (lambda a, b: a >= b or 1 / (a - b) < 0, "proved"),
    "a sliver": (lambda a, b: a != 12345 * b + 1, "refuted"),
    "a float of a cost": (lambda a, b: float(a) != 12345, "undecided"),
}


class Controls:
    is_slow = True  # so that the first workers go to the instances, whose failures can be replayed

    def run(self, begin: Begin) -> list[Note]:
        begin(None)
        found = {name: (_verdict(function), right) for name, (function, right) in _VERDICTS.items()}
        found |= {name: (_result(function), right) for name, (function, right) in _PROOFS.items()}
        return [
            Note(ID, "witness", name)
            if verdict == right
            else Note(ID, "problem", f"{name}: {verdict}, and not {right}")
            for name, (verdict, right) in found.items()
        ]


def _lemma(function: Callable[[Any], object]) -> Lemma:
    return Lemma(Heading(ID, "", Scope(), "control", __file__, 0, ""), function)


def _verdict(function: Callable[[Any], object]) -> str:
    return outcome_of(_lemma(function), _EDGE, _NO_WORK if function is _open_optimum else Budget()).verdict


def _result(function: Callable[[Any, Any], object]) -> str:
    from invariants.symbolic.deciding import decide

    lemma = _lemma(lambda graph: function(*(cost for _, cost in graph.nodes(data="cost"))))
    decision = decide(lemma, _EDGE, Sign.NON_NEGATIVE, Budget(), _PROOF_SECONDS)
    return "refuted" if decision.counterexample else "undecided" if decision.doubt or decision.gap else "proved"
