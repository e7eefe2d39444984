"""`choose`, and the choice of a point on an optimal face."""

import os
import reprlib
from collections.abc import Iterable
from typing import Any, TypeVar

from capdom.errors import InputError
from capdom.instance import Quantity
from capdom.quantity import exact_text
from invariants.choices.chance import is_in_an_expectation
from invariants.choices.walk import CURRENT, Walk
from invariants.core.outcome import Choice
from oracles.every_optimum import Face, face_of
from oracles.linear.cones import total_of
from oracles.places import callers_place
from oracles.programs.faces import point_of, vector_of, vertices_of
from oracles.programs.program import ProgramSolution

T = TypeVar("T")

_WEIGHTS = (0, 0, 1, 1, 2, 5)  # of a face's rays in a random point, so that its smaller faces are met too


def choose(options: Iterable[T]) -> T:
    """One of the options. The lemma must hold for every way to choose, and its figure is the worst one."""
    walk, listed = _walk_for("choose"), list(options)
    if len(listed) == 1:
        return listed[0]
    if not listed:
        raise InputError("choose got no options")
    if walk.script is None:
        place = walk.take(len(listed), len(listed))
    else:
        wanted = walk.scripted
        place = walk.take(None, len(listed), wanted if type(wanted) is int and 0 <= wanted < len(listed) else None)
    if walk.told is not None:
        walk.told.append(Choice(callers_place(), f"{reprlib.repr(listed[place])} of {reprlib.repr(listed)}", place))
    walk.widths[len(walk.record)] = len(listed)
    walk.record.append(place)
    return listed[place]


def _walk_for(function: str) -> Walk:
    walk = CURRENT.get()
    if walk is None or walk.process != os.getpid():
        raise InputError(f"{function} works only in a lemma that capdom is judging, as by invariants.check")
    if is_in_an_expectation():
        raise InputError(f"{function} has no meaning inside an expectation; choose before it, or draw from its rng")
    return walk


def any_lp_optimum(problem: Any, *, time_limit: float | None = 60) -> ProgramSolution:
    """What stands in for the oracle of that name inside a lemma."""
    return somewhere_on(face_of(problem, "any_lp_optimum", time_limit))


def somewhere_on(face: Face) -> ProgramSolution:
    walk = _walk_for("any_lp_optimum")
    if len(face.cone.rays) == 1:
        return face.one
    if walk.traces is not None:
        return face.at(tuple(walk.traces(face.cone)))
    point = _one_point(face, walk)
    walk.has_met_a_face = True
    walk.record.append(point)
    if walk.told is not None:
        values = ", ".join(f"{key!r}: {exact_text(value)}" for key, value in face.at(point).copies.items())
        walk.told.append(Choice(callers_place(), f"the optimum {{{values}}}", point))
    return face.at(point)


def _one_point(face: Face, walk: Walk) -> tuple[Quantity, ...]:
    wanted, rays = walk.scripted, [ray.point for ray in face.cone.rays]
    if type(wanted) is tuple and len(wanted) == len(face.one.point) and face.cone.contains(vector_of((*wanted, 1))):
        return wanted
    if walk.random is None:
        return vertices_of(face.cone)[0]
    vertex = walk.random.choice([ray for ray in rays if ray[-1]])
    return point_of(total_of([vertex, *(ray for ray in rays for _ in range(walk.random.choice(_WEIGHTS)))]))
