"""`capdom check` and `capdom claims`, and the options that name claims."""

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
from capdom.cli.paths import Input, command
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
    from capdom.program.single_servers import require_a_plan
    from capdom.waiting import Limit

    if timeout is not None and lemmas is None and variant is None:
        raise InputError("--timeout needs --lemmas or --variant; --time-limit is for the whole command")
    require_a_plan(instance, Limit(deadline))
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
