"""`capdom solve` and `capdom verify`."""

from pathlib import Path

import click

from capdom.cli import Exit
from capdom.instance import Instance
from capdom.options import instance_argument, json_option, output_option, seed_option, time_limit_option

_FAULTS_SHOWN = 20


@click.command()
@instance_argument
@click.option("--method", type=click.Choice(["auto", "paper", "oriented"]), default="auto", show_default=True)
@time_limit_option("Seconds for the whole command. Without it, auto does a fixed, repeatable amount of work.")
@seed_option
@output_option("Write the solution here.")
@json_option
def solve(
    instance: Instance, file: Path, method: str, deadline: float | None, seed: int, output: Path | None, as_json: bool
) -> int:
    """Find a solution, with a certificate of its quality."""
    from capdom import api, terminal
    from capdom.algorithms.auto import Effort
    from capdom.formats.dimacs import check_ids

    if output is not None and output.suffix.lower() == ".sol":
        check_ids(instance.nodes, str(output))
    with terminal.stop_on_interrupt() as stop, terminal.progress() as show:
        effort = Effort(deadline, seed, stop, lambda cost, bound: show(terminal.quality(cost, bound)))
        solution = api.solve_instance(instance, method, effort)
    terminal.deliver(instance, solution, output, as_json=as_json)
    return Exit.OK


@click.command()
@instance_argument
@click.argument("solution", type=click.Path(path_type=Path, allow_dash=True))
@json_option
def verify(instance: Instance, file: Path, solution: Path, as_json: bool) -> int:
    """Check anyone's solution in exact arithmetic."""
    from capdom import formats, terminal, verification
    from capdom.quantity import exact_text

    result = verification.verify(instance, formats.read_solution(solution, instance))
    if as_json:
        totals = {"cost": result.cost, "lower_bound": result.lower_bound}
        terminal.print_json(
            {"valid": result.valid}
            | {key: None if value is None else exact_text(value) for key, value in totals.items()}
            | {"faults": list(result.faults), "unchecked": list(result.unchecked)}
        )
    elif result.valid:
        click.echo(f"valid: {terminal.quality(result.cost or 0, result.lower_bound)}")
        if result.unchecked:
            click.echo(f"unchecked, since the file holds no proof: {', '.join(result.unchecked)}")
    else:
        click.echo(f"invalid: {len(result.faults)} fault(s)")
        for fault in result.faults[:_FAULTS_SHOWN]:
            click.echo(f"  {fault}")
        if len(result.faults) > _FAULTS_SHOWN:
            click.echo("  ... (--json lists them all)")
    return Exit.OK if result.valid else Exit.WRONG
