"""`capdom solve`, `compile` and `draw`."""

from pathlib import Path

import click

from capdom.cli import Exit
from capdom.cli.options import instance_argument, json_option, output_option, seed_option, time_limit_option
from capdom.cli.paths import Input, command
from capdom.errors import InputError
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


@command()
@instance_argument
@click.argument("solution", type=Input(), required=False)
@click.option(
    "--figure",
    type=click.Choice(["network", "patches", "circle", "ladder", "reduced", "paper"]),
    default="network",
    show_default=True,
    help="patches colours those of SOLUTION's proof. "
    "circle, ladder and reduced are the paper's figures for an outerplanar graph; paper is all three.",
)
@output_option("The picture: .svg or .png.", required=True)
@json_option
def draw(instance: Instance, file: Path, solution: Path | None, figure: str, output: Path, as_json: bool) -> int:
    """Draw a network, a solution on it, or the paper's figures."""
    kind = output.suffix.lower().removeprefix(".")
    if kind not in ("svg", "png"):
        raise InputError(f"{output}: a picture's name must end in .svg or .png")
    from capdom import checker, drawing, verification
    from capdom.certify import status_of
    from capdom.cli import terminal
    from capdom.drawing.network import network_figure, patches_figure
    from capdom.drawing.paper_figures import paper_figure
    from capdom.formats.solutions import read_solution
    from capdom.formats.writing import write_atomically

    title, plan = file.absolute().name, None
    if solution is not None:
        plan = verification.with_assignment(instance, read_solution(solution, instance))
        result = checker.check(instance, plan)
        if result.cost is None:
            raise InputError(f"{solution}: this is no solution of {file}: {result.faults[0]}")
        bound = result.lower_bound
        if status_of(instance, result.cost, bound) == "optimal":
            bound = result.cost
        title += f": {terminal.quality(result.cost, bound) if result else f'INVALID, {result.faults[0]}'}"
    if figure == "patches":
        if plan is None or plan.proof is None:
            raise InputError("--figure patches needs a SOLUTION that holds a proof")
        if not result:
            raise InputError(f"{solution}: this is no valid solution of {file}: {result.faults[0]}")
        patches = plan.proof.patches
        picture = drawing.rendered(lambda: patches_figure(instance, patches, title), kind)
    elif figure == "network":
        picture = drawing.rendered(lambda: network_figure(instance, plan, title), kind)
    else:
        picture = drawing.rendered(lambda: paper_figure(instance, figure), kind)
    write_atomically(output, picture)
    if as_json:
        terminal.print_json({"path": str(output), "figure": figure, "instance": terminal.what_was_read(instance)})
    else:
        click.echo(f"written to {output}")
    return Exit.OK
