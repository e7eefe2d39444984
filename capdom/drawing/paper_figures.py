"""The paper's figures for one outerplanar instance: the circle, the ladder, and each H_i with its removed edges."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from capdom.drawing.canvas import (
    BLUE,
    DARK,
    GREY,
    LABELS_UP_TO,
    POINTS_AN_INCH,
    RED,
    Canvas,
    blank_axes,
    dot_for,
    figure_of,
    font_size_for,
)
from capdom.drawing.captions import ids
from capdom.drawing.labelling import Ink, Labelled, labelled, text_width
from capdom.drawing.layout import Points, in_rows, round_a_circle, spaced
from capdom.errors import InputError, printable
from capdom.instance import Instance, Vertex
from capdom.paper.decomposition import decompose
from capdom.paper.reduction import reduce
from capdom.paper.workbench.results import Part, Run
from capdom.program.building import program_of
from capdom.structure.circle import circle_of
from capdom.structure.ladder import Ladder, extract_ladder
from capdom.wording import counted

WITH_REDUCTIONS = ("reduced", "paper")
_UPRIGHT_LETTERS = 2  # a longer id points away from the circle, so that it keeps clear of its neighbours

# In points:
_SPACING = 44  # between near vertices, where there is room
_LONGEST_SIDE = 10 * POINTS_AN_INCH  # of a panel
_MARGIN = 32  # round a panel; it holds the title and the names of the layers
_TITLE_SIZE = 10


class Reduction(NamedTuple):
    """One H_i. An arc is (client, server)."""

    name: str
    clients: list[Vertex]  # R_i
    kept: list[tuple[Vertex, Vertex]]
    removed: list[tuple[Vertex, Vertex]]


@dataclass(frozen=True)
class Subject:
    """What the paper's figures show."""

    instance: Instance
    ladder: Ladder
    reductions: list[Reduction]
    marked: Collection[Vertex]  # those that a finding names


def subject_of(
    instance: Instance, which: str, marked: Collection[Vertex], variant: Callable[[], Run] | None
) -> Subject:
    """`which` is circle, ladder, reduced, or paper for all three. Without a variant, the H_i are the paper's."""
    shows_reductions = which in WITH_REDUCTIONS
    if (instance.limits or instance.inseparable) and shows_reductions:
        raise InputError(f"--figure {which} shows the paper's reduction, which is for separable demand with no limits")
    circle = circle_of(instance)
    if circle is None:
        raise InputError(f"--figure {which} shows an outerplanar graph, and this one is not outerplanar")
    ladder = extract_ladder(instance.neighbours, circle, instance.pins.anchor)
    if not shows_reductions:
        return Subject(instance, ladder, [], marked)
    if variant is not None:
        return Subject(instance, ladder, [_of_a_part(instance, part) for part in variant().parts], marked)
    pairs = ((whole, reduce(whole, ladder)) for whole in decompose(instance, program_of(instance), ladder))
    return Subject(instance, ladder, [_reduction(h.name, g.lists, h.lists) for g, h in pairs], marked)


def _of_a_part(instance: Instance, part: Part) -> Reduction:
    index = instance.index
    whole, kept = ({index[v]: [index[u] for u in row] for v, row in one.items()} for one in (part.whole, part.kept))
    return _reduction(part.name, whole, kept)


def _reduction(
    name: str, whole: Mapping[Vertex, Sequence[Vertex]], kept: Mapping[Vertex, Sequence[Vertex]]
) -> Reduction:
    arcs = [(v, u) for v, servers in whole.items() for u in servers if u != v]
    removed = [(v, u) for v, u in arcs if u not in kept[v]]
    return Reduction(name, list(whole), [(v, u) for v, u in arcs if u in kept[v]], removed)


class _Panel(NamedTuple):
    title: str
    picture: Labelled
    margin: float
    draw: Callable[[Canvas], None]

    @property
    def size(self) -> tuple[float, float]:
        width, height = self.picture.framed(self.margin)[1]
        return max(width, _TITLE_SIZE * text_width(self.title) + _MARGIN), height


def paper_figure(subject: Subject, which: str, title: str) -> Figure:
    rows = [row for row in _panels(subject, which) if row]
    widths = [sum(panel.size[0] for panel in row) for row in rows]
    heights = [max(panel.size[1] for panel in row) for row in rows]
    axes = blank_axes(max(widths, default=_MARGIN), sum(heights) or _MARGIN)
    axes.set_title(printable(title), fontsize=11)
    top = sum(heights)
    for row, width, height in zip(rows, widths, heights, strict=True):
        left = (max(widths) - width) / 2
        for panel in row:
            middle = left + panel.size[0] / 2
            points, size = panel.picture.framed(panel.margin)
            canvas = Canvas(axes, points + np.array([middle - size[0] / 2, top - size[1]]))
            axes.text(middle, top - _MARGIN / 3, panel.title, ha="center", va="center", fontsize=_TITLE_SIZE)
            panel.draw(canvas)
            canvas.labels(panel.picture.labels)
            canvas.dots(list(subject.marked), "none", RED, 1.05, linewidths=1.5, zorder=4)
            left += panel.size[0]
        top -= height
    return figure_of(axes)


def _panels(subject: Subject, which: str) -> tuple[list[_Panel], list[_Panel]]:
    """The overview, and the H_i."""
    overview = [_circle_panel(subject)] if which in ("circle", "paper") else []
    if which == "circle":
        return overview, []
    layers = subject.ladder.layers
    size = _SPACING * np.array([max(map(len, layers), default=1), max(1, len(layers))])
    rows = _with_ids(subject, in_rows(layers) * np.minimum(size, _LONGEST_SIDE) / (1, max(1, len(layers))))
    if which != "reduced":
        title = "The ladder: layers by distance from the anchor"
        overview.append(_Panel(title, rows, _MARGIN, partial(_draw_the_ladder, subject, rows)))
    reductions = []
    for one in subject.reductions:
        removed = counted(len(set(map(frozenset, one.removed))), "edge")  # both ends of an edge may drop it
        title = f"{one.name}: its clients in blue; {removed} removed, in red"
        reductions.append(_Panel(title, rows, _MARGIN, partial(_draw_a_reduction, subject, rows, one)))
    return overview, reductions


def _names(instance: Instance) -> dict[Vertex, str]:
    return ids(instance) if len(instance.nodes) <= LABELS_UP_TO else {}


def _with_ids(subject: Subject, points: Points) -> Labelled:
    instance, size = subject.instance, len(points)
    ink = Ink(np.full(size, 0.55 * dot_for(size)), list(instance.edges()), 0.1 * dot_for(size), font_size_for(size))
    choices = {v: [name] for v, name in _names(instance).items()}
    return labelled(choices, points, ink, _LONGEST_SIDE, subject.marked)


def _circle_panel(subject: Subject) -> _Panel:
    title, names = "The circle, counter-clockwise from the anchor (blue)", _names(subject.instance)
    points = spaced(round_a_circle(subject.ladder.position), _SPACING, _LONGEST_SIDE)
    if all(len(name) <= _UPRIGHT_LETTERS for name in names.values()) or len(points) <= 2:
        return _Panel(title, _with_ids(subject, points), _MARGIN, partial(_draw_the_graph, subject))
    longest = font_size_for(len(points)) * max(map(text_width, names.values()))
    return _Panel(title, Labelled(points, {}), _MARGIN + longest, partial(_draw_with_rays, subject))


def _draw_the_graph(subject: Subject, canvas: Canvas) -> None:
    canvas.lines(subject.instance.edges(), DARK, 0.8)
    canvas.dots(subject.instance.vertices, "white", DARK, 0.7)
    canvas.dots([component[0] for component in subject.ladder.components], BLUE, BLUE, 0.9)


def _draw_with_rays(subject: Subject, canvas: Canvas) -> None:
    _draw_the_graph(subject, canvas)
    outwards = round_a_circle(subject.ladder.position)
    for v, name in _names(subject.instance).items():
        x, y = outwards[v]
        angle = np.degrees(np.arctan2(y, x)) + 180 * (x < 0)
        turned = {"rotation": angle, "rotation_mode": "anchor", "ha": "right" if x < 0 else "left"}
        canvas.text(v, name, 0.8 * canvas.dot * outwards[v], **turned)


def _draw_the_ladder(subject: Subject, rows: Labelled, canvas: Canvas) -> None:
    _draw_the_graph(subject, canvas)
    _name_layers(canvas, rows, subject.ladder, range(len(subject.ladder.layers)))


def _draw_a_reduction(subject: Subject, rows: Labelled, reduction: Reduction, canvas: Canvas) -> None:
    instance, ladder, clients = subject.instance, subject.ladder, set(reduction.clients)
    canvas.lines((edge for edge in instance.edges() if clients.isdisjoint(edge)), "#e9ebee")
    canvas.lines(reduction.kept, DARK)
    canvas.lines(reduction.removed, RED, 1.5, linestyles="dashed")
    canvas.dots([v for v in instance.vertices if v not in clients], "white", GREY, 0.7)
    canvas.dots(reduction.clients, BLUE, BLUE, 0.7)
    _name_layers(canvas, rows, ladder, sorted({ladder.depth[v] for v in clients}))


def _name_layers(canvas: Canvas, rows: Labelled, ladder: Ladder, depths: Sequence[int]) -> None:
    """To the left of everything."""
    from_the_left = rows.framed(_MARGIN / 3)[0][:, 0]
    for depth in depths[:: 1 + len(depths) // 40]:
        v = ladder.layers[depth][0]
        canvas.text(v, f"L{depth}", (-from_the_left[v], 0), ha="right", color=BLUE)
