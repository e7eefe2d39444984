"""`capdom gate`, `fuzz`, `worst`, `replay`, `generate` and `faults`."""

import time
from contextlib import ExitStack
from math import inf
from pathlib import Path

import click

from capdom.cli import Exit
from capdom.errors import InputError, printable
from capdom.options import Seconds, html_option, json_option, output_option, seed_option, writable
from invariants.commands import claim_option

_jobs_option = click.option("--jobs", type=click.IntRange(1, 1024), help="Worker processes.  [default: all cores]")
_VALUES = "any, whole, ordinary, weighted (dominating set) or plain (dominating set)"


@click.command()
@click.option("--deep", is_flag=True, help="Larger exhaustive cases and proofs, and 10 times the seeded instances.")
@click.option("--junit", type=click.Path(path_type=Path), callback=writable, help="Also write JUnit XML.")
@html_option
@click.option(
    "--out", type=click.Path(path_type=Path), default="capdom-findings", show_default=True, help="For failures."
)
@click.option("--fail-fast", is_flag=True, help="Stop at the first failure, and shrink only that one.")
@_jobs_option
@json_option
def gate(
    deep: bool, junit: Path | None, html: Path | None, out: Path, fail_fast: bool, jobs: int | None, as_json: bool
) -> int:
    """Run the CI gate: witnesses, proofs and generated cases."""
    from capdom import terminal
    from capdom.formats.files import write_atomically
    from fuzz import reporting, workers
    from fuzz.gate import run_gate

    jobs = jobs or workers.all_cores()
    with workers.local_workers(jobs, 3_600 if deep else workers.CASE_SECONDS) as submit, terminal.progress() as show:
        result = run_gate(
            submit,
            jobs,
            out,
            deep=deep,
            fail_fast=fail_fast,
            on_progress=lambda done, total: show(f"task {done} of {total}"),
        )
    if as_json:
        terminal.print_json(reporting.gate_json(result))
    else:
        terminal.console().print(reporting.gate_table(result))
        click.echo("\n".join(reporting.gate_messages(result)))
    if junit is not None:
        write_atomically(junit, reporting.junit(result))
    if html is not None:
        from fuzz import pages

        write_atomically(html, pages.gate_page(result))
    return result.exit_code


@click.command()
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="The same DIR resumes.")
@click.option("--time", "seconds", type=Seconds(), help="[default: until Ctrl-C, or the end of --graphs]")
@click.option("--instances", type=click.IntRange(min=0), help="Stop when the whole campaign has this many.")
@seed_option
@_jobs_option
@claim_option
@click.option("--family", help="Only this family of graphs (see `capdom generate --help`).")
@click.option("--values", help=f"{_VALUES}.  [default: any; for a solver, whole]")
@click.option("--max-vertices", type=click.IntRange(1, 10_000), default=12, show_default=True)
@click.option("--graphs", type=click.Path(path_type=Path, allow_dash=True), help="graph6, sparse6 or planar_code.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--solver", metavar="'COMMAND {}'", help="Test this program instead of the claims.")
@click.option("--ratio", metavar="R", help="The guarantee that the solver claims.")
@click.option("--timeout", type=Seconds(), help="For one case.  [default: 5 for a solver, 120 for the claims]")
@html_option
@json_option
def fuzz(
    out: Path,
    seconds: float | None,
    instances: int | None,
    seed: int,
    jobs: int | None,
    graphs: Path | None,
    scheduler: str | None,
    html: Path | None,
    as_json: bool,
    **aim: object,
) -> int:
    """Run or resume a fuzzing campaign."""
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    from capdom import terminal
    from capdom.formats.files import write_atomically
    from fuzz import aiming, cluster, reporting, workers
    from fuzz.campaign import Campaign, Settings
    from fuzz.graph_feed import GraphFeed
    from fuzz.store import open_store

    target, space, case_seconds = aiming.aim(graphs=graphs, **aim)  # type: ignore[arg-type]
    with ExitStack() as stack:
        store = stack.enter_context(open_store(out))
        feed = None if graphs is None else GraphFeed(graphs, store.graphs_done)
        campaign = Campaign(
            Settings(target, space, seed, deadline, inf if instances is None else instances, feed), store
        )
        stop, show = stack.enter_context(terminal.stop_on_interrupt()), stack.enter_context(terminal.progress())
        if scheduler is None:
            jobs = jobs or workers.all_cores()
            submit = stack.enter_context(workers.local_workers(jobs, case_seconds))
        else:
            submit, threads = stack.enter_context(cluster.cluster_workers(scheduler, case_seconds))
            jobs = jobs or threads
        campaign.run(submit, jobs, stop, lambda: show(reporting.progress_line(campaign)))
    if feed is not None and feed.error is not None:
        raise feed.error

    if as_json:
        terminal.print_json(reporting.campaign_json(campaign))
    else:
        terminal.console().print(reporting.tally_table(store.tally))
        click.echo("\n".join(reporting.campaign_lines(campaign)))
    if html is not None:
        from fuzz import pages

        write_atomically(html, pages.campaign_page(campaign))
    return Exit.WRONG if campaign.found else Exit.OK if store.tally.instances else Exit.UNDECIDED


@click.command()
@click.option("--claim", "claim_id", required=True, metavar="ID", help="A claim that measures a figure.")
@click.option("--time", "seconds", type=Seconds(), default=60, show_default=True)
@click.option("--max-vertices", type=click.IntRange(2, 200), default=18, show_default=True)
@seed_option
@_jobs_option
@output_option("Write the worst instance here, each time it improves.", required=True)
@json_option
def worst(
    claim_id: str, seconds: float, max_vertices: int, seed: int, jobs: int | None, output: Path, as_json: bool
) -> int:
    """Search from nothing for the instance with the worst ratio."""
    deadline = time.monotonic() + seconds
    from capdom import terminal
    from fuzz import findings, workers
    from fuzz.annealing import Best
    from fuzz.targets import ClaimsTarget
    from fuzz.worst_search import search_worst
    from invariants import catalogue, reporting

    claim = catalogue.find(claim_id)
    if claim.bound is None and claim.id != "oriented-ratio":
        raise InputError(f"{claim.id} measures no ratio to drive up; `capdom fuzz --claim {claim.id}` tests it")
    jobs = jobs or workers.all_cores()
    with workers.local_workers(jobs) as submit, terminal.stop_on_interrupt() as stop, terminal.progress() as show:
        reached_after = 0.0

        def on_record(best: Best) -> None:
            nonlocal reached_after
            reached_after = seconds - (deadline - time.monotonic())
            findings.save(best.failure, ClaimsTarget((claim.id,)), output, seed=seed)
            show(f"{reporting.figure(best.failure.outcome.at_least)} after {reached_after:.0f} s")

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
    instance, outcome = best.failure.instance, best.failure.outcome
    if as_json:
        facts = {"claim": claim.id, "path": str(output), "tried": tried, "seconds": round(reached_after, 1)}
        terminal.print_json({"format": "capdom-worst/1"} | reporting.outcome_json(instance, claim, outcome) | facts)
    else:
        terminal.console().print(reporting.verdict_table([(claim, outcome)]))
        click.echo(f"{len(instance.nodes)} vertices, found after {reached_after:.0f} s; {tried:,} designs tried")
        click.echo(f"written to {output}")
    return reporting.exit_code([(claim, outcome)])


@click.command()
@click.argument("finding", type=click.Path(path_type=Path))
@click.option("--solver", metavar="'COMMAND {}'", help="For a solver's finding: the command to run.")
@json_option
def replay(finding: Path, solver: str | None, as_json: bool) -> int:
    """Run a saved finding again; exit 1 while it still fails."""
    from capdom import terminal
    from fuzz import findings
    from invariants.outcome import Verdict
    from invariants.reporting import json_figure

    key, outcome = findings.replayed(finding, solver)
    if as_json:
        figures = {"measured": json_figure(outcome.measured), "bound": json_figure(outcome.bound)}
        terminal.print_json(
            {"format": "capdom-replay/1", "claim": key, "verdict": outcome.verdict, "detail": outcome.detail} | figures
        )
    else:
        click.echo(printable(f"{key}: {outcome.verdict}" + f": {outcome.detail}" * bool(outcome.detail)))
    return {Verdict.VIOLATED: Exit.WRONG, Verdict.UNDECIDED: Exit.UNDECIDED}.get(outcome.verdict, Exit.OK)


@click.command()
@click.argument("family")
@click.argument("size", metavar="N", type=click.IntRange(0, 5_000_000))
@seed_option
@click.option("--values", default="ordinary", show_default=True, help=f"{_VALUES}.")
@click.option("--connected", is_flag=True, help="Never drop an edge that would part the graph.")
@output_option("Write the instance here, and not to standard output.")
@json_option
def generate(
    family: str, size: int, seed: int, values: str, connected: bool, output: Path | None, as_json: bool
) -> int:
    """Write a seeded instance with N vertices.

    FAMILY is tree, forest, cactus, outerplanar, maximal-outerplanar, k-outerplanar (or 2-outerplanar, and so on),
    planar, triangulation, hub, grid, fan, wheel, star, path or general.
    """
    from random import Random

    from capdom import formats, terminal
    from fuzz import generation

    instance = generation.generate(family, size, Random(str(seed)), values, connected=connected)
    if output is not None:
        formats.write_instance(instance, output)
    if output is None or as_json:
        terminal.print_json(formats.native.instance_to_json(instance))
    return Exit.OK


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@json_option
def faults(names: tuple[str, ...], as_json: bool) -> int:
    """Plant named bugs in a copy, and show what catches each."""
    from capdom import terminal
    from fuzz import fault_injection
    from invariants.reporting import table

    caught = {}
    with terminal.progress() as show:
        for fault in fault_injection.select(names):
            show(fault.name)
            caught[fault] = fault_injection.caught_by(fault)
    if as_json:
        rows = [{"name": fault.name, "file": fault.file, "caught_by": by} for fault, by in caught.items()]
        terminal.print_json({"format": "capdom-faults/1", "faults": rows})
    else:
        shown = table("fault", "file", "caught by")
        for fault, by in caught.items():
            shown.add_row(fault.name, fault.file, ", ".join(by) or "NOTHING")
        terminal.console().print(shown)
        click.echo(f"{sum(map(bool, caught.values()))} of {len(caught)} faults caught")
    return Exit.OK if all(caught.values()) else Exit.WRONG
