"""min_copies and max_copies, from the file to the picture."""

import json
from fractions import Fraction as F
from itertools import product
from random import Random

import networkx as nx
import pytest

import capdom
import invariants
import oracles
from capdom import InfeasibleError, InputError
from fuzz.instances.generation import generate
from tests.support import EXAMPLES, graph_of


def village():
    """Without limits, three copies of the hub serve all for 3."""
    graph = graph_of("hub-a hub-b hub-d", hub=(1, 4, 0), a=(5, 4, 4), b=(7, 4, 4), d=(9, 4, 4), old=(2, 0, 0))
    graph.nodes["hub"]["max_copies"], graph.nodes["a"]["max_copies"], graph.nodes["old"]["min_copies"] = 2, 0, 3
    return graph


PLAN = {"hub": 2, "b": 1, "old": 3}
LIMITS = {"hub": (0, 2), "a": (0, 0), "b": (0, None), "d": (0, None), "old": (3, None)}


def limits_of(instance):
    return dict(zip(instance.nodes, zip(instance.min_copies, instance.max_copies, strict=True), strict=True))


def tables(folder, nodes):
    (folder / "nodes.csv").write_text(nodes)
    (folder / "edges.csv").write_text("source,target\na,b\n")
    return folder


@pytest.mark.parametrize(
    "write",
    [
        capdom.write_instance,
        nx.write_graphml,
        nx.write_gexf,
        nx.write_gml,
        lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
        lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
    ],
)
def test_every_format_with_attributes_has_them(write, tmp_path):
    write(village(), tmp_path / "village")
    assert limits_of(capdom.read_instance(tmp_path / "village")) == LIMITS == limits_of(capdom.from_networkx(village()))


def test_pajek_has_them(tmp_path):
    (tmp_path / "two.net").write_text('*Vertices 2\n1 "a" 0 0 max_copies 1\n2 "b" 0 0 min_copies 2\n*Edges\n1 2\n')
    assert limits_of(capdom.read_instance(tmp_path / "two.net")) == {"a": (0, 1), "b": (2, None)}


def test_an_empty_cell_is_the_default_and_an_option_names_a_column_or_a_number(tmp_path):
    tables(tmp_path, "id,Min_Copies,max_copies,built\na,,2.0,1\nb,1,,\n")
    assert limits_of(capdom.read_instance(tmp_path)) == {"a": (0, 2), "b": (1, None)}
    read = capdom.read_instance(tmp_path, min_copies="built", max_copies=1)
    assert limits_of(read) == {"a": (1, 1), "b": (0, 1)}


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        ("id,min_copies,max_copies\na,0,1\nb,2,1\n", {}, "line 3: vertex 'b' has min_copies 2, which is above"),
        ("id,min_copies\na,2\nb,\n", {"max_copies": 1}, "line 2: vertex 'a' has min_copies 2, which is above"),
        ("id,max_copies\na,1\nb,1.5\n", {}, "line 3: max_copies of vertex 'b'"),
        ("id,min_copies\na,-1\nb,1\n", {}, "line 2: min_copies of vertex 'a'"),
        ("id,min_copies\na,inf\nb,1\n", {}, "line 2: min_copies of vertex 'a'"),
        ("id,maxcopy\na,1\nb,1\n", {}, "there is 'maxcopy'"),
        ("id,mx_copies\na,1\nb,1\n", {}, "there is 'mx_copies'"),
        ("id,Minimum number of copies\na,1\nb,1\n", {}, "no vertex has 'min_copies'"),
        ("id,max_cop\na,1\nb,1\n", {}, "there is 'max_cop'"),
        ("id,max_copies,maxCopies\na,1,\nb,,0\n", {}, "there is 'maxCopies' beside 'max_copies'"),
        ("id,open\na,1\nb,1\n", {"min_copies": "opened"}, "no vertex has such an attribute"),
        ("id\na\nb\n", {"max_copies": 0.5}, "max_copies=0.5"),
    ],
)
def test_a_bad_limit_is_an_error_with_its_place(nodes, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        capdom.read_instance(tables(tmp_path, nodes), **options)


def test_other_words_are_no_misspelt_limit(tmp_path):
    tables(tmp_path, "id,copies,admin_copy,max_cores,max_copyright\na,1,1,1,1\nb,1,1,1,1\n")
    assert limits_of(capdom.read_instance(tmp_path)) == {"a": (0, None), "b": (0, None)}


def test_an_option_that_replaces_the_vertices_own_limits_says_so():
    with pytest.warns(capdom.InputWarning, match="max_copies=5 replaces the vertices' own 'max_copies'"):
        assert set(capdom.from_networkx(village(), max_copies=5).max_copies) == {5}


def test_a_very_long_limit():
    (graph := village()).nodes["b"]["max_copies"] = F(10**5000)
    assert capdom.solve(graph).copies == PLAN


def test_only_an_instance_with_a_limit_is_written_as_version_2(tmp_path):
    defaults = capdom.from_networkx(village(), min_copies=0, max_copies="inf")
    for graph, version in (village(), 2), (defaults, 1):
        capdom.write_instance(graph, path := tmp_path / "one.json")
        assert json.loads(path.read_text())["graph"]["format"] == f"capdom-instance/{version}"


@pytest.mark.parametrize("solver", [capdom.solve, oracles.exact])
def test_the_optimum_keeps_to_them_and_has_no_guarantee(solver):
    found = solver(village())
    assert (found.copies, found.cost, found.status, found.guarantee) == (PLAN, 15, "optimal", None)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"hub": 3}, "'hub' has 3 copies, but its max_copies is 2"),
        ({"a": 1, "hub": 1, "d": 1}, "'a' has 1 copy, but its max_copies is 0"),
        ({"old": 0}, "'old' has 0 copies, but its min_copies is 3"),
    ],
)
def test_verify_names_a_broken_limit(change, fault):
    assert capdom.verify(village(), PLAN).valid
    assert capdom.verify(village(), PLAN | change).faults == (f"server {fault}",)


def test_the_commands_and_the_plan_files(run, tmp_path):
    capdom.write_instance(village(), path := tmp_path / "village.json")
    for command, suffix in product(("solve", "exact"), ("json", "sol", "graphml")):
        solved = run(command, path, "-o", tmp_path / f"plan.{suffix}", "--json")
        assert (solved.code, solved.json["copies"], "guarantee" in solved.json) == (0, PLAN, False)
    assert run("verify", path, tmp_path / "plan.json").out == "valid: cost 15, optimal\n"
    by_option = "verify", path, tmp_path / "plan.sol", "--min-copies", 0, "--max-copies"
    assert [run(*by_option, most).code for most in (2, 3)] == [1, 0]
    assert limits_of(capdom.read_instance(tmp_path / "plan.graphml")) == LIMITS
    assert run("draw", path, tmp_path / "plan.json", "-o", picture := tmp_path / "plan.svg").code == 0
    assert all(
        text in picture.read_text() for text in ("already open", "no copy allowed", "copies 0 to 2", "copies 3 or more")
    )


def test_the_paper_is_not_about_them(run, tmp_path):
    six = EXAMPLES / "degree_six.json", "--max-copies", 1_000
    for method in "paper", "oriented":
        refused = run("solve", *six, "--method", method)
        assert (refused.code, "cannot keep to this instance's min_copies and max_copies" in refused.err) == (2, True)
    assert "with no limits" in run("draw", *six, "--figure", "reduced", "-o", tmp_path / "one.svg").err
    assert run("check", *six).code == 3
    outcomes = invariants.check(village()).values()
    assert {(one.verdict, "copies" in one.detail) for one in outcomes} == {("not-applicable", True)}


@pytest.mark.parametrize("command", ["solve", "exact", "check"])
def test_no_plan_is_exit_4_with_a_small_shortage(command, run, tmp_path):
    """The clients a and b each fit, and so does the total, but the two together do not."""
    graph = graph_of("a-s b-s s-t t-c", a=(1, 1, 3), b=(1, 0, F(5, 2)), s=(1, 4, 0), t=(1, 99, 1), c=(1, 1, 1))
    capdom.write_instance(graph, path := tmp_path / "short.json")
    result = run(command, path, "--max-copies", 1, "--json")
    shortage = {"clients": ["a", "b"], "demand": "11/2", "sites": ["a", "s"], "capacity": "5"}
    assert (result.code, result.json["shortage"]) == (4, shortage)
    assert "2 clients ('a', 'b') need 5.5, but the 2 sites ('a', 's') in reach can hold only 5" in result.err


@pytest.mark.parametrize("unit", [1, 10**30, F(1, 3)])
def test_feasibility_is_exact(unit):
    def ring(extra):
        graph = nx.cycle_graph(9)
        nx.set_node_attributes(graph, {v: unit + extra * (v == 4) for v in graph}, "demand")
        return capdom.from_networkx(graph, capacity=unit, max_copies=1)

    assert capdom.solve(ring(0)).cost == 9
    with pytest.raises(InfeasibleError) as raised:
        capdom.solve(ring(F(1, 10**6)))
    assert (len(raised.value.shortage.clients), raised.value.shortage.capacity) == (9, 9 * unit)


def test_a_shortage_is_checked_before_it_is_shown(monkeypatch, run):
    monkeypatch.setattr("capdom.program.feasibility._Needs.small_shortage", lambda _: [0])
    assert run("solve", EXAMPLES / "georgia_counties", "--max-copies", 1).code == 70


def test_the_search_is_near_the_optimum_where_capacity_is_tight():
    """With capacities of 1.14 times these, one copy a site is not enough."""
    counties = capdom.read_instance(EXAMPLES / "georgia_counties")
    graph = nx.Graph(counties.edges())
    for v in graph:
        graph.add_node(v, cost=counties.cost[v], demand=counties.demand[v], capacity=F(6, 5) * counties.capacity[v])
    found = capdom.solve(instance := capdom.from_networkx(graph, max_copies=1))
    assert found.cost <= F(104, 100) * capdom.verify(instance, found).lower_bound


@pytest.mark.parametrize("seed", range(4))
def test_mixed_limits_beyond_the_reach_of_brute_force(seed):
    instance = generate("planar", 25, Random(seed), "ordinary", limits=True)
    found, best = capdom.solve(instance), oracles.exact(instance, time_limit=600)
    assert best.status == "optimal"
    assert capdom.verify(instance, found).lower_bound <= best.cost <= found.cost
