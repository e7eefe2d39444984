"""A false "proved" is the worst bug. The prover is held to brute force, and to each way for a cost to escape it."""

import sys
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import networkx as nx
import pytest

import capdom
import invariants
import oracles
from capdom.conversion import to_networkx
from capdom.program.building import program_of
from fuzz.gate.controls import Controls
from invariants.lemmas.verdicts import outcome_of
from invariants.symbolic.deciding import decide
from invariants.symbolic.plans import lp_vertices, minimal_plans
from invariants.symbolic.randomness import UNSEEDED
from oracles.answers import Budget
from oracles.integer.brute_force import brute_force
from oracles.linear.cones import Cone, Constraint, Sign
from tests.support import seeded

PATH = capdom.from_networkx(nx.path_graph(3))
HEAD = """
import copy, dataclasses, decimal, functools, json, math, numbers, operator, pickle, random, statistics, threading
import networkx as nx, numpy as np, capdom, oracles, builtins, datetime, os, subprocess, time, uuid, warnings
from fractions import Fraction
from invariants import assume, at_most, choose, expectation
kept, mine, numpys, hidden = [], random.Random(0), np.random.default_rng(0), [[np.random.default_rng(0)]]
def attempt(work, otherwise):
    try:
        return work()
    except BaseException:
        return otherwise
def f(graph):
    a, b, c = (cost for _, cost in graph.nodes(data="cost"))
"""


def lemma_of(body):
    exec(compile(HEAD + "".join(f"    {line}\n" for line in body.splitlines()), "mine.py", "exec"), names := {})
    return invariants.lemma("it")(names["f"])


def decided(body, sign=Sign.NON_NEGATIVE, seconds=60):
    return decide(lemma_of(body), PATH, sign, Budget(), seconds)


def test_the_parts_of_a_cone_are_the_points_that_meet_its_constraints():
    random, points = Random(0), [(*point, 1) for point in product(range(5), repeat=3)]
    for _ in range(200):
        cone, met = Cone.orthant([Sign.NON_NEGATIVE] * 3 + [Sign.POSITIVE]), []
        while cone and len(met) < 7:
            met.append(Constraint(tuple(random.randint(-2, 2) for _ in range(4)), random.choice(list(Sign))))
            inside = [point for point in points if all(one.holds_at(point) for one in met)]
            if (cone := cone.where(met[-1])) is None:
                assert not inside
            else:
                assert all(one.holds_at(cone.inner_point) for one in met)
                assert inside == list(filter(cone.contains, points))


def test_the_optima_lie_among_the_plans_and_the_vertices():
    random = Random(0)
    for instance in seeded(40, max_vertices=5):
        capacity, demand = ([random.choice(values) for _ in instance.nodes] for values in ((1, 2, 3, None), (0, 1, 2)))
        instance = replace(instance, capacity=tuple(capacity), demand=tuple(demand))
        for _ in range(5):
            priced = replace(instance, cost=tuple(random.choice((0, 1, 2, 3, 7, 20)) for _ in instance.nodes))
            whole, fractional = (
                min(sum(w * x for w, x in zip(priced.cost, copies, strict=True)) for copies in listed(instance))
                for listed in (minimal_plans, lp_vertices)
            )
            assert (whole, fractional) == (brute_force(program_of(priced)), oracles.lp(priced).value)


def some_number(random, depth=2):
    if not depth:
        return random.choice(("a", "b", "c", "a", "b", "c", "Fraction(1)", "oracles.exact(graph).cost"))
    x, y = (some_number(random, depth - 1) for _ in range(2))
    forms = (f"({x} + {y})", f"({x} - {y})", f"min({x}, {y})", f"max({x}, {y})", f"abs({x} - {y})", f"({x} * 2)", x)
    return random.choice((*forms, f"({x} / 3)", f"({x} if {some_test(random, depth - 1)} else {y})"))


def some_test(random, depth):
    x, y, relation = (
        some_number(random, depth),
        some_number(random, depth),
        random.choice(["<", "<=", "==", "!=", ">=", ">"]),
    )
    return random.choice((f"{x} {relation} {y}", f"2 / ({x} + 9) {relation} 3 / ({y} + 9)", f"bool({x})"))


@pytest.mark.parametrize("seed", range(6))
def test_random_programs_against_a_grid_of_costs(seed):
    random, results = Random(seed), []
    for _ in range(25):
        top, bottom, times = some_number(random), some_number(random), random.choice((1, 2, 5))
        ending = random.choice(("return at_most({}, {}, {})",) * 3 + ("assert at_most({}, {}, {})",))
        body = f"assume({some_test(random, 1)})\n" * (random.random() < 0.5) + ending.format(top, bottom, times)
        lemma = lemma_of(body)
        decision = decide(lemma, PATH, Sign.NON_NEGATIVE, Budget(), 60)
        assert not decision.doubt + decision.gap, body
        results.append(decision.counterexample is None)
        if decision.counterexample:
            assert outcome_of(lemma, decision.counterexample, Budget()).verdict in ("violated", "crash"), body
            continue
        grid = [outcome_of(lemma, replace(PATH, cost=cost), Budget()) for cost in product((0, 1, 2, 5), repeat=3)]
        assert {one.verdict for one in grid} <= {"holds", "not-applicable"}, body
        assert all(one.measured is None or one.measured <= decision.worst.supremum for one in grid), body
        if worst := decision.worst:
            there = outcome_of(lemma, worst.instance, Budget()).measured
            assert there == worst.supremum if worst.is_reached else 0 < worst.supremum - there < Fraction(1, 20), body
    assert set(results) == {True, False}


# Each is false, but only for costs that no sample would hit.
ESCAPES = [
    "return float(a) != 12345.0",
    "return int(a) != 12345",
    "return round(a) != 12345 and math.floor(a) != 12345",
    "return math.ceil(a) != 12345",
    "return a // 1 != 12345",
    "return 12346 % (a + 1) != 0 or a < 9999",
    "return divmod(a, 1)[0] != 12345",
    "return a**2 != 12345**2",
    "return a * b != 12345 * 12347",
    "return a / (b + 1) + b / (a + 1) != 12345",
    "return 1 / (a + 1) != b - 12345",
    "return Fraction(a) != 12345",
    "return Fraction(a, 1) != 12345",
    "return a.numerator != 12345",
    "return a.as_integer_ratio() != (12345, 1)",
    "return a not in {12345}",
    "return {12345: False}.get(a, True)",
    "return str(a) != '12345'",
    "return f'{a}' != '12345'",
    "return '12345' not in repr([a])",
    "return pickle.loads(pickle.dumps(a)) != 12345",
    "return '12345' not in json.dumps([a], default=str)",
    "return a * 1.0 != 12345",
    "return a + 0j != 12345",
    "return decimal.Decimal(12345) != a",
    "return math.sqrt(a) != 12345",
    "return not math.isclose(a, 12345)",
    "return bool(np.array([a], float)[0] != 12345)",
    "return bool(np.float64(2) * a != 12345)",
    "return bool(np.int64(12345) != a)",
    "return attempt(lambda: bool(np.maximum(a, b) != 12345), True)",
    "return attempt(lambda: bool(np.abs(a, dtype=object) != 12345), True)",
    "return attempt(lambda: dataclasses.asdict(oracles.lp(graph))['value'] != 12345, True)",
    "return attempt(lambda: dataclasses.replace(oracles.exact(graph), method='mine').cost != 12345, True)",
    "return vars(oracles.lp(graph)).get('y', {0: 0})[0] != 12345",
    "return attempt(lambda: {capdom.verify(graph, [1])} and a != 12345, True)",
    "return statistics.mean([a, b]) != 12345",
    "return functools.cache(lambda x: x != 12345)(a)",
    "return attempt(lambda: float(a) != 12345, True)",
    "return attempt(lambda: Fraction(a) != 12345, True)",
    "return attempt(lambda: a * b != 12345, True)",
    "return not isinstance(a, Fraction) or a != 12345",
    "return not isinstance(a, numbers.Number) or a != 12345",
    "return a.__class__ is not Fraction or a != 12345",
    "return type(a) is not Fraction or a != 12345",
    "return Fraction not in map(type, [a]) or a != 12345",
    "return not hasattr(a, 'denominator') or a != 12345",
    "return not hasattr(oracles.exact(graph), 'copies') or a != 12345",
    "return not isinstance(oracles.lp(graph), oracles.LpSolution) or a != 12345",
    "return attempt(lambda: oracles.lp(graph).y[0] != 12345, True)",
    "return attempt(lambda: capdom.solve(graph, 'oriented').cost != 12345, True)",
    "return attempt(lambda: capdom.verify(graph, [1]).cost != 12345, True)",
    "return attempt(lambda: at_most(a, a).outcome.detail != '12,345 <= 12,345', True)",
    "return at_most(12345, 12346, times=a + 1) and a != 12345",
    "t = threading.Thread(target=lambda: kept.append(attempt(lambda: int(a), 0)))\n"
    "t.start()\nt.join()\nreturn kept.pop() != 12345",
    "kept.append(a)\nreturn b < c or kept[0] != 12345",
    "kept.append(0)\nreturn (a < b or True) if len(kept) < 2 else (c < 9 or a != 12345)",
    "while a > 0:\n    a -= 1\nreturn b != 12345 or a != Fraction(-1, 12345) or c < 0 < 1 and False",
]


@pytest.mark.parametrize("body", ESCAPES)
def test_what_escapes_is_never_proved(body):
    decision = decided(body)
    assert decision.doubt or decision.gap or decision.counterexample


@pytest.mark.parametrize(
    "body",
    [
        "return a != 12345",
        "return (builtins.type(a) is Fraction) * a != 12345",
        "return functools.singledispatch(lambda x: x)(Fraction(a, 3)) != 4115",
        "return type(oracles.lp(graph)) is not oracles.LpSolution or a != 12345",
        "return a != choose([-1, 12345, -2]) * b + 1 or b < 1",
        "return expectation(lambda rng: rng.choice([a, b])) != 12345",
        "return oracles.lp(graph).copies[1] == 1 or b != 12345",
        "return 1 in oracles.exact(graph).copies or b != 12345",
        "return len(oracles.optima(graph)) == 1 or b != 12345",
        "return len(oracles.lp_optima(graph)) == 1 or b != 12345",
        "return oracles.any_lp_optimum(graph).copies[1] != Fraction(1, 7) or b != 12345 or a * 1 == 0",
        "return oracles.exact(oracles.problems.independent_set(graph)).cost != 12345 or b == 12345",
        "return oracles.lp(oracles.problems.total_domination(graph)).value != b + 12345",
        "return at_most(min(3 * b, a + c), oracles.exact(graph).cost, 4 / 3)",
        "return at_most(a / (b + 1), 4 / 3)",
        "return copy.deepcopy([a])[0] not in [12345]",
        "return not (12344.5 < a < 12345.5)",
        "return sorted([(a, 0), (12345, 1)])[0] != (12345, 0)",
        "return not (b > 0 and Fraction(100000, 100001) < a / b < 1)",
        "assume(a > 0 and b > 0)\nreturn 12345 / a != 12346 / b",
        "return 1 / (a - 12345 * b - 1) != 0",
        "return oracles.exact(graph).cost != 12345",
        "graph.nodes[1]['cost'] = 3 * b\nreturn oracles.lp(graph).value != 12345 or b != 4115",
        "return at_most(min(b, a + c), oracles.exact(graph).cost - (a == 12345), 1)",
        "return capdom.verify(graph, [0] if a == 12345 else [1])",
    ],
)
def test_a_sliver_is_refuted(body):
    decision = decided(body)
    assert outcome_of(lemma_of(body), decision.counterexample, Budget()).verdict in ("violated", "crash")


def test_zeros_count_only_where_they_are_in_scope():
    assert decided("return 1 / a > 0").counterexample.cost == (0, 0, 0)
    positive = decided("return 1 / a > 0", Sign.POSITIVE)
    assert (positive.doubt, positive.counterexample, positive.applied) == ("", None, 1)


@pytest.mark.parametrize(
    ("body", "supremum", "is_reached"),
    [
        ("return at_most(a, a + b)", 1, True),
        ("assume(b > 0)\nreturn at_most(a, a + b)", 1, False),
        ("assume(a + b > 0)\nreturn at_most((a + 3 * b) / (a + b), 4)", Fraction(3, 4), True),
        ("return at_most(min(a + c, 2 * b), oracles.lp(graph).value, math.log(9))", 2, True),
        ("assume(a < 7)\nreturn at_most(a, 14)", Fraction(1, 2), False),
        ("assume(a < b)\nreturn at_most(a, b + 10**9 * c)", 1, False),
        ("assume(a > 0)\nreturn at_most(-a, b)", 0, True),
    ],
)
def test_the_supremum_is_exact(body, supremum, is_reached):
    decision = decided(body)
    assert (decision.doubt, decision.worst.supremum, decision.worst.is_reached) == ("", supremum, is_reached)
    there = outcome_of(lemma_of(body), decision.worst.instance, Budget()).measured
    assert 0 <= supremum - there <= (0 if is_reached else Fraction(1, 10_000))


def test_an_escape_names_the_users_line_and_a_hang_ends():
    assert decided("x = a + b\nreturn float(x) >= 0").doubt == "mine.py:15: a float needs the value of a traced number"
    assert "no answer within" in decided("while True:\n    pass", seconds=0.05).doubt


def test_a_true_lemma_that_keeps_a_record_of_costs_is_not_refuted():
    decision = decided("kept[:] = [max([a, *kept])]")
    assert decision.counterexample is None
    assert decision.doubt == "mine.py:14: it uses a traced number that was kept from an earlier call"


@pytest.mark.parametrize(
    "question",
    [
        "graph.graph['node_default'] = {'demand': 0}\nfor v in graph:\n    del graph.nodes[v]['demand']\n"
        "return oracles.exact(graph).cost >= min(a, b, c)",
        "graph.nodes[1]['Max_copies'] = 0\nreturn oracles.exact(graph).cost <= b",
        "graph.graph['order'] = [0, 1, 2]\ngraph.remove_node(2)\nreturn oracles.lp(graph).value <= b",
        "return oracles.exact(graph, time_limit=-1).cost <= b",
    ],
)
def test_a_traced_oracle_reads_its_question_as_the_real_one_does(question):
    """The real one is asked only in the first cone, where a > 5."""
    assert decided(f"if a > 5:\n    return True\n{question}").counterexample


def test_attributes_of_the_lemmas_own_do_not_stop_an_oracle():
    decision = decided("graph.nodes[0]['slack'] = a - b\nreturn at_most(oracles.exact(graph).cost, b)")
    assert (decision.doubt, decision.worst.supremum) == ("", 1)


def test_a_module_that_is_imported_in_the_body_sees_fractions_too(tmp_path, monkeypatch):
    (tmp_path / "imported_late.py").write_text("def is_exact(cost):\n    return type(cost).__name__ == 'Fraction'\n")
    monkeypatch.syspath_prepend(tmp_path)
    decision = decided("from imported_late import is_exact\nreturn not is_exact(a) or a != 12345")
    del sys.modules["imported_late"]
    assert decision.counterexample.cost[0] == 12345


def test_a_counterexample_is_confirmed_with_the_real_builtins():
    assert decided("return isinstance(int, type)").counterexample is None


@pytest.mark.parametrize("sign", [Sign.NON_NEGATIVE, None])
@pytest.mark.parametrize(
    ("body", "doubt"),
    [
        ("random.random()", UNSEEDED),
        ("np.random.rand()", UNSEEDED),
        ("nx.maximal_independent_set(graph)", UNSEEDED),
        ("mine.random()", UNSEEDED),
        ("numpys.random()", UNSEEDED),
        ("hidden[0][0].random()", UNSEEDED),
        ("np.random.default_rng(3).random() + random.Random(3).random()", ""),
        ("warnings.warn('harmless')\nprint(len(graph))\nimport colorsys\nnx.is_planar(graph)", ""),
        ("mine.seed(3)\nif a < b or mine.random() < 1:\n    mine.random()", ""),
        ("nx.maximal_independent_set(graph, seed=3)", ""),
    ],
)
def test_random_numbers_must_be_seeded_in_each_call(body, doubt, sign):
    decision = decided(body, sign)
    assert (decision.doubt, decision.counterexample) == (doubt, None)


@pytest.mark.parametrize("sign", [Sign.NON_NEGATIVE, None])
@pytest.mark.parametrize(
    "body",
    [
        "os.fork() or os._exit(0)",
        "subprocess.run(['true'])",
        "threading.Thread().start()",
        "open(os.devnull).close()",
        "time.time()",
        "attempt(lambda: time.perf_counter(), 0)",
        "datetime.datetime.now()",
        "random.Random()",
        "random.SystemRandom().random()",
        "np.random.default_rng()",
        "uuid.uuid4()",
    ],
)
def test_whatever_reaches_outside_the_call_is_undecided(body, sign):
    decision = decided(f"if len(graph) > 9 or (a != 12345 * b and {sign is not None}):\n    return True\n{body}", sign)
    assert (decision.doubt.startswith("mine.py:16: it reaches outside the call"), decision.counterexample) == (
        True,
        None,
    )


@pytest.mark.parametrize(
    ("body", "gap"),
    [
        ("return at_most(4 * a, 3 * a, 4 / 3)", "a float's rounding"),
        ("assert at_most(4 * a, 3 * a, 4 / 3)", "a float's rounding"),
        ("return at_most(expectation(lambda rng: 3 * a * (rng.random() < 1 / 3)), a)", "a float's rounding"),
    ],
)
def test_a_gap_is_no_proof(body, gap):
    decision = decided(body)
    assert (gap in decision.gap, decision.counterexample) == (True, None)


def test_a_rounding_does_not_hide_a_clear_refutation():
    assert decided("assert at_most(4 * a if b != 12345 else 5 * a, 3 * a, 4 / 3)").counterexample.cost[1] == 12345


def test_the_optima_with_limits_and_of_programs_lie_among_the_listed_solutions():
    random = Random(0)
    for instance in seeded(30, max_vertices=4):
        graph = to_networkx(instance)
        for values in graph.nodes.values():
            values |= {"capacity": random.choice((1, 2, 3)), "demand": random.choice((0, 1)), "cost": 1}
            values |= {"min_copies": random.choice((0, 0, 1)), "max_copies": random.choice((1, 1, 2))}
        graph.graph = {"inseparable": random.random() < 0.3}
        problem = random.choice(
            ("graph", "oracles.problems.roman_domination(graph)", "oracles.problems.independent_set(graph)")
        )
        oracle = random.choice(("exact({}).cost", "lp({}).value")).format(problem)
        costs = {v: random.choice((0, 1, 2, 3, 7)) for v in graph}
        nx.set_node_attributes(priced := graph.copy(), costs, "cost")
        right = eval(f"oracles.{oracle}", {"oracles": oracles, "graph": priced})
        source = f"lambda graph: dict(graph.nodes(data='cost')) != {costs} or oracles.{oracle} == {right}"
        lemma = invariants.lemma("it", limits=True)(eval(source, {"oracles": oracles}))
        decision = decide(lemma, capdom.from_networkx(graph), Sign.NON_NEGATIVE, Budget(), 60)
        assert (decision.doubt, decision.gap, decision.counterexample) == ("", "", None), source


def test_the_gates_controls_pass():
    assert {note.kind for note in Controls().run(lambda _: True)} == {"witness"}


@pytest.mark.parametrize("oracle", ["exact", "lp"])
def test_a_lemma_that_needs_one_of_two_tied_optima_is_not_proved(oracle):
    results = [
        decided(f"return a + c != b or bool(oracles.{oracle}(graph).copies.get(1)) is {middle}", Sign.POSITIVE)
        for middle in (True, False)
    ]
    assert all(one.counterexample or "not for the one that the oracle returns" in one.gap for one in results)
    assert any(one.counterexample for one in results)
