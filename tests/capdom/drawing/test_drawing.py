import html
import re
import shlex
import sys
from fractions import Fraction
from random import Random
from xml.etree import ElementTree

import networkx as nx
import pytest

import capdom
from capdom.drawing.layout import positions
from fuzz.instances.generation import generate
from tests.geometry import crossings
from tests.support import EXAMPLES, graph_of


def texts(path):
    return ["".join(element.itertext()) for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_a_solution_shows_its_copies_and_ids_stay_text(run, tmp_path):
    odd = "<b>&$x_1$"
    capdom.write_instance(graph_of(f"a-{odd}", a=(9, 1, 7), **{odd: (1, 1, 0)}), path := tmp_path / "one.json")
    run("solve", path, "-o", tmp_path / "plan.json")
    assert run("draw", path, tmp_path / "plan.json", "-o", tmp_path / "one.svg").code == 0
    assert {odd, "7", "one.json: cost 7, optimal"} <= set(texts(tmp_path / "one.svg"))


def test_an_invalid_solution_is_drawn_as_invalid(run, tmp_path):
    (tmp_path / "plan.json").write_text('{"copies": {}}')
    run("draw", EXAMPLES / "degree_six.json", tmp_path / "plan.json", "-o", tmp_path / "one.svg")
    assert any("INVALID" in text for text in texts(tmp_path / "one.svg"))


def test_the_paper_s_figures(run, tmp_path):
    assert run("draw", EXAMPLES / "degree_six.json", "--figure", "paper", "-o", tmp_path / "paper.svg").code == 0
    assert {"L3", "H_1: its clients in blue; 4 edges removed, in red"} <= set(texts(tmp_path / "paper.svg"))
    assert run("draw", EXAMPLES / "water_net3", "--figure", "ladder", "-o", tmp_path / "no.svg").code == 2


@pytest.mark.parametrize("figure", ["network", "circle", "ladder", "reduced"])
@pytest.mark.parametrize("size", [0, 1, 40])
def test_png_at_any_size(run, tmp_path, figure, size):
    capdom.write_instance(generate("outerplanar", size, Random(1)), tmp_path / "one.json")
    assert run("draw", tmp_path / "one.json", "--figure", figure, "-o", tmp_path / "one.png").code == 0
    assert (tmp_path / "one.png").read_bytes().startswith(b"\x89PNG")


def test_given_coordinates_are_used_and_found_ones_keep_vertices_apart():
    graph = nx.Graph()
    graph.add_nodes_from([(0, {"x": 0, "y": 4}), (1, {"x": 2, "y": 0})])
    assert positions(capdom.from_networkx(graph)).tolist() == [[0, 1], [0.5, 0]]
    points = positions(generate("forest", 600, Random(0)))
    assert len({tuple(point) for point in points.round(4)}) == 600


def drawn_texts(run, tmp_path, graph):
    """Of the graph with its plan, and the same picture in TikZ."""
    capdom.write_instance(graph, path := tmp_path / "one.json")
    run("solve", path, "--method", "oriented", "-o", tmp_path / "plan.json")
    for name in ("one.svg", "one.tex"):
        assert run("draw", path, tmp_path / "plan.json", "-o", tmp_path / name).code == 0
    return [text for text in texts(tmp_path / "one.svg") if "one.json" not in text], (tmp_path / "one.tex").read_text()


def test_plain_domination_shows_the_set_and_nothing_else(run, tmp_path):
    shown, tikz = drawn_texts(run, tmp_path, nx.star_graph("hxyz"))
    assert sorted(shown) == ["h", "in the set", "x", "y", "z"]
    assert (", chosen]" in tikz, r"\draw[flow]" in tikz) == (True, False)


def test_a_shared_value_is_stated_once_and_a_default_not_at_all(run, tmp_path):
    shown, tikz = drawn_texts(run, tmp_path, graph_of("a-b b-c", a=(9, 2, 1), b=(1, 2, 1), c=(Fraction(7, 3), 2, 1)))
    assert {"(9)", "(1)", "(7/3)", "In brackets: cost", "Every vertex: capacity 2", "flow to a server"} <= set(shown)
    assert (tikz.count("capacity"), tikz.count("demand"), r"\draw[flow]" in tikz) == (1, 0, True)


def test_long_values_are_listed_under_the_picture(run, tmp_path):
    shown, _ = drawn_texts(run, tmp_path, graph_of("a-b", a=(10**12, 10**12, 1), b=(1, 2, 1)))
    assert {"a", "b", "a: (1000000000000, 1000000000000); b: (1, 2)"} <= set(shown)


def test_another_layout_can_be_asked_for(run, tmp_path):
    capdom.write_instance(nx.icosahedral_graph(), path := tmp_path / "one.json")
    crosses = {}
    for layout in ("auto", "springs"):
        assert run("draw", path, "--layout", layout, "-o", tmp_path / "one.tex").code == 0
        spots = re.findall(r"\(v\d+\) at \((.+), (.+)\)", (tmp_path / "one.tex").read_text())
        crosses[layout] = bool(crossings(spots, capdom.read_instance(path).edges()))
    assert crosses == {"auto": False, "springs": True}
    assert run("draw", path, "--layout", "springs", "--figure", "table", "-o", tmp_path / "one.tex").code == 2


def test_a_solver_s_report_shows_its_plan_and_a_better_one(run, tmp_path):
    solver = shlex.join([sys.executable, "-S", str(EXAMPLES / "every_vertex.py")]) + " {}"
    options = "--values", "plain", "--ratio", 1, "--instances", 5, "--jobs", 1, "--max-vertices", 4, "--family", "path"
    assert run("fuzz", "--solver", solver, *options, "--out", tmp_path, "--html", tmp_path / "page.html").code == 1
    page = html.unescape((tmp_path / "page.html").read_text())
    own, better = (int(re.search(f"{whose} plan: cost (\\d+)", page)[1]) for whose in ("The solver's", "A better"))
    assert own > better
    assert "in the set" in page
