"""The manual's examples run, and print what it shows."""

import math
import os
import re
import shlex
import sys
from pathlib import Path

import networkx as nx
import pytest

from capdom import cli
from invariants.proofs.listing import all_obligations
from invariants.reports.claims import with_current_table
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = (
        (page, re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)) for page in PAGES
    )
    return [
        pytest.param(text, id=f"{page.stem}-{number}") for page, texts in found for number, text in enumerate(texts)
    ]


@pytest.fixture(autouse=True)
def _checkout(tmp_path, monkeypatch):
    for name in ("examples", "invariants"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("block", blocks("console"))
def test_console(block, run):
    for example in block.split("$ capdom ")[1:]:
        command, *shown = example.splitlines()
        result = run(*shlex.split(command))
        shows_a_finding = command.startswith(("fuzz", "replay"))
        assert result.code == (4 if ": infeasible: " in example else shows_a_finding), result.err
        printed = [" ".join(line.split()) for line in (result.out + result.err).splitlines()]
        for line in (" ".join(line.split()) for line in shown if line != "..."):
            # A float solver steers the search, so another processor may end on a slightly different plan.
            pattern = re.sub(r"\d", r"\\d", re.escape(line)) if "above the optimum" in line else re.escape(line)
            assert any(re.match(pattern, one) for one in printed), result.out


@pytest.mark.parametrize("block", blocks("python"))
def test_python(block, capsys):
    exec(block.replace("instances=2000,", "instances=2000, timeout=60,"), names := {"__name__": "example"})
    for name, value in names.items():
        if name.startswith("test_"):
            value()
    if "min_weighted_dominating_set" in block:
        assert capsys.readouterr().out.startswith("solver-ratio") == networkx_has_the_defect()


def networkx_has_the_defect():
    """Greedy dominating set is within 1 + ln n, and on this graph the optimum is 2."""
    fan = nx.path_graph(range(1, 43))
    fan.add_edges_from((0, v) for v in range(1, 41))
    return len(nx.approximation.min_weighted_dominating_set(fan)) > 2 * (1 + math.log(len(fan)))


@pytest.mark.parametrize("block", blocks("sh"))
def test_the_options_of_long_commands_exist(block):
    for line in re.findall(r"(?:^|\| )capdom (.*)", block.replace("\\\n", " "), re.MULTILINE):
        name, *arguments = shlex.split(line, comments=True)
        assert cli.capdom.get_command(None, name).make_context(name, arguments).params


def test_the_json_examples_are_an_instance_and_its_solution(run):
    for name, block in zip(("one.json", "plan.json"), blocks("json"), strict=True):
        Path(name).write_text(block.values[0])
    assert run("verify", "one.json", "plan.json").out == "valid: cost 5, optimal\n"


def test_the_table_of_claims_is_current():
    page = (ROOT / "docs/claims.md").read_text()
    assert page == with_current_table(page), "run `make docs`"


def test_the_obligations_that_the_docs_name_and_count_exist():
    names = {one.name for one in all_obligations()}
    assert set(re.findall(r"\(`([a-z-]+)`\)", (ROOT / "docs/algorithms.md").read_text())) <= names
    assert f"cvc5 confirms all {len(names)} obligations" in (ROOT / "docs/trust.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for target in re.findall(r'(?:\]\(|src=")([^)"#]+)', re.sub(r"`[^`]*`", "", page.read_text())):
        assert (page.parent / target).exists(), target
