"""`check_lemma`, `find_worst`, and lemmas as pytest's tests."""

import subprocess
import sys
import time
from fractions import Fraction

import networkx as nx
import pytest

import capdom
import invariants
import oracles
from fuzz import LemmaFailure, check_lemma, check_solver, find_worst
from tests.support import lemma_file


def lemma(function, **scope):
    return invariants.lemma("mine", **scope)(function)


def test_a_true_lemma():
    counts = check_lemma(lemma(nx.is_tree, family="tree"), instances=50)
    assert (counts.instances, counts.held, counts.undecided) == (50, {"mine": 50}, 0)


@pytest.mark.parametrize(
    ("function", "kind", "size"),
    [
        (lambda graph: len(graph) < 5, "violated", 5),
        (lambda graph: 1 / (len(graph) < 3) > 0, "crash", 3),
        (lambda graph: invariants.assume(False), "not-applicable", None),
        (lambda graph: invariants.at_most(4, 3, 4 / 3), "undecided", None),
    ],
)
def test_anything_but_a_pass_is_a_failure_with_a_graph(function, kind, size):
    with pytest.raises(LemmaFailure) as caught:
        check_lemma(lemma(function), instances=50)
    assert (caught.value.kind, size in (None, len(caught.value.graph))) == (kind, True)


def test_a_crash_shows_the_users_line():
    with pytest.raises(LemmaFailure, match=r"(?s)test_from_python.py:\d+: KeyError.*graph\[99\]"):
        check_lemma(lemma(lambda graph: graph[99]), max_vertices=1)


def test_a_hang():
    with pytest.raises(LemmaFailure, match="timeout"):
        check_lemma(lemma(lambda _: time.sleep(999), values="plain"), max_vertices=1, timeout=0.2)


def test_a_lemma_and_a_solver_are_not_taken_for_each_other():
    with pytest.raises(capdom.InputError, match="needs a lemma"):
        check_lemma(len)
    with pytest.raises(capdom.InputError, match="check_lemma"):
        check_solver(lemma(len))


def test_the_worst_instance_has_the_figure_that_is_reported():
    gap = lemma(lambda graph: invariants.at_most(oracles.exact(graph).cost, oracles.lp(graph).value))
    worst = find_worst(gap, family="tree", values="whole", max_vertices=4, time_limit=3)
    assert nx.is_tree(worst.graph)
    assert worst.ratio == Fraction(oracles.exact(worst.graph).cost) / oracles.lp(worst.graph).value
    assert worst.violated == (worst.ratio > 1)


def run_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_pytest_collects_each_lemma_once_and_a_failure_can_be_pasted(tmp_path):
    lemma_file(tmp_path, "imported: pass", "unused: return False", "elsewhere = f", name="beside.py")
    (tmp_path / "beside.py").write_text((tmp_path / "beside.py").read_text().replace("def f", "def imported", 1))
    false = "small: return len(graph) < 3 or all(cost.denominator == 1 for _, cost in graph.nodes(data='cost'))"
    bodies = ("from beside import imported", "test_alias = imported", "shadowed: pass", false)
    path = lemma_file(tmp_path, *bodies, name="test_mine.py")
    done = run_pytest(tmp_path, "--lemma-instances", 200, "--lemma-seed", 1)
    assert ("1 failed, 2 passed in" in done.stdout, "violated, on 3 vertices" in done.stdout) == (True, True), (
        done.stdout
    )

    pasted = done.stdout[done.stdout.index("from fractions") :].partition("\n===")[0]
    path.write_text(path.read_text() + pasted)
    assert "1 failed" in run_pytest(tmp_path, "-k", "hard_instance").stdout
    path.write_text(path.read_text().replace("len(graph) < 3", "len(graph) < 4"))
    assert "1 passed" in run_pytest(tmp_path, "-k", "hard_instance").stdout


def test_a_mark_and_a_repeated_id(tmp_path):
    lemma_file(
        tmp_path, "import pytest", "@pytest.mark.xfail", "false: assert 0", "a: pass", "a: pass", name="test_a.py"
    )
    done = run_pytest(tmp_path, "--lemma-instances", 1, "--lemma-max-vertices", 1)
    assert ("2 failed, 1 xfailed" in done.stdout, "the id a is repeated" in done.stdout) == (True, True), done.stdout


def test_a_file_that_hides_one_of_capdoms_packages_is_named(tmp_path):
    lemma_file(tmp_path, "mine: pass", name="test_a.py")
    (tmp_path / "fuzz.py").touch()
    assert "no file of yours may be named" in run_pytest(tmp_path).stdout


def test_a_run_with_no_lemma_loads_only_the_plugin(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    ours = {name for name in sys.modules if name.startswith(('capdom', 'fuzz', 'invariants', 'networkx'))}\n"
        "    assert ours == {'capdom', 'capdom.lazy', 'capdom.paper', 'capdom.pytest_plugin'}\n"
    )
    assert run_pytest(tmp_path).returncode == 0
