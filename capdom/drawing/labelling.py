"""Finding each label a spot beside its vertex, clear of the edges, the vertices and the other labels.

Lengths are in the unit of the font's size.
"""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from capdom.drawing.geometry import Reals, as_spots, side
from capdom.drawing.layout import Points
from capdom.instance import Vertex

FONT = "DejaVu Sans"  # matplotlib brings it along. It is wide, so the same text in another font fits too.
LINE_HEIGHT = 1.25  # font sizes

_DIRECTIONS = np.linspace(-np.pi / 2, 3 * np.pi / 2, 32, endpoint=False)  # the first, downwards, wins a tie
_REACHES = np.array([0.15, 0.4, 0.7, 1.1, 1.6, 2.4, 3.4, 4.6])  # font sizes from the vertex's rim
_OPEN = 2 * np.pi / 3  # an angle to the nearest edge, beyond which no side is better than another
_WORD_SPACE = 0.5  # font sizes between two labels side by side, so that they do not read as one
_SIDEWAYS = 0.1  # font sizes further out that a label would rather go, to stand straight above or below its vertex
_NEARER_BY = 0.8  # font sizes; a label is that much nearer to its own vertex than to any other
_STEPS_TO_THE_RIM = 4  # each moves a label out by its overlap with the vertex, and little is then left
_PADDING = 0.12  # font sizes round a text
_EDGES_AT_ONCE = 100  # in a dense graph, the first few leave no spot to test against the rest
_GROWTH = 1.15  # of a picture in which some label has no room
_GROWN_UP_TO = 60  # vertices; a larger picture is as large as it can be already


class Label(NamedTuple):
    text: str
    offset: Reals  # of its centre from the vertex
    half: Reals  # of its width and its height


@dataclass(frozen=True)
class Ink:
    """What a label must keep clear of."""

    radii: Reals  # of the vertices
    edges: Sequence[tuple[Vertex, Vertex]]
    half_width: float  # of an edge, with its arrowhead
    font_size: float


class Labelled(NamedTuple):
    points: Points
    labels: dict[Vertex, Label]

    @property
    def texts(self) -> dict[Vertex, str]:
        return {v: label.text for v, label in self.labels.items()}

    def framed(self, margin: float) -> tuple[Points, Reals]:
        """The points in a frame from (0, 0) that holds the labels too, and its size."""
        if not len(self.points):
            return self.points, np.full(2, 2 * margin)
        labels = self.labels.items()
        corners = [self.points[v] + one.offset + sign * one.half for v, one in labels for sign in (-1, 1)]
        everything = np.vstack([self.points, *corners])
        return self.points - everything.min(axis=0) + margin, np.ptp(everything, axis=0) + 2 * margin


def labelled(
    choices: Mapping[Vertex, Sequence[str]],
    points: Points,
    ink: Ink,
    longest_side: float,
    important: Collection[Vertex] = (),
) -> Labelled:
    """Each vertex gets the first of its texts that has room, or none. A small picture grows to make that room."""
    edges = np.array(ink.edges, int).reshape(-1, 2)

    def lack(one: Labelled) -> tuple[int, int]:
        shortened = sum(label.text != choices[v][0] for v, label in one.labels.items())
        return len(choices) - len(one.labels), shortened

    best = Labelled(points, _placed(choices, points, points[edges], ink, important))
    while any(lack(best)) and len(points) <= _GROWN_UP_TO and 0 < _GROWTH * np.ptp(points, 0).max() <= longest_side:
        points = _GROWTH * points
        best = min(best, Labelled(points, _placed(choices, points, points[edges], ink, important)), key=lack)
    return best


@lru_cache(maxsize=4_096)
def text_width(line: str) -> float:
    """In font sizes."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        font = FontProperties(family=[FONT], size=1)
        width, _, _ = text_to_path.get_text_width_height_descent(line, font, ismath=False)
    return max(float(width), sum(east_asian_width(char) in "WF" for char in line))


def _placed(
    choices: Mapping[Vertex, Sequence[str]], points: Points, segments: Reals, ink: Ink, important: Collection[Vertex]
) -> dict[Vertex, Label]:
    """Those with the fewest free spots choose first."""
    options = {v: [_free_spots(v, text, points, segments, ink) for text in texts] for v, texts in choices.items()}
    labels = {}
    centres = halves = np.zeros((0, 2))
    for v in sorted(options, key=lambda v: (v not in important, len(options[v][0][0]))):
        for text, (offsets, half) in zip(choices[v], options[v], strict=True):
            least_apart = halves + half + (_WORD_SPACE * ink.font_size, 0)
            is_taken = (np.abs(points[v] + offsets[:, None] - centres) < least_apart).all(axis=2).any(axis=1)
            if not is_taken.all():
                labels[v] = Label(text, offsets[is_taken.argmin()], half)
                centres, halves = np.vstack([centres, points[v] + labels[v].offset]), np.vstack([halves, half])
                break
    return dict(sorted(labels.items()))


def _free_spots(v: Vertex, text: str, points: Points, segments: Reals, ink: Ink) -> tuple[Reals, Reals]:
    """The offsets at which it meets nothing and plainly belongs to `v`, the best first; and half its size."""
    lines = text.split("\n")
    half = ink.font_size * (np.array([max(map(text_width, lines)), LINE_HEIGHT * len(lines)]) / 2 + _PADDING)
    points, segments = points - points[v], segments - points[v]
    angles, openness = _directions(segments)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    touching = 1 / (np.abs(rays) / half).max(axis=1)
    for _ in range(_STEPS_TO_THE_RIM):
        touching += ink.radii[v] - _distances(touching[:, None] * rays, half)
    offsets = ((touching + ink.font_size * _REACHES[:, None])[..., None] * rays).reshape(-1, 2)
    drawbacks = _REACHES[:, None] - openness / np.pi + _SIDEWAYS * np.abs(rays[:, 0])
    offsets = offsets[np.argsort(drawbacks.round(2).ravel(), kind="stable")]

    extent = np.abs(offsets).max(axis=0) + half + ink.half_width
    near = segments[_meets(np.zeros((1, 2)), extent, segments)[0]]
    for first in range(0, len(near), _EDGES_AT_ONCE):
        some = near[first : first + _EDGES_AT_ONCE]
        offsets = offsets[~(_meets(offsets, half + ink.half_width, some).any(axis=1) | _is_hidden(offsets, some))]
        if not len(offsets):
            break
    to_rims = _distances(offsets[:, None] - points, half) - ink.radii
    to_others = np.delete(to_rims, v, axis=1).min(axis=1, initial=np.inf)
    return offsets[(to_rims[:, v] >= 0) & (to_rims[:, v] + _NEARER_BY * ink.font_size <= to_others)], half


def _distances(centres: Reals, half: Reals) -> Reals:
    """From (0, 0) to the nearest point of each box."""
    return np.asarray(np.linalg.norm(np.maximum(0, np.abs(centres) - half), axis=-1))


def _directions(segments: Reals) -> tuple[Reals, Reals]:
    """Angles round the vertex at (0, 0), among them those that halve its corners; and each one's angle to an edge."""
    own = segments[(segments == 0).all(axis=2).any(axis=1)].sum(axis=1)
    if not len(own):
        return _DIRECTIONS, np.zeros(len(_DIRECTIONS))
    taken = np.sort(np.arctan2(own[:, 1], own[:, 0]))
    corners = np.diff(taken, append=taken[0] + 2 * np.pi)
    widest = np.argsort(-corners, kind="stable")[: len(_DIRECTIONS)]
    angles = np.hstack([_DIRECTIONS, (taken + corners / 2)[widest]])
    return angles, np.minimum(_OPEN, np.arccos(np.cos(angles[:, None] - taken).max(axis=1)))


def _is_hidden(offsets: Reals, segments: Reals) -> NDArray[np.bool_]:
    """Whether an edge runs between the vertex at (0, 0) and each offset."""
    spots, (starts, ends) = as_spots(offsets)[:, None], as_spots(segments).T
    parts_the_ends = np.multiply(side(starts, 0, spots), side(ends, 0, spots)) < 0
    is_beyond = np.multiply(side(0, starts, ends), side(spots, starts, ends)) < 0
    return np.asarray((parts_the_ends & is_beyond).any(axis=1))


def _meets(centres: Reals, half: Reals, segments: Reals) -> NDArray[np.bool_]:
    """For each box and each segment: neither axis separates them, and nor does the segment's line."""
    apart = centres[:, None] - segments.mean(axis=1)
    along = (segments[:, 1] - segments[:, 0]) / 2
    normal = along[:, ::-1] * (1, -1)
    overlaps = (np.abs(apart) <= half + np.abs(along)).all(axis=2)
    return np.asarray(overlaps & (np.abs((apart * normal).sum(axis=2)) <= np.abs(normal) @ half))
