"""`capdom worst`."""

import time
from contextlib import suppress
from pathlib import Path

import click

from capdom.cli import unwritten
from capdom.cli.interrupts import stop_on_interrupt
from capdom.cli.options import Seconds, json_option, output_option, seed_option
from capdom.cli.paths import command
from capdom.cli.progress import progress
from capdom.errors import InputError
from capdom.wording import counted
from fuzz.commands.options import jobs_option


@command()
@click.option("--claim", "claim_id", required=True, metavar="ID", help="A claim that measures a figure.")
@click.option("--time", "seconds", type=Seconds(), default=60, show_default=True)
@click.option("--max-vertices", type=click.IntRange(2, 200), default=18, show_default=True)
@seed_option
@jobs_option
@output_option("Write the worst instance here, each time it improves.", required=True)
@json_option
def worst(
    claim_id: str, seconds: float, max_vertices: int, seed: int, jobs: int | None, output: Path, as_json: bool
) -> int:
    """Search from nothing for the instance with the worst ratio."""
    deadline = time.monotonic() + seconds
    from capdom.cli import terminal
    from capdom.formats.graphs.native import instance_to_json
    from capdom.formats.writing import descriptor_of
    from fuzz import findings
    from fuzz.running import supervisor
    from fuzz.running.targets import ClaimsTarget
    from fuzz.worst.annealing import Best
    from fuzz.worst.search import search_worst
    from invariants import catalogue
    from invariants.reports import verdicts

    claim = catalogue.find(claim_id)
    if claim.bound is None and claim.id != "oriented-ratio":
        raise InputError(f"{claim.id} measures no ratio to drive up; `capdom fuzz --claim {claim.id}` tests it")
    jobs = jobs or supervisor.all_cores()
    is_a_stream = descriptor_of(output) is not None or (output.exists() and not output.is_file())

    def save(best: Best) -> None:
        findings.save(best.failure, ClaimsTarget((claim.id,)), output, seed=seed)

    with supervisor.local_workers(jobs) as submit, stop_on_interrupt() as stop, progress() as show:
        reached_after = 0.0

        def on_record(best: Best) -> None:
            nonlocal reached_after
            reached_after = seconds - (deadline - time.monotonic())
            if not is_a_stream:
                with suppress(InputError):  # a failure that lasts is reported at the end
                    save(best)
            show(f"{verdicts.figure(best.failure.outcome.at_least)} after {reached_after:.0f} s")

        best, tried = search_worst(
            claim.id,
            submit,
            jobs,
            seed=seed,
            max_vertices=max_vertices,
            deadline=deadline,
            stop=stop,
            on_record=on_record,
        )
    if best is None:
        raise click.Abort
    with terminal.saving():
        save(best)
    instance, outcome = best.failure.instance, best.failure.outcome
    if as_json:
        facts = {"claim": claim.id, "path": str(output), "tried": tried, "seconds": round(reached_after, 1)}
        facts |= {"instance": instance_to_json(instance)} if unwritten else {}
        terminal.print_json({"format": "capdom-worst/1"} | verdicts.outcome_json(instance, claim, outcome) | facts)
    else:
        piped = terminal.is_standard_output(output)
        terminal.console(stderr=piped).print(verdicts.verdict_table([(claim, outcome)]))
        size, designs = counted(len(instance.nodes), "vertex"), counted(tried, "design")
        click.echo(f"{size}, found after {reached_after:.0f} s; {designs} tried", err=piped)
        if unwritten:
            terminal.print_json(instance_to_json(instance))
        elif not piped:
            click.echo(f"written to {output}")
    return verdicts.exit_code(instance, [(claim, outcome)])
