"""The exported proofs, before two solvers that share nothing with the prover."""

from random import Random

import cvc5
import pytest
import z3

from invariants.symbolic.deciding import Decider
from oracles.answers import Budget
from oracles.linear.cones import Sign
from tests.invariants.symbolic.test_soundness import PATH, lemma_of, some_number, some_test
from tests.support import EXAMPLES, lemma_file

GREEDY = (EXAMPLES / "proving/lemmas.py").read_text()


def by_z3(text):
    solver = z3.Solver()
    solver.from_string(text)
    return str(solver.check())


def by_cvc5(text):
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "formula")
    said = []
    while not (command := parser.nextCommand()).isNull():
        said.append(command.invoke(solver, symbols))
    return "".join(said).strip()


@pytest.fixture
def exported(run, tmp_path):
    def formulas(source, *options):
        (tmp_path / "mine.py").write_text(source)
        where = ("--smt2", tmp_path / "proof", "--out", tmp_path / "out")
        code = run("prove", "--lemmas", tmp_path / "mine.py", *where, "--jobs", 1, *options).code
        return code, [path.read_text() for path in sorted((tmp_path / "proof").glob("*.smt2"))]

    return formulas


def test_greedys_proof_is_confirmed_and_each_cone_is_needed(exported, tmp_path):
    code, texts = exported(GREEDY.replace("times=3", "times=2"), "--claim", "greedy")
    assert (code, len(texts), {solve(text) for solve in (by_z3, by_cvc5) for text in texts}) == (0, 75, {"unsat"})
    assert "`greedy`: proved up to 4 vertices" in (tmp_path / "proof/README.md").read_text()
    assert "trusts" not in "".join(texts)
    assert "sat" in {by_z3(text.replace("(* 2.0 (+ (ite", "(* 1.99 (+ (ite")) for text in texts}
    lines = texts[40].splitlines()
    cones = [line for line in lines if line.startswith("(assert (not")]
    assert {by_cvc5("\n".join(line for line in lines if line != cone)) for cone in cones} == {"sat"}

    code, texts = exported(GREEDY.replace("times=3", "times=1.66"), "--claim", "greedy")
    assert (code, len(texts) < 12, "sat" in set(map(by_z3, texts))) == (1, True, True)


def test_each_kind_of_lemma_is_confirmed_and_says_what_else_it_trusts(exported, tmp_path):
    total = "sum(cost for _, cost in graph.nodes(data='cost'))"
    path = lemma_file(
        tmp_path,
        "from oracles.problems import *",
        f"flows(values='ordinary', limits=True): return oracles.exact(graph).cost <= 4 * {total}",
        f"whole(inseparable=True): return at_most(oracles.exact(graph).cost, {total}, 2)",
        "plain(values='plain'): return at_most(oracles.exact(vertex_cover(graph)).cost, len(graph) - 1)",
        f"most(values='weighted'): return at_most({total}, oracles.exact(independent_set(graph)).cost, len(graph))",
        "open(values='ordinary'): return oracles.exact(capacitated_vertex_cover(graph)).cost >= 0",
        "chosen(values='weighted'): return at_most(graph.nodes[invariants.choose(graph)]['cost'], " + total + ")",
        "relaxed(values='weighted'): return at_most(oracles.exact(graph).cost, oracles.lp(graph).value)",
        "face(values='weighted'): return at_most(min(oracles.any_lp_optimum(graph).copies.values()), 1)",
    )
    code, texts = exported(path.read_text(), "--max-n", 2, "--demands", "1,2", "--capacities", 1)
    assert (code, {solve(text) for solve in (by_z3, by_cvc5) for text in texts}) == (0, {"unsat"})
    lines = [line for line in (tmp_path / "proof/README.md").read_text().splitlines() if "They also trust" in line]
    assert [line.split("`")[1] for line in lines] == ["plain", "relaxed", "face"]


def formula_of(body):
    decision = Decider(lemma_of(body), Sign.NON_NEGATIVE, 60, writes_formulas=True).decide([PATH], Budget())
    return decision, decision.formulas[0].text


@pytest.mark.parametrize("seed", range(4))
def test_random_programs_against_z3(seed):
    random, answers = Random(seed), set()
    for _ in range(30):
        top, bottom, times = some_number(random), some_number(random, random.choice((0, 2))), random.choice((1, 2, 5))
        top = f"choose([{top}, {some_number(random, 1)}])" if random.random() < 0.3 else top
        ending = random.choice(("return at_most({}, {}, {})",) * 3 + ("assert at_most({}, {}, {})",))
        body = f"assume({some_test(random, 1)})\n" * (random.random() < 0.5) + ending.format(top, bottom, times)
        decision, text = formula_of(body)
        answers.add(answer := by_z3(text))
        assert (decision.doubt, decision.gap, answer) == ("", "", "sat" if decision.counterexample else "unsat"), body
    assert answers == {"sat", "unsat"}


@pytest.mark.parametrize(
    "body", ["return at_most(b, oracles.exact(graph).cost)", "return oracles.exact(graph).cost == b"]
)
@pytest.mark.parametrize("plans", [((0, 1, 0),), ((0, 1, 0), (0, 2, 0))])
def test_a_plan_that_the_prover_misses_shows_in_the_formula(monkeypatch, body, plans):
    monkeypatch.setattr("invariants.symbolic.questions.minimal_plans", lambda _: plans)
    decision, text = formula_of(body)
    assert (decision.counterexample, by_z3(text)) == (None, "sat")


def test_a_plan_that_is_none_shows_in_the_formula(monkeypatch):
    monkeypatch.setattr("invariants.symbolic.questions.minimal_plans", lambda _: ((0, 1, 0), (1, 0, 0)))
    assert by_z3(formula_of("return oracles.exact(graph).cost <= a + b")[1]) == "sat"


def test_a_choice_that_is_left_out_shows_in_the_formula():
    lines = formula_of("return choose('abc') != 'd'")[1].splitlines()
    paths = [line for line in lines if line.startswith("(assert (not")]
    assert [by_z3("\n".join(one for one in lines if one != path)) for path in (None, *paths)] == ["unsat", *["sat"] * 3]


@pytest.mark.parametrize(("cover", "answer"), [((1,), "unsat"), ((0, 2), "sat")])
def test_with_plain_costs_the_formula_confirms_the_optimum(monkeypatch, cover, answer):
    monkeypatch.setattr("oracles.exact_answer.least_dominating_set", lambda _: cover)
    decider = Decider(lemma_of("return oracles.exact(graph).cost > 0"), None, 60, writes_formulas=True)
    assert by_z3(decider.decide([PATH], Budget()).formulas[0].text) == answer
