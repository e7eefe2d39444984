from dataclasses import replace
from random import Random

import networkx as nx
import pytest

import invariants
from capdom import from_networkx, read_instance
from capdom.instance import Pins
from capdom.structure.circle import crossing_edges
from fuzz.running.tally import Failure
from fuzz.worst.annealing import Anneal
from fuzz.worst.design_changes import WIDE, changed
from fuzz.worst.designs import D, Design, Gene, realised
from fuzz.worst.hubs import estimated_ratio
from fuzz.worst.records import rank
from invariants.case import Case
from invariants.outcome import ratio


def test_derived_costs_open_the_servers_in_their_turns():
    genes = (
        Gene(0, 2 * D, 0.9, None),
        Gene(D, 2 * D, 0.2, None),
        Gene(0, D, 0.1, None),
        Gene(1, 0, 0, None),
        Gene(1, 0, 0, None),
    )
    case = Case(realised(Design(genes, frozenset({(0, 1), (1, 2), (1, 3), (0, 3), (0, 4)})), "lemma-10").instance)
    assert [event.server for event in case.outerplanar.parts[1].charging.events] == [2, 1, 0]


@pytest.mark.parametrize("claim_id", ["lemma-10", "theorem-13"])
def test_changes_keep_a_design_in_its_class(claim_id):
    random = Random(0)
    design = Design((Gene(1, 1, 0, None), Gene(D, D, 1, None)), frozenset({(0, 1)}))
    for _ in range(400):
        design = changed(design, WIDE, random, claim_id == "theorem-13", 12)
        assert len(design.genes) <= 12
        graph_class = Case(replace(realised(design, claim_id).instance, pins=Pins())).graph_class
        assert graph_class == "outerplanar" or (graph_class, claim_id) == ("planar", "theorem-13")
        assert (
            claim_id == "theorem-13"
            or crossing_edges(realised(design, claim_id).instance.neighbours, range(len(design.genes))) is None
        )


def test_a_slight_violation_outranks_a_smaller_instance_that_holds():
    def failure(size, cost):
        return Failure("x", from_networkx(nx.empty_graph(size)), ratio("", cost, 10**6, 7))

    assert rank(failure(9, 7 * 10**6 + 1)) > rank(failure(2, 7 * 10**6)) > rank(failure(3, 7 * 10**6))
    slightly_worse, smaller = (
        failure(*one)._replace(id="solver-ratio") for one in ((9, 8 * 10**6 + 1), (2, 8 * 10**6))
    )
    assert rank(slightly_worse) > rank(smaller)  # the solver may have promised 8


@pytest.mark.parametrize("claim_id", ["lemma-10", "lemma-8", "oriented-ratio"])
def test_the_command_writes_an_instance_that_has_the_figure_it_reports(run, tmp_path, claim_id):
    result = run("worst", "--claim", claim_id, "--time", 2, "--jobs", 1, "-o", tmp_path / "worst.json", "--json")
    instance = read_instance(tmp_path / "worst.json")
    assert result.code == 0
    assert (
        str(invariants.check(instance, claim_id)[claim_id].at_least)
        == result.json["at_least"]
        == instance.finding["measured"]
    )


@pytest.mark.parametrize(("a", "graph_class"), [(1, "outerplanar"), (2, "outerplanar"), (3, "planar")])
def test_a_hub_design_has_its_out_degree_and_about_the_ratio_that_was_estimated(a, graph_class):
    best = Anneal("oriented-ratio", "0", float("inf"), 16, out_degree=a, steps=400).run(lambda _: True)
    case = Case(best.failure.instance)
    assert (case.oriented.out_degree, case.graph_class, len(case.instance.nodes) <= 16) == (a, graph_class, True)
    assert 1.9 < estimated_ratio(best.design)[0] <= 1.001 * best.failure.outcome.at_least


EVERY_VERTEX = ("--solver", "awk '/^p/ {print $3; while ($3) print $3--}'", "--protocol", "pace", "--timeout", 60)


@pytest.mark.parametrize(("promise", "code", "verdict"), [((), 0, "not-applicable"), (("--ratio", 1), 1, "violated")])
def test_the_worst_instance_for_a_program(run, tmp_path, promise, code, verdict):
    path = tmp_path / ("worst.json" if promise else "worst.gr")
    result = run("worst", *EVERY_VERTEX, *promise, "--family", "star", "--time", 1, "--jobs", 1, "-o", path, "--json")
    assert (result.code, result.json["verdict"]) == (code, verdict)
    assert int(result.json["at_least"]) == len(read_instance(path).nodes)
    assert not promise or run("replay", path).code == 1


def test_a_program_that_crashes_ends_the_search(run, tmp_path):
    result = run("worst", "--solver", "false", "--protocol", "pace", "--time", 600, "-o", tmp_path / "a.json", "--json")
    assert (result.code, result.json["claim"], run("replay", tmp_path / "a.json").code) == (1, "solver-crash", 1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "give one of"),
        (("--claim", "lemma-10", "--solver", "cat {}"), "give one of"),
        (("--claim", "lemma-10", "--out-degree", 2), "goes with --claim oriented-ratio"),
        (("--claim", "lemma-10", "--family", "tree"), "--family needs --solver"),
        (("--claim", "oriented-ratio", "--out-degree", 3, "--max-vertices", 5), "needs --max-vertices 11"),
        (("--solver", "cat {}"), "holds only --values plain"),
    ],
)
def test_bad_options(run, tmp_path, options, cause):
    result = run("worst", *options, "-o", tmp_path / "worst.gr")
    assert (result.code, cause in result.err) == (2, True)
