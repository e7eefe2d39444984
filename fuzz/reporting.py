"""The gate and campaigns as tables, as JSON and as JUnit XML."""

from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

from rich.console import Group
from rich.table import Table
from rich.text import Text

from capdom.errors import printable
from fuzz.branches import BRANCHES
from fuzz.campaign import Campaign
from fuzz.findings import Finding
from fuzz.gate import GateResult
from fuzz.tally import Score, Tally
from invariants.catalogue import CLAIMS
from invariants.outcome import Verdict
from invariants.reporting import figure, table

_COUNTS = (">applied", ">held", ">violated", ">undecided", ">worst", ">bound")
_STYLES = {"passed": "green", "undecided": "yellow", "failed": "bold red"}


def _counts(score: Score) -> list[str]:
    counts = (score.applied, *(score.verdicts[one] for one in (Verdict.HOLDS, Verdict.VIOLATED, Verdict.UNDECIDED)))
    return [*(f"{count:,}" for count in counts), figure(score.worst), figure(score.bound)]


def tally_table(tally: Tally) -> Table:
    result = table("claim", *_COUNTS)
    for key, score in tally.scores.items():
        result.add_row(key, *_counts(score))
    return result


def branch_line(tally: Tally) -> str:
    return "Rare branches taken: " + ", ".join(f"{name} {tally.branches[name]:,}" for name in BRANCHES)


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    return [
        f"{one.failure.id}, on {len(one.failure.instance.nodes)} vertices: {printable(one.failure.outcome.detail)}\n"
        f"  {one.replay_command}"
        for one in findings
    ]


def evidence_seen(result: GateResult, check_id: str) -> str:
    counts = {"proof(s)": len(result.proofs.get(check_id, ())), "witness(es)": result.witnesses.get(check_id, 0)}
    return ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)


def gate_table(result: GateResult) -> Group:
    rows = table("claim", "status", *_COUNTS, "also")
    for key in result.claim_ids:
        status = Text(result.status(key), _STYLES[result.status(key)])
        rows.add_row(key, status, *_counts(result.score(key)), evidence_seen(result, key))
    return Group(rows, "", branch_line(result.tally), stage_line(result))


def stage_line(result: GateResult) -> str:
    return "Instances: " + (", ".join(f"{count:,} {stage}" for stage, count in result.instances.items()) or "none")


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
        "branches": {name: result.tally.branches[name] for name in BRANCHES},
        "problems": result.problems,
        "undecided": result.undecided,
        "findings": [finding.as_json() for finding in result.findings],
    }


def junit(result: GateResult) -> str:
    """Undecided is an error, not a skip: it is never a pass."""
    errors = result.undecided.keys() - result.problems.keys()
    totals = {"tests": len(result.check_ids), "failures": len(result.problems), "errors": len(errors)}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", {key: str(count) for key, count in totals.items()}, name="capdom")
    for key in result.check_ids:
        case = ElementTree.SubElement(suite, "testcase", classname="capdom.gate", name=key)
        if messages := [printable(text) for text in result.problems.get(key) or result.undecided.get(key, [])]:
            tag = "failure" if key in result.problems else "error"
            ElementTree.SubElement(case, tag, message=messages[0]).text = "\n".join(messages)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def progress_line(campaign: Campaign) -> str:
    tally = campaign.store.tally
    ratios = (
        f"{key} {figure(score.worst)}/{figure(score.bound)}"
        for key, score in tally.scores.items()
        if score.bound and (key not in CLAIMS or CLAIMS[key].needs_oracle or len(tally.scores) <= 4)
    )
    head = f"{tally.instances:,} instances, {campaign.rate:,.0f} a second, {len(campaign.found)} finding(s)"
    return "; worst: ".join(filter(None, (head, ", ".join(ratios))))


def campaign_summary(campaign: Campaign) -> str:
    store = campaign.store
    return (
        f"{store.tally.instances:,} instances in {store.seconds:,.0f} s, {store.tally.undecided:,} undecided verdicts, "
        f"{len(campaign.found)} finding(s)"
    )


def campaign_lines(campaign: Campaign) -> list[str]:
    tally = campaign.store.tally
    branches = [branch_line(tally)] if tally.branches else []
    return [*branches, campaign_summary(campaign), *finding_lines(campaign.found.values())]


def campaign_json(campaign: Campaign) -> dict[str, Any]:
    store = campaign.store
    facts = {"seconds": round(store.seconds, 1), "rate": round(campaign.rate, 1), "undecided": store.tally.undecided}
    found = [finding.as_json() for finding in campaign.found.values()]
    return {"format": "capdom-fuzz/1"} | facts | store.tally.as_json() | {"findings": found}
