"""The paper's figures for one outerplanar instance: the circle, the ladder, and each H_i with its removed edges."""

from math import pi

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from capdom.drawing.canvas import BLUE, DARK, GREY, RED, Canvas, ids
from capdom.drawing.layout import in_rows
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.paper.decomposition import Subproblem, decompose
from capdom.paper.reduction import lost_clients, reduce
from capdom.program.building import program_of
from capdom.structure.circle import circle_of
from capdom.structure.ladder import Ladder, extract_ladder
from capdom.wording import counted


def ladder_for(instance: Instance, which: str) -> Ladder:
    if (instance.limits or instance.inseparable) and which in ("reduced", "paper"):
        raise InputError(f"--figure {which} shows the paper's reduction, which is for separable demand with no limits")
    circle = circle_of(instance)
    if circle is None:
        raise InputError(f"--figure {which} shows an outerplanar graph, and this one is not outerplanar")
    return extract_ladder(instance.neighbours, circle, instance.pins.anchor)


def paper_figure(instance: Instance, which: str) -> Figure:
    """`which` is circle, ladder, reduced, or paper for all three."""
    ladder = ladder_for(instance, which)
    rows = {"circle": ["cc"], "ladder": ["ll"], "reduced": ["012"], "paper": ["ccclll", "001122"]}[which]
    side = 4.5 if len(instance.nodes) <= 30 else 10
    figure = Figure((side * (1.3 if len(rows[0]) == 2 else 2.6), side * 1.2 * len(rows)), layout="constrained")
    panels = figure.subplot_mosaic("\n".join(rows) + "\n")
    if "c" in panels:
        _circle(panels["c"], instance, ladder)
    if "l" in panels:
        _ladder(panels["l"], instance, ladder)
    if "0" in panels:
        for residue, whole in enumerate(decompose(instance, program_of(instance), ladder)):
            _reduced(panels[str(residue)], instance, ladder, whole, residue)
    return figure


def _circle(axes: Axes, instance: Instance, ladder: Ladder) -> None:
    angles = pi / 2 + 2 * pi * np.array(ladder.position) / max(1, len(instance.nodes))
    canvas = Canvas(axes, np.column_stack([np.cos(angles), np.sin(angles)]))
    axes.set_aspect("equal")
    axes.set_title("The circle, counter-clockwise from the anchor (blue)")
    _plain(canvas, instance, ladder)
    for v, text in ids(instance).items():
        x, y = 1.06 * canvas.points[v]
        turned = {"rotation": np.degrees(angles[v]) + 180 * (x < 0), "rotation_mode": "anchor"}
        axes.text(
            x, y, text, ha="right" if x < 0 else "left", va="center", fontsize=max(5, 0.62 * canvas.dot), **turned
        )
    axes.margins(0.12)


def _ladder(axes: Axes, instance: Instance, ladder: Ladder) -> None:
    canvas = Canvas(axes, in_rows(ladder.layers))
    axes.set_title("The ladder: layers by distance from the anchor")
    _plain(canvas, instance, ladder)
    canvas.labels_below(ids(instance))
    _name_layers(axes, ladder, range(len(ladder.layers)))


def _plain(canvas: Canvas, instance: Instance, ladder: Ladder) -> None:
    canvas.lines(instance.edges(), DARK, 0.8)
    canvas.dots(instance.vertices, "white", DARK, 0.7)
    canvas.dots([component[0] for component in ladder.components], BLUE, BLUE, 0.9)


def _reduced(axes: Axes, instance: Instance, ladder: Ladder, whole: Subproblem, residue: int) -> None:
    reduced = reduce(whole, ladder)
    removed = [(v, u) for u, clients in lost_clients(whole, reduced).items() for v in clients]
    canvas = Canvas(axes, in_rows(ladder.layers))
    axes.set_title(f"H_{residue}: R_{residue} in blue; {counted(len(removed), 'edge')} removed, in red")
    canvas.lines(((v, u) for v, u in instance.edges() if v not in whole.lists and u not in whole.lists), "#e9ebee")
    canvas.lines(((v, u) for v, kept in reduced.lists.items() for u in kept if u != v), DARK)
    canvas.lines(removed, RED, 1.5, linestyles="dashed")
    canvas.dots([v for v in instance.vertices if v not in whole.lists], "white", GREY, 0.7)
    canvas.dots(list(whole.lists), BLUE, BLUE, 0.7)
    canvas.labels_below(ids(instance))
    _name_layers(axes, ladder, range(residue, len(ladder.layers), 3))


def _name_layers(axes: Axes, ladder: Ladder, depths: range) -> None:
    for depth in depths[:: 1 + len(depths) // 40]:
        axes.text(-0.02, -depth, f"L{depth}", ha="right", va="center", color=BLUE)
    axes.set_xlim(-0.08, 1)
