"""Inseparable demand, from files to verdicts."""

import json
from dataclasses import replace
from itertools import product
from random import Random

import networkx as nx
import pytest

import capdom
import fuzz
import invariants
import oracles
from capdom.program.packing import constraints, exhaustive, packed
from capdom.program.packing.problem import Packing, Verdict
from capdom.program.packing.propagation import narrowed
from capdom.solver.dual_ascent import dual_ascent
from capdom.solver.flat import flatten
from capdom.solver.greedy import first_flow
from capdom.solver.local_search.annealing import Annealer
from capdom.solver.local_search.loops import Loops
from capdom.solver.mip import Mip
from capdom.waiting import Limit
from fuzz.instances.generation import Space, generate
from tests.support import EXAMPLES, graph_of

# Three clients of 2 and two sites of 3: split, the sites hold them all.
CLIENTS = dict.fromkeys("abc", (0, 0, 2))
THREE_IN_TWO = graph_of("a-s a-t b-s b-t c-s c-t", **CLIENTS, s=(1, 3, 0), t=(1, 3, 0))


def inseparable(graph, **more):
    return capdom.from_networkx(graph, inseparable=True, **more)


@pytest.fixture
def file(tmp_path):
    capdom.write_instance(THREE_IN_TWO, tmp_path / "three.json")
    return tmp_path / "three.json"


def test_the_flag_survives_every_format_that_holds_an_instance(run, file, tmp_path):
    capdom.write_instance(capdom.read_instance(file, inseparable=True), tmp_path / "one.json")
    assert json.loads((tmp_path / "one.json").read_text())["graph"] == {
        "format": "capdom-instance/3",
        "inseparable": True,
    }
    assert json.loads(file.read_text())["graph"] == {"format": "capdom-instance/1"}
    run("solve", tmp_path / "one.json", "-o", tmp_path / "plan.graphml")
    nx.write_gml(nx.Graph(THREE_IN_TWO, inseparable=1), tmp_path / "one.gml")
    assert all(capdom.read_instance(tmp_path / name).inseparable for name in ("one.json", "plan.graphml", "one.gml"))
    assert run("generate", "tree", 3, "--inseparable").json["graph"]["inseparable"] is True
    with pytest.raises(capdom.InputError, match="true or false"):
        capdom.from_networkx(nx.Graph(inseparable="partly"))


def test_the_paper_refuses_it_and_says_why(run, file):
    for command in (("solve", "--method", "paper"), ("trace",)):
        result = run(*command, file, "--inseparable")
        assert (result.code, "may split a client's demand" in result.err) == (2, True)
    outcomes = invariants.check(inseparable(THREE_IN_TWO))
    assert [key for key, one in outcomes.items() if one.verdict == "holds"] == ["inseparable-ratio"]
    assert "separable demand" in outcomes["theorem-13"].detail


def test_a_gap_to_the_separable_bound_is_explained(run, tmp_path):
    capdom.write_instance(graph_of("a-s a-t", a=(0, 0, 5), s=(3, 3, 0), t=(2, 2, 0)), path := tmp_path / "one.json")
    result = run("solve", path, "--inseparable")
    assert (result.out.startswith("cost 6, at most"), "as if demand could be split" in result.err) == (True, True)
    best = oracles.exact(capdom.read_instance(path, inseparable=True))
    assert (best.cost, best.status, oracles.exact(capdom.read_instance(path)).cost) == (6, "optimal", 5)
    assert "status" in capdom.verify(capdom.read_instance(path, inseparable=True), best).unchecked


def test_each_way_to_have_no_plan(run, file, tmp_path, monkeypatch):
    options = file, "--inseparable", "--max-copies", 1
    by_search = run("solve", *options, "--json")
    assert (by_search.code, by_search.json["shortage"], "rests on CP-SAT" in by_search.err) == (4, None, True)
    capdom.write_instance(graph_of("a-s a-t", a=(0, 0, 5), s=(3, 3, 0), t=(2, 2, 0)), file)
    nowhere = run("exact", *options, "--json")
    (tmp_path / "why.json").write_text(nowhere.out)
    assert (nowhere.code, "from one site" in nowhere.err) == (4, True)
    assert run("verify", *options, tmp_path / "why.json").code == 4
    assert run("verify", file, "--max-copies", 1, tmp_path / "why.json").code == 1


def test_what_no_search_settles_is_undecided(run, file, tmp_path, monkeypatch):
    (tmp_path / "plan.json").write_text('{"copies": {"s": 1, "t": 1}}')
    assert run("verify", file, tmp_path / "plan.json").code == 0
    assert run("verify", file, tmp_path / "plan.json", "--inseparable").code == 1
    monkeypatch.setattr(exhaustive, "_MOST_CLIENTS", 0)
    result = run("verify", file, tmp_path / "plan.json", "--inseparable")
    assert (result.code, "only CP-SAT's word" in result.err) == (3, True)
    monkeypatch.setattr(constraints, "LARGEST_COEFFICIENT", 0)
    assert run("solve", file, "--inseparable", "--max-copies", 1).code == 3


@pytest.mark.parametrize("most_clients", [0, 200])
def test_packing_against_every_choice(monkeypatch, most_clients):
    monkeypatch.setattr(exhaustive, "_MOST_CLIENTS", most_clients)
    monkeypatch.setattr("capdom.program.packing.repaired", lambda problem, choice, limit: choice)
    random, verdicts = Random(0), set()
    for _ in range(150):
        demand = {v: random.randint(1, 6) for v in range(6)}
        servers = {v: random.sample(range(4), random.randint(2, 3)) for v in demand}
        problem = Packing(demand, servers, {u: random.randint(3, 9) for u in range(4)})
        result = packed(problem, Limit())
        fits = any(problem.is_met_by(dict(enumerate(chosen))) for chosen in product(*servers.values()))
        assert (result.verdict is Verdict.FOUND) == fits
        assert not fits or all(result.choice[v] in servers[v] for v in demand)
        verdicts.add(result.verdict)
    assert Verdict.UNKNOWN not in verdicts
    assert (Verdict.IMPOSSIBLE_BY_CP_SAT in verdicts) == (most_clients == 0)


def test_propagation_keeps_every_assignment():
    def assignments(problem):
        every = product(*problem.servers.values())
        return [chosen for chosen in every if problem.is_met_by(dict(enumerate(chosen)))]

    random = Random(0)
    for _ in range(300):
        demand = {v: random.randint(1, 6) for v in range(6)}
        servers = {v: random.sample(range(4), random.randint(1, 3)) for v in demand}
        problem = Packing(demand, servers, {u: random.randint(4, 12) for u in range(4)})
        assert assignments(narrowed(problem)) == assignments(problem)


def test_one_forced_client_settles_a_chain():
    chain = Packing(
        dict.fromkeys(range(5), 2), {v: [v - 1, v] if v else [0] for v in range(5)}, dict.fromkeys(range(5), 3)
    )
    assert narrowed(chain).servers == {v: [v] for v in range(5)}


def test_exact_is_not_advised_on_its_own_answer(run, tmp_path):
    arcs = " ".join(f"{v}-{u}" for v, u in product("abc", "stu"))
    three_in_three = graph_of(arcs, **CLIENTS, **dict.fromkeys("stu", (1, 3, 0)))
    file, plan = tmp_path / "three.json", tmp_path / "plan.json"
    capdom.write_instance(inseparable(three_in_three, max_copies=1), file)
    for command, is_advised in ("solve", True), ("exact", False):
        run(command, file, "-o", plan)
        notes = run("verify", file, plan).err
        assert ("as if demand could be split" in notes, "capdom exact" in notes) == (True, is_advised)


def test_verify_says_what_it_checked(run, file, tmp_path):
    (plan := tmp_path / "plan.json").write_text('{"copies": {"s": 1, "t": 1}}')
    reports = [run("verify", file, plan, "--json", *more).json for more in ([], ["--inseparable"], ["--max-copies", 1])]
    assert [(one["checker"], one["rules"]["inseparable"], one["rules"]["limits"]) for one in reports] == [
        ("python", False, False),
        ("python", True, False),
        ("python", False, True),
    ]
    assert len({one["digest"] for one in reports}) == 3

    reordered = nx.Graph()
    reordered.add_nodes_from(reversed(list(THREE_IN_TWO.nodes(data=True))))
    reordered.add_edges_from(THREE_IN_TWO.edges)
    nx.write_graphml(reordered, other := tmp_path / "other.graphml")
    assert run("verify", other, plan, "--json").json["digest"] == reports[0]["digest"]
    reordered.remove_edge("a", "s")
    nx.write_graphml(reordered, other)
    assert run("verify", other, plan, "--json").json["digest"] != reports[0]["digest"]


def test_annealing_and_highs_move_only_whole_clients():
    flat = flatten(generate("triangulation", 20, Random(2), "ordinary", inseparable=True))
    start = flat.to_the_best(first_flow(flat, dual_ascent(flat)))
    annealer = Annealer(flat, start, 0, Loops())
    for round_ in range(10):
        annealer.next_round(round_ / 10, 1)[0]()
        annealer.end_round()
    mip = Mip(flat, start)
    best = mip.exact_flow(mip.solve(600, lambda: False).values, flat.cost_of(start))
    assert flat.is_a_plan(annealer.best_flow())
    assert flat.is_a_plan(best)
    assert flat.cost_of(best) <= flat.cost_of(annealer.best_flow()) < flat.cost_of(start)


def test_large_instances_with_tight_limits_get_a_plan():
    for seed in range(3):
        instance = Space(("planar",), "ordinary", 300, True, 300, True).draw(Random(seed))
        assert capdom.verify(instance, capdom.solve(instance)).valid


def test_a_solver_under_test_is_held_to_one_server():
    def splitting(graph):
        return oracles.exact(nx.Graph(graph, inseparable=False))

    options = {"inseparable": True, "values": "ordinary", "max_vertices": 5, "instances": 40, "timeout": 600}
    fuzz.check_solver(oracles.exact, ratio=1, **options)
    with pytest.raises(fuzz.SolverFailure, match="its demand is inseparable"):
        fuzz.check_solver(splitting, **options)


def test_a_users_lemmas_are_decided_for_all_costs(run, tmp_path):
    lemmas = EXAMPLES / "proving/inseparable.py"
    result = run("prove", "--lemmas", lemmas, "--max-n", 2, "--jobs", 1, "--out", tmp_path, "--json")
    assert [row["result"] for row in result.json["lemmas"]] == ["proved"] * 4
    assert capdom.read_instance(result.json["lemmas"][3]["path"]).inseparable


def test_san_francisco_needs_nine_sites():
    folder = EXAMPLES / "san_francisco"
    tables = {"sites": folder / "sites.csv", "edges": folder / "distances.csv", "within": 5000, "demand": "POP2000"}
    tables |= {"source": "DestinationName", "target": "name"}
    instance = capdom.read_instance(folder / "tracts.csv", **tables, capacity=120_000, max_copies=1)
    best = oracles.exact(replace(instance, inseparable=True), time_limit=None)
    assert (best.cost, best.status) == (9, "optimal")


def test_the_optimum_of_a_real_network():
    """HiGHS and CP-SAT each prove this value in benchmarks/peers.py."""
    best = oracles.exact(capdom.read_instance(EXAMPLES / "water_net3", inseparable=True), time_limit=None)
    assert (best.cost, best.status) == (4_398, "optimal")
