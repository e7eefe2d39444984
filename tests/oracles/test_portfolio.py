"""`capdom exact` and `oracles.exact`: the workers of `solve`, and CP-SAT beside them."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

import capdom
import oracles
from capdom.solver.control.worker import Report
from capdom.solver.decomposition.worker import DecompositionWorker
from oracles import portfolio
from oracles.answers import OracleError
from tests.support import EXAMPLES

WATER = EXAMPLES / "water_net3"
FEEDER = EXAMPLES / "power_ieee_european_lv"


def test_with_no_time_it_is_no_worse_than_solve(run):
    solved, found = (run(command, WATER, "--time-limit", 0, "--json") for command in ("solve", "exact"))
    assert (found.code, found.json["method"], found.json["cost"]) == (3, "exact", solved.json["cost"])
    assert Fraction(found.json["lower_bound"]) >= Fraction(solved.json["lower_bound"])


def test_the_function_is_the_command(run):
    path = EXAMPLES / "georgia_counties"
    found, printed = (
        oracles.exact(capdom.read_instance(path), time_limit=0),
        run("exact", path, "--time-limit", 0, "--json"),
    )
    assert (str(found.cost), str(found.lower_bound)) == (printed.json["cost"], printed.json["lower_bound"])


def test_with_no_limit_it_runs_until_it_has_the_optimum():
    found = oracles.exact(capdom.read_instance(FEEDER), time_limit=None)
    assert (found.cost, found.status) == (42_690, "optimal")


def test_a_tiny_instance_does_not_load_the_solver():
    script = "import sys, oracles, networkx as nx; oracles.exact(nx.petersen_graph()); print(*sys.modules)"
    assert "capdom.solver" not in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert oracles.exact(nx.petersen_graph()).cost == 3


def test_it_ends_once_cp_sat_has_the_optimum_and_says_what_rests_on_that(run, monkeypatch):
    monkeypatch.setattr(DecompositionWorker, "step", lambda *_: Report(is_done=True))
    result = run("exact", WATER, "--time-limit", 3_600)
    assert (result.code, result.out.splitlines()[0]) == (0, "cost 3,964, optimal")
    assert "the lower bound 3,964 rests on CP-SAT; verify can confirm 3,762 of it" in result.err


def test_a_bound_above_the_search_s_plan_is_an_error(monkeypatch):
    optimum = portfolio.optimum
    monkeypatch.setattr(portfolio, "optimum", lambda *given, **more: replace(optimum(*given, **more), lower=10**6))
    with pytest.raises(OracleError, match="below the proved lower bound"):
        oracles.exact(capdom.read_instance(FEEDER), time_limit=None)


def test_a_bound_that_can_be_checked_is_preferred(run, tmp_path, monkeypatch):
    monkeypatch.setattr(portfolio, "_LEAST_PATIENCE", 3_600)
    assert "CP-SAT" not in run("exact", FEEDER, "--time-limit", 300, "-o", tmp_path / "plan.json").err
    assert run("verify", FEEDER, tmp_path / "plan.json").out == "valid: cost 42,690, optimal\n"
