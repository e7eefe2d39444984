from random import Random
from xml.etree import ElementTree

import networkx as nx
import pytest

import capdom
from capdom.drawing.layout import positions
from fuzz.instances.generation import generate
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
