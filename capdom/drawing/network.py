"""A network, with a solution on it, with some vertices marked, or with the patches of a proof."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from textwrap import wrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from capdom.drawing.canvas import (
    BLUE,
    DARK,
    GREEN,
    GREY,
    LABELS_UP_TO,
    ORANGE,
    POINTS_AN_INCH,
    RED,
    Canvas,
    blank_axes,
    dot_for,
    figure_of,
    font_size_for,
)
from capdom.drawing.captions import VALUES_UP_TO, Captions, captions_of, is_a_set
from capdom.drawing.labelling import Ink, labelled
from capdom.drawing.layout import positions, spaced
from capdom.errors import printable
from capdom.instance import Instance, Quantity, Vertex
from capdom.solution import Patch, Solution

_COUNTS_UP_TO = 400  # vertices
_DARK_EDGES_UP_TO = 60  # vertices; the edges of more would hide what is drawn on them
_CLIENTS_NAMED_UP_TO = 100  # that cannot serve; more names would hide those of the sites
_WIDE_FLOWS_UP_TO = 15  # into one server; more would run together
_PATCH_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#7f7f7f")
_DARK_EDGE = "#7d848d"
_MARGIN = 14  # points
_NOTE_HEIGHT = 12  # points, for a line
_LONGEST_TITLE = 70  # characters in a line

# In dots: the radius of a plain vertex, of one that is bought or ringed, and of one in a square.
_PLAIN_RADIUS, _RINGED_RADIUS, _SQUARE_RADIUS = 0.35, 0.85, 1.1
# In dots: half the width of a plain edge, and of the widest flow with its arrowhead.
_EDGE_CLEARANCE, _FLOW_CLEARANCE = 0.1, 0.35


def network_figure(
    instance: Instance, solution: Solution | None = None, title: str = "", marked: Collection[Vertex] = ()
) -> Figure:
    index = instance.index
    bought = {index[node]: count for node, count in solution.copies.items() if count} if solution else {}
    as_a_set = solution is not None and is_a_set(instance, solution)
    assignment = {} if solution is None or as_a_set else solution.assignment or {}
    flows = {(index[v], index[u]): amount for (v, u), amount in assignment.items() if amount and v != u}

    canvas, notes = _bare(instance, title, {*bought, *marked}, flows)
    canvas.dots([v for v in instance.vertices if instance.demand[v]], DARK, DARK, 0.5)
    canvas.dots([v for v in instance.vertices if not instance.demand[v]], "white", DARK, 0.5)
    key = []
    if not all(instance.demand):
        key += [_key("has demand", DARK, DARK, 5)] * any(instance.demand)
        key += [_key("no demand", "white", DARK, 5)]
    if bought:
        _draw_bought(canvas, bought, with_counts=not as_a_set)
        with_copies = f"{'open' if any(instance.min_copies) else 'bought'}, with its copies"
        key += [_key("in the set" if as_a_set else with_copies, BLUE, BLUE, 9)]
    if flows:
        _draw_flows(canvas, flows)
        have_one_width = len(set(flows.values())) == 1
        key += [Line2D([], [], color=ORANGE, label="flow to a server" + "; wider is more" * (not have_one_width))]
    key += _draw_limits(canvas, instance)
    if marked:
        canvas.dots(list(marked), "none", RED, 1.5, linewidths=1.5, zorder=4)
        key += [_key("named by the verdict", "none", RED, 10)]
    return _with_key(canvas, notes, key)


def patches_figure(instance: Instance, patches: Sequence[Patch], title: str) -> Figure:
    """Patches that meet differ in colour."""
    index = instance.index
    branched = {index[item[0]] for patch in patches for item in patch.tree if isinstance(item, tuple)}
    canvas, notes = _bare(instance, title, branched)
    patch_of = {index[node]: number for number, patch in enumerate(patches) for node in patch.servers}
    inside: list[list[tuple[Vertex, Vertex]]] = [[] for _ in patches]
    earlier: list[set[int]] = [set() for _ in patches]
    for u, v in instance.edges():
        if u in patch_of and v in patch_of:
            if patch_of[u] == patch_of[v]:
                inside[patch_of[u]].append((u, v))
            else:
                earlier[max(patch_of[u], patch_of[v])].add(min(patch_of[u], patch_of[v]))
    colours: dict[int, str] = {}
    for number, met in enumerate(earlier):
        turn, taken = number % len(_PATCH_COLOURS), [colours[other] for other in met]
        colours[number] = min(_PATCH_COLOURS[turn:] + _PATCH_COLOURS[:turn], key=taken.count)
    canvas.dots([v for v in instance.vertices if v not in patch_of], "white", DARK, 0.5)
    for colour in _PATCH_COLOURS:
        numbers = [number for number in colours if colours[number] == colour]
        servers = {u for u, at in patch_of.items() if colours[at] == colour}
        canvas.lines((edge for number in numbers for edge in inside[number]), colour, 2.5, zorder=2)
        canvas.dots(sorted(servers - branched), colour, colour, 0.6)
        canvas.dots(sorted(servers & branched), colour, DARK, max(1.0, 3.5 / canvas.dot))
    first = _PATCH_COLOURS[0]
    key = [
        _key("in no patch", "white", DARK, 5),
        _key("in a patch", first, first, 5),
        _key("branched on", first, DARK, 9),
    ]
    return _with_key(canvas, notes, key)


def _bare(
    instance: Instance, title: str, important: Collection[Vertex], flows: Collection[tuple[Vertex, Vertex]] = ()
) -> tuple[Canvas, list[str]]:
    """The edges and the labels; and the notes that belong under them."""
    size, captions = len(instance.nodes), captions_of(instance)
    dot, (spacing, longest_side) = dot_for(size), _scale(size)
    radii = np.full(size, _PLAIN_RADIUS * dot)
    radii[[*important, *(u for u, (_, most) in enumerate(instance.limits) if most == 0)]] = _RINGED_RADIUS * dot
    radii[[u for u, (least, _) in enumerate(instance.limits) if least]] = _SQUARE_RADIUS * dot
    clearance = _FLOW_CLEARANCE * _flow_scale(flows) ** 0.5 if flows else _EDGE_CLEARANCE
    ink = Ink(radii, [*instance.edges(), *flows], clearance * dot, font_size_for(size))
    points = spaced(positions(instance), spacing, longest_side)
    picture = labelled(_label_choices(instance, captions, important), points, ink, longest_side, important)

    points, (width, height) = picture.framed(_MARGIN)
    canvas = Canvas(blank_axes(width, height), points)
    canvas.axes.set_title("\n".join(wrap(printable(title), max(_LONGEST_TITLE, int(width / 6)))), fontsize=11)
    canvas.lines(instance.edges(), _DARK_EDGE if size <= _DARK_EDGES_UP_TO else GREY, zorder=1)
    canvas.labels(picture.labels)
    return canvas, captions.notes(picture.texts)


def _scale(size: int) -> tuple[float, float]:
    """In points: the usual distance between near vertices, and the longest side."""
    if size <= VALUES_UP_TO:
        return 46, 8 * POINTS_AN_INCH
    if size <= LABELS_UP_TO:
        return 52, 18 * POINTS_AN_INCH
    return 32, (18 if size <= 1_000 else 13) * POINTS_AN_INCH


def _label_choices(instance: Instance, captions: Captions, important: Collection[Vertex]) -> dict[Vertex, list[str]]:
    if len(instance.nodes) > LABELS_UP_TO:
        return {}
    only_clients = {v for v in instance.vertices if instance.capacity[v] == 0 and v not in important}
    unnamed = only_clients if len(only_clients) > _CLIENTS_NAMED_UP_TO else ()
    return {v: texts for v, texts in captions.choices().items() if v not in unnamed}


def _with_key(canvas: Canvas, notes: Sequence[str], key: list[Line2D]) -> Figure:
    axes = canvas.axes
    width = axes.get_xlim()[1]
    for number, note in enumerate(notes):
        axes.text(width / 2, -number * _NOTE_HEIGHT, note, ha="center", va="top", color=DARK)
    if key:
        below = {"bbox_to_anchor": (width / 2, -len(notes) * _NOTE_HEIGHT), "bbox_transform": axes.transData}
        axes.legend(handles=key, loc="upper center", ncols=4 if width > 550 else 2, frameon=False, **below)
    return figure_of(axes)


def _key(label: str, face: str, edge: str, size: float, marker: str = "o") -> Line2D:
    return Line2D([], [], ls="", marker=marker, mfc=face, mec=edge, ms=size, label=label)


def _draw_limits(canvas: Canvas, instance: Instance) -> list[Line2D]:
    key = []
    if already := [u for u, (least, _) in enumerate(instance.limits) if least]:
        canvas.dots(already, "none", GREEN, max(1.5, 5 / canvas.dot), marker="s", linewidths=1.6, zorder=4)
        key += [_key("already open", "none", GREEN, 10, "s")]
    if barred := [u for u, (_, most) in enumerate(instance.limits) if most == 0]:
        canvas.dots(barred, DARK, "none", 0.95, marker="X", zorder=2.8)
        key += [_key("no copy allowed", DARK, "none", 8, "X")]
    return key


def _draw_bought(canvas: Canvas, bought: Mapping[Vertex, Quantity], *, with_counts: bool) -> None:
    canvas.dots(list(bought), BLUE, "white", max(1.25, 3.5 / canvas.dot))
    if len(canvas.points) > _COUNTS_UP_TO:
        canvas.dots([u for u, count in bought.items() if count > 1], BLUE, "white", max(2, 6 / canvas.dot))
    elif with_counts:
        for u, count in bought.items():
            canvas.text(u, str(count) if count < 100 else "99+", (0, -0.5), color="white", weight="bold")


def _flow_scale(flows: Collection[tuple[Vertex, Vertex]]) -> float:
    busiest = max(Counter(u for _, u in flows).values())
    return 1 if busiest <= _WIDE_FLOWS_UP_TO else 0.45


def _draw_flows(canvas: Canvas, flows: Mapping[tuple[Vertex, Vertex], Quantity]) -> None:
    largest, scale = max(flows.values()), _flow_scale(flows)
    # Four widths are as many as the eye can tell apart.
    grades = {arc: min(3, int(4 * float(Fraction(amount, largest)) ** 0.5)) for arc, amount in flows.items()}
    if len(set(flows.values())) == 1:
        grades = dict.fromkeys(flows, 1)
    for grade in range(4):
        canvas.lines((arc for arc in flows if grades[arc] == grade), ORANGE, scale * (1.2 + 0.6 * grade), zorder=2)
    for v, u in flows if len(canvas.points) <= _COUNTS_UP_TO else ():
        start, end = canvas.points[v], canvas.points[u]
        size = canvas.dot * scale**0.5 * (1.3 + 0.15 * grades[v, u])
        head = {"arrowstyle": "-|>", "color": ORANGE, "lw": 0, "mutation_scale": size}
        canvas.axes.annotate("", tuple(np.average([start, end], 0, (2, 3))), tuple(start), arrowprops=head, zorder=2)
