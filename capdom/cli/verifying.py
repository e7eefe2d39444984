"""`capdom verify`."""

from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import click

from capdom.cli import Exit
from capdom.cli.options import instance_argument, json_option
from capdom.cli.paths import Input, command
from capdom.errors import InfeasibleError, InternalError, Shortage, printable
from capdom.instance import Instance
from capdom.quantity import exact_text
from capdom.solution import Solution
from capdom.wording import counted

if TYPE_CHECKING:
    from capdom.checker import Verification

_FAULTS_SHOWN = 20
_NO_ASSIGNMENT = (
    "note: the solution gives only copies, so capdom chose the assignment; if it leaves a client short, "
    "no assignment serves everyone, though another might leave other clients short"
)


class Checker(Protocol):
    """capdom.verification is one. The one from Coq is registered by its own package, since imports run one way."""

    def judge(self, instance: Instance, solution: Solution) -> "tuple[Verification, bool]": ...

    def shortage_faults(self, instance: Instance, shortage: Shortage) -> list[str]: ...


@command()
@instance_argument
@click.argument("solution", type=Input())
@click.option("--coq", is_flag=True, help="Use the checker that is extracted from Coq. The first run builds it.")
@json_option
def verify(instance: Instance, file: Path, solution: Path, coq: bool, as_json: bool) -> int:
    """Check anyone's solution, or a proof that there is none, in exact arithmetic."""
    from capdom import verification
    from capdom.cli import terminal
    from capdom.formats.solutions import read_solution_or_shortage
    from capdom.formats.solutions.accepting import exact_solution

    checker: Checker = entry_points(group="capdom.checkers")["coq"].load() if coq else verification
    given, notes = read_solution_or_shortage(solution, instance)
    for note in notes:
        click.echo(printable(f"note: {solution}: {note}"), err=True)
    setting = _setting(instance, "coq" if coq else "python") if as_json else None
    if isinstance(given, Shortage):
        return _report_a_shortage(instance, given, checker.shortage_faults(instance, given), setting)
    try:
        complete = verification.with_assignment(instance, exact_solution(given))
    except InfeasibleError as error:
        if error.shortage is None or checker.shortage_faults(instance, error.shortage):
            raise InternalError("the checker does not confirm that there is no plan") from error
        raise
    result, is_optimal = checker.judge(instance, complete)
    if not result.valid and given.assignment is None:
        click.echo(_NO_ASSIGNMENT, err=True)
    if result.valid and result.lower_bound is not None:
        terminal.note_a_separable_bound(instance, given, is_optimal)
    return _report_a_plan(result, is_optimal, setting)


def _setting(instance: Instance, checker: str) -> dict[str, Any]:
    """What the JSON says of who judged, under which rules, and on which instance."""
    from capdom.cli import terminal
    from capdom.digest import digest_of

    return {
        "checker": checker,
        "rules": {"limits": bool(instance.limits), "inseparable": instance.inseparable},
        "instance": terminal.what_was_read(instance),
        "digest": digest_of(instance),
    }


def _report_a_plan(result: "Verification", is_optimal: bool, setting: dict[str, Any] | None) -> int:
    from capdom.cli import terminal

    if setting:
        totals = {"cost": result.cost, "lower_bound": result.lower_bound}
        terminal.print_json(
            {"valid": result.valid, "optimal": is_optimal}
            | {key: None if value is None else exact_text(value) for key, value in totals.items()}
            | {"faults": list(result.faults), "unchecked": list(result.unchecked)}
            | setting
        )
    elif result.valid:
        cost = result.cost or 0
        click.echo(f"valid: {terminal.quality(cost, cost if is_optimal else result.lower_bound)}")
        if result.unchecked:
            click.echo(f"unchecked, since the file does not prove it: {', '.join(result.unchecked)}")
    else:
        _list_faults(list(result.faults))
    return Exit.OK if result.valid else Exit.WRONG


def _report_a_shortage(
    instance: Instance, shortage: Shortage, faults: list[str], setting: dict[str, Any] | None
) -> int:
    from capdom.cli import terminal
    from capdom.program.feasibility import explained

    if setting:
        terminal.print_json(
            {"valid": not faults, "infeasible": not faults, "optimal": False, "cost": None, "lower_bound": None}
            | {"faults": faults, "unchecked": []}
            | setting
        )
    elif faults:
        _list_faults(faults)
    else:
        click.echo(printable(f"valid: there is no plan; {explained(shortage, inseparable=instance.inseparable)}"))
    return Exit.WRONG if faults else Exit.INFEASIBLE


def _list_faults(faults: list[str]) -> None:
    click.echo(f"invalid: {counted(len(faults), 'fault')}")
    for fault in faults[:_FAULTS_SHOWN]:
        click.echo(f"  {printable(fault)}")
    if len(faults) > _FAULTS_SHOWN:
        click.echo("  ... (--json lists them all)")
