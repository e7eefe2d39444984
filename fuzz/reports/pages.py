"""The gate and a campaign as HTML pages."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from capdom.checker import check
from capdom.errors import InfeasibleError, InputError, UndecidedError
from capdom.formats.solutions import read_solution
from capdom.instance import Instance
from capdom.quantity import approximate
from capdom.solution import Solution
from capdom.verification import with_assignment
from fuzz import findings
from fuzz.engine.report import Report
from fuzz.engine.tally import Score
from fuzz.findings import Finding
from fuzz.reports.campaign import campaign_notes, campaign_summary, gaps
from fuzz.reports.counts import branch_lines
from fuzz.reports.gate import claim_ids, count_lines, evidence_seen, gate_messages
from fuzz.targets.solvers.answers import VALUE
from invariants.catalogue import Catalogue
from invariants.core.outcome import Verdict
from invariants.reports.page import Entry, Exhibit, render, saved_exhibits, tone_of
from invariants.reports.verdicts import MISHAPS

_PLANS = {"stdout.txt": "The solver's plan", "better.json": "A better plan", "better.sol": "A better plan"}


def _entry(key: str, score: Score, catalogue: Catalogue) -> Entry:
    claim = catalogue.find(key) if key in catalogue else None
    gravest_first = (Verdict.VIOLATED, *filter(score.verdicts.get, MISHAPS), Verdict.UNDECIDED, Verdict.HOLDS)
    verdict = next((one for one in gravest_first if score.verdicts[one]), Verdict.NOT_APPLICABLE)
    counts = ", ".join(f"{score.verdicts[one]:,} {one}" for one in reversed(gravest_first))
    detail = f"{score.applied:,} applied: {counts}"
    return Entry(key, claim, verdict, tone_of(claim, verdict), detail, score.worst, score.bound, score.spread)


def _exhibits(
    found: Iterable[Finding], as_given: Callable[[Instance], Instance] = lambda instance: instance
) -> list[Exhibit]:
    exhibits: list[Exhibit] = []
    for smallest in found:
        shown = {"smallest found": smallest}
        if smallest.worst_path and (worst := findings.load(smallest.worst_path)).gravity > smallest.failure.gravity:
            shown["worst found"] = replace(smallest, path=smallest.worst_path, failure=worst)
        for origin, one in shown.items():
            failure, instance = one.failure, as_given(one.failure.instance)
            plans = list(_plans(one, instance))
            exhibits.append(Exhibit(failure.id, origin, instance, failure.outcome, one.replay_command, plans=plans))
    return exhibits


def _plans(finding: Finding, instance: Instance) -> Iterator[tuple[str, Solution]]:
    """Those that are saved with a solver's finding. Its output may be no plan at all."""
    for path in finding.files:
        is_a_value = path.name == "stdout.txt" and finding.failure.id == VALUE
        if is_a_value or path.name not in _PLANS:
            continue
        try:
            plan = with_assignment(instance, read_solution(path, instance))
        except (InfeasibleError, InputError, UndecidedError):
            continue
        if (result := check(instance, plan)).cost is not None:
            yield f"{_PLANS[path.name]}: cost {approximate(result.cost)}{'' if result else ', INVALID'}", plan


def gate_page(report: Report) -> str:
    entries = []
    for key in claim_ids(report):
        entry, status = _entry(key, report.tally.score(key), report.plan.catalogue), report.status(key)
        notes = (entry.detail, evidence_seen(report, key), *report.problems.get(key, ()))
        entry = replace(entry, detail="; ".join(filter(None, (*notes, *report.undecided.get(key, ())))))
        if status == "passed" and entry.claim and entry.claim.printed:
            entries.append(replace(entry, verdict="refuted (expected)", tone="expected"))
        else:
            entries.append(replace(entry, verdict=status, tone={"passed": "good", "failed": "bad"}.get(status, "open")))
    summary = [*reversed(gate_messages(report)), *count_lines(report)]
    # A witness is drawn with a fresh verdict, which broken code may be unable to give.
    saved = [] if report.problems else saved_exhibits(report.plan.claims)
    return render("capdom gate", summary, entries, _exhibits(report.found.values()) + saved)


def campaign_page(report: Report) -> str:
    tally = report.tally
    target = report.plan.streams[0].target
    entries = [_entry(key, score, target.catalogue) for key, score in tally.scores.items()]
    summary = [campaign_summary(report), *gaps(report), *campaign_notes(report)]
    summary += branch_lines(tally)
    if command := target.story().get("solver"):
        summary.insert(0, f"Solver: {command}")
    exhibits = _exhibits(report.found.values(), target.as_given)
    return render("capdom fuzz", summary, entries, exhibits)
