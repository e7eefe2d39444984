"""The commands in which an algorithm meets an oracle or a prover: check, claims and prove."""

import shlex
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from capdom.cli import Exit
from capdom.cli.options import (
    Seconds,
    html_option,
    instance_argument,
    instance_call,
    json_option,
    time_limit_option,
)
from capdom.cli.paths import Folder, Input, command
from capdom.cli.progress import progress
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.wording import counted

if TYPE_CHECKING:
    from invariants.case import Case
    from invariants.claim import Claim
    from invariants.reports.verdicts import Judged

_LONG_FROM = 1_000  # vertices

claim_option = click.option("--claim", "claim_ids", multiple=True, metavar="ID", help="Only this claim; repeatable.")
lemmas_option = click.option("--lemmas", type=Input(), metavar="FILE", help="Your own lemmas, in this Python file.")
variant_option = click.option(
    "--variant", type=Input(), metavar="FILE", help="Your variant of the paper's algorithm, in this Python file."
)
lemma_timeout_option = click.option(
    "--timeout", type=Seconds(), help="For one call of your code.  [default: 5 for each 100 vertices]"
)


@command()
@instance_argument
@claim_option
@lemmas_option
@variant_option
@lemma_timeout_option
@time_limit_option("Stop the oracles after this many seconds; a claim may then be undecided.")
@html_option
@json_option
def check(
    instance: Instance,
    file: Path,
    claim_ids: tuple[str, ...],
    lemmas: Path | None,
    variant: Path | None,
    timeout: float | None,
    deadline: float | None,
    html: Path | None,
    as_json: bool,
) -> int:
    """Judge every claim of the paper, or your own lemmas, on one instance."""
    from capdom.cli import terminal
    from capdom.program.feasibility import require_feasible

    if timeout is not None and lemmas is None and variant is None:
        raise InputError("--timeout needs --lemmas or --variant; --time-limit is for the whole command")
    require_feasible(instance)
    sizes = {"vertex": len(instance.nodes), "edge": instance.edge_count, "client": sum(map(bool, instance.demand))}
    heading = f"{file}: {', '.join(counted(count, what) for what, count in sizes.items())}"
    with progress(f"checking {heading}" if sizes["vertex"] >= _LONG_FROM else "") as show:
        from invariants.case import Case
        from invariants.reports import verdicts
        from invariants.sources import catalogue_for
        from oracles.answers import Budget

        case = Case(instance, Budget(deadline=deadline))
        catalogue = catalogue_for(lemmas, variant, timeout)
        judged = _judged(catalogue.select(claim_ids), case, show)
        heading += f", {case.graph_class}" + ("" if variant is None else f"; with the variant {variant}")
    if html is not None:
        from invariants.reports.page import check_page

        call = f"{instance_call()} {shlex.join(catalogue.options)}".rstrip()
        terminal.save(html, lambda: check_page(call, heading, instance, judged))
    if as_json:
        facts = {"file": str(file), "vertices": sizes["vertex"], "edges": sizes["edge"], "class": case.graph_class}
        facts["format"] = instance.format
        rows = [verdicts.outcome_json(instance, claim, outcome) for claim, outcome in judged]
        terminal.print_json({"format": "capdom-check/1", "instance": facts, "claims": rows})
    else:
        click.echo(heading)
        terminal.console().print(verdicts.verdict_table(judged))
        click.echo("\n".join((*verdicts.not_applicable(judged), verdicts.summary(judged))))
        for claim, outcome in judged:
            click.echo(verdicts.trace_text(claim.id, outcome), err=True, nl=False)
    return verdicts.exit_code(instance, judged)


def _judged(chosen: list["Claim"], case: "Case", show: Callable[[str], None]) -> "Judged":
    """Each lemma gets an equal share of the time that is left, so that a slow one does not use up the others'."""
    from invariants.isolation import helper
    from invariants.judging import judge

    judged = []
    for number, claim in enumerate(chosen):
        own_case = case
        if claim.is_users and (left := case.budget.seconds_left) is not None:
            deadline = time.monotonic() + left / (len(chosen) - number)
            own_case = replace(case, budget=replace(case.budget, deadline=deadline))
        judged.append((claim, judge(claim, own_case, show)))
    helper.release()
    return judged


@command()
@click.argument("claim_id", metavar="[ID]", required=False)
@lemmas_option
@json_option
def claims(claim_id: str | None, lemmas: Path | None, as_json: bool) -> int:
    """Show the catalogue of claims, or one claim in full."""
    from capdom.cli import terminal
    from invariants.reports.claims import claim_json, in_full, lemma_table, overview
    from invariants.sources import catalogue_for

    chosen = catalogue_for(lemmas).select([claim_id] if claim_id else None)
    if as_json:
        terminal.print_json({"format": "capdom-claims/1", "claims": [claim_json(claim) for claim in chosen]})
    elif claim_id:
        terminal.console().print(in_full(chosen[0]))
    else:
        terminal.console().print(overview(chosen) if lemmas is None else lemma_table(chosen))
    return Exit.OK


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
    except development.CoqError as error:
        if interrupts.was_pressed():
            raise
        if development.is_a_tested_version():
            return unproved(Exit.WRONG, str(error))
        return unproved(
            Exit.UNDECIDED, f"this is Coq {development.version()}; the proofs need {development.NEEDS}: {error}"
        )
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
