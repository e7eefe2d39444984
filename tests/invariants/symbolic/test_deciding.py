"""How cones, figures, doubts and the oracles' answers add up to a decision."""

import signal
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from random import Random

import networkx as nx
import pytest

import invariants
import oracles
from capdom.program.single_servers import has_a_plan
from invariants.symbolic.deciding import Decider, Decision, Worst
from invariants.symbolic.plans import minimal_plans
from oracles.answers import Budget
from oracles.linear.cones import Cone, Constraint, Sign, dot
from tests.invariants.symbolic.test_soundness import PATH, decided, lemma_of
from tests.support import seeded

PROGRAM = "p = oracles.IntegerProgram()\nx = p.variables('uv', 1)\np.require(x['u'] + x['v'] >= 1)\n"


def result_of(decision):
    return "refuted" if decision.counterexample else "undecided" if decision.doubt or decision.gap else "proved"


def test_merging_loses_nothing():
    total = Decision(2, 1, Worst(2, False, PATH), doubt="a", gap="b")
    for other in (Decision(3, 1, Worst(2, True, PATH), reads_one_optimum=True), Decision(1, 0, Worst(1, True, PATH))):
        total.merge(other)
    assert total == Decision(6, 2, Worst(2, True, PATH), doubt="a", gap="b", reads_one_optimum=True)
    assert [Decision(doubt="a").is_final, Decision(gap="a").is_final, Decision(counterexample=PATH).is_final] == [
        1,
        0,
        1,
    ]


@pytest.mark.parametrize(
    ("body", "sign", "figure"),
    [
        ("return at_most(choose([1, 3, 2]), 4)", None, Fraction(3, 4)),
        ("return at_most(choose([1, 3, 2]), 4)", Sign.POSITIVE, Fraction(3, 4)),
        ("return at_most(choose([1, 3, 2]) * a, 4 * a)", Sign.POSITIVE, Fraction(3, 4)),
        ("return at_most(a if a < b else 2 * b, b, 2)", Sign.POSITIVE, 2),
        ("return at_most(Fraction(1, a + 1), 2)", Sign.NON_NEGATIVE, Fraction(1, 2)),
    ],
)
def test_the_worst_figure_of_several(body, sign, figure):
    decision = decided(body, sign)
    assert (result_of(decision), decision.worst.supremum, decision.worst.is_reached) == ("proved", figure, True)


@pytest.mark.parametrize(
    ("body", "result"),
    [
        (
            "return at_most(3 * a, a, 3) if choose([True, False]) else a > 2 * b or at_most(a, b, 1.99)",
            "refuted",
        ),
        (
            "return at_most(4 * a, 3 * a, 2) if choose([True, False]) else a > b or at_most(4 * a, 3 * b, 4 / 3)",
            "undecided",
        ),
        ("return at_most(0, 1, a)", "undecided"),
        (
            PROGRAM + "p.minimise((a - b) * x['u'] + (b - c) * x['v'])\n"
            "return oracles.exact(p).cost == min(a - b, b - c, a - c)",
            "proved",
        ),
        ("return sum(choose([0, 1]) for _ in range(40)) < 25", "refuted"),
        ("return sum(choose([0, 1]) for _ in range(40)) < 99", "undecided"),
        ("attempt(lambda: expectation(lambda rng: a != 12345 or rng.gauss(0, 1)), 0)", "undecided"),
        ("graph.nodes[0]['demand'] = 0\nreturn oracles.exact(graph).cost == min(b, c)", "proved"),
        ("graph.nodes[1]['cost'] = 5\nreturn len(oracles.optima(graph)) == 1 or a != 2", "refuted"),
        ("return oracles.exact(nx.path_graph(4)).cost + oracles.exact(graph).cost == 2 + min(b, a + c)", "proved"),
        ("return len(oracles.optima(graph)) == 1 or a + c == b or b != 12345", "refuted"),
        (
            PROGRAM
            + "p.minimise((a - b) * x['u'] + c * x['v'])\nreturn oracles.exact(p).cost == min(a - b, c, a - b + c)",
            "proved",
        ),
        (
            PROGRAM
            + "p.minimise((a - b) * x['u'] + (b - c) * x['v'])\nreturn oracles.exact(p).cost != a - c or c != a + 9",
            "refuted",
        ),
        (PROGRAM + "p.minimise(a * x['u'] + b * x['v'] + 7)\nreturn oracles.exact(p).cost == min(a, b) + 7", "proved"),
        (PROGRAM + "p.minimise(a * x['u'] + b * x['v'] + c)\nreturn oracles.lp(p).value == min(a, b) + c", "proved"),
        (
            PROGRAM
            + "p.minimise(a * x['u'] + b * x['v'])\nreturn all(one[x['u']] or b <= a for one in oracles.optima(p))",
            "proved",
        ),
        (
            PROGRAM + "p.require(2 * x['u'] >= p.variables('s', integer=False)['s'] + 1)\np.minimise(a * x['u'])\n"
            "return oracles.exact(p).cost == a",
            "proved",
        ),
    ],
)
def test_result(body, result):
    assert result_of(decided(body)) == result


@pytest.mark.parametrize("sign", [None, Sign.POSITIVE])
@pytest.mark.parametrize(
    ("read", "is_noted"),
    [("exact(graph).cost", False), ("lp(graph).copies", True), ("exact(nx.path_graph(2)).copies", True)],
)
def test_reading_one_optimum_is_noted(read, is_noted, sign):
    assert decided(f"x = oracles.{read}", sign).reads_one_optimum is is_noted


def test_the_real_oracles_guard_the_list_of_plans(monkeypatch):
    monkeypatch.setattr("invariants.symbolic.questions.minimal_plans", lambda _: ((1, 1, 1),))
    assert result_of(decided("return oracles.exact(graph).cost == a + b + c")) == "refuted"


def test_only_whole_costs_refute_a_lemma_about_whole_costs():
    halves = invariants.lemma("it", values="whole")(lemma_of("return 2 * a != 1").function)
    decision = Decider(halves, Sign.NON_NEGATIVE, 60).decide([PATH], Budget())
    assert (decision.counterexample, "fractional costs" in decision.gap) == (None, True)


def test_a_time_limit_that_has_passed_is_no_proof():
    assert Decider(lemma_of("pass"), Sign.POSITIVE, 60).decide([PATH], Budget(deadline=0)).doubt


def test_the_seal_holds_after_an_oracle_and_leaves_nothing_behind():
    before = signal.getsignal(signal.SIGALRM)
    assert "time.time" in decided("x = oracles.exact(graph).cost\ntime.time()", None).doubt
    assert "by open" in decided("x = a < b or open(os.devnull)").doubt
    assert result_of(decided("x = os.fspath('a'), threading.get_ident(), expectation(lambda rng: 1)")) == "proved"
    assert (sys.getprofile(), signal.getitimer(signal.ITIMER_REAL)[0], signal.getsignal(signal.SIGALRM)) == (
        None,
        0,
        before,
    )


def test_inseparable_optima_lie_among_the_plans():
    random = Random(0)
    for instance in seeded(40, max_vertices=4):
        cost, capacity, demand, limits = (
            tuple(random.choices(values, k=len(instance.nodes)))
            for values in ((0, 1, 2, 7), (1, 2, 3), (0, 1, 2), ((0, 1), (0, 2), (1, None)))
        )
        instance = replace(instance, cost=cost, capacity=capacity, demand=demand, limits=limits, inseparable=True)
        if has_a_plan(instance):
            assert min(dot(cost, plan) for plan in minimal_plans(instance)) == oracles.exact(instance).cost


def test_each_ray_of_a_cone_is_extreme_and_none_is_missing():
    random = Random(0)
    for _ in range(60):
        cone = Cone.orthant([Sign.NON_NEGATIVE] * 5)
        for _ in range(6):
            form = tuple(random.choices((-1, 0, 0, 1, 1), k=5))
            cone = cone.where(Constraint(form, Sign.NON_NEGATIVE)) or cone
            cone = cone.where(Constraint(form, Sign.ZERO)) or cone if random.random() < 0.15 else cone
        tight = [{form for form, _ in cone.constraints if dot(form, ray.point) == 0} for ray in cone.rays]
        assert not any(first <= second or second <= first for first, second in combinations(tight, 2))
        for point in filter(cone.contains, product(range(3), repeat=5)):
            assert not any(point) or any(
                all(dot(form, point) or form in one for form, _ in cone.constraints) for one in tight
            )


def test_a_figure_on_a_face_is_its_largest_against_any_plan():
    def ratio(graph):
        x = oracles.any_lp_optimum(graph).copies
        nx.set_node_attributes(graph, {0: 1 + x[1], 1: 1 + 3 * x[0]}, "cost")
        return invariants.at_most(1 + x[0], oracles.exact(graph).cost, 9)

    assert invariants.check(nx.path_graph(2), invariants.lemma("it")(ratio))["it"].measured == 2
