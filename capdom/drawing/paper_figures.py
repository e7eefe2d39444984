"""The paper's figures for one outerplanar instance: the circle, the ladder, and each H_i with its removed edges."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import pi
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capdom.drawing.canvas import BLUE, DARK, GREY, RED, Canvas, ids
from capdom.drawing.layout import in_rows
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


def paper_figure(subject: Subject, which: str, title: str) -> Figure:
    overview = {"circle": [_circle], "ladder": [_ladder], "reduced": [], "paper": [_circle, _ladder]}[which]
    reductions = [partial(_reduced, reduction=one) for one in subject.reductions]
    rows: list[Sequence[Callable[[Axes, Subject], Canvas]]] = [overview, reductions]
    rows = list(filter(None, rows))
    side = 4.5 if len(subject.instance.nodes) <= 30 else 10  # inches
    width = max(1.3 * len(overview), 0.87 * len(subject.reductions), 1.3)
    figure = Figure((side * width, side * 1.2 * len(rows)), layout="constrained")
    figure.suptitle(printable(title))
    grid = figure.add_gridspec(len(rows))
    for number, row in enumerate(rows):
        cells = grid[number].subgridspec(1, len(row))
        for column, draw in enumerate(row):
            canvas = draw(figure.add_subplot(cells[column]), subject)
            canvas.dots(list(subject.marked), "none", RED, 1.05, linewidths=1.5, zorder=4)
    return figure


def _circle(axes: Axes, subject: Subject) -> Canvas:
    instance, ladder = subject.instance, subject.ladder
    angles = pi / 2 + 2 * pi * np.array(ladder.position) / max(1, len(instance.nodes))
    canvas = Canvas(axes, np.column_stack([np.cos(angles), np.sin(angles)]))
    axes.set_aspect("equal")
    axes.set_title("The circle, counter-clockwise from the anchor (blue)")
    _plain(canvas, instance, ladder)
    for v, text in ids(instance).items():
        x, y = 1.06 * canvas.points[v]
        turned = {"rotation": np.degrees(angles[v]) + 180 * (x < 0), "rotation_mode": "anchor"}
        if len(text) <= _UPRIGHT_LETTERS:
            turned = {}
        axes.text(
            x, y, text, ha="right" if x < 0 else "left", va="center", fontsize=max(5, 0.62 * canvas.dot), **turned
        )
    axes.margins(0.12)
    return canvas


def _ladder(axes: Axes, subject: Subject) -> Canvas:
    instance, ladder = subject.instance, subject.ladder
    canvas = Canvas(axes, in_rows(ladder.layers))
    axes.set_title("The ladder: layers by distance from the anchor")
    _plain(canvas, instance, ladder)
    canvas.labels_below(ids(instance))
    _name_layers(axes, ladder, range(len(ladder.layers)))
    return canvas


def _plain(canvas: Canvas, instance: Instance, ladder: Ladder) -> None:
    canvas.lines(instance.edges(), DARK, 0.8)
    canvas.dots(instance.vertices, "white", DARK, 0.7)
    canvas.dots([component[0] for component in ladder.components], BLUE, BLUE, 0.9)


def _reduced(axes: Axes, subject: Subject, reduction: Reduction) -> Canvas:
    instance, ladder, clients = subject.instance, subject.ladder, set(reduction.clients)
    canvas = Canvas(axes, in_rows(ladder.layers))
    removed = counted(len(set(map(frozenset, reduction.removed))), "edge")  # both ends of an edge may drop it
    axes.set_title(f"{reduction.name}: its clients in blue; {removed} removed, in red")
    canvas.lines((edge for edge in instance.edges() if clients.isdisjoint(edge)), "#e9ebee")
    canvas.lines(reduction.kept, DARK)
    canvas.lines(reduction.removed, RED, 1.5, linestyles="dashed")
    canvas.dots([v for v in instance.vertices if v not in clients], "white", GREY, 0.7)
    canvas.dots(reduction.clients, BLUE, BLUE, 0.7)
    canvas.labels_below(ids(instance))
    _name_layers(axes, ladder, sorted({ladder.depth[v] for v in clients}))
    return canvas


def _name_layers(axes: Axes, ladder: Ladder, depths: Sequence[int]) -> None:
    for depth in depths[:: 1 + len(depths) // 40]:
        axes.text(-0.02, -depth, f"L{depth}", ha="right", va="center", color=BLUE)
    axes.set_xlim(-0.08, 1)
