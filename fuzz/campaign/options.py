"""From a command's options to what it tests, and on which instances."""

from pathlib import Path

from capdom.errors import InputError
from capdom.quantity import parse_amount
from fuzz.findings import remember_solver
from fuzz.instances.generation import Space, space_of
from fuzz.running.supervisor import CASE_SECONDS
from fuzz.running.targets import ClaimsTarget, Target
from fuzz.solvers.program import ProgramTarget
from fuzz.solvers.protocols import NATIVE, protocol_named, solver_space
from fuzz.solvers.solver import DEFAULT_SECONDS
from invariants.catalogue import CROSS_CHECKS, select


def aim(
    claim_ids: tuple[str, ...],
    family: str | None,
    values: str | None,
    min_vertices: int | None,
    max_vertices: int | None,
    limits: bool,
    graphs: Path | None,
    solver: str | None,
    protocol: str | None,
    term_after: float | None,
    ratio: str | None,
    timeout: float | None,
) -> tuple[Target, Space, float]:
    """The target, the space, and the seconds after which a worker counts as hung."""
    if graphs is not None and (family, min_vertices) != (None, None):
        raise InputError(f"--{'family' if family else 'min-vertices'} and --graphs both say which graphs; give one")
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    if solver is None:
        require_none("needs --solver", ratio=ratio, protocol=protocol, term_after=term_after)
        hunted = tuple(claim.id for claim in select(claim_ids) if claim_ids or not claim.printed)
        if limits and not claim_ids:
            hunted = tuple(key for key, claim in CROSS_CHECKS.items() if claim.takes_limits)
        space = space_of(family, values or "any", min_vertices or 1, max_vertices, limits=limits)
        return ClaimsTarget(hunted), space, timeout or CASE_SECONDS

    if claim_ids:
        raise InputError("--claim names one of the paper's claims, which a --solver campaign does not test")
    target = program_target(solver, protocol, term_after, ratio, timeout)
    space = solver_space(target.protocol, family, values, min_vertices or 1, max_vertices, limits=limits)
    return target, space, target.case_seconds


def program_target(
    command: str, protocol: str | None, term_after: float | None, ratio: str | None, timeout: float | None
) -> ProgramTarget:
    try:
        bound = None if ratio is None else parse_amount(ratio)
    except ValueError as error:
        raise InputError(f"--ratio: {error}") from None
    if bound is not None and bound < 1:
        raise InputError("--ratio: no solver can cost less than the optimum, so it must be at least 1")
    if 0 in (timeout, term_after):
        raise InputError(f"--{'timeout' if timeout == 0 else 'term-after'} must be above 0")
    seconds, spoken = timeout or DEFAULT_SECONDS, protocol_named(protocol or NATIVE.name)
    target = ProgramTarget(command, bound, term_after, seconds=seconds, protocol=spoken)
    target.words()
    remember_solver(command)
    return target


def require_none(complaint: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} {complaint}")
