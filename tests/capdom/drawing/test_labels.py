import json
from random import Random

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import capdom
from capdom.drawing import rendered
from capdom.drawing.network import network_figure
from capdom.drawing.paper_figures import paper_figure, subject_of
from fuzz.instances.generation import generate
from tests.geometry import clashes
from tests.support import EXAMPLES, browser_title, needs_a_browser


def as_drawn(draw):
    """The texts outside the vertices, with their boxes, and the lines, as matplotlib has set them."""
    figures = []
    rendered(lambda: figures.append(draw()) or figures[0], "svg")
    FigureCanvasAgg(figures[0]).draw()
    (axes,) = figures[0].axes
    texts = [text for text in axes.texts if text.get_text() and text.get_color() != "white"]
    lines = (one for group in axes.collections if hasattr(group, "get_segments") for one in group.get_segments())
    boxes = [text.get_window_extent().extents.tolist() for text in texts]
    return [text.get_text() for text in texts], boxes, [axes.transData.transform(line).tolist() for line in lines]


def test_the_test_sees_a_label_on_an_edge_and_on_another():
    box = (0, 0, 2, 1)
    assert clashes([box, (3, 0, 4, 1)], [((0, 2), (5, 3))]) == []
    assert clashes([box], [((1, -1), (1, 2))])
    assert clashes([box], [((0.5, 0.5), (1, 0.5))])
    assert clashes([box, (1, 0.5, 3, 2)], [])


@pytest.mark.parametrize("family", ["tree", "outerplanar", "planar", "triangulation", "wheel", "cubic", "dense"])
def test_every_vertex_is_named_and_no_label_lies_on_anything(family):
    instance = generate(family, 12, Random(3), "ordinary")
    texts, boxes, lines = as_drawn(lambda: network_figure(instance, capdom.solve(instance, "oriented"), marked=[0]))
    assert {str(node) for node in instance.nodes} <= {text.split("\n")[0] for text in texts}
    assert len(lines) >= instance.edge_count
    assert clashes(boxes, lines) == []


def test_nor_on_a_map():
    instance = capdom.read_instance(EXAMPLES / "georgia_counties")
    texts, boxes, lines = as_drawn(lambda: network_figure(instance))
    assert len(texts) > len(instance.nodes) / 2
    assert clashes(boxes, lines) == []


def test_nor_in_the_paper_s_figures():
    instance = capdom.read_instance(EXAMPLES / "degree_six.json")
    texts, boxes, lines = as_drawn(lambda: paper_figure(subject_of(instance, "paper", (), None), "paper", ""))
    assert {texts.count(node) for node in instance.nodes} == {5}
    assert clashes(boxes, lines) == []


@needs_a_browser
@pytest.mark.parametrize("family", ["maximal-outerplanar", "triangulation"])
def test_nor_at_any_step_of_the_trace_page(run, tmp_path, family):
    capdom.write_instance(generate(family, 10, Random(1), "ordinary", connected=True), tmp_path / "one.json")
    assert run("trace", tmp_path / "one.json", "--html", tmp_path / "trace.html").code == 0
    probe = """
    const all = selector => [...document.querySelectorAll(selector)];
    const box = one => (r => [r.left, r.top, r.right, r.bottom])(one.getBoundingClientRect());
    const end = (line, x, y) => (p => [p.x, p.y])(
      new DOMPoint(line[x].baseVal.value, line[y].baseVal.value).matrixTransform(line.getScreenCTM()));
    document.title = JSON.stringify(steps.map((_, number) => {
      show(number);
      return [all(".label").map(box), all("line").map(line => [end(line, "x1", "y1"), end(line, "x2", "y2")]),
        all(".note").filter(note => note.textContent).length + byId("crowded").textContent.split(":").length - 1,
        Object.keys(steps[number].notes).length];
    }))"""
    steps = json.loads(browser_title(tmp_path / "trace.html", probe))
    assert any(notes for *_, notes in steps)
    for boxes, lines, notes_shown, notes in steps:
        assert notes_shown == notes
        assert (len(boxes), clashes(boxes, lines)) == (10, [])
