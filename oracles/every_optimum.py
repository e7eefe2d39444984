"""All the optimal solutions of a graph or a program, where `exact` and `lp` give one."""

from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from capdom.conversion import Source
from capdom.errors import UndecidedError
from capdom.instance import Instance, Quantity
from capdom.program.building import program_of
from capdom.solution import Solution
from capdom.stand_ins import replaceable, unreplaced
from oracles import consultation
from oracles.answers import Budget
from oracles.api import exact
from oracles.exact_answer import best_of
from oracles.linear.cones import Cone
from oracles.linear.simplex import Unbounded
from oracles.programs import of_a_graph, solving
from oracles.programs.expressions import refuse
from oracles.programs.faces import optimal_face, vertices_of
from oracles.programs.program import IntegerProgram, ProgramSolution
from oracles.programs.region import Inequality, Point
from oracles.programs.relaxing import Relaxed, relax
from oracles.programs.searching import all_optima

MOST_OPTIMA = 10_000


@replaceable
def optima(problem: "Source | IntegerProgram", *, time_limit: float | None = 60) -> list[Any]:
    """Every optimal answer, once for each vector of copies; for a program, once for each choice of its whole variables.

    A vertex that costs nothing gets no more copies than it could use.
    """
    with solving.solving("optima", time_limit) as budget:
        if isinstance(problem, IntegerProgram):
            program, best = problem, solving.best_of(problem, budget)
            least, columns = best.cost, [column for column, whole in enumerate(program.region.is_whole) if whole]
            _require_finitely_many(program, least, budget)
        else:
            instance = consultation.instance_of(problem)
            found: Solution = unreplaced(exact)(instance, time_limit=time_limit)
            if found.status != "optimal":
                raise UndecidedError("its budget ran out")
            program, least, columns = of_a_graph.with_flows(instance), found.cost or 0, list(instance.vertices)
        points = list(islice(all_optima(program.region, program.costs, least, columns, budget), MOST_OPTIMA + 1))
        if len(points) > MOST_OPTIMA:
            raise UndecidedError(f"there are more than {MOST_OPTIMA:,} optima")
        if isinstance(problem, IntegerProgram):
            return [ProgramSolution(program.value_at(least), program, point) for point in sorted(points)]
        return [_as_a_plan(instance, ProgramSolution(program.value_at(least), program, one)) for one in sorted(points)]


def _require_finitely_many(program: IntegerProgram, least: Quantity, budget: Budget) -> None:
    region = program.region
    endless = [-(whole and most is None) for whole, most in zip(region.is_whole, region.upper, strict=True)]
    is_optimal = Inequality(tuple((column, -cost) for column, cost in enumerate(program.costs)), -least)
    try:
        if any(endless):
            relax(region._replace(rows=(*region.rows, is_optimal)), endless, budget)
    except Unbounded:
        raise UndecidedError("there are infinitely many optima; give the variables upper bounds") from None


def _as_a_plan(instance: Instance, answer: ProgramSolution) -> Solution:
    shares, nodes, assignment = answer[answer.program["y"]], instance.nodes, {}
    for v in instance.vertices:
        left = instance.demand[v]
        for u in instance.closed_neighbours(v):
            if amount := min(left, instance.demand[v] * shares.get((v, u), answer.point[u])):
                assignment[nodes[v], nodes[u]], left = amount, left - amount
    copies = {node: int(count) for node, count in answer.copies.items() if count}
    checked = best_of(instance, [Solution(copies=copies, assignment=assignment, cost=answer.cost)], answer.cost)
    return replace(checked, cost=answer.cost, lower_bound=answer.cost)


class Face(NamedTuple):
    """The optimal solutions of a relaxation."""

    cone: Cone
    one: ProgramSolution

    def at(self, point: Point) -> ProgramSolution:
        return replace(self.one, point=point)


def face_of(problem: "Source | IntegerProgram", oracle: str, time_limit: float | None) -> Face:
    with solving.solving(oracle, time_limit) as budget:
        if isinstance(problem, IntegerProgram):
            return _face_of(problem, budget)
        instance = replace(consultation.instance_of(problem), inseparable=False)
        program_of(instance)  # which names the clients that cannot be served
        return _face_of(consultation.recalled(instance, lambda: of_a_graph.in_copies_alone(instance)), budget)


def _face_of(program: IntegerProgram, budget: Budget) -> Face:
    region, costs = program.region, tuple(program.costs)

    def solve() -> tuple[Relaxed, Cone]:
        relaxed = solving.relaxation_of(program, budget)
        return relaxed, optimal_face(region, costs, relaxed, budget)

    (value, point, prices), cone = consultation.recalled((region, costs), solve)
    return Face(cone, ProgramSolution(program.value_at(value), program, point, program.named(prices)))


@replaceable
def lp_optima(problem: "Source | IntegerProgram", *, time_limit: float | None = 60) -> list[ProgramSolution]:
    """The vertices of the relaxation's optimal face, each with its `value` and `copies`."""
    face = face_of(problem, "lp_optima", time_limit)
    return list(map(face.at, vertices_of(face.cone)))


@replaceable
def any_lp_optimum(problem: "Source | IntegerProgram", *, time_limit: float | None = 60) -> ProgramSolution:
    """Inside a lemma: an answer whose `copies` stand for every point of the relaxation's optimal face."""
    refuse("any_lp_optimum works only in a lemma that capdom is judging, as by invariants.check; lp_optima lists some")
