"""`--method paper`: Theorem 12 on an outerplanar graph, Theorem 13 with repair P on any other planar one."""

from collections.abc import Callable
from functools import partial

from capdom.certify import Certificate
from capdom.errors import NotPlanarError
from capdom.instance import Instance
from capdom.paper.outerplanar import Engine, PaperRun, run_outerplanar
from capdom.paper.planar import NOT_PLANAR, run_planar
from capdom.paper.precision import GridEngine, first_certificate
from capdom.program import Program
from capdom.structure.circle import circle_of
from capdom.structure.plane import embed, levels_of


def paper_certificate(instance: Instance, program: Program) -> Certificate:
    algorithm = _algorithm_for(instance, program)

    def attempt(engine: GridEngine) -> Certificate:
        run = algorithm(engine)
        return Certificate(run.plan, engine.prices(run.prices, run.overload), run.charges * run.overload)

    return first_certificate(program, attempt)


def _algorithm_for(instance: Instance, program: Program) -> Callable[[Engine], PaperRun]:
    if (circle := circle_of(instance)) is not None:
        return partial(run_outerplanar, instance, program, circle)
    if (embedding := embed(instance)) is not None:
        return partial(run_planar, instance, program, levels_of(embedding))
    raise NotPlanarError(f"{NOT_PLANAR}; auto and oriented take any graph")
