"""The network and the paper's figures as TikZ. Each vertex is a named node, so that a picture is easy to edit."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from capdom.drawing.captions import captions_of, ids, is_a_set
from capdom.drawing.labelling import Ink, Labelled, labelled
from capdom.drawing.latex import as_number, as_text
from capdom.drawing.layout import Points, in_rows, positions, round_a_circle, spaced
from capdom.drawing.paper_figures import Reduction, Subject
from capdom.errors import InputError, printable
from capdom.instance import Instance, Vertex
from capdom.solution import Solution

_MOST_VERTICES = 1_000  # TeX runs out of memory not far above this
_IDS_UP_TO = 100  # vertices

# In centimetres:
_LONGEST_SIDE = 10.5  # with the labels, that fits the text of an article
_SPACING = 1.3  # between vertices, where there is room
_FONT_SIZE = 0.29  # a little above \scriptsize, whose capitals are wide
_RADIUS = 0.17  # of a vertex, with a thick rim
_DIGIT_RADIUS = 0.05  # what each digit inside it may add
_HALF_WIDTH = 0.06  # of an arrowhead

_STYLES = r"""  vertex/.style={circle, draw, fill=white, inner sep=1pt, minimum size=%smm, font=\tiny},
  chosen/.style={fill=blue!60!black, text=white},
  marked/.style={draw=red, very thick},
  link/.style={gray},
  flow/.style={orange!90!black, thick, -stealth},
  removed/.style={red, dashed, thick},
  tag/.style={align=center, font=\scriptsize, inner sep=0pt}]"""


def network_tikz(instance: Instance, solution: Solution | None, title: str, marked: Collection[Vertex]) -> str:
    _require_drawable(instance)
    index, captions = instance.index, captions_of(instance, exact=True)
    copies = {index[node]: count for node, count in solution.copies.items() if count} if solution else {}
    inside, arrows = {}, []
    if solution is not None and not is_a_set(instance, solution):
        inside = {u: as_number(count) for u, count in copies.items()}
        arrows = [(index[v], index[u]) for (v, u), amount in (solution.assignment or {}).items() if amount and v != u]
    points = spaced(positions(instance), _SPACING, _LONGEST_SIDE)
    picture = _labelled(instance, captions.choices(), points, inside)
    lines = [
        *_vertices(picture.points, copies, marked, inside),
        *_edges("link", instance.edges()),
        *_edges("flow", arrows),
        *_labels(picture),
    ]
    if notes := "\n".join(captions.notes(picture.texts)):
        lines.append(rf"\node[tag, below=3mm] at (current bounding box.south) {{{_as_lines(notes)}}};")
    return _picture(instance, title, lines)


def paper_tikz(subject: Subject, which: str, title: str) -> str:
    """`which` is circle, ladder, reduced, or paper for all three."""
    instance, ladder, pictures = subject.instance, subject.ladder, []
    _require_drawable(instance)
    names = {v: [name] for v, name in ids(instance, exact=True).items()}
    anchors = [component[0] for component in ladder.components]
    if which in ("circle", "paper"):
        circle = _labelled(instance, names, spaced(round_a_circle(ladder.position), _SPACING, _LONGEST_SIDE))
        lines = [*_vertices(circle.points, anchors, subject.marked), *_edges("link", instance.edges())]
        pictures.append(_picture(instance, f"{title}: the circle. The anchor is blue.", [*lines, *_labels(circle)]))
    width = min(_LONGEST_SIDE, _SPACING * max(map(len, ladder.layers), default=1))
    height = min(_SPACING, _LONGEST_SIDE / max(1, len(ladder.layers)))
    rows = _labelled(instance, names, in_rows(ladder.layers) * (width, height))
    if which in ("ladder", "paper"):
        lines = [*_layers(subject, rows, anchors), *_edges("link", instance.edges())]
        pictures.append(_picture(instance, f"{title}: the ladder. The anchor is blue.", lines))
    pictures += (_reduced(subject, rows, reduction, title) for reduction in subject.reductions)
    return "\\par\\bigskip\n".join(pictures)


def _reduced(subject: Subject, rows: Labelled, reduction: Reduction, title: str) -> str:
    name = rf"$\mathbf{{H}}_{{{reduction.name.removeprefix('H_')}}}$"
    lines = [
        *_layers(subject, rows, reduction.clients),
        rf"\node[above right] at (current bounding box.north west) {{{name}}};",
        *_edges("link", sorted({(min(arc), max(arc)) for arc in reduction.kept})),
        *_edges("removed", reduction.removed),
    ]
    caption = f"{title}: {reduction.name}. Its clients are blue, and the removed edges dashed."
    return _picture(subject.instance, caption, lines)


def _layers(subject: Subject, rows: Labelled, chosen: Collection[Vertex]) -> Iterator[str]:
    points, _ = rows.framed(2 * _RADIUS)
    yield from _vertices(points, chosen, subject.marked)
    yield from _labels(rows)
    for depth, layer in enumerate(subject.ladder.layers):
        yield rf"\node[left] at (0, {points[layer[0], 1]:.2f}) {{$L_{{{depth}}}$}};"


def _labelled(
    instance: Instance, choices: Mapping[Vertex, Sequence[str]], points: Points, inside: Mapping[Vertex, str] = {}
) -> Labelled:
    radii = np.array([_RADIUS + _DIGIT_RADIUS * len(inside.get(v, "").strip("$")) for v in instance.vertices])
    ink = Ink(radii, list(instance.edges()), _HALF_WIDTH, _FONT_SIZE)
    return labelled(choices if len(points) <= _IDS_UP_TO else {}, points, ink, _LONGEST_SIDE, inside)


def _labels(picture: Labelled) -> Iterator[str]:
    """Each moves with its vertex."""
    for v, (text, (x, y), _) in picture.labels.items():
        yield rf"\node[tag] (tag{v}) at ([shift={{({x:.2f}, {y:.2f})}}]v{v}.center) {{{_as_lines(text)}}};"


def _as_lines(text: str) -> str:
    return r"\\".join(map(as_text, text.split("\n")))


def _vertices(
    points: Points, chosen: Collection[Vertex], marked: Collection[Vertex] = (), inside: Mapping[Vertex, str] = {}
) -> Iterator[str]:
    for v, (x, y) in enumerate(points):
        style = "vertex" + (", chosen" if v in chosen else "") + (", marked" if v in marked else "")
        yield rf"\node[{style}] (v{v}) at ({x:.2f}, {y:.2f}) {{{inside.get(v, '')}}};"


def _edges(style: str, edges: Iterable[tuple[Vertex, Vertex]]) -> Iterator[str]:
    return (rf"\draw[{style}] (v{v}) -- (v{u});" for v, u in edges)


def _require_drawable(instance: Instance) -> None:
    if len(instance.nodes) > _MOST_VERTICES:
        raise InputError(f"TeX cannot draw more than about {_MOST_VERTICES:,} vertices; write a .pdf instead")


def _picture(instance: Instance, title: str, lines: list[str]) -> str:
    styles = _STYLES % (3 if len(instance.nodes) <= _IDS_UP_TO else 1)
    head = (f"% {printable(title)}", r"% It needs \usepackage{tikz}.", r"\begin{tikzpicture}[", styles)
    return "\n".join((*head, *(f"  {line}" for line in lines), r"\end{tikzpicture}")) + "\n"
