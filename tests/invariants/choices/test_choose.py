"""`choose` and `any_lp_optimum`: for every way to choose."""

import json
import os
import runpy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import ceil

import networkx as nx
import pytest

import capdom
import fuzz
import invariants
import oracles
from capdom.paper import Algorithm
from capdom.paper.workbench.variant import Variant
from invariants import assume, at_most, choose
from invariants.choices import walk
from invariants.core.case import Case
from invariants.lemmas.verdicts import outcome_of
from invariants.symbolic.sharpening import sharper_costs
from oracles.answers import Budget
from tests.support import EXAMPLES, graph_of, lemma_file, seeded

EDGE = nx.path_graph(2)


def outcome(function, graph=EDGE, **options):
    return invariants.check(graph, invariants.lemma("mine")(function), **options)["mine"]


def test_greedys_worst_tie_break_agrees_with_a_recursion():
    lemma = runpy.run_path(EXAMPLES / "choices/lemmas.py")["any_tie_break"]
    for graph in (one for one in nx.graph_atlas_g() if 0 < len(one) <= 6):
        balls = [frozenset((v, *graph[v])) for v in graph]

        @cache
        def longest(left, balls=tuple(balls)):
            most = max(len(left & ball) for ball in balls)
            return most and 1 + max(longest(left - ball) for ball in balls if len(left & ball) == most)

        figure = invariants.check(graph, lemma)[lemma.id].measured
        assert figure == Fraction(longest(frozenset(graph)), oracles.exact(graph).cost)


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda _: choose(range(9)) + choose(range(9)) < 17, "holds"),
        (lambda _: (choose(range(9)), choose(range(9))) != (8, 3), "violated"),
        (lambda _: assume(choose("ab") == "c"), "not-applicable"),
        (lambda _: assume(choose("ab") == "b"), "holds"),
        (lambda _: 1 / choose([1, 0]) > 0, "crash"),
        (lambda _: choose([]), "crash"),
        (lambda _: at_most(choose([1, 4]), 3, 4 / 3), "undecided"),
        (lambda _: at_most(choose([4, 5]), 3, 4 / 3), "violated"),
        (lambda _: all(choose("ab") for _ in range(40)), "undecided"),
        (lambda _: sum(choose([0, 1]) for _ in range(40)) < 25, "violated"),
        (lambda _: at_most(sum(choose([0, 1]) for _ in range(40)), 39), "violated"),
        (lambda _: any(choose([False, True]) for _ in iter(int, 1)), "undecided"),
        (lambda _: invariants.expectation(lambda rng: choose([0, 1])) < 9, "crash"),
        (lambda _: choose([0, 1]) == 0 or invariants.expectation(lambda rng: rng.randrange(3)) == 1, "holds"),
    ],
)
def test_verdict(function, verdict):
    assert outcome(function).verdict == verdict


def test_the_figure_is_the_worst_also_among_violations():
    assert outcome(lambda _: at_most(choose([1, 3, 2]), 2, 2)).measured == Fraction(3, 2)
    assert outcome(lambda _: at_most(choose([3, 7, 5]), 2)).measured == Fraction(7, 2)


def test_a_tree_that_is_too_large_gives_its_size_and_is_never_a_pass(monkeypatch):
    assert "about 1,100,000,000,000 sequences" in outcome(lambda _: all(choose("ab") for _ in range(40))).detail
    monkeypatch.setattr(walk, "MOST_STEPS", 24)
    assert [outcome(lambda _, n=n: all(choose("ab") for _ in range(n))).verdict for n in (3, 4)] == [
        "holds",
        "undecided",
    ]


def test_choices_are_shrunk_and_told():
    found = outcome(lambda _: [choose("xyz") for _ in range(30)][:5].count("z") < 2)
    assert [choice.taken for choice in found.choices] == [0, 0, 0, 2, 2, *[0] * 25]
    assert "after choosing 'x' of ['x', 'y', 'z'] at test_choose.py:" in found.detail


def test_given_choices_are_tried_first_and_a_pass_still_needs_all():
    def needle(_):
        return [choose("ab") for _ in range(40)] != ["a", "b"] * 20

    assert (outcome(needle).verdict, outcome(needle, choices=[0, 1] * 20).verdict) == ("undecided", "violated")
    assert outcome(lambda _: choose("ab") == "a", choices=[0]).verdict == "violated"
    with pytest.raises(capdom.InputError, match="choices must be"):
        outcome(needle, choices=[None])


def test_code_that_remembers_is_undecided():
    remembered = cache(lambda: choose("ab"))
    assert "not deterministic" in outcome(lambda _: remembered() == "a").detail


def test_a_choice_that_no_one_follows_is_an_error():
    def elsewhere(_):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(choose, "ab").result() == "a"

    assert "choose works only in a lemma" in outcome(elsewhere).detail


def test_each_run_gets_a_graph_and_an_answer_of_its_own():
    def spoiling(graph):
        choose("abc")
        answer = oracles.exact(graph)
        assert (len(graph), len(answer.copies)) == (2, 1)
        answer.copies.clear()
        graph.clear()

    assert outcome(spoiling).verdict == "holds"


def threshold(graph):
    x = oracles.any_lp_optimum(graph).copies
    return at_most(sum(x[v] >= Fraction(1, 2) for v in graph), oracles.exact(graph).cost)


def test_threshold_rounding_is_refuted_on_one_edge_and_only_inside_the_face():
    assert [one.copies for one in oracles.lp_optima(EDGE)] == [{0: 0, 1: 1}, {0: 1, 1: 0}]
    found = outcome(threshold)
    assert (found.verdict, found.measured, "the optimum {0: 1/2, 1: 1/2}" in found.detail) == ("violated", 2, True)


def on_the_edge(statement):
    return lambda graph: statement(*oracles.any_lp_optimum(graph).copies.values())


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        (lambda a, b: a + b == 1, "holds"),
        (lambda a, b: a != Fraction(12345, 54321), "violated"),
        (lambda a, b: a != choose([2, 3]) * b / 1001, "violated"),
        (lambda a, b: ceil(a) + ceil(b) <= 2, "holds"),
        (lambda a, b: ceil(a) + ceil(b) == 1, "violated"),
        (lambda a, b: int(7 * a) != 3 or int(-7 * a) == -3, "holds"),
        (lambda a, b: at_most(a, a + b), "holds"),
        (lambda a, b: at_most(1001 * min(a, b), 500), "violated"),
        (lambda a, b: a * b <= 1, "undecided"),
        (lambda a, b: a * b == 0, "violated"),
        (lambda a, b: invariants.expectation(lambda rng: rng.random() < a) <= 1, "undecided"),
    ],
)
def test_every_point_of_a_face(statement, verdict):
    assert outcome(on_the_edge(statement)).verdict == verdict
    assert Fraction.__add__.__module__ == "fractions"


def test_a_supremum_on_a_face_and_a_face_with_no_end():
    assert outcome(on_the_edge(lambda a, b: at_most(a if a < 0.5 else 0, 1))).measured == Fraction(1, 2)
    free = graph_of(a=(0, 1, 1))
    assert outcome(lambda graph: oracles.any_lp_optimum(graph).copies["a"] < 1000, free).verdict == "violated"


def test_a_face_of_a_program():
    def halves(graph):
        program = oracles.problems.vertex_cover(graph)
        return oracles.any_lp_optimum(program)[program["x"][0]] in (0, Fraction(1, 2), 1)

    assert [outcome(halves, nx.cycle_graph(n)).verdict for n in (3, 4)] == ["holds", "violated"]


def test_a_finding_stores_its_choices_and_every_door_finds_it(run, tmp_path):
    body = (
        "x = oracles.any_lp_optimum(graph).copies; return at_most(sum(x[v] >= t for v in graph), len(graph) // 2 or 1)"
    )
    path = lemma_file(tmp_path, f"mine(family='tree', values='plain'): t = invariants.choose([1, 0.5]); {body}")
    options = ("--lemmas", path, "--jobs", 1, "--json")
    (finding,) = run("fuzz", "--out", tmp_path / "hunt", "--instances", 9, "--max-vertices", 3, *options).json[
        "findings"
    ]
    stored = json.loads((tmp_path / finding["path"]).read_text())["graph"]["finding"]["choices"]
    assert [(one["at"], one["choice"]) for one in stored] == [("lemmas.py:6", 1), ("lemmas.py:6", ["1/2", "1/2"])]
    assert "after choosing 0.5 of [1, 0.5]" in run("replay", finding["path"], "--lemmas", path).out
    census = run("census", "--max-n", 3, "--out", tmp_path / "census", *options).json["lemmas"][0]["sizes"]
    assert [(size["violated"], size["worst"]) for size in census] == [(0, "1"), (1, "2"), (0, "1")]
    assert run("prove", "--out", tmp_path, *options).json["lemmas"][0]["result"] == "refuted"


def test_the_pasted_test_fails_as_printed():
    mine = invariants.lemma("mine", values="plain")(threshold)
    with pytest.raises(fuzz.LemmaFailure) as caught:
        fuzz.check_lemma(mine, family="tree", instances=20, timeout=60)
    pasted = str(caught.value)[str(caught.value).index("from fractions") :]
    assert "choices=[['1/2', '1/2']]" in pasted
    exec(pasted, names := {"threshold": mine})
    with pytest.raises(AssertionError, match="2 > 1"):
        names["test_threshold_on_a_hard_instance"]()


def test_the_step_on_costs_follows_the_worst_choices():
    def ratio(graph):
        optimum = oracles.exact(oracles.problems.vertex_cover(graph)).cost
        a, b = (cost for _, cost in graph.nodes(data="cost"))
        return at_most(choose([0, a if a <= 5 * b else b]), optimum, 9)

    instance = capdom.from_networkx(graph_of("a-b", a=(3, 1, 1), b=(2, 1, 1)))
    assert sharper_costs(invariants.lemma("mine")(ratio), instance, is_thorough=False)[0].cost == (5, 1)


def test_a_variant_is_judged_on_all_its_choices(run, tmp_path):
    kept = "lambda graph, c: [c.client, c.j, c.k, c.p, c.q, *c.beside][: invariants.choose([9, 0])]"
    (tmp_path / "bad.py").write_text(f"import invariants, capdom\nalgorithm = capdom.paper.Algorithm(kept={kept})")
    capdom.write_instance(capdom.from_networkx(EDGE), tmp_path / "edge.json")
    check = ("check", tmp_path / "edge.json", "--claim", "charging", "--variant")
    assert [run(*check, path).code for path in (EXAMPLES / "choices/any_ties.py", tmp_path / "bad.py")] == [0, 1]


def test_an_adversary_covers_input_order_and_more():
    def runs(algorithm, instance):
        variant = Variant(algorithm, instance)
        return [
            (part.reduced.lists, part.modification.plan) for part in Case(instance, variant=variant).outerplanar.parts
        ]

    others = 0
    for instance in seeded(30, "outerplanar", values="whole", max_vertices=4):
        instance, seen = replace(instance, cost=(1,) * len(instance.nodes)), []
        outcome(lambda _, one=instance, seen=seen: seen.append(runs(Algorithm(adversary=choose), one)))
        assert runs(Algorithm(), instance) in seen
        others += any(one != seen[0] for one in seen)
    assert others > 10


@pytest.mark.parametrize("choices", [[2, [2, -1]], [-1, ["1/2"]], [[1], 0], [0, [1, 1]]])
def test_choices_that_do_not_fit_refute_nothing(choices):
    def true(graph):
        return choose("ab") in "ab" and sum(map(abs, oracles.any_lp_optimum(graph).copies.values())) == 1

    assert outcome(true, choices=choices).verdict == "holds"


def test_a_sequence_with_no_figure_hides_none():
    assert outcome(lambda _: choose([True, False]) or at_most(1, 2)).measured == Fraction(1, 2)
    assert outcome(lambda _: choose([True, False]) or at_most(3, 2)).verdict == "violated"


def test_other_options_on_the_same_path_are_undecided():
    calls = []
    assert "not deterministic" in outcome(lambda _: calls.append(0) or choose(range(1 + len(calls))) >= 0).detail


def test_a_choice_in_a_fork_is_an_error():
    def forking(_):
        if (child := os.fork()) == 0:
            try:
                choose("ab")
            except capdom.InputError:
                os._exit(0)
            os._exit(1)
        return os.waitpid(child, 0)[1] == 0

    assert outcome(forking).verdict == "holds"


@pytest.mark.parametrize(
    "function", [lambda _: bool(choose("ab")), lambda _: invariants.expectation(lambda rng: 1) > 0]
)
def test_only_a_time_limit_that_has_passed_is_undecided(function):
    lemma, instance = invariants.lemma("mine")(function), capdom.from_networkx(EDGE)
    verdicts = [outcome_of(lemma, instance, Budget(deadline=deadline)).verdict for deadline in (0, 1e18)]
    assert verdicts == ["undecided", "holds"]


def test_the_time_out_starts_again_with_each_run(monkeypatch):
    renewals = []
    monkeypatch.setattr("invariants.isolation.clock.renew", lambda: renewals.append(0))
    outcome(lambda _: bool(choose(range(1, 11))))
    assert len(renewals) >= 9
    invariants.expectation(lambda rng: rng.randrange(10))
    assert len(renewals) >= 19


def test_a_face_on_which_the_bound_depends_on_a_rounding():
    assert outcome(on_the_edge(lambda a, b: at_most(4 * a, 3, 4 / 3))).verdict == "undecided"
