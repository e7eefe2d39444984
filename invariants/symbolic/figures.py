"""`at_most(a, b, times)` on a whole cone: where it fails, and the supremum of a / b."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from capdom.instance import Quantity
from invariants.symbolic.numbers import Quotient, least_in, quotient_of
from invariants.symbolic.stand_ins import SymbolicComparison
from oracles.linear.cones import Cone, Constraint, Sign, Vector, combined, dot, primitive, total_of

_NEARNESS = 10_000  # where a supremum is only approached, the figure comes within one part in so many of it


class Ratio(NamedTuple):
    """The figure is top / bottom. Both are linear forms."""

    top: Vector
    bottom: Vector


class Peak(NamedTuple):
    supremum: Fraction
    is_reached: bool
    point: Vector  # of the cone, at the supremum or near it


def ratios_of(comparison: SymbolicComparison) -> list[Ratio]:
    """It holds exactly if each top <= times x bottom, and its figure is the largest of theirs.

    Where b is an optimum, each plan gives one ratio, and no run is needed for each plan that might be the best.
    This may still split the tracer's cone, so that no bottom changes its sign there.
    """
    a, b, tracer = comparison.a, comparison.b, comparison.tracer
    ours, least = quotient_of(a, tracer), least_in(b)
    is_never_negative = least is not None and all(min(top) >= 0 for top, _ in least.candidates)
    if least is not None and least.tracer is tracer and is_never_negative and not any(ours[1][:-1]) and a >= 0:
        theirs: Sequence[Quotient] = least.candidates
    else:
        bool(b < 0)
        theirs = [quotient_of(b, tracer)]
    if any(any(bottom[:-1]) for _, bottom in (ours, *theirs)):
        if any(theirs[0][0][:-1]) or any(theirs[0][1][:-1]):
            tracer.escape("at_most compares two numbers whose quotient is not one of linear forms")
        (top, bottom), (constant, divisor) = ours, theirs[0]  # as in at_most(cost / optimum, 2)
        return [Ratio(_times(divisor[-1], top), _times(constant[-1], bottom))]
    return [Ratio(_times(bottom[-1], ours[0]), _times(ours[1][-1], top)) for top, bottom in theirs]


def _times(factor: int, form: Vector) -> Vector:
    return tuple(factor * x for x in form)


def failing_part(cone: Cone, ratio: Ratio, factors: Sequence[Quantity]) -> Cone | None:
    """Where the top is above the bottom times each of the factors."""
    part: Cone | None = cone
    for times in factors:
        excess = combined(times.denominator, ratio.top, -times.numerator, ratio.bottom)
        part = part and part.where(Constraint(excess, Sign.POSITIVE))
    return part


def is_below(cone: Cone, ratio: Ratio, figure: Quantity, *, strictly: bool) -> bool:
    """A quick test, which may say no wrongly. A ratio that passes fails for no factor of at least `figure`."""
    if figure <= 0 or min(ratio.bottom) < 0:
        return False
    excess = combined(figure.denominator, ratio.top, -figure.numerator, ratio.bottom)
    values = cone.values_of(excess)
    if max(values) > 0:
        return False
    face = [ray.point for ray, value in zip(cone.rays, values, strict=True) if value == 0] if strictly else []
    return not (face and cone.contains(total_of(face)))


def peak_of(cone: Cone, ratio: Ratio) -> Peak | None:
    """It has no figure where its bottom is negative, and 0 / 0 counts as 0.

    A quotient of linear forms is largest on an extreme ray.
    """
    rays = [(ray.point, dot(ratio.top, ray.point), dot(ratio.bottom, ray.point)) for ray in cone.rays]
    if any(bottom < 0 for _, _, bottom in rays):
        return None
    supremum = max((Fraction(top, bottom) for _, top, bottom in rays if bottom), default=None)
    if supremum is None:
        return Peak(Fraction(0), True, cone.inner_point)
    face = total_of(point for point, top, bottom in rays if top == supremum * bottom)
    if supremum <= 0 and (zero := cone.where(Constraint(ratio.bottom, Sign.ZERO))) is not None:
        return Peak(Fraction(0), True, zero.inner_point)
    if cone.contains(face):
        return Peak(supremum, True, _in_whole_costs(face, cone, ratio))
    return Peak(supremum, False, _in_whole_costs(_near(face, cone.inner_point, ratio, supremum), cone, ratio))


def _near(face: Vector, inner: Vector, ratio: Ratio, supremum: Fraction) -> Vector:
    """At k x face + inner, the figure is below the supremum by at most shortfall / (k x the face's bottom)."""
    shortfall = supremum * dot(ratio.bottom, inner) - dot(ratio.top, inner)
    tolerance = Fraction(abs(supremum) or 1, _NEARNESS)
    return combined(max(_NEARNESS, ceil(shortfall / (tolerance * dot(ratio.bottom, face)))), face, 1, inner)


def _in_whole_costs(point: Vector, cone: Cone, ratio: Ratio) -> Vector:
    """The same costs scaled, if that changes neither the cone that they are in nor the figure."""
    whole = (*primitive(point[:-1]), 1)
    return whole if ratio.top[-1] == ratio.bottom[-1] == 0 and cone.contains(whole) else point


def figure_at(point: Vector, ratios: Sequence[Ratio]) -> Fraction | None:
    """As a run on those plain costs would measure it, where the comparison holds."""
    values = {(dot(top, point), dot(bottom, point)) for top, bottom in ratios}
    if any(bottom < 0 for _, bottom in values):
        return None
    return max(Fraction(top, bottom) if bottom else Fraction(0) for top, bottom in values)
