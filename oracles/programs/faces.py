"""The optimal solutions of a relaxation. They form a face: the points that are complementary to one optimal dual."""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from capdom.instance import Quantity
from capdom.quantity import simplest
from oracles.answers import Budget, OracleError
from oracles.linear.cones import Cone, Constraint, Sign, Vector, unit
from oracles.programs.region import Costs, Inequality, Point, Region, cost_at
from oracles.programs.relaxing import Relaxed, Steps

_PAIRS_A_STEP = 4  # of rays, which one cut compares


def optimal_face(region: Region, costs: Costs, relaxed: Relaxed, budget: Budget) -> Cone:
    """As a cone over (x, 1). A ray whose last coordinate is 0 is a direction in which the face has no end."""
    size, rows, steps = len(costs), region.with_bounds, Steps(budget)
    reduced = region.reduced_costs(costs, relaxed.prices)
    constraints = [Constraint(unit(column, size + 1), Sign.ZERO) for column in range(size) if reduced[column]]
    constraints += (Constraint(_form_of(rows[place], size), Sign.ZERO) for place in relaxed.prices)
    constraints += (Constraint(_form_of(row, size), Sign.NON_NEGATIVE) for row in rows)
    face: Cone | None = Cone.orthant([*[Sign.NON_NEGATIVE] * size, Sign.POSITIVE])
    for constraint in constraints:
        before = face
        if face is None or (face := face.where(constraint)) is None:
            raise OracleError("a relaxation's optimal face is empty")
        steps.spend(len(face.rays) if face is before else len(face.rays) ** 2 * size // _PAIRS_A_STEP)
    assert face is not None, "it was looked at after each cut"
    if any(cost_at(costs, point) != relaxed.value or not region.relaxed.contains(point) for point in vertices_of(face)):
        raise OracleError("a vertex of a relaxation's optimal face is not optimal")
    return face


def vertices_of(face: Cone) -> list[Point]:
    return sorted(point_of(ray.point) for ray in face.rays if ray.point[-1])


def point_of(vector: Vector) -> Point:
    return tuple(simplest(Fraction(x, vector[-1])) for x in vector[:-1])


def vector_of(values: Iterable[Quantity]) -> Vector:
    """A whole multiple."""
    ratios = [value.as_integer_ratio() for value in values]
    scale = lcm(*[bottom for _, bottom in ratios])
    return tuple([top * (scale // bottom) for top, bottom in ratios])


def _form_of(row: Inequality, size: int) -> Vector:
    factors = dict(row.terms)
    return vector_of((*(factors.get(column, 0) for column in range(size)), -row.least))
