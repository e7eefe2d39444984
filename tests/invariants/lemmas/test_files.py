"""`check` and `claims` with `--lemmas`."""

import pytest

from tests.support import EXAMPLES, is_gone, lemma_file

INSTANCE = EXAMPLES / "degree_six.json"


def verdicts(result):
    return {row["id"]: row["verdict"] for row in result.json["claims"]}


def test_only_the_lemmas_run_unless_a_claim_is_named(run, tmp_path):
    path = lemma_file(tmp_path, "true: return at_most(1, 2)", "false: return False")
    result = run("check", INSTANCE, "--lemmas", path, "--json")
    assert (result.code, verdicts(result)) == (1, {"true": "holds", "false": "violated"})
    result = run("check", INSTANCE, "--lemmas", path, "--claim", "true", "--claim", "lemma-5", "--json")
    assert (result.code, verdicts(result)) == (0, {"true": "holds", "lemma-5": "holds"})


def test_claims_lists_them(run, tmp_path):
    path = lemma_file(tmp_path, 'mine(family="tree"): pass')
    (row,) = run("claims", "--lemmas", path, "--json").json["claims"]
    assert (row["id"], row["statement"], row["place"], row["family"]) == ("mine", "It is so.", "lemmas.py:3", "tree")
    assert "It is so." in run("claims", "--lemmas", path).out
    assert "conjectured" in run("claims", "mine", "--lemmas", path).out


@pytest.mark.parametrize(
    ("bodies", "cause"),
    [
        (["def broken(:"], "lemmas.py:3: SyntaxError"),
        (["import not_there"], "lemmas.py:3: ModuleNotFoundError"),
        (["sys.exit(0)"], "lemmas.py:3: SystemExit"),
        (["os._exit(0)"], "ended Python"),
        (["x = 1"], "it holds no lemma"),
        (["twice: pass", "twice: pass"], "lemmas.py:7: the id twice is repeated; it is first used at lemmas.py:3"),
        (['odd(family="cube"): pass'], "lemmas.py:3: unknown family"),
        (["odd: return 'yes'"], "lemmas.py:3: the lemma odd returned 'yes'"),
    ],
)
@pytest.mark.parametrize("command", ["check", "fuzz"])
def test_a_bad_file_is_refused_with_its_line(run, tmp_path, command, bodies, cause):
    arguments = [INSTANCE] if command == "check" else ["--out", tmp_path / "out", "--instances", 1, "--jobs", 1]
    result = run(command, *arguments, "--lemmas", lemma_file(tmp_path, *bodies))
    assert (result.code, cause in result.err, result.err.count("\n")) == (2, True, 1), result.err


def test_a_lemma_that_hangs_exits_prints_or_changes_its_graph_spoils_nothing_else(run, tmp_path):
    child = f"os.system('setsid sleep 999 & echo $! > {tmp_path}/pid')"
    path = lemma_file(
        tmp_path,
        f"hangs: {child}; time.sleep(999)",
        "exits: os._exit(0)",
        "segfaults: import ctypes; ctypes.string_at(0)",
        "prints: print('noise'); graph.clear()",
        "fine: return len(graph) > 0",
    )
    result = run("check", INSTANCE, "--lemmas", path, "--timeout", 2, "--json", "--html", tmp_path / "page.html")
    expected = {"hangs": "timeout", "exits": "crash", "segfaults": "crash", "prints": "holds", "fine": "holds"}
    assert (result.code, verdicts(result)) == (1, expected)
    assert "lemmas.py:6" in result.json["claims"][0]["detail"]
    assert is_gone(int((tmp_path / "pid").read_text()))
    assert "--lemmas" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("body", ["idle: assume(False)", "hangs: time.sleep(999)"])
def test_no_verdict_is_no_pass(run, tmp_path, body):
    assert run("check", INSTANCE, "--lemmas", lemma_file(tmp_path, body), "--timeout", 1).code == 3


def test_a_crash_in_a_file_beside_it_keeps_its_traceback(run, tmp_path):
    (tmp_path / "beside.py").write_text("def solve(graph):\n    return graph['nowhere']\n")
    result = run("check", INSTANCE, "--lemmas", lemma_file(tmp_path, "import beside", "mine: beside.solve(graph)"))
    assert (result.code, "beside.py:2: KeyError" in result.out) == (1, True)
    assert 'lemmas.py", line 7' in result.err


def test_a_file_in_a_package_with_an_imported_list_of_lemmas(run, tmp_path):
    (package := tmp_path / "mine").mkdir()
    (package / "__init__.py").write_text(
        "from invariants import lemma\nSOME = [lemma(i)(lambda _: None) for i in 'ab']"
    )
    path = lemma_file(package, "from . import SOME", "import mine", "own: pass")
    assert list(verdicts(run("check", INSTANCE, "--lemmas", path, "--json"))) == ["a", "b", "own"]


def test_the_clock_stands_still_during_an_import_inside_a_lemma(run, tmp_path):
    (tmp_path / "slow.py").write_text("from invariants.isolation import clock\npauses = clock._clock._pauses")
    file = lemma_file(tmp_path, "mine: import slow; return (slow.pauses, slow.clock._clock._pauses) == (1, 0)")
    assert run("check", INSTANCE, "--lemmas", file).code == 0


def test_a_command_says_that_it_runs_no_fixture(run, tmp_path):
    path = lemma_file(tmp_path, "mine: pass")
    (tmp_path / "conftest.py").write_text("@pytest.fixture(autouse=True)\ndef seeding(): pass")
    assert "runs without seeding" in run("claims", "--lemmas", path).err


def test_a_lemma_that_is_filled_in_is_one_of_the_files(run, tmp_path):
    source = (
        "@invariants.lemma('base')\ndef f(graph, n): return len(graph) < n\nf = f.given(n=99)\ng = f.given('few', n=1)"
    )
    result = run("check", EXAMPLES / "degree_six.json", "--lemmas", lemma_file(tmp_path, source), "--json")
    assert {row["id"]: row["verdict"] for row in result.json["claims"]} == {"base": "holds", "few": "violated"}
