"""A lemma as one of pytest's tests. `make oldest` runs this file on pytest 8."""

import re

import pytest

HEAD = """
import decimal, os, sys, threading, unittest, warnings
import networkx as nx, numpy as np, pytest
import capdom, invariants
from invariants import assume

def lemma(id):
    return invariants.lemma(id, values="plain")
"""
SMALL = ("--lemma-max-vertices", "3", "--lemma-instances", "40", "--lemma-timeout", "60")


@pytest.fixture(params=[(), ("-n", "2")], ids=["alone", "xdist"])
def manner(request):
    return request.param


@pytest.fixture
def project(pytester):
    def run(*options, **files):
        """Its result, with `ends`: how each test ended, by its name."""
        if files:
            pytester.makepyfile(**{name: HEAD + text for name, text in files.items()})
        result = pytester.runpytest_subprocess("-rA", "-v", *SMALL, *options)
        text = result.text = result.stdout.str()
        end = "(PASSED|FAILED|SKIPPED|XFAIL|XPASS|ERROR)"
        result.ends = dict(re.findall(rf"(?m)^\S+?::(\S+) (?:<- \S+ )?{end}", text))
        result.ends |= {name: how for how, name in re.findall(rf"(?m)^\[gw\d\] \[.*?\] {end} \S+?::(\S+)", text)}
        return result

    return run


MARKS = """
LIMIT = 2

@pytest.mark.parametrize("n", [100, 2])
@lemma("above")
def f(graph, n=100): return len(graph) <= n

filled = f.given("filled", n=1)

@lemma("below")
@pytest.mark.parametrize("n", [pytest.param(1, marks=pytest.mark.xfail(strict=True))])
def f(graph, n): return len(graph) <= n

@pytest.mark.xfail(raises=AssertionError, strict=True)
@lemma("typo")
def f(graph): return undefined

@pytest.mark.xfail(raises=AssertionError, strict=True)
@lemma("idle")
def f(graph): assume(False)

@pytest.mark.xfail(raises=AssertionError, strict=True)
@lemma("false")
def f(graph): return False

@pytest.mark.xfail(raises=KeyError, strict=True)
@lemma("known-crash")
def f(graph): return graph[9]

@lemma("skips")
def f(graph): pytest.importorskip("no_such_module")

@lemma("skips-some")
def f(graph):
    if len(graph) < 3: pytest.skip("small")
    pytest.fail("large")

@pytest.mark.skipif("LIMIT < 3", reason="by a string")
@lemma("string")
def f(graph): return False

@pytest.mark.filterwarnings("error")
@lemma("warns")
def f(graph): warnings.warn("so")

@lemma("forgot-false")
def f(graph):
    assume(nx.is_connected(graph))
    if nx.is_tree(graph): return True

@lemma("dropped-verify")
def f(graph): capdom.verify(graph, {})

@pytest.mark.parametrize("n", [1])
class TestInAClass:
    def setup_method(self): self.ready = True
    @lemma("inside")
    def test_f(graph, n=9): return len(graph) <= n
"""


def test_marks_parameters_and_skips_are_pytests_own(project, manner):
    result = project(*manner, test_marks=MARKS)
    assert result.ends == {
        "f[above-100]": "PASSED",
        "f[above-2]": "FAILED",
        "f[filled]": "FAILED",
        "f[below-1]": "XFAIL",
        "f[typo]": "FAILED",
        "f[idle]": "FAILED",
        "f[false]": "XFAIL",
        "f[known-crash]": "XFAIL",
        "f[skips]": "SKIPPED",
        "f[skips-some]": "FAILED",
        "f[string]": "SKIPPED",
        "f[warns]": "FAILED",
        "f[forgot-false]": "FAILED",
        "f[dropped-verify]": "FAILED",
        "TestInAClass::test_f[inside-1]": "FAILED",
    }
    for cause in ("NameError", "UserWarning: so", "lacks `return False`", "this verify(...)", "inside: violated"):
        assert cause in result.text


STATE = """
import ortools.sat.python.cp_model as a_library, oracles
np.seterr(all="raise")
decimal.getcontext().prec = 60
sys.setrecursionlimit(5000)
LOCK, LIMIT = threading.Lock(), 9

@lemma("divides")
def f(graph): return bool(np.float64(1) / 0 > 0)

@lemma("as-imported")
def f(graph):
    deep = lambda n: n and deep(n - 1)
    with LOCK:
        return len(str(decimal.Decimal(1) / 3)) == 62 and deep(3000) == 0 and nx.config.cache_converted_graphs is False

@pytest.mark.filterwarnings("error")
@invariants.lemma("strict-oracles")
def f(graph): return invariants.at_most(oracles.lp(graph).value, oracles.exact(graph).cost)

def remember(value):
    global REMEMBERED
    REMEMBERED = value

@lemma("shares-globals")
def f(graph):
    remember(graph)
    return REMEMBERED is graph

@pytest.fixture
def size(): return 2

@lemma("fixture")
def f(graph, size): assert len(graph) <= size

@pytest.fixture
def lock(): return threading.Lock()

@lemma("uncarried")
def f(graph, lock): return True

class TestAutouse:
    @pytest.fixture(autouse=True)
    def patching(self, monkeypatch):
        monkeypatch.setattr(sys.modules[__name__], "LIMIT", 1)
        monkeypatch.setattr(nx, "density", lambda graph: "patched")
        monkeypatch.setattr(nx.Graph, "order", lambda graph: "patched")
        monkeypatch.setenv("MODE", "patched")
        with decimal.localcontext(prec=5):
            yield

    @lemma("autouse")
    def f(graph):
        assert (LIMIT, decimal.getcontext().prec) == (1, 5)
        assert nx.density(graph) == graph.order() == os.environ["MODE"] == "patched"
        assert "pytest" not in sys.argv[0], "it ran in a fork"
"""


@pytest.mark.parametrize("mode", ["prepend", "importlib"])
def test_a_lemma_sees_what_any_test_would_see(project, manner, mode):
    result = project(*manner, "--import-mode", mode, test_a=STATE, conftest="nx.config.cache_converted_graphs = False")
    assert result.ends == {
        "f[divides]": "FAILED",
        "f[as-imported]": "PASSED",
        "f[strict-oracles]": "PASSED",
        "f[shares-globals]": "PASSED",
        "f[fixture]": "FAILED",
        "f[uncarried]": "FAILED",
        "TestAutouse::f[autouse]": "PASSED",
    }
    for said in ("FloatingPointError", "assert 3 <= 2", "value of lock cannot be carried", "of what patching set up"):
        assert said in result.text


def test_last_failed(project, manner):
    false = "@lemma('false')\ndef f(graph): return False\n"
    files = {"test_a": false + "def test_plain(): assert 0", "test_b": "pytest.importorskip('no_such_module')"}
    assert project(*manner, **files).ends == {"f[false]": "FAILED", "test_plain": "FAILED"}
    again = project(*manner, "--lf", test_a=false + "def test_plain(): pass")
    assert (again.ret, again.ends) == (1, {"f[false]": "FAILED", "test_plain": "PASSED"})


def test_last_failed_with_no_lemma(project, manner):
    project(test_a="invariants.lemma\ndef test_plain(): assert 0", test_b="pytest.importorskip('no_such_module')")
    again = project(*manner, "--lf")
    assert (again.ret, again.ends) == (1, {"test_plain": "FAILED"})


COLLECTOR = """
class Mine(pytest.Module): pass
def pytest_pycollect_makemodule(module_path, parent): return Mine.from_parent(parent, path=module_path)
"""


def test_a_collector_of_the_users_and_a_file_with_two_names(project, pytester, manner):
    pytester.mkdir("sub")
    files = {
        "conftest": COLLECTOR,
        "sub/test_a": "import sub.test_a\n@lemma('once')\ndef f(graph): return True",
        "sub/test_b": "from sub.test_a import f as one\nfrom test_a import f as other",
        "test_c": "for size in (1, 2): lemma('twice')(lambda graph: True)",
    }
    result = project(*manner, **files)
    result.assert_outcomes(passed=2, failed=2)
    assert "the id twice is repeated" in result.text


def test_a_failure_can_be_pasted(project, pytester, manner):
    source = """
@lemma("a")
def graph(g): return len(g) < LIMIT
@lemma("b")
def outcome(g): return len(g) < LIMIT
@pytest.mark.parametrize("measure, more", [(len, 0), (len, 0.0)])
@lemma("c")
def test_sized(g, measure, more): return measure(g) < LIMIT + more
LISTED = [lemma("d")(lambda g: len(g) < LIMIT)]
size = len
LIMIT = 3
"""
    pasted = re.findall(r"(?ms)^(?:from fractions|def test_).*?outcome.detail$", project(*manner, test_a=source).text)
    as_printed = project("-k", "hard_instance", test_a="\n".join([source, *pasted]))
    as_printed.assert_outcomes(failed=5, deselected=5)
    assert as_printed.text.count("E       AssertionError: it returned False") == 5
    mended = project("-k", "hard_instance", test_a="\n".join([source, *pasted, "LIMIT = 4"]))
    mended.assert_outcomes(passed=5, deselected=5)


def test_each_lemma_is_collected_once_and_can_be_selected(project):
    beside = "@lemma('imported')\ndef g(graph): pass\n@lemma('unused')\ndef h(graph): return False"
    source = (
        "from beside import g\ntest_alias = g\n@lemma('shadowed')\ndef f(graph): pass\n@lemma('b')\ndef f(graph): pass"
    )
    assert list(project(beside=beside, test_a=source).ends) == ["g[imported]", "f[shadowed]", "f[b]"]
    assert list(project("test_a.py::f[shadowed]").ends) == ["f[shadowed]"]


ON_HIGHS = """
import highspy, layered

def solve():
    layered.use()
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 2)
    x = {v: model.addBinary() for v in nx.petersen_graph()}
    for v, row in nx.petersen_graph().adj.items(): model.addConstr(x[v] + sum(x[u] for u in row) >= 1)
    model.minimize(sum(x.values()))
    return round(model.getObjectiveValue())

def test_first(): assert solve() == 3

class TestThen:
    @lemma("highs")
    def f(graph): return "pytest" not in sys.argv[0] and solve() == 3
"""


@pytest.mark.parametrize("folder", ["layer/site-packages", "target"])
def test_a_library_outside_the_environment_is_not_taken_for_the_users_code(
    project, pytester, monkeypatch, manner, folder
):
    """As under `uv run --with` or `pip install --target`. Its state cannot be pickled, which would force a fork."""
    (library := pytester.path / folder).mkdir(parents=True)
    (library / "layered.py").write_text(
        "import threading\nheld = None\ndef use():\n global held; held = threading.Lock()"
    )
    if folder == "target":
        (library / "layered-1.dist-info").mkdir()
        (library / "layered-1.dist-info/RECORD").write_text("layered.py,,")
        (library / "layered-1.dist-info/METADATA").write_text("Name: layered\nVersion: 1")
    monkeypatch.setenv("PYTHONPATH", str(library), prepend=":")
    project(*manner, "--dist", "loadfile" if manner else "no", test_a=ON_HIGHS).assert_outcomes(passed=2)


def test_a_file_that_hides_one_of_capdoms_packages_is_named(project):
    assert "no file of yours may be named" in project(fuzz="", test_a="@lemma('mine')\ndef f(graph): pass").text


def test_a_run_with_no_lemma_loads_only_the_plugin(pytester):
    pytester.makepyfile(
        """
        import sys
        def test_modules():
            ours = {name for name in sys.modules if name.startswith(("capdom", "fuzz", "invariants", "networkx"))}
            assert ours == {"capdom", "capdom.lazy", "capdom.paper", "capdom.pytest_plugin"}
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
