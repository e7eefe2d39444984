"""Exact tests of a drawing, which share no code with capdom's."""

from fractions import Fraction
from itertools import combinations
from math import lcm


def _turn(a, b, c):
    area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    return (area > 0) - (area < 0)


def _lies_on(point, a, b):
    return min(a, b) <= point <= max(a, b) and _turn(a, b, point) == 0


def _meet(a, b, c, d):
    """Whether the segments ab and cd have a point in common."""
    if _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0:
        return True
    return _lies_on(c, a, b) or _lies_on(d, a, b) or _lies_on(a, c, d) or _lies_on(b, c, d)


def crossings(points, edges):
    """The pairs of edges that meet anywhere but at a shared end, and each vertex that lies on another's edge."""
    exact = [tuple(map(Fraction, point)) for point in points]
    grid = lcm(*(number.denominator for point in exact for number in point))
    at, edges = [(int(x * grid), int(y * grid)) for x, y in exact], list(edges)
    apart = ((one, other) for one, other in combinations(edges, 2) if not set(one) & set(other))
    found = [(one, other) for one, other in apart if _meet(*(at[v] for v in (*one, *other)))]
    others = ((w, (v, u)) for v, u in edges for w in range(len(at)) if w not in (v, u))
    return found + [(w, (v, u)) for w, (v, u) in others if _lies_on(at[w], at[v], at[u])]


def is_inside(point, polygon):
    """By the winding number."""
    winding = 0
    for a, b in zip(polygon, [*polygon[1:], polygon[0]], strict=True):
        if min(a[1], b[1]) <= point[1] < max(a[1], b[1]) and _turn(a, b, point) == (1 if a[1] < b[1] else -1):
            winding += _turn(a, b, point)
    return winding != 0


def _overlap(one, other):
    return all(one[axis] < other[axis + 2] and other[axis] < one[axis + 2] for axis in (0, 1))


def _runs_through(segment, box):
    left, bottom, right, top = box
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    a, b = map(tuple, segment)
    return is_inside(a, corners) or any(_meet(a, b, corners[place - 1], corners[place]) for place in range(4))


def clashes(boxes, segments):
    """Each box (left, bottom, right, top) that lies on another, or on a segment."""
    found = [(one, other) for one, other in combinations(boxes, 2) if _overlap(one, other)]
    return found + [(box, segment) for box in boxes for segment in segments if _runs_through(segment, box)]
