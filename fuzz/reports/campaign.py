"""A campaign as a table, as lines and as JSON."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rich.table import Table

from capdom.errors import printable
from capdom.wording import counted
from fuzz.campaign.loop import Campaign
from fuzz.findings import Finding
from fuzz.reports.counts import COUNTS, branch_line, count_cells
from fuzz.running.tally import Tally
from fuzz.solvers.answers import INVALID, RATIO, VALUE
from invariants.catalogue import CLAIMS
from invariants.reports.verdicts import figure, table


def tally_table(tally: Tally) -> Table:
    result = table("claim", *COUNTS)
    for key, score in tally.scores.items():
        result.add_row(key, *count_cells(score))
    return result


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    return [
        f"{one.failure.id}, on {counted(len(one.failure.instance.nodes), 'vertex')}: "
        f"{printable(one.failure.outcome.detail)}\n"
        f"  {one.replay_command}{_for_a_report(one.files)}"
        for one in findings
    ]


def _for_a_report(files: list[Path]) -> str:
    return f"\n  for a bug report, in {files[0].parent}: {', '.join(path.name for path in files)}" if files else ""


def progress_line(campaign: Campaign) -> str:
    tally = campaign.store.tally
    ratios = (
        f"{key} {figure(score.worst)}/{figure(score.bound)}"
        for key, score in tally.scores.items()
        if score.bound and (key not in CLAIMS or CLAIMS[key].needs_oracle or len(tally.scores) <= 4)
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
    store, notes = campaign.store, []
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
    gaps = [f"UNDECIDED: {gap}" for gap in campaign.gaps]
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
    found = [finding.as_json() for finding in campaign.found.values()]
    return {"format": "capdom-fuzz/1"} | facts | store.tally.as_json() | {"findings": found, "gaps": campaign.gaps}
