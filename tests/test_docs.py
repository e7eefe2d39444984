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
from invariants.paper.proofs.listing import all_obligations
from invariants.reports.claims import with_current_table
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("[be]*/**/README.md")), *sorted((ROOT / "docs").glob("*.md"))]


TUTORIALS = sorted((ROOT / "docs").glob("tutorial-*.md"))


def fenced(page):
    """Each block's language, title and text."""
    return re.findall(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(), re.DOTALL | re.MULTILINE)


def blocks(wanted):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        if page not in TUTORIALS
        for number, text in enumerate(
            text for language, title, text in fenced(page) if (language, title) == (wanted, "")
        )
    ]


@pytest.fixture(autouse=True)
def _a_folder(tmp_path, monkeypatch, request):
    """A tutorial starts in an empty one, and any other page in what looks like the checkout."""
    for name in ("examples", "invariants") if "tutorial" not in request.fixturenames else ():
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def is_printed(shown, printed):
    """A whole line, whatever its spacing. Any text may stand for three dots."""
    pattern = ".*".join(map(re.escape, re.split(r" ?\.\.\. ?", " ".join(shown.split()))))
    return any(re.fullmatch(pattern, " ".join(line.split())) for line in printed.splitlines())


def test_a_shown_line_must_be_whole_and_exact():
    printed = "cost 12, at most 2.8% above the optimum"
    assert [is_printed(shown, printed) for shown in (printed, "cost ... the optimum")] == [True, True]
    assert not any(is_printed(shown, printed) for shown in ("cost 12, at most", printed.replace("2.8", "2.9")))


def follow(block, run):
    for example in block.replace("\\\n", " ").split("$ capdom ")[1:]:
        command, *shown = example.splitlines()
        code = int(shown.pop()[len("[exit ") : -1]) if shown and shown[-1].startswith("[exit ") else 0
        result = run(*shlex.split(command))
        assert result.code == code, result.out + result.err
        for line in shown:
            assert not line or is_printed(line, result.out + result.err), f"{line}\n---\n{result.out}{result.err}"


@pytest.mark.parametrize("block", blocks("console"))
def test_console(block, run):
    follow(block, run)


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda page: page.stem)
def test_tutorial(tutorial, run):
    for language, title, text in fenced(tutorial):
        if language == "console":
            follow(text, run)
        elif language == "diff":
            old, new = (line[1:] for line in text.splitlines())
            Path(title).write_text(Path(title).read_text().replace(old, new))
        elif title:
            Path(title).write_text(text)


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
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', re.sub(r"`[^`]*`", "", page.read_text())):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else ()
        assert not anchor or anchor in (re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings), (
            anchor
        )
