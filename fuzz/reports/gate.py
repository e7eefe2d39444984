"""The gate as a table, as JSON and as JUnit XML."""

from typing import Any

from rich.console import Group
from rich.text import Text

from capdom.cli import Exit
from capdom.errors import printable
from capdom.wording import counted
from fuzz.engine.report import Report
from fuzz.reports.counts import branch_lines, count_cells, count_headers, count_notes
from fuzz.reports.junit import junit_xml
from invariants.reports.verdicts import table

_STYLES = {"passed": "green", "undecided": "yellow", "failed": "bold red"}
_ENDINGS = {Exit.OK: "passed", Exit.UNDECIDED: "is undecided", Exit.WRONG: "failed"}


def check_ids(report: Report) -> list[str]:
    """One JUnit test case each."""
    planned = (*(claim.id for claim in report.plan.claims), *(f"branch: {name}" for name in report.plan.branches))
    return list(dict.fromkeys((*planned, *report.noted("witness"), *report.problems)))


def claim_ids(report: Report) -> list[str]:
    return [key for key in check_ids(report) if not key.startswith("branch: ")]


def evidence_seen(report: Report, check_id: str) -> str:
    counts = {kind: len(report.noted(kind).get(check_id, ())) for kind in ("proof", "witness")}
    return ", ".join(counted(count, kind) for kind, count in counts.items() if count)


def gate_table(report: Report) -> Group:
    rows = table("claim", "status", *count_headers(report.tally), "also")
    for key in claim_ids(report):
        status = Text(report.status(key), _STYLES[report.status(key)])
        rows.add_row(key, status, *count_cells(report.tally, report.tally.score(key)), evidence_seen(report, key))
    return Group(rows, "", *count_lines(report))


def count_lines(report: Report) -> list[str]:
    stages = ", ".join(f"{count:,} {stage}" for stage, count in report.stages.items()) or "none"
    branches = branch_lines(report.tally) if report.plan.branches else []
    return [*branches, *count_notes(report.tally), f"Instances: {stages}"]


def gate_messages(report: Report) -> list[str]:
    """Each on one line, so that a replay command can be copied."""
    kinds = (("UNDECIDED", report.undecided), ("FAILED", report.problems))
    lines = [
        f"{kind} {key}: {printable(text)}" for kind, found in kinds for key, texts in found.items() for text in texts
    ]
    return [*report.coverage_lines, *lines, f"The gate {_ENDINGS[report.exit_code]}."]


def gate_json(report: Report) -> dict[str, Any]:
    proofs, witnesses = report.noted("proof"), report.noted("witness")
    claims = [
        {"id": key, "status": report.status(key)}
        | report.tally.score(key).as_json()
        | {"proofs": proofs.get(key, []), "witnesses": len(witnesses.get(key, ()))}
        | {"covered": report.coverage(key).as_json()}
        for key in claim_ids(report)
    ]
    return {
        "format": "capdom-gate/1",
        "passed": report.exit_code is Exit.OK,
        "instances": report.tally.instances,
        "stages": dict(report.stages),
        "claims": claims,
        "branches": {name: report.tally.branches[name] for name in report.plan.branches},
        "problems": report.problems,
        "undecided": report.undecided,
        "findings": [finding.as_json() for finding in report.found.values()],
    }


def junit(report: Report) -> str:
    return junit_xml("gate", check_ids(report), report.problems, report.undecided, report.found.values())
