"""`check_lemma` and `find_worst`."""

import time
from fractions import Fraction

import networkx as nx
import pytest

import capdom
import invariants
import oracles
from fuzz import LemmaFailure, check_lemma, check_solver, find_worst


def lemma(function, **scope):
    return invariants.lemma("mine", **scope)(function)


def test_a_true_lemma():
    counts = check_lemma(lemma(nx.is_tree, family="tree"), instances=50)
    assert (counts.instances, counts.held, counts.undecided) == (50, {"mine": 50}, 0)


@pytest.mark.parametrize(
    ("function", "kind", "size"),
    [
        (lambda graph: len(graph) < 5, "violated", 5),
        (lambda graph: 1 / (len(graph) < 3) > 0, "crash", 3),
        (lambda graph: invariants.assume(False), "not-applicable", None),
        (lambda graph: invariants.at_most(4, 3, 4 / 3), "undecided", None),
    ],
)
def test_anything_but_a_pass_is_a_failure_with_a_graph(function, kind, size):
    with pytest.raises(LemmaFailure) as caught:
        check_lemma(lemma(function), instances=50)
    assert (caught.value.kind, size in (None, len(caught.value.graph))) == (kind, True)


def test_a_crash_shows_the_users_line():
    with pytest.raises(LemmaFailure, match=r"(?s)test_from_python.py:\d+: KeyError.*graph\[99\]"):
        check_lemma(lemma(lambda graph: graph[99]), max_vertices=1)


def test_a_hang():
    with pytest.raises(LemmaFailure, match="timeout"):
        check_lemma(lemma(lambda _: time.sleep(999), values="plain"), max_vertices=1, timeout=0.2)


def test_a_lemma_and_a_solver_are_not_taken_for_each_other():
    with pytest.raises(capdom.InputError, match="needs a lemma"):
        check_lemma(len)
    with pytest.raises(capdom.InputError, match="check_lemma"):
        check_solver(lemma(len))


def test_the_worst_instance_has_the_figure_that_is_reported():
    gap = lemma(lambda graph: invariants.at_most(oracles.exact(graph).cost, oracles.lp(graph).value))
    worst = find_worst(gap, family="tree", values="whole", max_vertices=4, time_limit=3)
    assert nx.is_tree(worst.graph)
    assert worst.ratio == Fraction(oracles.exact(worst.graph).cost) / oracles.lp(worst.graph).value
    assert worst.violated == (worst.ratio > 1)
