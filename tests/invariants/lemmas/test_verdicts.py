"""From what a lemma's function does to its verdict."""

import decimal
import runpy
import sys
import unittest
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from math import inf

import networkx as nx
import numpy as np
import pytest

import capdom
import invariants
import oracles
from invariants import assume, at_most
from oracles import consultation
from tests.support import graph_of

EDGE = graph_of("a-b", a=(1, 2, 3), b=(5, inf, 1))


def outcome(function, graph=EDGE, **scope):
    return invariants.check(graph, [invariants.lemma("mine", **scope)(function)])["mine"]


def asserting(condition):
    assert condition


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda _: True, "holds"),
        (lambda _: None, "holds"),
        (lambda graph: capdom.verify(graph, {}), "violated"),
        (lambda graph: capdom.verify(graph, {"b": 1}), "holds"),
        (lambda _: np.False_, "violated"),
        (lambda _: asserting(False), "violated"),
        (lambda _: asserting(at_most(3, 2)), "violated"),
        (lambda _: at_most(1, 2) and at_most(3, 2), "violated"),
        (lambda _: assume(False), "not-applicable"),
        (lambda _: {}["lost"], "crash"),
        (lambda _: sys.exit(0), "crash"),
        (lambda _: at_most(3, 2, times=1.5), "holds"),
        (lambda _: at_most(3 * 10**30 + 1, 2 * 10**30, times=1.5), "violated"),
        (lambda _: at_most(4, 3, times=4 / 3), "undecided"),
        (lambda _: at_most(1, 3, times=4 / 3), "holds"),
        (lambda _: at_most(1, 0, times=9), "violated"),
        (lambda _: at_most(7, inf), "holds"),
        (lambda _: at_most(inf, 7), "violated"),
        (lambda _: at_most(float("nan"), 7), "crash"),
        (lambda _: at_most("1", 7), "crash"),
    ],
)
def test_verdict(function, verdict):
    assert outcome(function).verdict == verdict


def test_the_figure_is_a_over_b():
    found = outcome(lambda _: at_most(3, 2, times=7))
    assert (found.measured, found.bound) == (Fraction(3, 2), 7)


def test_a_crash_names_the_users_line():
    found = outcome(lambda _: 1 / 0)
    assert found.detail.startswith(f"test_verdicts.py:{sys._getframe().f_lineno - 1}: ZeroDivisionError")
    assert "1 / 0" in found.trace


def forgetful(_):
    at_most(3, 2)


@pytest.mark.parametrize("n", [9, 1])
def varied(graph, n=9):
    return len(graph) < n


def half_a_predicate(graph):  # noqa: RET503
    if len(graph) > 9:
        return True


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda _: 1, "returned 1"),
        (lambda _: (yield), "returned <generator"),
        (forgetful, "neither returns nor asserts"),
        (lambda _: [at_most(3, 2), at_most(1, 2)][-1], "neither returns nor asserts"),
        (half_a_predicate, "lacks `return False`"),
        (lambda graph: [capdom.verify(graph, {})].clear(), "neither returns nor asserts this verify"),
        (lambda graph: [capdom.verify(graph, {}), True][1], "neither returns nor asserts this verify"),
        (lambda graph, size: True, "takes size from pytest"),
        (varied, "takes n from pytest"),
    ],
)
def test_what_might_pass_for_true_is_refused(function, cause):
    with pytest.raises(capdom.InputError, match=rf"test_verdicts.py:\d+: .*{cause}"):
        outcome(function)


@pytest.mark.parametrize(
    ("body", "is_a_slip"),
    [
        ("assume(graph)|if not graph: return True", True),
        ("assert graph|if not graph: return True", True),
        ("graph.clear()|if graph: return True|print('not so')", True),
        ("if not graph: return False|if len(graph) > 9: return True", True),
        ("for v in list(graph):|  graph.remove_node(v)|  if v is None: return True", True),
        ("try:|  if not graph: return True|finally: pass", True),
        ("len(graph) > 9", True),
        ("nx.is_empty(graph)", True),
        ("all(v is None for v in graph)", True),
        ("if not graph: return True|assert graph", False),
        ("if not graph: return True|asserting(graph)", False),
        ("if graph: assert graph|else: return True", False),
        ("if not graph: return True|for v in graph:|  if v is None: return False", False),
        ("for v in graph:|  assert v|  if v is None: return True", False),
        ("def inner(): return True|inner()", False),
        ("assert capdom.verify(graph, {'b': 1})", False),
        ("assert capdom.verify(graph, {}).faults", False),
    ],
)
def test_reaching_the_end_is_a_pass_only_after_a_check(tmp_path, body, is_a_slip):
    (tmp_path / "mine.py").write_text("def f(graph):\n " + body.replace("|", "\n "))
    function = runpy.run_path(str(tmp_path / "mine.py"), globals() | {"__name__": "mine"})["f"]
    with pytest.raises(capdom.InputError, match="it lacks `return") if is_a_slip else nullcontext():
        assert outcome(function).verdict == "holds"


def test_further_arguments_can_be_given():
    mine = invariants.lemma("mine")(varied)
    assert [invariants.check(EDGE, mine.given(n=n))["mine"].verdict for n in (9, 1)] == ["holds", "violated"]


def test_a_short_decimal_context_does_not_make_a_long_float_exact():
    with decimal.localcontext(prec=3):
        assert outcome(lambda _: at_most(4, 3, times=4 / 3)).verdict == "undecided"


def test_the_graph_has_exact_values_and_is_the_lemmas_own():
    def spoiling(graph):
        assert graph.nodes["a"]["demand"] / graph.nodes["a"]["capacity"] == Fraction(3, 2)
        assert (type(graph.nodes["a"]["cost"]), graph.nodes["b"]["capacity"]) == (Fraction, inf)
        graph.clear()

    first, second = (invariants.lemma(name)(spoiling) for name in ("first", "second"))
    found = invariants.check(EDGE, [first, "lemma-1", second])
    assert ([one.verdict for one in found.values()], len(EDGE)) == (["holds"] * 3, 2)


@pytest.mark.parametrize(
    ("scope", "graph"),
    [
        ({"family": "planar"}, nx.complete_graph(5)),
        ({"family": "tree"}, nx.empty_graph(2)),
        ({"values": "whole"}, graph_of(a=(0.5, 1, 1))),
        ({"values": "weighted"}, EDGE),
    ],
)
def test_a_lemma_does_not_apply_outside_its_scope(scope, graph):
    assert outcome(lambda _: False, graph, **scope).verdict == "not-applicable"


def test_a_part_of_the_graph_can_go_to_an_oracle_even_if_the_instance_has_pins():
    graph = graph_of("a-b", {"anchor": "a"}, a=(1, 2, 3), b=(5, 1, 1))
    assert outcome(lambda whole: oracles.exact(whole.subgraph("b")).cost == 5, graph).verdict == "holds"


def test_limits_only_if_asked_for():
    graph = graph_of(a=(1, 1, 1))
    graph.nodes["a"]["max_copies"] = 4
    assert outcome(lambda _: False, graph).verdict == "not-applicable"
    assert outcome(lambda one: one.nodes["a"]["max_copies"] == 4, graph, limits=True).verdict == "holds"


@pytest.mark.parametrize("oracle", [oracles.exact, oracles.lp])
def test_an_unsettled_oracle_leaves_it_undecided_even_if_the_lemma_catches_that(oracle):
    def catching(graph):
        try:
            oracle(graph, time_limit=0)
        except Exception:
            return True

    graph = nx.grid_2d_graph(9, 9)
    nx.set_node_attributes(graph, 3, "capacity")
    assert outcome(catching, graph).verdict == "undecided"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"id": "../up"}, "must be up to 100 letters"),
        ({"id": "crash"}, "gives to its findings"),
        ({"id": "lemma-10"}, "capdom's own claims"),
        ({"id": "a", "family": "cube"}, "unknown family"),
        ({"id": "a", "values": "odd"}, "unknown kind of values"),
        ({"id": asserting}, "needs an id"),
    ],
)
def test_a_bad_heading(arguments, cause):
    with pytest.raises(capdom.InputError, match=cause):
        invariants.check(EDGE, [invariants.lemma(**arguments)(lambda _: True)])


def raising(error):
    raise error


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda _: pytest.skip("so"), "undecided"),
        (lambda _: raising(unittest.SkipTest()), "undecided"),
        (lambda _: raising(type("Skipped", (Exception,), {})()), "crash"),
        (lambda _: pytest.fail("so"), "violated"),
        (lambda _: at_most(0.0, 1, times=0), "holds"),
        (lambda _: at_most(0, 1, times=-1), "crash"),
        (lambda _: at_most(inf, inf, times=inf), "crash"),
        (lambda _: at_most(True, 1.0), "crash"),
        (lambda _: at_most(inf, inf), "holds"),
        (lambda _: at_most(Fraction(4, 3), 1, 1.5) and at_most(4 / 3, Fraction(4, 3)), "undecided"),
    ],
)
def test_further_verdicts(function, verdict):
    assert outcome(function).verdict == verdict


def test_what_a_failure_says():
    assert [outcome(lambda _, t=t: at_most(Fraction(68, 27), 1.5, t)).detail for t in (1, 1.4999999)] == [
        "68/27 > 1.5",
        "68/27 > 1.4999999 x 1.5",
    ]
    assert [outcome(lambda _, a=a: at_most(a, inf)).measured for a in (1, inf)] == [0, None]


def test_a_slip_matters_only_where_nothing_is_returned():
    assert outcome(half_a_predicate, nx.empty_graph(10)).verdict == "holds"


def test_nothing_of_a_call_is_left_behind():
    outcome(lambda _: invariants.expectation(lambda rng: 1 / 3) > 0)
    assert at_most(1, 1)
    with pytest.raises(capdom.InputError):
        invariants.choose("ab")


@pytest.mark.parametrize("earlier", [[], [1]])
@pytest.mark.parametrize(("second", "verdict"), [(2, "holds"), (None, "undecided"), (3, "violated")])
def test_a_failure_must_stay_when_the_oracles_check_each_other(second, verdict, earlier):
    def asking(_):
        lemma = consultation.current()
        answer = second if lemma.budget.distrust else 3
        if answer is None:
            consultation.give_up("no")
        lemma.optima += [*earlier, answer]
        return answer == 2

    assert outcome(asking).verdict == verdict


@pytest.mark.parametrize("rests", [False, True])
def test_a_verdict_says_whether_it_rests_on_cpsat(rests):
    assert outcome(lambda _: setattr(consultation.current(), "rests_on_cpsat", rests)).rests_on_cpsat is rests


@pytest.mark.parametrize(("story", "order"), [({"claim": "a"}, [0, 2]), ({"neighbours": "descending"}, [2, 0])])
def test_a_findings_order_of_neighbours(story, order):
    instance = replace(capdom.from_networkx(nx.path_graph(3)), finding=story)
    assert outcome(lambda graph: list(graph[1]) == order, instance).verdict == "holds"
