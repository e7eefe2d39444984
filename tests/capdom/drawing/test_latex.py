import shutil
import subprocess

import networkx as nx
import pytest

import capdom
from tests.support import EXAMPLES

IDS = ["a_b", "50%", r"\input{x}", "[1]", "$&#~^", "<é|>", "a--b"]
FIGURES = ("network", "paper", "table")


@pytest.fixture
def drawn(run, tmp_path):
    capdom.write_instance(nx.cycle_graph(IDS), tmp_path / "odd.json")
    run("solve", tmp_path / "odd.json", "--method", "oriented", "-o", tmp_path / "plan.json")
    for figure in FIGURES:
        output = tmp_path / f"{figure}.tex"
        assert run("draw", tmp_path / "odd.json", tmp_path / "plan.json", "--figure", figure, "-o", output).code == 0
    return {figure: (tmp_path / f"{figure}.tex").read_text() for figure in FIGURES}


def test_ids_stay_text(drawn):
    for text in drawn.values():
        assert r"\textbackslash{}input\{x\}" in text
        assert r"\input" not in text
    assert r"a\_b & $1$ & $\infty$ & $1$ &" in drawn["table"]
    assert drawn["network"].count(r"\draw[link]") == len(IDS)
    assert drawn["paper"].count(r"\begin{tikzpicture}") == 5


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="LaTeX is not installed")
def test_it_compiles(drawn, tmp_path):
    body = "\\par\n".join(drawn.values())
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True)
    if b"`tikz.sty' not found" in done.stdout:
        pytest.skip("TikZ is not installed")
    assert done.returncode == 0, done.stdout[-2000:]


def test_a_pdf_and_a_findings_title(run, tmp_path):
    finding = EXAMPLES / "variants/witnesses/without_q.lemma-9a.json"
    for name in ("one.pdf", "one.svg"):
        assert run("draw", finding, "-o", tmp_path / name).code == 0
    assert (tmp_path / "one.pdf").read_bytes().startswith(b"%PDF")
    picture = (tmp_path / "one.svg").read_text()
    assert ("lemma-9a violated" in picture, "without_q" in picture) == (True, False)
    assert run("draw", finding, "--figure", "table", "-o", tmp_path / "one.png").code == 2
