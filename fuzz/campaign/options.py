"""From a campaign's options to what it tests, and on which instances."""

from pathlib import Path

from capdom.errors import InputError
from capdom.quantity import parse_amount
from fuzz.findings import remember_solver
from fuzz.instances.generation import Space, solver_space, space_of
from fuzz.running.supervisor import CASE_SECONDS
from fuzz.running.targets import ClaimsTarget, Target
from fuzz.solvers.answers import DEFAULT_SECONDS
from fuzz.solvers.program import ProgramTarget
from invariants.catalogue import CROSS_CHECKS, select


def aim(
    claim_ids: tuple[str, ...],
    family: str | None,
    values: str | None,
    max_vertices: int,
    limits: bool,
    graphs: Path | None,
    solver: str | None,
    ratio: str | None,
    timeout: float | None,
) -> tuple[Target, Space, float]:
    """The target, the space, and the seconds after which a worker counts as hung."""
    if graphs is not None and family is not None:
        raise InputError("--family and --graphs both say where graphs come from; give one")
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    if solver is None:
        if ratio is not None:
            raise InputError("--ratio is a solver's guarantee, so it needs --solver")
        hunted = tuple(claim.id for claim in select(claim_ids) if claim_ids or not claim.printed)
        if limits and not claim_ids:
            hunted = tuple(key for key, claim in CROSS_CHECKS.items() if claim.takes_limits)
        space = space_of(family, values or "any", max_vertices, limits=limits)
        return ClaimsTarget(hunted), space, timeout or CASE_SECONDS

    if claim_ids:
        raise InputError("--claim names one of the paper's claims, which a --solver campaign does not test")
    try:
        bound = None if ratio is None else parse_amount(ratio)
    except ValueError as error:
        raise InputError(f"--ratio: {error}") from None
    if bound is not None and bound < 1:
        raise InputError("--ratio: no solver can cost less than the optimum, so it must be at least 1")
    target = ProgramTarget(solver, bound, timeout or DEFAULT_SECONDS)
    target.arguments()
    remember_solver(solver)
    return target, solver_space(family, values or "whole", max_vertices, limits=limits), target.case_seconds
