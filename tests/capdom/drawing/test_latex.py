import re
import shutil
import subprocess

import networkx as nx
import pytest

import capdom
from capdom.drawing.latex import as_text
from capdom.drawing.tikz import network_tikz
from tests.geometry import clashes
from tests.support import EXAMPLES

IDS = ["a_b", "50%", r"\input{x}", "[1]", "$&#~^", "<é|>", "a--b", "Đakovo"]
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


def compiled(body, folder):
    """What pdfTeX prints."""
    if shutil.which("pdflatex") is None:
        pytest.skip("LaTeX is not installed")
    text = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    (folder / "all.tex").write_text(text, "utf-8")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=folder, capture_output=True)
    if b"`tikz.sty' not found" in done.stdout:
        pytest.skip("TikZ is not installed")
    assert done.returncode == 0, done.stdout[-2000:]
    assert b"Missing character" not in (folder / "all.log").read_bytes()
    return done.stdout.decode(errors="replace")


def test_it_compiles(drawn, tmp_path):
    assert "Output written" in compiled("\\par\n".join(drawn.values()), tmp_path)


def test_europe_s_latin_letters_compile(tmp_path):
    letters = [chr(code) for code in (*range(0xC0, 0x180), *range(0x218, 0x21C))]
    in_use = [letter for letter in letters if letter not in "ĸŉ\N{LATIN SMALL LETTER LONG S}"]
    decomposed = "a\N{COMBINING OGONEK}e\N{COMBINING ACUTE ACCENT}"
    assert "Output written" in compiled(as_text(" ".join([*in_use, decomposed])), tmp_path)


def test_no_label_lies_on_an_edge_as_tex_sets_it(tmp_path):
    graph = nx.relabel_nodes(
        nx.wheel_graph(7), dict(enumerate(["HUB", *["Đakovo", "WARSZAWA", "a", "10", "Wąsosz", "MM"]]))
    )
    nx.set_node_attributes(graph, {node: 10 * len(node) for node in graph}, "cost")
    instance = capdom.from_networkx(graph)
    anchors = [f"v{v}.center" for v in range(7)]
    anchors += [f"tag{v}.{corner}" for v in range(7) for corner in ("south west", "north east")]
    probes = "".join(rf"\path ({anchor}); \pgfgetlastxy{{\x}}{{\y}}\typeout{{AT \x\space\y}}" for anchor in anchors)
    picture = network_tikz(instance, None, "", ()).replace(r"\end{tikzpicture}", probes + r"\end{tikzpicture}")
    spots = [tuple(map(float, pair)) for pair in re.findall(r"AT (\S+)pt (\S+)pt", compiled(picture, tmp_path))]
    boxes = [(*low, *high) for low, high in zip(spots[7::2], spots[8::2], strict=True)]
    assert len(boxes) == 7
    assert clashes(boxes, [(spots[v], spots[u]) for v, u in instance.edges()]) == []


def test_a_pdf_and_a_findings_title(run, tmp_path):
    finding = EXAMPLES / "variants/witnesses/without_q.lemma-9a.json"
    for name in ("one.pdf", "one.svg"):
        assert run("draw", finding, "-o", tmp_path / name).code == 0
    assert (tmp_path / "one.pdf").read_bytes().startswith(b"%PDF")
    picture = (tmp_path / "one.svg").read_text()
    assert ("lemma-9a violated" in picture, "without_q" in picture) == (True, False)
    assert run("draw", finding, "--figure", "table", "-o", tmp_path / "one.png").code == 2
