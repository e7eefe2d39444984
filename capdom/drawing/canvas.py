"""Edges, dots and labels at a size that suits the number of vertices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from capdom.drawing.layout import Points
from capdom.errors import printable
from capdom.instance import Instance, Vertex

GREY, DARK, BLUE, ORANGE, RED, GREEN = "#c3c7cc", "#4a5058", "#0072b2", "#e08a00", "#d1261f", "#009e73"

LABELS_UP_TO = 250
_VECTORS_UP_TO = 3_000  # above this an SVG holds the dots and lines as one image, or it would take minutes to open


@dataclass(frozen=True)
class Canvas:
    axes: Axes
    points: Points

    def __post_init__(self) -> None:
        self.axes.set_axis_off()
        self.axes.margins(0.07)

    @property
    def dot(self) -> float:
        """A vertex's diameter, in points."""
        return max(0.8, min(13, 130 / sqrt(len(self.points) + 1)))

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

    @property
    def font_size(self) -> float:
        return max(5.5, min(8.5, 0.7 * self.dot))

    def label(self, v: Vertex, text: str, offset: tuple[float, float] = (0, 0), **style: Any) -> None:
        backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.65, "pad": 0.3}
        looks: dict[str, Any] = {"fontsize": self.font_size, "color": DARK, "bbox": backing, "zorder": 2.5} | style
        self.axes.annotate(
            text, tuple(self.points[v]), offset, textcoords="offset points", ha="center", va="center", **looks
        )

    def labels_below(self, texts: Mapping[Vertex, str]) -> None:
        for v, text in texts.items():
            self.label(v, text, (0, -0.5 * self.dot - 0.7 * self.font_size))


def ids(instance: Instance) -> dict[Vertex, str]:
    """Every id, shortened, if there is room for them."""
    if len(instance.nodes) > LABELS_UP_TO:
        return {}
    texts = (printable(str(node)) for node in instance.nodes)
    return {v: text if len(text) <= 18 else f"{text[:17]}…" for v, text in enumerate(texts)}
