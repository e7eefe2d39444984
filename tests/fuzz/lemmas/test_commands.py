"""`fuzz`, `replay`, `worst` and `gate` with `--lemmas`."""

import shlex
from xml.etree import ElementTree

import networkx as nx
import pytest

import capdom
from tests.support import lemma_file

SMALL = "small: return at_most(len(graph), 3)"
TREES = 'trees(family="tree", values="plain"): return graph.number_of_edges() == len(graph) - 1'


@pytest.fixture
def fuzz(run, tmp_path):
    def campaign(path, instances, *options):
        return run("fuzz", "--lemmas", path, "--out", tmp_path / "out", "--instances", instances, "--json", *options)

    return campaign


def rows(result):
    return {row["id"]: row for row in result.json["claims"]}


def found(result):
    return {(one["claim"], one["verdict"]): one for one in result.json["findings"]}


def test_each_lemma_has_its_own_instances_and_findings(fuzz, run, tmp_path):
    path = lemma_file(tmp_path, SMALL, TREES, "both: return 1 / (len(graph) < 6) and len(graph) < 2")
    result = fuzz(path, 500, "--html", tmp_path / "page.html")
    sizes = {key: one["vertices"] for key, one in found(result).items()}
    assert (result.code, sizes) == (1, {("small", "violated"): 4, ("both", "violated"): 2, ("both", "crash"): 6})
    assert rows(result)["trees"]["held"] == 500
    assert 'lemmas.py", line 14' in found(result)["both", "crash"]["traceback"]
    page = (tmp_path / "page.html").read_text()
    assert ("It is so." in page, "ZeroDivisionError" in page, "arXiv" in page) == (True, True, False)
    for (claim, verdict), finding in found(result).items():
        replay = run(*shlex.split(finding["replay"])[1:], "--json")
        assert (replay.code, replay.json["claim"], replay.json["verdict"]) == (1, claim, verdict)
    assert found(fuzz(path, 110)).keys() == found(result).keys()


def test_replay_imports_no_file_that_the_user_has_not_named(fuzz, run, tmp_path):
    path = lemma_file(tmp_path, SMALL)
    (finding,) = fuzz(path, 20).json["findings"]
    lemma_file(tmp_path, f"open({str(tmp_path / 'imported')!r}, 'w')", "small: pass")
    refused = run("replay", finding["path"])
    assert (refused.code, "--lemmas" in refused.err, (tmp_path / "imported").exists()) == (2, True, False)
    assert run("replay", finding["path"], "--lemmas", path).code == 0


def test_a_campaign_resumes_and_starts_again_when_the_code_changes(fuzz, tmp_path):
    (tmp_path / "beside.py").write_text("MOST = 99")
    path = lemma_file(tmp_path, "import beside", "small: return len(graph) <= beside.MOST")
    assert [fuzz(path, count).code for count in (30, 40, 40)] == [0, 0, 3]

    (tmp_path / "beside.py").write_text("MOST = 2")
    result = fuzz(path, 20)
    assert (result.code, result.json["instances"], result.json["started_again"]) == (1, 20, True)

    (tmp_path / "beside.py").write_text("MOST = 3 - 1")  # the old finding is run again, though no new instance fails
    assert fuzz(path, 20, "--max-vertices", 2).code == 1

    (tmp_path / "beside.py").write_text("MOST = 98")
    result = fuzz(path, 20)
    assert (result.code, rows(result)["small"]["held"]) == (0, 20)
    assert list(tmp_path.glob("out/outdated/*/small.json"))


def test_a_folder_of_the_papers_claims_is_not_taken_over(fuzz, run, tmp_path):
    run("fuzz", "--out", tmp_path / "out", "--instances", 1, "--claim", "lemma-1")
    assert "give another --out" in fuzz(lemma_file(tmp_path, SMALL), 1).err


def test_a_lemma_that_hangs_or_exits_is_set_aside(fuzz, tmp_path):
    path = lemma_file(tmp_path, "hangs: time.sleep(999)", "exits: os._exit(0)", "fine: pass")
    result = fuzz(path, 200, "--timeout", 1, "--max-vertices", 1, "--values", "plain")
    assert (result.code, set(found(result))) == (1, {("hangs", "timeout"), ("exits", "crash")})
    assert (rows(result)["fine"]["held"], rows(result)["hangs"]["timed_out"]) == (200, 1)


def test_a_lemma_that_never_applied_is_no_pass(fuzz, tmp_path):
    result = fuzz(lemma_file(tmp_path, "idle: assume(False)", "fine: pass"), 10)
    assert (result.code, result.json["gaps"]) == (3, ["idle applied to no instance"])


def test_given_graphs_go_to_every_lemma(fuzz, tmp_path):
    (tmp_path / "all.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, nx.graph_atlas_g()[1:19])))
    result = fuzz(lemma_file(tmp_path, TREES, "fine: pass"), 99, "--graphs", tmp_path / "all.g6")
    assert (result.code, rows(result)["trees"]["held"], rows(result)["fine"]["held"]) == (0, 5, 18)


def test_on_a_loopback_dask_cluster(fuzz, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, local_directory=tmp_path, **local) as cluster:
        first = fuzz(lemma_file(tmp_path, SMALL), 30, "--scheduler", cluster.scheduler_address)
        second = fuzz(lemma_file(tmp_path, "small: pass"), 30, "--scheduler", cluster.scheduler_address)
    assert (found(first)["small", "violated"]["vertices"], second.code) == (4, 0)


@pytest.mark.parametrize(
    ("body", "code", "text"),
    [
        ('size(family="path"): return at_most(len(graph), 1, times=9)', 0, "4 <= 9 x 1"),
        ("size: return at_most(len(graph), 1, times=2)", 1, "4 > 2 x 1"),
        ("crashes: 1 / 0", 1, "ZeroDivisionError"),
        ("plain: return True", 2, "measures no ratio"),
        ("idle: assume(False)", 3, "applied to no instance"),
    ],
)
def test_worst(run, tmp_path, body, code, text):
    options = ("--time", 5, "--max-vertices", 4, "--jobs", 1, "-o", tmp_path / "worst.json")
    result = run("worst", "--lemmas", lemma_file(tmp_path, body), *options)
    assert (result.code, text in result.out + result.err) == (code, True), result.out + result.err


def test_worst_takes_a_family_and_values_for_a_claim_of_the_paper(run, tmp_path):
    path = tmp_path / "worst.json"
    options = ("--family", "star", "--values", "plain", "--time", 2, "--jobs", 1, "-o", path)
    assert run("worst", "--claim", "theorem-12", *options).code == 0
    instance = capdom.read_instance(path)
    assert (set(instance.cost), max(map(len, instance.neighbours))) == ({1}, len(instance.nodes) - 1)


def test_the_gate(run, tmp_path):
    (tmp_path / "witnesses").mkdir()
    capdom.write_instance(nx.path_graph(40), tmp_path / "witnesses" / "long.json")
    path = lemma_file(
        tmp_path,
        TREES,
        'rare(values="plain"): return graph.number_of_edges() < 21 or len(graph) != 7',
        'short(family="path"): return len(graph) != 40',
        'exits(family="star"): os._exit(0)',
        'idle(family="star"): assume(False)',
    )
    reports = ("--junit", tmp_path / "gate.xml", "--html", tmp_path / "gate.html", "--json")
    result = run("gate", "--lemmas", path, "--out", tmp_path / "out", *reports)
    assert (result.code, set(result.json["problems"])) == (1, {"rare", "short", "exits", "idle"})
    assert (found(result)["rare", "violated"]["vertices"], rows(result)["exits"]["crashed"]) == (7, 1)
    assert rows(result)["trees"]["held"] >= 1 + 25 + 1_000  # the witness, every tree up to 7 vertices, and seeded ones
    cases = ElementTree.parse(tmp_path / "gate.xml").iter("testcase")
    assert [case.get("name") for case in cases if not len(case)] == ["trees"]
    assert run("gate", "--lemmas", path, "--claim", "trees", "--out", tmp_path / "out").code == 0


def test_a_bound_that_depends_on_the_graph_does_not_hide_the_largest_figure(fuzz, tmp_path):
    lemmas = lemma_file(tmp_path, "size: return at_most(len(graph), 1, times=len(graph) ** 2)")
    row = rows(fuzz(lemmas, 300, "--max-vertices", 3, "--html", tmp_path / "page.html"))["size"]
    assert (row["worst"], row["bound"], row["largest"]) == ("1", "1", "3")
    assert "The largest figures: size 3" in (tmp_path / "page.html").read_text()
