"""The commands in which an algorithm meets an oracle or a prover: check, claims, exact and prove."""

from pathlib import Path

import click

from capdom.cli import Exit
from capdom.cli.options import (
    html_option,
    instance_argument,
    instance_call,
    json_option,
    output_option,
    time_limit_option,
)
from capdom.cli.paths import Folder, command
from capdom.cli.progress import progress
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.wording import counted

_LONG_FROM = 1_000  # vertices

claim_option = click.option("--claim", "claim_ids", multiple=True, metavar="ID", help="Only this claim; repeatable.")


@command()
@instance_argument
@claim_option
@time_limit_option("Stop the oracles after this many seconds; a claim may then be undecided.")
@html_option
@json_option
def check(
    instance: Instance, file: Path, claim_ids: tuple[str, ...], deadline: float | None, html: Path | None, as_json: bool
) -> int:
    """Judge every claim of the paper on one instance."""
    from capdom.cli import terminal
    from capdom.program.feasibility import require_feasible

    require_feasible(instance)
    sizes = {"vertex": len(instance.nodes), "edge": instance.edge_count, "client": sum(map(bool, instance.demand))}
    heading = f"{file}: {', '.join(counted(count, what) for what, count in sizes.items())}"
    with progress(f"checking {heading}" if sizes["vertex"] >= _LONG_FROM else "") as show:
        from invariants import catalogue, judging
        from invariants.case import Case
        from invariants.reports import verdicts
        from oracles.answers import Budget

        case = Case(instance, Budget(deadline=deadline))
        judged = [(claim, judging.judge(claim, case, show)) for claim in catalogue.select(claim_ids)]
        heading += f", {case.graph_class}"
    if html is not None:
        from invariants.reports.page import check_page

        terminal.save(html, lambda: check_page(instance_call(), heading, instance, judged))
    if as_json:
        facts = {"file": str(file), "vertices": sizes["vertex"], "edges": sizes["edge"], "class": case.graph_class}
        facts["format"] = instance.format
        rows = [verdicts.outcome_json(instance, claim, outcome) for claim, outcome in judged]
        terminal.print_json({"format": "capdom-check/1", "instance": facts, "claims": rows})
    else:
        click.echo(heading)
        terminal.console().print(verdicts.verdict_table(judged))
        click.echo("\n".join((*verdicts.not_applicable(judged), verdicts.summary(judged))))
    return verdicts.exit_code(instance, judged)


@command()
@click.argument("claim_id", metavar="[ID]", required=False)
@json_option
def claims(claim_id: str | None, as_json: bool) -> int:
    """Show the catalogue of claims, or one claim in full."""
    from capdom.cli import terminal
    from invariants import catalogue
    from invariants.reports.claims import claim_json, in_full, overview

    chosen = catalogue.select([claim_id] if claim_id else None)
    if as_json:
        terminal.print_json({"format": "capdom-claims/1", "claims": [claim_json(claim) for claim in chosen]})
    else:
        terminal.console().print(in_full(chosen[0]) if claim_id else overview(chosen))
    return Exit.OK


@command()
@instance_argument
@time_limit_option("Seconds for the whole command.", default=60)
@output_option("Write the solution here.")
@json_option
def exact(instance: Instance, file: Path, deadline: float, output: Path | None, as_json: bool) -> int:
    """Find the optimum, or honest bounds on it."""
    from capdom.cli import terminal
    from capdom.formats.solutions import check_ids
    from invariants.exact import best_and_bound

    if output is not None:
        check_ids(instance, output)
    with terminal.shown_effort(deadline) as effort:
        solution = best_and_bound(instance, effort)
    terminal.deliver(instance, solution, output, as_json=as_json)
    return Exit.OK if solution.status == "optimal" else Exit.UNDECIDED


@command()
@claim_option
@click.option("--smt2", type=Folder(), metavar="DIR", help="Also export every obligation here.")
@click.option(
    "--max-n",
    type=click.IntRange(min=7),  # the false twin "degree at most 5" needs seven vertices
    help="The bounded proofs cover every graph up to this size.  [default: 9]",
)
@click.option("--rlimit", type=click.IntRange(1, 2**32 - 1), help="Z3's budget for each query, in its own steps.")
@click.option("--coq", is_flag=True, help="Compile the proofs in Coq instead, and check what each theorem assumes.")
@json_option
def prove(
    claim_ids: tuple[str, ...], smt2: Path | None, max_n: int | None, rlimit: int | None, coq: bool, as_json: bool
) -> int:
    """Prove the lemmas with Z3, or the theorems with Coq."""
    if not coq:
        return _prove_with_z3(claim_ids, smt2, max_n, rlimit, as_json)
    if smt2 or max_n or rlimit:
        raise InputError("--smt2, --max-n and --rlimit are for Z3, and do not go with --coq")
    return _prove_with_coq(claim_ids, as_json)


def _prove_with_coq(claim_ids: tuple[str, ...], as_json: bool) -> int:
    from tempfile import TemporaryDirectory

    from capdom.cli import interrupts, terminal
    from invariants import catalogue
    from invariants.coq import development
    from invariants.evidence import support_of
    from invariants.reports.theorems import theorem_rows, theorem_table

    chosen = (
        catalogue.select(claim_ids) if claim_ids else [*catalogue.CROSS_CHECKS.values(), *catalogue.CLAIMS.values()]
    )
    for claim in chosen if claim_ids else ():
        if not claim.theorems:
            raise InputError(f"{claim.id} has no theorem in Coq; its evidence is: {support_of(claim.id).text}")

    def unproved(code: Exit, cause: str) -> int:
        click.echo(f"capdom: {cause}", err=True)
        if as_json:
            terminal.print_json({"error": cause, "exit": code})
        return code

    try:
        with TemporaryDirectory(prefix="capdom-") as folder, progress() as show:
            show("compiling the proofs")
            development.build(Path(folder))
            assumed = development.assumptions(Path(folder))
    except development.CoqMissingError as error:
        return unproved(Exit.UNDECIDED, str(error))
    except development.CoqError as error:
        if interrupts.was_pressed():
            raise
        if (version := development.version()).startswith(development.VERSION + "."):
            return unproved(Exit.WRONG, str(error))
        return unproved(Exit.UNDECIDED, f"the proofs are for Coq {development.VERSION}, and this is {version}: {error}")
    rows = theorem_rows({name: claim.id for claim in chosen for name in claim.theorems}, assumed)
    if as_json:
        terminal.print_json({"format": "capdom-proofs/1", "obligations": [], "controls": [], "theorems": rows})
    else:
        terminal.console().print(theorem_table(rows))
    return Exit.WRONG if any("assumes" in row for row in rows) else Exit.OK


def _prove_with_z3(
    claim_ids: tuple[str, ...], smt2: Path | None, max_n: int | None, rlimit: int | None, as_json: bool
) -> int:
    from capdom.cli import terminal
    from invariants import catalogue
    from invariants.evidence import Evidence, support_of
    from invariants.proofs import listing, prover
    from invariants.reports import proofs

    chosen = [claim.id for claim in catalogue.select(claim_ids)]
    everything = listing.all_obligations(max_n or listing.DEFAULT_SIZE)
    for claim_id in chosen if claim_ids else ():
        if not listing.needed_for([claim_id], everything):
            raise InputError(f"{claim_id} has no Z3 proof; its evidence is: {support_of(claim_id).text}")
    obligations = listing.needed_for(chosen, everything)
    if smt2 is not None:
        proofs.export(obligations, smt2)

    attempts = []
    with progress() as show:
        for attempt in prover.prove(obligations, rlimit or prover.DEFAULT_RLIMIT):
            attempts.append(attempt)
            show(f"{len(attempts)} of {len(obligations)} obligations")
    if as_json:
        terminal.print_json(proofs.attempts_json(attempts))
    else:
        terminal.console().print(proofs.attempt_table(attempts))
        click.echo(proofs.summary(attempts))
        if any(support_of(key).evidence is Evidence.COQ for key in chosen):
            click.echo("A step is no proof of its claim. `capdom prove --coq` checks the whole proofs.")
    return proofs.exit_code(attempts)
