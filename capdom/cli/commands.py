"""`capdom solve` and `compile`."""

from pathlib import Path

import click

from capdom.cli import Exit
from capdom.cli.options import instance_argument, json_option, output_option, seed_option, time_limit_option
from capdom.cli.paths import command
from capdom.instance import Instance


@command()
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
    from capdom import api
    from capdom.cli import terminal
    from capdom.formats.solutions import check_ids

    if output is not None:
        check_ids(instance, output)
    with terminal.shown_budget(deadline, seed) as budget:
        solution = api.solve_instance(instance, method, budget)
    terminal.deliver(instance, solution, output, as_json=as_json)
    return Exit.OK


@command("compile")
@json_option
def compile_ahead(as_json: bool) -> int:
    """Compile the local search now, so that no later run waits for it."""
    from capdom.cli import terminal
    from capdom.cli.progress import progress
    from capdom.solver.local_search.compiling import compile_all

    with progress("compiling the local search"):
        folder = compile_all()
    if as_json:
        terminal.print_json({"cache": str(folder)})
    else:
        click.echo(f"the local search is compiled, in {folder}")
    return Exit.OK
