"""The network and the paper's figures as TikZ. Each vertex is a named node, so that a picture is easy to edit."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from math import pi

import numpy as np

from capdom.drawing.latex import as_number, as_text
from capdom.drawing.layout import Points, in_rows, positions, spaced
from capdom.drawing.paper_figures import Reduction, Subject
from capdom.errors import InputError, printable
from capdom.instance import Instance, Vertex
from capdom.solution import Solution

_MOST_VERTICES = 1_000  # TeX runs out of memory not far above this
_VALUES_UP_TO, _IDS_UP_TO = 20, 100  # vertices
_LONGEST_SIDE = 12  # centimetres, which fits the text of an article
_SPACING = 2.4  # centimetres between vertices, where there is room
_LAYER_HEIGHT = 1.3  # centimetres
_STYLES = r"""  vertex/.style={circle, draw, fill=white, inner sep=1pt, minimum size=%smm, font=\tiny},
  chosen/.style={fill=blue!60!black, text=white},
  marked/.style={draw=red, very thick},
  link/.style={gray},
  flow/.style={orange!90!black, thick, -stealth},
  removed/.style={red, dashed, thick},
  every label/.style={rectangle, align=center, font=\scriptsize, text=black, fill=white, inner sep=1pt}]"""


def network_tikz(instance: Instance, solution: Solution | None, title: str, marked: Collection[Vertex]) -> str:
    index, labels = instance.index, _ids(instance)
    for v in labels if len(instance.nodes) <= _VALUES_UP_TO else ():
        values = (instance.cost[v], instance.capacity[v], instance.demand[v])
        labels[v] += rf"\\({', '.join(map(as_number, values))})"
    copies = {index[node]: count for node, count in solution.copies.items() if count} if solution else {}
    flows = (solution and solution.assignment) or {}
    arrows = [(index[v], index[u]) for (v, u), amount in flows.items() if amount and v != u]
    points = spaced(positions(instance), _SPACING, _LONGEST_SIDE)
    inside = {u: as_number(count) for u, count in copies.items()}
    lines = [*_vertices(points, copies, marked, inside), *_edges("link", instance.edges()), *_edges("flow", arrows)]
    return _picture(instance, f"{title}. Under an id stand (cost, capacity, demand), if they fit.", lines, labels)


def paper_tikz(subject: Subject, which: str, title: str) -> str:
    """`which` is circle, ladder, reduced, or paper for all three."""
    instance, ladder, pictures = subject.instance, subject.ladder, []
    anchors = [component[0] for component in ladder.components]
    if which in ("circle", "paper"):
        angles = pi / 2 + 2 * pi * np.array(ladder.position) / max(1, len(instance.nodes))
        points = spaced(np.column_stack([np.cos(angles), np.sin(angles)]), _SPACING / 2, _LONGEST_SIDE)
        lines = [*_vertices(points, anchors, subject.marked), *_edges("link", instance.edges())]
        outwards = {v: f"{np.degrees(angle) % 360:.0f}" for v, angle in enumerate(angles)}
        pictures.append(
            _picture(instance, f"{title}: the circle. The anchor is blue.", lines, _ids(instance), outwards)
        )
    if which in ("ladder", "paper"):
        lines = [*_layers(subject, anchors), *_edges("link", instance.edges())]
        pictures.append(_picture(instance, f"{title}: the ladder. The anchor is blue.", lines, _ids(instance)))
    pictures += (_reduced(subject, reduction, title) for reduction in subject.reductions)
    return "\\par\\bigskip\n".join(pictures)


def _reduced(subject: Subject, reduction: Reduction, title: str) -> str:
    lines = [
        *_layers(subject, reduction.clients),
        rf"\node[above left] at (0, 0.3) {{$\mathbf{{H}}_{{{reduction.name.removeprefix('H_')}}}$}};",
        *_edges("link", sorted({(min(arc), max(arc)) for arc in reduction.kept})),
        *_edges("removed", reduction.removed),
    ]
    caption = f"{title}: {reduction.name}. Its clients are blue, and the removed edges dashed."
    return _picture(subject.instance, caption, lines, _ids(subject.instance))


def _layers(subject: Subject, chosen: Collection[Vertex]) -> Iterator[str]:
    layers = subject.ladder.layers
    width = min(_LONGEST_SIDE, _SPACING * max(map(len, layers), default=1))
    height = min(_LAYER_HEIGHT, _LONGEST_SIDE / max(1, len(layers)))
    yield from _vertices(in_rows(layers) * (width, height), chosen, subject.marked)
    for depth in range(len(layers)):
        yield rf"\node[left] at (0, {-depth * height:.2f}) {{$L_{{{depth}}}$}};"


def _ids(instance: Instance) -> dict[Vertex, str]:
    return dict(enumerate(map(as_text, instance.nodes))) if len(instance.nodes) <= _IDS_UP_TO else {}


def _vertices(
    points: Points, chosen: Collection[Vertex], marked: Collection[Vertex] = (), inside: Mapping[Vertex, str] = {}
) -> Iterator[str]:
    for v, (x, y) in enumerate(points):
        style = "vertex" + (", chosen" if v in chosen else "") + (", marked" if v in marked else "")
        yield rf"\node[{style}] (v{v}) at ({x:.2f}, {y:.2f}) {{{inside.get(v, '')}}};"


def _edges(style: str, edges: Iterable[tuple[Vertex, Vertex]]) -> Iterator[str]:
    return (rf"\draw[{style}] (v{v}) -- (v{u});" for v, u in edges)


def _picture(
    instance: Instance, title: str, lines: list[str], labels: Mapping[Vertex, str], sides: Mapping[Vertex, str] = {}
) -> str:
    """The labels come last, so that they cover the edges."""
    if len(instance.nodes) > _MOST_VERTICES:
        raise InputError(f"TeX cannot draw more than about {_MOST_VERTICES:,} vertices; write a .pdf instead")
    labelling = (rf"\node also[label={{{sides.get(v, 'below')}:{{{text}}}}}] (v{v});" for v, text in labels.items())
    styles = _STYLES % (3 if len(instance.nodes) <= _IDS_UP_TO else 1)
    head = (f"% {printable(title)}", r"% It needs \usepackage{tikz}.", r"\begin{tikzpicture}[", styles)
    return "\n".join((*head, *(f"  {line}" for line in (*lines, *labelling)), r"\end{tikzpicture}")) + "\n"
