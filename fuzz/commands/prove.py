"""`capdom prove`."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from capdom.cli.options import Seconds, json_option
from capdom.cli.paths import Folder, command
from capdom.cli.progress import progress
from capdom.errors import InputError
from capdom.quantity import parse_amount, parse_capacity, parse_count, parse_most_copies
from fuzz.commands.options import jobs_option
from invariants.commands.options import claim_option, lemmas_option

T = TypeVar("T")

_USUAL_MAX_N = 4  # for lemmas
_USUAL_SECONDS = 3_600
_USUAL_FOLDER = Path("capdom-findings")
_LISTS: dict[str, Callable[[str], object]] = {
    "demands": parse_amount,
    "capacities": parse_capacity,
    "min_copies": parse_count,
    "max_copies": parse_most_copies,
}
_FOR_LEMMAS = (*_LISTS, "all_orders", "one_order", "time_limit", "timeout", "out", "jobs")


@command()
@claim_option
@click.option(
    "--max-n",
    type=click.IntRange(min=1),
    help=f"Cover every graph up to this size.  [default: 9; for lemmas {_USUAL_MAX_N}]",
)
@click.option("--smt2", type=Folder(), metavar="DIR", help="Also write the proofs here, as SMT-LIB.")
@click.option("--rlimit", type=click.IntRange(1, 2**32 - 1), help="Z3's budget for each query, in its own steps.")
@click.option("--coq", is_flag=True, help="Compile the proofs in Coq instead, and check what each theorem assumes.")
@lemmas_option
@click.option("--demands", metavar="LIST", help="For lemmas: the demands that a vertex may have.  [default: 1,2]")
@click.option("--capacities", metavar="LIST", help="Likewise; inf is unlimited.  [default: 1,3]")
@click.option("--min-copies", metavar="LIST", help="Likewise, for lemmas with limits.  [default: 0]")
@click.option("--max-copies", metavar="LIST", help="Likewise.  [default: 1,inf]")
@click.option("--one-order", is_flag=True, default=None, help="For lemmas: one order of each graph's vertices.")
@click.option("--all-orders", is_flag=True, default=None, help="For lemmas: every order, which is the default.")
@click.option("--time-limit", "--time", type=Seconds(), help=f"For all lemmas together.  [default: {_USUAL_SECONDS}]")
@click.option("--timeout", type=Seconds(), help="For one call of a lemma.  [default: 30]")
@click.option("--out", type=Folder(), help=f"For counterexamples and worst instances.  [default: {_USUAL_FOLDER}]")
@jobs_option
@json_option
def prove(
    claim_ids: tuple[str, ...],
    max_n: int | None,
    smt2: Path | None,
    rlimit: int | None,
    coq: bool,
    lemmas: Path | None,
    as_json: bool,
    **for_lemmas: Any,
) -> int:
    """Prove the paper's claims with Z3 or Coq, or decide your lemmas for all costs."""
    from invariants.paper import proving

    if lemmas is not None:
        if rlimit or coq:
            raise InputError("--rlimit and --coq are for the paper's claims, and do not go with --lemmas")
        return _decide_lemmas(lemmas, claim_ids, max_n or _USUAL_MAX_N, smt2, as_json, **for_lemmas)
    for name in _FOR_LEMMAS:
        if for_lemmas[name] is not None:
            raise InputError(f"--{name.replace('_', '-')} needs --lemmas")
    if not coq:
        return proving.prove_with_z3(claim_ids, smt2, max_n, rlimit, as_json)
    if smt2 or max_n or rlimit:
        raise InputError("--smt2, --max-n and --rlimit are for Z3, and do not go with --coq")
    return proving.prove_with_coq(claim_ids, as_json)


def _decide_lemmas(
    lemmas: Path,
    claim_ids: tuple[str, ...],
    max_n: int,
    smt2: Path | None,
    as_json: bool,
    time_limit: float | None,
    timeout: float | None,
    out: Path | None,
    jobs: int | None,
    **covered: Any,
) -> int:
    seconds = _USUAL_SECONDS if time_limit is None else time_limit
    deadline = time.monotonic() + seconds

    from rich.text import Text

    from capdom.cli import terminal
    from fuzz.engine.report import exit_code
    from fuzz.engine.workers import supervisor
    from fuzz.presets.options import catalogue_of
    from fuzz.proving.coverage import Coverage
    from fuzz.proving.exporting import Export
    from fuzz.proving.run import Attempt, Prover
    from fuzz.proving.saving import Saver
    from fuzz.reports import proving as reporting
    from fuzz.targets.claims import ClaimsTarget

    wanted, catalogue, attempts = _what_to_cover(**covered), catalogue_of(lemmas, timeout), []
    for claim in catalogue.select(claim_ids):
        if claim.domain.scope is None:
            raise InputError(f"{claim.id} is one of capdom's own claims; prove it without --lemmas")
        attempts.append(Attempt(claim, Coverage(claim.domain.scope, max_n, **wanted)))
        attempts[-1].coverage.require_that_it_is_in_reach()
    if wanted.keys() & {"min_copies", "max_copies"} and not any(one.coverage.scope.limits for one in attempts):
        raise InputError("--min-copies and --max-copies are for a lemma with limits=True")
    export = None if smt2 is None else Export(smt2, (one.claim.id for one in attempts))
    with supervisor.local_workers(jobs, seconds + _USUAL_SECONDS) as workers, progress() as show:
        Prover(workers, deadline, show, export).prove(attempts, max_n)
        ends = []
        for attempt in attempts:
            target = ClaimsTarget((attempt.claim.id,), catalogue, timeout)
            ends.append((attempt, Saver(attempt, target, out or _USUAL_FOLDER, workers.submit).saved()))
    if export is not None:
        export.write_readme({attempt.claim.id: reporting.headline(attempt, saved) for attempt, saved in ends})
    if as_json:
        rows = [reporting.attempt_json(*end) for end in ends]
        terminal.print_json({"format": "capdom-proofs/1", "obligations": [], "controls": [], "lemmas": rows})
    for attempt, saved in () if as_json else ends:
        exported = [] if export is None else [Text(export.line_for(attempt.claim.id))]
        for line in (*reporting.attempt_text(attempt, saved), *exported, ""):
            terminal.console().print(line, soft_wrap=True)
    results = {attempt.result for attempt in attempts}
    return exit_code(has_failed=bool(results & {"refuted", "crash"}), is_undecided="undecided" in results)


def _what_to_cover(all_orders: bool | None, one_order: bool | None, **lists: str | None) -> dict[str, Any]:
    """Keywords of Coverage."""
    if all_orders and one_order:
        raise InputError("give --all-orders or --one-order, and not both")
    listed = {
        name: _listed(name.replace("_", "-"), text, _LISTS[name]) for name, text in lists.items() if text is not None
    }
    return {"has_all_orders": not one_order, **listed}


def _listed(option: str, text: str, parse: Callable[[str], T]) -> tuple[T, ...]:
    try:
        return tuple(dict.fromkeys(map(parse, text.split(","))))
    except ValueError as error:
        raise InputError(f"--{option}: {error}") from None
