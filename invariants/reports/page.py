"""One self-contained HTML page of claims, verdicts, spreads and drawn witnesses."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log1p

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from capdom.drawing import rendered
from capdom.drawing.network import network_figure
from capdom.errors import printable
from capdom.instance import Instance, Quantity, Vertex
from capdom.solution import Solution
from invariants.core.case import Case
from invariants.core.claim import Claim
from invariants.core.edits import induced
from invariants.core.outcome import FAILURES, Outcome, Verdict
from invariants.judging import judge
from invariants.paper.evidence import support_for
from invariants.paper.witness import witnesses_of
from invariants.reports import verdicts
from invariants.reports.claims import numbered_assumptions

_DRAWN_UP_TO = 300  # vertices


@dataclass(frozen=True)
class Entry:
    id: str
    claim: Claim | None  # None for a failure that is no claim's, such as a solver's time-out
    verdict: str
    tone: str  # good, bad, expected, open or idle
    detail: str
    figure: Quantity | None = None
    bound: Quantity | None = None
    spread: Sequence[int] = ()  # counts in equal bins from 0 to the bound, and one more above it


@dataclass(frozen=True)
class Exhibit:
    """An instance that shows something about a claim."""

    id: str
    origin: str
    instance: Instance
    outcome: Outcome
    command: str
    note: str = ""
    plans: Sequence[tuple[str, Solution]] = ()  # each with a title; they are drawn in place of the bare instance


def tone_of(claim: Claim | None, verdict: Verdict) -> str:
    if verdict in FAILURES:
        return "expected" if claim and claim.printed else "bad"
    if verdict is Verdict.HOLDS and not (claim and claim.printed):
        return "good"
    return "open" if verdict is Verdict.UNDECIDED else "idle"


def saved_exhibits(claims: Sequence[Claim]) -> list[Exhibit]:
    return [
        Exhibit(
            claim.id,
            "saved witness",
            witness.instance,
            judge(claim, Case(witness.instance)),
            f"capdom replay {shlex.quote(str(witness.path))}",
            witness.note,
        )
        for claim in claims
        if not claim.runs_users_code
        for witness in witnesses_of(claim.id)
    ]


def check_page(command: str, heading: str, instance: Instance, judged: verdicts.Judged) -> str:
    """`command` is the call of `capdom check` that reads this instance."""
    entries, exhibits = [], []
    for claim, outcome in judged:
        verdict, tone = verdicts.verdict_text(claim, outcome.verdict).plain, tone_of(claim, outcome.verdict)
        entries.append(
            Entry(claim.id, claim, verdict, tone, verdicts.detail_of(outcome), outcome.measured, outcome.bound)
        )
        if outcome.verdict in FAILURES:
            exhibits.append(Exhibit(claim.id, "this instance", instance, outcome, f"{command} --claim {claim.id}"))
    exhibits += saved_exhibits([claim for claim, _ in judged])
    return render("capdom check", [heading, verdicts.summary(judged)], entries, exhibits)


def render(title: str, summary: Sequence[str], entries: Sequence[Entry], exhibits: Sequence[Exhibit]) -> str:
    environment = Environment(loader=PackageLoader("invariants.reports"), autoescape=True, undefined=StrictUndefined)
    environment.filters |= {
        "figure": verdicts.figure,
        "picture": _picture,
        "percent": _percent,
        "line": printable,
        "log": log1p,
        "support": support_for,
    }
    cites_the_paper = any(entry.claim and not entry.claim.is_users for entry in entries)
    trusted = numbered_assumptions([entry.claim for entry in entries if entry.claim])
    return environment.get_template("page.html").render(
        title=title,
        summary=summary,
        entries=entries,
        exhibits=exhibits,
        cites_the_paper=cites_the_paper,
        trusted=trusted,
    )


def _percent(entry: Entry) -> float:
    return min(1000, 1000 * (entry.figure or 0) // (entry.bound or 1)) / 10


def _picture(exhibit: Exhibit) -> Markup | str:
    """A large instance is cut down to the surroundings of the marked vertices."""
    instance, marked, title = exhibit.instance, exhibit.outcome.vertices[:20], ""
    if exhibit.plans and len(instance.nodes) <= _DRAWN_UP_TO:
        return Markup().join(_svg(instance, plan, title, marked) for title, plan in exhibit.plans)
    if len(instance.nodes) > _DRAWN_UP_TO:
        near = dict.fromkeys(marked)
        for _ in range(3):
            near |= dict.fromkeys(u for v in near for u in instance.neighbours[v])
        kept = list(near)[:40]
        if not kept:
            return f"{len(instance.nodes):,} vertices; `capdom draw` shows them."
        nodes, title = tuple(instance.nodes[v] for v in kept), f"{len(kept)} of {len(instance.nodes):,} vertices"
        instance, marked = replace(induced(instance, kept), nodes=nodes), tuple(map(kept.index, marked))
    return _svg(instance, None, title, marked)


def _svg(instance: Instance, plan: Solution | None, title: str, marked: Sequence[Vertex]) -> Markup:
    svg = rendered(lambda: network_figure(instance, plan, title, marked), "svg").decode()
    # matplotlib has escaped the text. Inside HTML, an SVG needs neither its prologue nor its namespaces.
    return Markup(re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2))
