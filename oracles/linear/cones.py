"""Polyhedral cones, by their extreme rays: the double description method, in whole numbers.

A point has one coordinate for each unknown, such as a cost, and a last one that stands for the number 1. So a form may
have a constant term, and all the positive multiples of a point stand for the same values.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from math import gcd
from operator import mul
from typing import NamedTuple, TypeAlias

Vector: TypeAlias = tuple[int, ...]
"""A point, or the coefficients of a linear form."""


class Sign(Enum):
    POSITIVE = ">"
    NON_NEGATIVE = ">="
    ZERO = "=="


class Constraint(NamedTuple):
    form: Vector
    sign: Sign

    def holds_at(self, point: Vector) -> bool:
        value = dot(self.form, point)
        if self.sign is Sign.ZERO:
            return value == 0
        return value > 0 if self.sign is Sign.POSITIVE else value >= 0


def dot(form: Sequence[int], point: Sequence[int]) -> int:
    total: int = sum(map(mul, form, point))
    return total


def combined(a: int, first: Vector, b: int, second: Vector) -> Vector:
    """a x first + b x second."""
    return tuple([a * x + b * y for x, y in zip(first, second, strict=True)])


def negated(vector: Vector) -> Vector:
    return tuple([-x for x in vector])


def primitive(vector: Vector) -> Vector:
    divisor = gcd(*vector)
    return vector if divisor <= 1 else tuple([x // divisor for x in vector])


def unit(place: int, size: int) -> Vector:
    return tuple(int(other == place) for other in range(size))


def total_of(vectors: Iterable[Vector]) -> Vector:
    return tuple(map(sum, zip(*vectors, strict=True)))


class Ray(NamedTuple):
    point: Vector
    tight: int  # a bit for each facet that it lies on


@dataclass(frozen=True)
class Cone:
    """The points that meet some constraints, of which some are strict. It is never empty.

    `rays` generate its closure. So a form is at least 0 on the whole cone exactly if it is on every ray.
    """

    rays: tuple[Ray, ...]
    constraints: tuple[Constraint, ...]
    facets: int  # so many bits of `Ray.tight` are in use

    @staticmethod
    def orthant(signs: Sequence[Sign]) -> "Cone":
        """Each coordinate is positive or non-negative."""
        size = len(signs)
        rays = tuple(Ray(unit(place, size), (1 << size) - 1 - (1 << place)) for place in range(size))
        return Cone(rays, tuple(Constraint(unit(place, size), sign) for place, sign in enumerate(signs)), size)

    @cached_property
    def inner_point(self) -> Vector:
        """It is in the relative interior, and so meets the strict constraints too."""
        return total_of(ray.point for ray in self.rays)

    def contains(self, point: Vector) -> bool:
        return all(constraint.holds_at(point) for constraint in self.constraints)

    def values_of(self, form: Vector) -> list[int]:
        """On each ray."""
        return [sum(map(mul, form, point)) for point, _ in self.rays]

    def where(self, constraint: Constraint) -> "Cone | None":
        """The part that meets `constraint`; None if that is empty."""
        values = self.values_of(constraint.form)
        least, most = min(values), max(values)
        if most < 0 or (most == 0 and constraint.sign is Sign.POSITIVE):
            return None
        if least > 0 and constraint.sign is Sign.ZERO:
            return None
        constraints = (*self.constraints, constraint)
        if least >= 0 and (constraint.sign is not Sign.ZERO or most == 0):  # the closure stays as it is
            is_news = constraint.sign is Sign.POSITIVE and least == 0
            return Cone(self.rays, constraints, self.facets) if is_news else self
        rays = self._cut(values, keeps_positive=constraint.sign is not Sign.ZERO)
        if not rays:
            return None
        part = Cone(rays, constraints, self.facets + 1)
        cuts_the_interior = least < 0 < most
        return part if cuts_the_interior or part.contains(part.inner_point) else None

    def _cut(self, values: Sequence[int], *, keeps_positive: bool) -> tuple[Ray, ...]:
        """The rays on the kept side, and a new one between each two adjacent rays on opposite sides."""
        facet, valued = 1 << self.facets, list(zip(self.rays, values, strict=True))
        above = [(ray, value) for ray, value in valued if value > 0]
        below = [(ray, value) for ray, value in valued if value < 0]
        rays = [ray for ray, _ in above] if keeps_positive else []
        rays += (Ray(ray.point, ray.tight | facet) for ray, value in valued if value == 0)
        for high, height in above:
            for low, depth in below:
                shared = high.tight & low.tight
                may_be_adjacent = shared.bit_count() >= len(high.point) - 2
                if may_be_adjacent and sum(ray.tight & shared == shared for ray in self.rays) == 2:  # and no third
                    rays.append(Ray(primitive(combined(-depth, high.point, height, low.point)), shared | facet))
        return tuple(rays)
