"""The gate as a table, as JSON and as JUnit XML."""

from typing import Any

from rich.console import Group
from rich.text import Text

from capdom.errors import printable
from capdom.wording import counted
from fuzz.gate.run import GateResult
from fuzz.reports.counts import branch_lines, count_cells, count_headers, count_notes
from fuzz.reports.junit import junit_xml
from invariants.reports.verdicts import table

_STYLES = {"passed": "green", "undecided": "yellow", "failed": "bold red"}


def evidence_seen(result: GateResult, check_id: str) -> str:
    counts = {"proof": len(result.proofs.get(check_id, ())), "witness": result.witnesses.get(check_id, 0)}
    return ", ".join(counted(count, kind) for kind, count in counts.items() if count)


def gate_table(result: GateResult) -> Group:
    rows = table("claim", "status", *count_headers(result.tally), "also")
    for key in result.claim_ids:
        status = Text(result.status(key), _STYLES[result.status(key)])
        rows.add_row(key, status, *count_cells(result.tally, result.score(key)), evidence_seen(result, key))
    return Group(rows, "", *coverage_lines(result))


def coverage_lines(result: GateResult) -> list[str]:
    stages = ", ".join(f"{count:,} {stage}" for stage, count in result.instances.items()) or "none"
    branches = branch_lines(result.tally) if result.plan.branches else []
    return [*branches, *count_notes(result.tally), f"Instances: {stages}"]


def gate_messages(result: GateResult) -> list[str]:
    """Each on one line, so that a replay command can be copied."""
    kinds = (("UNDECIDED", result.undecided), ("FAILED", result.problems))
    lines = [
        f"{kind} {key}: {printable(text)}" for kind, found in kinds for key, texts in found.items() for text in texts
    ]
    return [*lines, f"The gate {gate_verdict(result)}."]


def gate_verdict(result: GateResult) -> str:
    return "failed" if result.problems else "is undecided" if result.undecided else "passed"


def gate_json(result: GateResult) -> dict[str, Any]:
    claims = [
        {"id": key, "status": result.status(key)}
        | result.score(key).as_json()
        | {"proofs": result.proofs.get(key, []), "witnesses": result.witnesses.get(key, 0)}
        for key in result.claim_ids
    ]
    return {
        "format": "capdom-gate/1",
        "passed": not result.problems and not result.undecided,
        "instances": result.tally.instances,
        "stages": result.instances,
        "claims": claims,
        "branches": {name: result.tally.branches[name] for name in result.plan.branches},
        "problems": result.problems,
        "undecided": result.undecided,
        "findings": [finding.as_json() for finding in result.findings],
    }


def junit(result: GateResult) -> str:
    return junit_xml("gate", result.check_ids, result.problems, result.undecided, result.findings)
