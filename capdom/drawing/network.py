"""A network, with a solution on it, with some vertices marked, or with the patches of a proof."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from capdom.drawing.canvas import BLUE, DARK, GREEN, GREY, ORANGE, RED, Canvas, ids
from capdom.drawing.labelling import placed
from capdom.drawing.layout import Points, positions, spaced
from capdom.errors import printable
from capdom.instance import ANY_NUMBER, Instance, Vertex
from capdom.quantity import approximate
from capdom.solution import Patch, Solution

_VALUES_UP_TO = 20  # vertices
_COUNTS_UP_TO = 400
_CLIENTS_NAMED_UP_TO = 100  # that cannot serve; more names would hide those of the sites
_WIDE_FLOWS_UP_TO = 15  # into one server; more would run together
_PATCH_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#7f7f7f")


def network_figure(
    instance: Instance, solution: Solution | None = None, title: str = "", marked: Collection[Vertex] = ()
) -> Figure:
    canvas = _bare(instance, title)
    canvas.dots([v for v in instance.vertices if instance.demand[v]], DARK, DARK, 0.5)
    canvas.dots([v for v in instance.vertices if not instance.demand[v]], "white", DARK, 0.5)
    key = [_key("has demand", DARK, DARK, 5)] * any(instance.demand)
    key += [_key("no demand", "white", DARK, 5)] * (not all(instance.demand))
    if solution is not None:
        _draw_solution(canvas, instance, solution)
        key += [_key(f"{'open' if any(instance.min_copies) else 'bought'}, with its copies", BLUE, BLUE, 9)]
        key += [Line2D([], [], color=ORANGE, label="flow to a server; wider is more")]
    key += _draw_limits(canvas, instance)
    if marked:
        canvas.dots(list(marked), "none", RED, 1.5, linewidths=2, zorder=4)
        key += [_key("named by the verdict", "none", RED, 10)]

    bought = {instance.index[node] for node, count in solution.copies.items() if count} if solution else set()
    _label(canvas, instance, {*bought, *marked})
    return _with_key(canvas, key)


def patches_figure(instance: Instance, patches: Sequence[Patch], title: str) -> Figure:
    """Patches that meet differ in colour."""
    canvas, index = _bare(instance, title), instance.index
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
        branched = {index[item[0]] for at in numbers for item in patches[at].tree if isinstance(item, tuple)}
        canvas.lines((edge for number in numbers for edge in inside[number]), colour, 2.5, zorder=2)
        canvas.dots(
            [u for u, at in patch_of.items() if colours[at] == colour and u not in branched], colour, colour, 0.6
        )
        canvas.dots(sorted(branched), colour, DARK, max(1.0, 3.5 / canvas.dot))
    _label(canvas, instance, ())
    first = _PATCH_COLOURS[0]
    key = [
        _key("in no patch", "white", DARK, 5),
        _key("in a patch", first, first, 5),
        _key("branched on", first, DARK, 9),
    ]
    return _with_key(canvas, key)


def _bare(instance: Instance, title: str) -> Canvas:
    size = len(instance.nodes)
    canvas = _canvas(
        positions(instance), *((120, 9, 70) if size <= _VALUES_UP_TO else (32, 18 if size <= 1_000 else 13, 40))
    )
    canvas.axes.set_title(printable(title), fontsize=11)
    canvas.lines(instance.edges(), GREY, zorder=1)
    return canvas


def _with_key(canvas: Canvas, key: list[Line2D]) -> Figure:
    columns = 4 if canvas.axes.get_xlim()[1] > 450 else 2
    canvas.axes.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False)
    assert isinstance(canvas.axes.figure, Figure)
    return canvas.axes.figure


def _canvas(points: Points, spacing: float, most_inches: float, margin: float) -> Canvas:
    """One unit is one point. Vertices stand about `spacing` apart, as far as the largest size allows."""
    points = spaced(points, spacing, 72 * most_inches)
    width, height = points.max(axis=0, initial=0) + 2 * margin
    axes = Figure((width / 72, height / 72)).add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    return Canvas(axes, points + margin)


def _label(canvas: Canvas, instance: Instance, important: Collection[Vertex]) -> None:
    texts = dict(sorted(ids(instance).items(), key=lambda item: item[0] not in important))
    only_clients = {v for v in texts if instance.capacity[v] == 0 and v not in important}
    if len(only_clients) > _CLIENTS_NAMED_UP_TO:
        texts = {v: text for v, text in texts.items() if v not in only_clients}
    with_values = len(instance.nodes) <= _VALUES_UP_TO
    for v in instance.vertices if with_values else ():
        texts[v] = "\n".join((texts[v], *_values(instance, v)))
    radii = np.array([canvas.dot * (0.75 if v in important else 0.35) for v in instance.vertices])
    for v, offset in placed(texts, canvas.points, radii, canvas.font_size, all_of_them=with_values):
        canvas.label(v, texts[v], offset)


def _values(instance: Instance, v: Vertex) -> Iterator[str]:
    """Only those that matter: a vertex that cannot serve has no cost or capacity to show."""
    capacity, (least, most) = instance.capacity[v], instance.allowed(v)
    if capacity != 0:
        yield f"cost {approximate(instance.cost[v])}"
        yield f"capacity {'inf' if capacity is None else approximate(capacity)}"
    if instance.demand[v]:
        yield f"demand {approximate(instance.demand[v])}"
    if (least, most) != ANY_NUMBER and (capacity != 0 or least):
        yield f"copies {approximate(least)} " + ("or more" if most is None else f"to {approximate(most)}")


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


def _draw_solution(canvas: Canvas, instance: Instance, solution: Solution) -> None:
    index = instance.index
    flows = {
        (index[v], index[u]): amount for (v, u), amount in (solution.assignment or {}).items() if amount and v != u
    }
    largest = max(flows.values(), default=1)
    # Four widths are as many as the eye can tell apart.
    grades = {arc: min(3, int(4 * float(Fraction(amount, largest)) ** 0.5)) for arc, amount in flows.items()}
    busiest = max(Counter(u for _, u in flows).values(), default=0)
    scale = 1 if busiest <= _WIDE_FLOWS_UP_TO else 0.45
    for grade in range(4):
        canvas.lines((arc for arc in flows if grades[arc] == grade), ORANGE, scale * (1.4 + 1.3 * grade), zorder=2)
    bought = {index[node]: count for node, count in solution.copies.items() if count}
    canvas.dots(list(bought), BLUE, "white", max(1.25, 3.5 / canvas.dot))
    if len(instance.nodes) > _COUNTS_UP_TO:
        canvas.dots([u for u, count in bought.items() if count > 1], BLUE, "white", max(2, 6 / canvas.dot))
        return
    for u, count in bought.items():
        canvas.label(
            u, str(count) if count < 100 else "99+", (0, -0.5), color="white", weight="bold", bbox=None, zorder=5
        )
    for v, u in flows:
        start, end = canvas.points[v], canvas.points[u]
        head = {
            "arrowstyle": "-|>",
            "color": ORANGE,
            "lw": 0,
            "mutation_scale": 1.1 * canvas.dot + 4 * scale * grades[v, u],
        }
        canvas.axes.annotate("", tuple(np.average([start, end], 0, (2, 3))), tuple(start), arrowprops=head, zorder=2)
