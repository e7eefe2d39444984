"""Finding each label a free spot beside its vertex."""

from collections.abc import Iterator, Mapping

import numpy as np

from capdom.drawing.layout import Points
from capdom.instance import Vertex

_SIDES = ((0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1))


def placed(
    texts: Mapping[Vertex, str], points: Points, radii: Points, font_size: float, *, all_of_them: bool
) -> Iterator[tuple[Vertex, tuple[float, float]]]:
    """The offset of each label's centre, in points. Earlier labels go first, and one with no room is left out."""
    centres, halves = points, np.column_stack([radii, radii])
    for v, text in texts.items():
        lines = text.split("\n")
        half = np.array([0.31 * max(map(len, lines)), 0.6 * len(lines)]) * font_size
        offsets = np.array(_SIDES) * (half + radii[v] + 1)
        overlaps = (
            np.maximum(0, halves + half - np.abs(centres - (points[v] + offsets)[:, None])).prod(axis=2).sum(axis=1)
        )
        best = int(overlaps.argmin())
        if all_of_them or overlaps[best] < 0.2 * half.prod():
            centres, halves = np.vstack([centres, points[v] + offsets[best]]), np.vstack([halves, half])
            yield v, (float(offsets[best, 0]), float(offsets[best, 1]))
