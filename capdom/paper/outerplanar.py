"""The whole algorithm for outerplanar graphs (section 3.4, Theorem 12)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from capdom.errors import InternalError
from capdom.instance import Instance, Vertex
from capdom.paper.charging import greedy_charging
from capdom.paper.charging_run import ChargingRun
from capdom.paper.decomposition import Subproblem, decompose
from capdom.paper.modification import Modification
from capdom.paper.reduction import reduce
from capdom.paper.stages import PAPER, Stages
from capdom.program import Plan, Prices, Program, summed
from capdom.structure.circle import is_circle_order
from capdom.structure.ladder import Ladder, extract_ladder

Engine: TypeAlias = Callable[[Program], ChargingRun]

CHARGES = 6
"""Lemma 11: cost <= 6 sum d y in each H_i."""

OVERLOAD = 5
"""The prices over 5 are feasible for G: a server pays once in each of 3 subproblems, and for 2 lost edges."""


@dataclass(frozen=True)
class Part:
    """One subproblem, stage by stage."""

    whole: Subproblem  # G_i
    reduced: Subproblem  # H_i
    charging: ChargingRun
    modification: Modification  # its plan is f_i


@dataclass(frozen=True)
class PaperRun:
    ladder: Ladder
    parts: tuple[Part, ...]
    plan: Plan  # f, the sum of the f_i
    charges: int  # cost <= charges * sum d y
    overload: int  # y / overload is feasible for the input graph

    @property
    def prices(self) -> Prices:
        """Each client's price in the one subproblem that holds its demand."""
        return {v: price for part in self.parts for v, price in part.charging.y.items()}


def run_outerplanar(
    instance: Instance,
    program: Program,
    circle: Sequence[Vertex],
    engine: Engine = greedy_charging,
    stages: Stages = PAPER,
) -> PaperRun:
    if not is_circle_order(instance.neighbours, circle):
        raise InternalError("the circle order does not pass the test that Theorem 12 assumes")
    ladder = extract_ladder(instance.neighbours, circle, instance.pins.anchor)
    parts = []
    for whole in decompose(instance, program, ladder, stages.period):
        reduced = reduce(whole, ladder, keep=stages.keep)
        charging = engine(reduced.program)
        parts.append(Part(whole, reduced, charging, stages.modify(reduced, ladder, charging.plan)))
    return PaperRun(ladder, tuple(parts), sum_of_parts(program, parts), CHARGES, OVERLOAD)


def sum_of_parts(program: Program, parts: Sequence[Part]) -> Plan:
    return program.plan(summed(part.modification.plan.assignment for part in parts))
