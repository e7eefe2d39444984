"""`capdom prove --lemmas`, and the same tracing in the search for the worst case."""

from fractions import Fraction

import networkx as nx
import pytest

import capdom
from fuzz.engine.simplifying import Simplify
from fuzz.engine.tally import Failure
from fuzz.presets.options import InstanceOptions, catalogue_of
from fuzz.proving.coverage import Coverage
from fuzz.targets.claims import ClaimsTarget
from fuzz.targets.solvers.function import FunctionTarget
from invariants.classes.families import family_named
from invariants.classes.scope import Scope
from invariants.isolation import helper
from tests.support import EXAMPLES, lemma_file

LEMMAS = EXAMPLES / "proving/lemmas.py"


@pytest.fixture
def prove(run, tmp_path):
    def proved(file, *options):
        result = run("prove", "--lemmas", file, "--out", tmp_path / "out", "--jobs", 1, "--json", *options)
        return result.code, {row["claim"]: row for row in result.json.get("lemmas", ())}

    return proved


def test_greedys_exact_worst_ratios(prove, run):
    code, rows = prove(LEMMAS, "--claim", "greedy", "--max-n", 4)
    assert (code, [size["worst"] for size in rows["greedy"]["sizes"]]) == (0, ["1", "1", "5/3", "2"])
    assert [size["instances"] for size in rows["greedy"]["sizes"]] == [1, 2, 8, 64]
    assert run("replay", rows["greedy"]["path"], "--lemmas", LEMMAS, "--json").json["measured"] == "2"


def test_a_refutation_is_an_ordinary_finding_with_small_costs(prove, run, tmp_path):
    (file := tmp_path / "near.py").write_text(LEMMAS.read_text().replace("times=3", "times=1.666"))
    code, rows = prove(file, "--claim", "greedy", "--max-n", 5)
    assert (code, rows["greedy"]["result"], rows["greedy"]["worst"]) == (1, "refuted", None)
    assert sorted(capdom.read_instance(rows["greedy"]["path"]).cost) == [2, 3, 3]
    assert run("replay", rows["greedy"]["path"], "--lemmas", file).code == 1


def test_what_is_not_decided_says_why(prove, tmp_path):
    file = lemma_file(
        tmp_path,
        "float: return float(graph.nodes[0]['cost']) >= 0",
        "idle: assume(False)",
        "rough(values='plain'): return at_most(4, 3, 4 / 3)",
        "halves(values='whole'): return graph.nodes[0]['cost'] * 2 != 1",
        "fine(values='plain'): return len(graph) < 3",
    )
    code, rows = prove(file, "--max-n", 2)
    assert (code, rows.pop("fine")["result"], {row["result"] for row in rows.values()}) == (3, "proved", {"undecided"})
    assert rows["float"]["detail"].startswith("lemmas.py:6: a float")
    assert "applied to no instance" in rows["idle"]["detail"]
    assert "fractional costs" in rows["halves"]["detail"]
    assert prove(LEMMAS, "--time-limit", 0)[1]["greedy"]["detail"] == "the time limit ran out"


def test_it_covers_the_orders_and_the_values_that_it_says(prove, tmp_path):
    file = lemma_file(
        tmp_path,
        "order(values='plain'): return list(graph.edges) != [(0, 2)]",
        "loads: return [graph.nodes[0][key] for key in ('demand', 'capacity')] != [5, float('inf')]",
    )
    _, rows = prove(file, "--max-n", 3, "--demands", "1,5", "--capacities", "inf")
    assert {row["result"] for row in rows.values()} == {"refuted"}
    assert rows["loads"]["covered"] == "every graph; all costs of at least 0; demand 1 or 5; capacity inf"
    trees = Scope(family_named("tree"), "plain")
    assert [len(set(Coverage(trees, 5, has_all_orders=every).instances(5))) for every in (True, False)] == [5**3, 3]


def test_no_outerplanar_graph_is_left_out_for_its_embedding():
    coverage = Coverage(Scope(family_named("1-outerplanar"), "plain"), 6, has_all_orders=False)
    assert [len(list(coverage.instances(size))) for size in (5, 6)] == [25, 80]


def test_what_is_wrong_gets_its_own_result(prove, tmp_path):
    file = lemma_file(
        tmp_path,
        "typo(values='plain'): return oracles.exact(graph).optimum",
        "ends: os._exit(3)",
        "tiny(values='plain'): assume(len(graph) <= 2)",
        "ids(values='weighted'): return list(graph) == sorted(graph)",
        "lists(values='plain'): return all(list(graph[v]) == [u for u in graph if u in graph[v]] for v in graph)",
        "loads: return len(graph) < 2",
        "rough(values='plain'): return at_most(len(graph) + 2, 3, 4 / 3)",
    )
    code, rows = prove(file, "--max-n", 3, "--demands", 2, "--capacities", "inf")
    assert (code, [row["result"] for row in rows.values()]) == (1, ["crash", "crash", "proved", *["refuted"] * 4])
    assert ([size["applied"] for size in rows["tiny"]["sizes"]], rows["tiny"]["applied_up_to"]) == ([1, 2, 0], 2)
    saved = capdom.read_instance(rows["loads"]["path"])
    assert (saved.demand, saved.capacity) == ((2, 2), (None, None))
    assert [size["vertices"] for size in rows["rough"]["sizes"]] == [1]


def test_a_probes_counterexample_replays(prove, run, tmp_path):
    file = lemma_file(
        tmp_path, "lists: return all(list(graph[v]) == [u for u in graph if u in graph[v]] for v in graph)"
    )
    assert run("replay", prove(file, "--demands", 1, "--capacities", 1)[1]["lists"]["path"], "--lemmas", file).code == 1


def test_limits_and_families(prove, tmp_path):
    file = lemma_file(
        tmp_path,
        "import networkx as nx",
        "def priced(n):\n    nx.set_node_attributes(graph := nx.path_graph(n), 7, 'cost')\n    return graph",
        "own, cliques = invariants.Family('own', build=priced), invariants.Family('k', contains=nx.is_regular)",
        "hard(values='ordinary', limits=True): return at_most(oracles.exact(graph).cost, oracles.lp(graph).value, 2)",
        "built(family=own): return at_most(oracles.exact(graph).cost, 7)",
        "sifted(family=cliques, values='plain'): return nx.is_regular(graph)",
    )
    code, rows = prove(file, "--max-n", 3, "--demands", 1, "--capacities", 2, "--max-copies", 1)
    assert (code, rows["hard"]["worst"], rows["hard"]["covered"].endswith("max_copies 1")) == (0, "2", True)
    assert [[size["instances"] for size in rows[key]["sizes"]] for key in ("built", "sifted")] == [[1, 1, 3], [1, 2, 2]]


def test_trees_go_beyond_the_atlas_and_one_order_is_in_the_headline(run, tmp_path):
    file = lemma_file(
        tmp_path, "half(family='tree', values='plain'): return at_most(oracles.exact(graph).cost, len(graph))"
    )
    result = run("prove", "--lemmas", file, "--max-n", 10, "--one-order", "--out", tmp_path, "--jobs", 1)
    assert result.out.startswith("half: proved up to 10 vertices, in one order of the vertices;")
    assert (" 106 " in result.out, len(capdom.read_instance(tmp_path / "half.n10.worst.json").nodes)) == (True, 10)


def test_one_optimum_is_not_all(prove, tmp_path):
    rounding = (
        "return at_most(sum(at['cost'] for v, at in graph.nodes.items() if x[v] >= 0.5), oracles.exact(graph).cost)"
    )
    file = lemma_file(
        tmp_path,
        f"one(family='tree', values='weighted'): x = oracles.lp(graph).copies; {rounding}",
        f"plain(family='tree', values='plain'): x = oracles.lp(graph).copies; {rounding}",
        f"every(family='tree', values='weighted'): x = oracles.any_lp_optimum(graph).copies; {rounding}",
    )
    rows = prove(file, "--max-n", 3)[1]
    assert [(row["result"], row["one_optimum"]) for row in rows.values()] == [
        *[("proved", True)] * 2,
        ("refuted", False),
    ]
    assert len(capdom.read_instance(rows["every"]["path"]).nodes) == 2


def test_weighted_integrality_gaps(prove, tmp_path):
    gap = "it = oracles.problems.{}(graph); return at_most(oracles.exact(it).cost, oracles.lp(it).value, 2)"
    file = lemma_file(
        tmp_path,
        "total(values='weighted'): assume(all(graph.adj.values())); " + gap.format("total_domination"),
        "roman(values='weighted'): " + gap.format("roman_domination"),
    )
    assert [row["worst"] for row in prove(file, "--one-order")[1].values()] == ["3/2", "6/5"]


@pytest.mark.parametrize("name", ["covering/vertex_cover.py", "covering/set_cover.py", "choices/lemmas.py"])
def test_the_worked_examples(prove, name):
    code, rows = prove(EXAMPLES / name, "--max-n", 3, "--one-order", "--demands", 1, "--capacities", "1,2")
    assert (code, {row["result"] for row in rows.values()}) == (0, {"proved"})


@pytest.mark.parametrize(
    "options",
    [
        ("--lemmas", LEMMAS, "--max-n", 8),
        ("--lemmas", LEMMAS, "--coq"),
        ("--lemmas", LEMMAS, "--demands", "x"),
        ("--lemmas", LEMMAS, "--max-copies", "1"),
        ("--lemmas", LEMMAS, "--one-order", "--all-orders"),
        ("--all-orders",),
    ],
)
def test_bad_options(run, options):
    assert run("prove", *options).code == 2


def cheapest_each(graph):
    return {min([v, *graph[v]], key=lambda u: graph.nodes[u]["cost"]) for v in graph}


@pytest.mark.parametrize("kind", ["lemma", "function"])
def test_a_search_ends_on_the_worst_costs_of_a_cone_and_on_no_idle_vertex(kind):
    graph = nx.star_graph(3)
    graph.add_node(4)
    nx.set_node_attributes(graph, dict(enumerate((97, 11, 23, 41, 5))), "cost")
    catalogue = catalogue_of(LEMMAS, None)
    space, instance = InstanceOptions().for_a_claim(catalogue.find("greedy")), capdom.from_networkx(graph)
    target, key, best = {
        "lemma": (ClaimsTarget(("greedy",), catalogue), "greedy", 2),
        "function": (FunctionTarget(cheapest_each, 1, seconds=60), "solver-ratio", 4),
    }[kind]
    start = Failure(key, instance, target.examine(instance).outcomes[key])
    end = Simplify(target, space, start, 600, float("inf")).run(lambda _: True)
    helper.release()
    assert start.outcome.at_least < Fraction(11, 10)
    assert (round(end.outcome.at_least, 2), len(end.instance.nodes)) == (best, 4)


def test_the_verdicts_own_line_says_that_only_some_demands_were_tried(run, tmp_path):
    path = lemma_file(tmp_path, 'few(values="whole"): return graph.nodes[0]["demand"] < 3')
    result = run("prove", "--lemmas", path, "--max-n", 1, "--out", tmp_path, "--jobs", 1)
    assert result.out.startswith("few: proved up to 1 vertex, only for demand 1 or 2 and capacity 1 or 3")
