"""Edges, dots and labels at a size that suits the number of vertices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from capdom.drawing.labelling import Label
from capdom.drawing.layout import Points
from capdom.instance import Vertex

GREY, DARK, BLUE, ORANGE, RED, GREEN = "#c3c7cc", "#4a5058", "#0072b2", "#e08a00", "#d1261f", "#009e73"
BLACK = "#1c2024"

POINTS_AN_INCH = 72
LABELS_UP_TO = 250
_VECTORS_UP_TO = 3_000  # above this an SVG holds the dots and lines as one image, or it would take minutes to open


def blank_axes(width: float, height: float) -> Axes:
    """They fill a new figure, and one unit is one point."""
    axes = Figure((width / POINTS_AN_INCH, height / POINTS_AN_INCH)).add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return axes


def figure_of(axes: Axes) -> Figure:
    assert isinstance(axes.figure, Figure)
    return axes.figure


def dot_for(vertices: int) -> float:
    """A vertex's diameter, in points."""
    return max(0.8, min(13, 130 / sqrt(vertices + 1)))


def font_size_for(vertices: int) -> float:
    return max(5.5, min(8.5, 0.7 * dot_for(vertices)))


@dataclass(frozen=True)
class Canvas:
    axes: Axes
    points: Points

    @property
    def dot(self) -> float:
        return dot_for(len(self.points))

    @property
    def common(self) -> dict[str, Any]:
        return {"rasterized": len(self.points) > _VECTORS_UP_TO}

    def lines(self, edges: Iterable[tuple[Vertex, Vertex]], colour: str, weight: float = 1, **style: Any) -> None:
        segments = self.points[np.array(list(edges), int).reshape(-1, 2)]
        width = weight * max(0.2, self.dot / 12)
        self.axes.add_collection(
            LineCollection(list(segments), colors=colour, linewidths=width, **self.common, **style)
        )

    def dots(self, vertices: Sequence[Vertex], face: str, edge: str, size: float = 1, **style: Any) -> None:
        x, y = self.points[list(vertices)].T
        looks: dict[str, Any] = {"facecolors": face, "edgecolors": edge, "linewidths": self.dot / 10, "zorder": 3}
        self.axes.scatter(x, y, s=(size * self.dot) ** 2, **self.common, **looks | style)

    def text(self, v: Vertex, text: str, offset: Iterable[float], **style: Any) -> None:
        x, y = self.points[v] + tuple(offset)
        looks: dict[str, Any] = {"color": BLACK, "ha": "center", "va": "center", "zorder": 5} | style
        self.axes.text(x, y, text, fontsize=font_size_for(len(self.points)), **looks)

    def labels(self, labels: Mapping[Vertex, Label]) -> None:
        for v, label in labels.items():
            self.text(v, label.text, label.offset)
