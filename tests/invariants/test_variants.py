"""The paper's claims, asked of a user's variant."""

import json

import networkx as nx
import pytest

import capdom
from tests.support import EXAMPLES

SIX, VARIANTS = EXAMPLES / "degree_six.json", EXAMPLES / "variants"


@pytest.fixture
def variant(tmp_path):
    def written(keywords):
        (tmp_path / "mine.py").write_text(f"import os, capdom\nalgorithm = capdom.paper.Algorithm({keywords})\n")
        return tmp_path / "mine.py"

    return written


def verdicts(result):
    return {row["id"]: row["verdict"] for row in result.json["claims"]}


@pytest.mark.parametrize("name", sorted(path.stem for path in VARIANTS.glob("*.py")))
def test_each_witness_breaks_its_variant_and_not_the_paper(run, name):
    witnesses = sorted(VARIANTS.glob(f"witnesses/{name}.*.json"))
    assert witnesses
    for witness in witnesses:
        claim = witness.suffixes[0][1:]
        assert witness.name in (VARIANTS / "README.md").read_text()
        assert verdicts(run("check", witness, "--claim", claim, "--json")) == {claim: "holds"}
        changed = run("check", witness, "--claim", claim, "--variant", VARIANTS / f"{name}.py", "--json")
        assert verdicts(changed) == {claim: "violated"}


@pytest.mark.parametrize("keywords", ["", "ties=lambda graph, v: -v"])
def test_a_harmless_variant_breaks_nothing(run, variant, tmp_path, keywords):
    result = run("fuzz", "--variant", variant(keywords), "--instances", 40, "--jobs", 1, "--out", tmp_path / "out")
    assert result.code == 0, result.out
    assert "theorem-12-time" not in result.out


def test_nothing_is_labelled_proved(run, variant, tmp_path):
    run("check", SIX, "--variant", variant("period=2"), "--html", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert ("proved" in page, "checked on runs" in page) == (False, True)
    assert run("check", SIX, "--variant", variant(""), "--claim", "theorem-12-time").code == 2


def test_a_finding_replays_only_with_its_variant_named(run, tmp_path):
    file, out = VARIANTS / "period_2.py", tmp_path / "out"
    options = "--claim", "lemma-9a", "--instances", 100, "--jobs", 1
    (finding,) = run("fuzz", "--variant", file, *options, "--out", out, "--json").json["findings"]
    assert (finding["vertices"], finding["replay"].endswith(f"--variant {file}")) == (4, True)
    assert "name it with --variant" in run("replay", finding["path"]).err
    assert run("replay", finding["path"], "--variant", file).code == 1
    assert "give another --out" in run("fuzz", *options, "--out", out).err


@pytest.mark.parametrize(
    ("keywords", "verdict"),
    [
        ("kept=lambda *_: 1 / 0", "crash"),
        ("ties=lambda *_: os._exit(3)", "crash"),
        ("charging=lambda *_: [0 for _ in iter(int, 1) if 0]", "timeout"),
    ],
)
def test_a_variant_that_fails_is_no_violation(run, variant, keywords, verdict):
    result = run("check", SIX, "--variant", variant(keywords), "--claim", "lemma-10", "--timeout", 2, "--json")
    assert verdicts(result) == {"lemma-10": verdict}


def test_a_client_with_no_server_breaks_feasibility(run, variant):
    found = verdicts(run("check", SIX, "--variant", variant("kept=lambda graph, v: [v.client]"), "--json"))
    assert {found[key] for key in ("lemma-9c", "lemma-10", "lemma-11", "theorem-12", "theorem-13")} == {"violated"}


def test_trace_takes_a_variant(run, variant, tmp_path):
    assert len(json.loads(run("trace", SIX, "--variant", variant("period=2"), "--json").out)["parts"]) == 2
    assert "mine.py:2: ZeroDivisionError" in run("trace", SIX, "--variant", variant("kept=lambda *_: 1 / 0")).err
    (tmp_path / "empty.py").write_text("")
    assert run("trace", SIX, "--variant", tmp_path / "empty.py").code == 2


FAN = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)])
WITHOUT_BESIDE = "kept=lambda graph, v: [v.client, v.j, v.k, v.p, v.q]"


def test_lemma_9a_speaks_only_of_vertices_outside_the_subproblem(run, variant, tmp_path):
    capdom.write_instance(FAN, tmp_path / "fan.json")  # 1 and 3 both drop 2, which is in their own layer
    options = "--variant", variant(WITHOUT_BESIDE)
    kept = run("trace", tmp_path / "fan.json", *options, "--json").json["kept"]
    assert ("2" in kept["1"], "2" in kept["3"]) == (False, False)
    checked = run("check", tmp_path / "fan.json", *options, "--claim", "lemma-9a", "--json")
    assert verdicts(checked) == {"lemma-9a": "holds"}


def test_an_infeasible_plan_names_the_client(run, variant):
    checked = run(
        "check", SIX, "--variant", variant("kept=lambda graph, v: [v.client]"), "--claim", "lemma-10", "--json"
    )
    assert checked.json["claims"][0]["detail"] == "the plan for H_2 does not serve all the demand of 't1'"


def test_a_finding_is_drawn_and_traced_with_its_own_variant(run, tmp_path):
    finding, file = VARIANTS / "witnesses/without_q.lemma-9a.json", VARIANTS / "without_q.py"
    draw = "draw", finding, "--figure", "reduced", "-o", tmp_path / "h.tex"
    assert "name that file with --variant" in run(*draw).err
    assert run(*draw, "--variant", file).code == 0
    panels = (tmp_path / "h.tex").read_text().split(r"\begin{tikzpicture}")[1:]
    assert max(panel.count(r"\draw[removed]") for panel in panels) == 2
    assert all(panel.count(", marked]") == 3 for panel in panels)
    assert run("trace", finding, "--variant", file).out.count("; loses") >= 2
    assert run("draw", finding, "--variant", file, "-o", tmp_path / "network.svg").code == 2


def test_there_is_a_panel_for_each_subproblem(run, tmp_path):
    run("draw", SIX, "--figure", "paper", "--variant", VARIANTS / "period_2.py", "-o", tmp_path / "h.svg")
    assert [f"H_{i}:" in (tmp_path / "h.svg").read_text() for i in range(3)] == [True, True, False]
