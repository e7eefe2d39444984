"""`capdom exact`."""

from pathlib import Path

from capdom.cli import Exit
from capdom.cli.options import instance_argument, json_option, output_option, time_limit_option
from capdom.cli.paths import command
from capdom.instance import Instance


@command()
@instance_argument
@time_limit_option("Seconds for the whole command.", default=60)
@output_option("Write the solution here.")
@json_option
def exact(instance: Instance, file: Path, deadline: float, output: Path | None, as_json: bool) -> int:
    """Find the optimum, or honest bounds on it."""
    from capdom.cli import terminal
    from capdom.formats.solutions import check_ids
    from oracles.portfolio import best_and_bound

    if output is not None:
        check_ids(instance, output)
    with terminal.shown_budget(deadline) as budget:
        solution = best_and_bound(instance, budget, wants_a_proof=True)
    terminal.deliver(instance, solution, output, as_json=as_json)
    return Exit.OK if solution.status == "optimal" else Exit.UNDECIDED
