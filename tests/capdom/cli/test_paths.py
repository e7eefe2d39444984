"""No command loses a file, or a result."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import capdom
from capdom.formats import writing
from tests.support import EXAMPLES, graph_of, start


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    capdom.write_instance(graph_of("a-b", a=(1, 2, 1), b=(5, 2, 1)), "in.json")
    shutil.copytree(EXAMPLES / "water_net3", "net")
    os.symlink("in.json", "soft.json")
    os.symlink("loop.json", "loop.json")
    os.link("in.json", "hard.json")
    Path("plan.svg").write_text('{"copies": {"a": 1}}')
    Path("kept.json").write_text("old")
    Path("kept.json").chmod(0o444)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("solve in.json -o in.json", "also an input"),
        ("solve in.json -o soft.json", "also an input"),
        ("exact soft.json -o hard.json", "also an input"),
        ("solve net -o net/nodes.csv", "also an input"),
        ("solve net/nodes.csv --edges net/edges.csv -o ./net/../net/edges.csv", "also an input"),
        ("solve net/nodes.csv --sites in.json --edges net/edges.csv -o in.json", "also an input"),
        ("solve in.json -o loop.json", "cannot be written"),
        (f"fuzz --out {'long' * 100}", "cannot be written"),
        ("check in.json --html in.json", "also an input"),
        ("draw in.json plan.svg -o plan.svg", "also an input"),
        ("fuzz --out hunt --graphs in.json --html in.json", "also an input"),
        ("fuzz --out net --html net/campaign.sqlite", "part of the campaign"),
        ("gate --junit report --html report", "also another output"),
        ("gate --out in.json/findings", "cannot be made a folder"),
        ("fuzz --out -", "cannot be made a folder"),
        ("solve in.json -o kept.json", "read-only"),
        ("gate --html /proc/report.html", "cannot be written"),
        (f"solve in.json -o {'long' * 100}", "cannot be written"),
    ],
)
def test_refused_before_the_work(run, call, cause):
    before, result = contents(), run(*call.split())
    assert (result.code, result.out, result.err.count("\n"), cause in result.err) == (2, "", 1, True)
    assert contents() == before


def test_a_dash_is_standard_output_and_holds_the_plan_alone(run):
    for more in ([], ["--json"]):
        assert run("solve", "in.json", "-o", "-", *more).json["copies"] == {"a": 1}
    assert len(run("generate", "path", 3, "-o", "-").json["nodes"]) == 3
    assert not Path("-").exists()


def test_a_log_is_appended_to():
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        assert start("solve", "in.json", "--method", "oriented", "-o", "/dev/stdout", stdout=log).wait() == 0
    assert json.loads(Path("log").read_text().removeprefix("earlier\n"))["cost"] == "1"


def test_a_result_is_shown_even_if_it_cannot_be_written(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing.os, "fsync", full)
    solved = run("solve", "in.json", "-o", "plan.json")
    assert (solved.code, solved.json["copies"], "plan.json: cannot be written" in solved.err) == (2, {"a": 1}, True)
    checked = run("check", "in.json", "--claim", "lemma-3", "--html", "page.html", "--json")
    assert (checked.code, checked.json["claims"][0]["verdict"], checked.json["exit"]) == (2, "holds", 2)


def test_a_closed_pipe_changes_neither_the_exit_code_nor_the_report():
    process = start("check", "in.json", "--claim", "lemma-3", "--html", "page.html", stderr=subprocess.DEVNULL)
    process.stdout.close()
    assert (process.wait(), "lemma-3" in Path("page.html").read_text()) == (0, True)


def test_a_full_standard_output_is_one_line():
    with open("/dev/full", "w") as full:
        process = start("--version", stdout=full)
    assert (process.communicate()[1], process.returncode) == ("capdom: standard output: No space left on device\n", 2)
