"""What commands print. Results go to standard output; progress and notes to standard error."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from capdom.certify import better_bound
from capdom.cli import Exit, unwritten
from capdom.cli.console import console as console
from capdom.cli.interrupts import stop_on_interrupt
from capdom.cli.progress import progress
from capdom.errors import InputError
from capdom.formats.json_text import dump_json
from capdom.formats.solutions import write_solution
from capdom.formats.solutions.native import solution_to_json
from capdom.formats.writing import descriptor_of, write_atomically
from capdom.instance import Instance, Quantity
from capdom.quantity import approximate, ceil_div
from capdom.solution import Solution
from capdom.solver.budget import Budget
from capdom.wording import counted


def print_json(data: Mapping[str, Any]) -> None:
    """If an output could not be written, the result carries that error too."""
    failure = {"error": unwritten[0], "exit": Exit.UNUSABLE} if unwritten else {}
    click.echo(dump_json({**data, **failure}), nl=False)


@contextmanager
def saving() -> Iterator[None]:
    """Round the writing of an output after the work. A failure is reported once the result has been shown."""
    try:
        yield
    except InputError as error:
        unwritten.append(str(error))


def save(path: Path | None, content: Callable[[], str | bytes]) -> None:
    if path is not None:
        with saving():
            write_atomically(path, content())


def is_standard_output(path: Path | None) -> bool:
    return path is not None and descriptor_of(path) == 1


def what_was_read(instance: Instance) -> dict[str, Any]:
    return {"format": instance.format, "vertices": len(instance.nodes), "edges": instance.edge_count}


def quality(cost: Quantity, lower_bound: Quantity | None) -> str:
    """`cost 12,013, at most 5.3% above the optimum`. The gap is rounded up, so the sentence is true."""
    text = f"cost {approximate(cost, 12)}"
    if lower_bound is not None and cost == lower_bound:
        return f"{text}, optimal"
    if lower_bound is None or lower_bound <= 0:
        return text
    gap = Fraction(ceil_div(1000 * (cost - lower_bound), lower_bound), 10)
    return f"{text}, at most {approximate(gap, 12)}% above the optimum"


def note_a_separable_bound(instance: Instance, solution: Solution, is_optimal: bool) -> None:
    if instance.inseparable and not is_optimal:
        note = "prices and proofs bound the optimum as if demand could be split, so the true gap may be much smaller"
        advice = "" if solution.method == "exact" else "; on a small instance, `capdom exact` can settle it"
        click.echo(f"note: {note}{advice}", err=True)


def deliver(instance: Instance, solution: Solution, output: Path | None, *, as_json: bool) -> None:
    """The end of `solve` and `exact`: write the file, then print the JSON or a summary.

    A plan that cannot be written is printed instead. When the plan is on standard output, nothing else is.
    """
    piped = is_standard_output(output)
    if output is not None and not (piped and as_json):
        with saving():
            write_solution(solution, output, instance)
    if as_json or unwritten:
        print_json(solution_to_json(solution))
    note_a_separable_bound(instance, solution, solution.status == "optimal")
    if as_json:
        return
    cost, copies = solution.cost or 0, sum(solution.copies.values())
    bound = better_bound(solution.lower_bound, solution.proof)
    guarantee = f" (guarantee {solution.guarantee})" if solution.guarantee else ""
    patches = f", with a proof in {counted(len(solution.proof.patches), 'patch')}" if solution.proof else ""
    bought = "1 copy" if copies == 1 else f"{approximate(copies)} copies in all,"
    lines = [
        quality(cost, cost if solution.status == "optimal" else bound),
        f"method {solution.method}{guarantee}, lower bound {approximate(bound, 8)}{patches}",
        f"{bought} at {counted(len(solution.copies), 'vertex')}",
    ]
    if not piped and not unwritten:
        lines.append(f"written to {output}" if output else "use -o FILE or --json for the plan itself")
    click.echo("\n".join(lines), err=piped or bool(unwritten))


@contextmanager
def shown_budget(deadline: float | None, seed: int = 0) -> Iterator[Budget]:
    """For `solve` and `exact`: progress is shown, Ctrl-C ends the search, and notes follow the work."""
    costs: list[Quantity] = []
    notes: list[str] = []
    with stop_on_interrupt(lambda: bool(costs)) as stop, progress() as show:

        def on_progress(cost: Quantity, bound: Quantity) -> None:
            costs[:] = [cost]
            show(quality(cost, bound))

        yield Budget(deadline, seed, stop, on_progress, notes.append)
    for note in notes:
        click.echo(f"note: {note}", err=True)
