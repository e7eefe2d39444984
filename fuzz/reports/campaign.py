"""A campaign as a table, as lines and as JSON."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rich.table import Table

from capdom.errors import printable
from capdom.wording import counted
from fuzz.campaign.loop import Campaign
from fuzz.findings import Finding
from fuzz.reports.counts import branch_line, count_cells, count_headers, cpsat_lines
from fuzz.running.tally import Tally
from fuzz.solvers.answers import INVALID, RATIO, VALUE
from invariants.reports.verdicts import figure, table


def tally_table(tally: Tally) -> Table:
    result = table("claim", *count_headers(tally))
    for key, score in tally.scores.items():
        result.add_row(key, *count_cells(tally, score))
    return result


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    return [
        f"{one.failure.name}, on {counted(len(one.failure.instance.nodes), 'vertex')}: "
        f"{printable(one.failure.outcome.detail)}\n"
        f"  {one.replay_command}{_for_a_report(one.files)}"
        for one in findings
    ]


def _for_a_report(files: list[Path]) -> str:
    return f"\n  for a bug report, in {files[0].parent}: {', '.join(path.name for path in files)}" if files else ""


def progress_line(campaign: Campaign) -> str:
    tally = campaign.store.tally
    minor = {claim.id for claim in campaign.settings.claims if not claim.needs_oracle and not claim.is_users}
    ratios = (
        f"{key} {figure(score.worst)}/{figure(score.bound)}"
        for key, score in tally.scores.items()
        if score.bound and (key not in minor or len(tally.scores) <= 4)
    )
    found = counted(len(campaign.found), "finding")
    head = f"{counted(tally.instances, 'instance')}, {campaign.rate:,.0f} a second, {found}"
    return "; worst: ".join(filter(None, (head, ", ".join(ratios))))


def campaign_summary(campaign: Campaign) -> str:
    store = campaign.store
    return (
        f"{counted(store.tally.instances, 'instance')} in {store.seconds:,.0f} s, "
        f"{counted(store.tally.undecided, 'undecided verdict')}, {counted(len(campaign.found), 'finding')}"
    )


def campaign_notes(campaign: Campaign) -> list[str]:
    """How far the counts go."""
    store, notes = campaign.store, cpsat_lines(campaign.store.tally)
    if store.has_started_again:
        notes.append("The code under test has changed, so the counts started again; any older finding is in outdated/.")
    for key in sorted(store.tally.set_aside):
        notes.append(f"{key} hung or ended Python, so this run did not go on with it.")
    if store.designs:
        notes.append(f"The search for instances near the bounds tried {counted(store.designs, 'design')}.")
    if VALUE in store.tally.scores:
        notes.append("The solver prints only a value, so no plan was checked.")
    elif INVALID in store.tally.scores and RATIO not in store.tally.scores and not campaign.found:
        notes.append("With no --ratio, any valid plan passes, however dear; an exact solver has --ratio 1.")
    return notes


def campaign_lines(campaign: Campaign) -> list[str]:
    tally = campaign.store.tally
    branches = [branch_line(tally)] if tally.branches else []
    gaps = [f"UNDECIDED: {printable(gap)}" for gap in campaign.gaps]
    return [
        *branches,
        *campaign_notes(campaign),
        campaign_summary(campaign),
        *gaps,
        *finding_lines(campaign.found.values()),
    ]


def campaign_json(campaign: Campaign) -> dict[str, Any]:
    store = campaign.store
    facts = {"seconds": round(store.seconds, 1), "rate": round(campaign.rate, 1), "undecided": store.tally.undecided}
    facts["designs"] = store.designs
    facts["started_again"] = store.has_started_again
    found = [finding.as_json() for finding in campaign.found.values()]
    return {"format": "capdom-fuzz/1"} | facts | store.tally.as_json() | {"findings": found, "gaps": campaign.gaps}
