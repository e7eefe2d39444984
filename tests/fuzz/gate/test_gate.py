"""The default gate, run once, with one test id for each claim and rare branch."""

import json
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from fuzz.engine.plan import Note, Plan
from fuzz.engine.report import Report
from fuzz.engine.run import run as run_plan
from fuzz.engine.workers.supervisor import THIS_PROCESS, local_workers
from fuzz.gate import checks
from fuzz.gate.fault_injection import faulty_source, plant, select
from fuzz.gate.faults import FAULTS
from fuzz.presets.gate import gate_plan
from fuzz.reports import gate as reporting
from fuzz.reports import pages
from fuzz.targets.rare_branches import BRANCHES
from invariants.catalogue import CLAIMS, CROSS_CHECKS
from invariants.paper.proofs.listing import all_obligations
from invariants.paper.witness import all_witnesses
from tests.support import start

pytestmark = pytest.mark.xdist_group("gate")

TESTED_ON_INSTANCES = (*CLAIMS, *CROSS_CHECKS, *(f"branch: {name}" for name in BRANCHES))
CHECK_IDS = (*TESTED_ON_INSTANCES, "lemma-controls")


@pytest.fixture(scope="module")
def result():
    with local_workers(3) as workers:
        return run_plan(Report(gate_plan()), workers)


@pytest.mark.parametrize("check_id", CHECK_IDS)
def test_gate(result, check_id):
    assert result.status(check_id) == "passed", (result.problems.get(check_id), result.undecided.get(check_id))


def test_it_ran_everything_and_reports_it(result):
    assert result.exit_code == 0, result.problems
    proved = {name for names in result.noted("proof").values() for name in names}
    assert proved == {one.name for one in all_obligations()}
    assert result.stages["outerplanar"] == sum(n * count for n, count in enumerate([1, 1, 2, 5, 13, 46, 172, 777], 1))
    assert result.coverage("lemma-5").text.startswith("every connected outerplanar graph of up to 8 vertices")
    assert json.loads(json.dumps(reporting.gate_json(result)))["passed"]
    suite = ElementTree.fromstring(reporting.junit(result)).find("testsuite")
    assert ([case.get("name") for case in suite], suite.get("failures")) == (list(CHECK_IDS), "0")
    assert pages.gate_page(result).count("<figure>") == len(all_witnesses())


def test_what_was_never_tested_fails():
    empty = run_plan(Report(Plan([], [*CLAIMS.values(), *CROSS_CHECKS.values()], branches=BRANCHES)), THIS_PROCESS)
    assert (set(empty.problems), empty.exit_code) == (set(TESTED_ON_INSTANCES), 1)
    assert len(ElementTree.fromstring(reporting.junit(empty)).findall(".//failure")) == len(TESTED_ON_INSTANCES)


def test_an_undecided_proof_is_no_pass():
    class Undecided:
        is_slow = True

        def run(self, begin):
            return [Note("lemma-5", "undecided", "proof chord-lemma: undecided")]

    report = run_plan(Report(Plan([], checks=[Undecided()])), THIS_PROCESS)
    assert (report.undecided, report.exit_code) == ({"lemma-5": ["proof chord-lemma: undecided"]}, 3)


def test_a_witness_that_stops_refuting_its_claim_is_a_failure(monkeypatch):
    harmless = replace(all_witnesses()[0], claim="theorem-13:printed")
    monkeypatch.setattr(checks, "all_witnesses", lambda: [harmless])
    (note,) = checks.Witnesses((harmless.claim,)).run(lambda _: True)
    assert (note.kind, "the verdict is now 'holds'" in note.text) == ("problem", True)


def test_the_result_does_not_depend_on_the_number_of_workers(run, tmp_path):
    options = ("--claim", "lemma-2", "--claim", "charging:printed", "--out", tmp_path, "--json")
    assert run("gate", *options, "--jobs", 1).json == run("gate", *options, "--jobs", 3).json


def test_one_claim_alone(run, tmp_path):
    result = run("gate", "--claim", "lemma-1:printed", "--out", tmp_path, "--json")
    assert (result.code, [(row["id"], row["witnesses"]) for row in result.json["claims"]]) == (
        0,
        [("lemma-1:printed", 1)],
    )


def test_every_named_fault_fits_the_source():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS) >= 25
    for fault in FAULTS:
        assert compile(faulty_source(fault), fault.file, "exec")


def test_a_planted_fault_is_caught_shrunk_saved_and_replayed(tmp_path, run):
    faulty = {"cwd": tmp_path, "env": plant(select(["j-fits-at-equality"])[0], tmp_path), "stderr": subprocess.DEVNULL}
    gate = start("gate", "--fail-fast", "--json", "--junit", "gate.xml", "--html", "gate.html", **faulty)
    report = json.loads(gate.communicate()[0])
    (finding,) = (one for one in report["findings"] if one["claim"] == "reduction-tie")
    assert (gate.returncode, report["passed"], finding["vertices"]) == (1, False, 1)
    assert finding["replay"] in (tmp_path / "gate.xml").read_text()
    assert finding["replay"] in (tmp_path / "gate.html").read_text()
    assert start("replay", finding["path"], **faulty).wait() == 1
    assert run("replay", tmp_path / finding["path"]).code == 0
