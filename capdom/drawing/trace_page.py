"""One run as a self-contained HTML page, which steps through the events on a picture of the graph."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from capdom.drawing.captions import Captions, captions_of
from capdom.drawing.labelling import FONT, LINE_HEIGHT, Ink, Labelled, labelled, text_width
from capdom.drawing.layout import Points, in_rows, positions, spaced
from capdom.errors import InputError, printable
from capdom.instance import Instance, Node, Quantity, Vertex
from capdom.paper.workbench import telling
from capdom.paper.workbench.results import Part, Run
from capdom.quantity import approximate
from capdom.solution import Solution

MOST_VERTICES = 300
"""Each step holds the whole picture's state, and more could not be read anyway."""

# In pixels:
_SPACING, _MARGIN = 100, 30
_LONGEST_SIDE = 3_600
_GROWN_TO = 1_200  # to make room for the labels; a larger picture would be shown too small to read
_FONT_SIZE = 13
_RADIUS = 16  # of a vertex, with a thick ring
_HALF_WIDTH = 6  # of an arrowhead


@dataclass(frozen=True)
class _Step:
    """The text, and how the picture looks. An arc is (client, server)."""

    heading: str
    lines: list[str]
    looks: Mapping[Vertex, str] = field(default_factory=dict)  # each a list of CSS classes
    notes: Mapping[Vertex, str] = field(default_factory=dict)
    kept: list[tuple[Vertex, Vertex]] | None = None  # None shows every edge
    removed: list[tuple[Vertex, Vertex]] = field(default_factory=list)
    flows: list[tuple[Vertex, Vertex]] = field(default_factory=list)


def require_drawable(instance: Instance) -> None:
    if len(instance.nodes) > MOST_VERTICES:
        raise InputError(f"--html draws at most {MOST_VERTICES} vertices, and this graph has {len(instance.nodes):,}")


def trace_page(instance: Instance, run: Run, title: str) -> str:
    steps = [_Step("The ladder", telling.ladder_lines(run))]
    steps += (step for part in run.parts if part.y for step in _steps(instance, part))
    steps.append(_with_plan(_Step("The sum of the plans", telling.total_lines(instance, run)), instance, run.plan))
    captions = captions_of(instance, values_up_to=MOST_VERTICES)
    picture = _labelled(instance, run, captions, steps)
    points, size = picture.framed(_MARGIN)
    points = points * (1, -1) + (0, size[1])  # a page's y runs downwards
    with_a_note = {v for v, text in picture.texts.items() if "\n" in text}
    shown = {v: text.rsplit("\n", 1)[0] for v, text in picture.texts.items()}
    tops = {v: (label.offset * (1, -1) - (0, label.half[1])).round(1).tolist() for v, label in picture.labels.items()}
    environment = Environment(loader=PackageLoader("capdom.drawing"), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("trace.html").render(
        title=printable(title),
        size=size.round().tolist(),
        points=points.round(1).tolist(),
        font={"family": FONT, "size": _FONT_SIZE, "line": LINE_HEIGHT * _FONT_SIZE},
        labels={v: (tops[v], text.split("\n")) for v, text in shown.items()},
        with_a_note=with_a_note,
        names=captions.ids,
        remarks=captions.notes(shown),
        edges=list(instance.edges()),
        steps=[asdict(replace(step, lines=list(map(printable, step.lines)))) for step in steps],
    )


def _labelled(instance: Instance, run: Run, captions: Captions, steps: list[_Step]) -> Labelled:
    """A label's last line keeps room for the vertex's widest note in any step, unless only its id fits."""
    notes: dict[Vertex, set[str]] = {v: {""} for v in instance.vertices}
    for step in steps:
        for v, note in step.notes.items():
            notes[v].add(note)
    widest = {v: max(sorted(own), key=text_width) for v, own in notes.items()}
    choices = {v: [f"{text}\n{widest[v]}" for text in texts] for v, texts in captions.choices().items()}
    for v, name in captions.ids.items():
        choices[v].append(name)
    ink = Ink(np.full(len(instance.nodes), _RADIUS), list(instance.edges()), _HALF_WIDTH, _FONT_SIZE)
    return labelled(choices, _points(instance, run), ink, _GROWN_TO)


def _points(instance: Instance, run: Run) -> Points:
    if run.levels is not None:
        return spaced(positions(instance), _SPACING, _LONGEST_SIDE)
    layers = [[instance.index[node] for node in layer] for layer in run.layers]
    return in_rows(layers) * (_SPACING * 1.2 * max(map(len, layers), default=1), _SPACING)


def _steps(instance: Instance, part: Part) -> Iterator[_Step]:
    index = instance.index
    arcs = [(client, server) for client in part.y for server in part.whole[client] if server != client]
    base = _Step(
        f"{part.name}: the kept servers",
        telling.kept_lines(part),
        looks={index[client]: "rising" for client in part.y},
        kept=[(index[v], index[u]) for v, u in arcs if u in part.kept[v]],
        removed=[(index[v], index[u]) for v, u in arcs if u not in part.kept[v]],
    )
    yield base
    step = base = replace(base, removed=[])
    for number, event in enumerate(part.events, 1):
        server, stopped = index[event.server], [index[client] for client in event.stopped]
        looks = {v: look.replace(" now", "") for v, look in step.looks.items()}
        looks |= {v: looks[v].replace("rising", "stopped now") for v in stopped}
        looks[server] = f"{looks.get(server, '')} {'heavy' if event.heavy else 'light'} now"
        step = replace(
            step,
            heading=f"{part.name}: event {number} of {len(part.events)}",
            lines=telling.event_lines(instance, part, event),
            looks=looks,
            notes={**step.notes, **dict.fromkeys(stopped, f"y = {approximate(event.time, 4)}")},
            flows=step.flows + [(index[client], server) for client in event.assigned if not event.heavy],
        )
        yield step
    ending = replace(base, heading=f"{part.name}: at the end of charging", lines=telling.ending_lines(part))
    yield _with_plan(ending, instance, part.charged)
    if lines := telling.modification_lines(part):
        yield _with_plan(replace(base, heading=f"{part.name}: the modification", lines=lines), instance, part.plan)


def _with_plan(step: _Step, instance: Instance, plan: Solution) -> _Step:
    index = instance.index
    copies: Mapping[Node, Quantity] = plan.copies
    return replace(
        step,
        looks={index[node]: "bought" for node in copies},
        notes={index[node]: f"x = {count}" for node, count in copies.items()},
        flows=[(index[client], index[server]) for client, server in plan.assignment or {}],
    )
