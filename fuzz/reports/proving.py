"""The attempts of `capdom prove --lemmas` as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from capdom.errors import printable
from capdom.quantity import exact_text
from capdom.wording import counted
from fuzz.findings import Finding
from fuzz.proving.run import Attempt, Size
from invariants.reports.verdicts import table
from invariants.symbolic.deciding import Worst


def _supremum(worst: Worst | None) -> str | None:
    return None if worst is None else exact_text(worst.supremum)


def _orders(size: Size) -> str:
    return "all" if size.has_all_orders else "one"


def attempt_json(attempt: Attempt, finding: Finding | None) -> dict[str, Any]:
    worst = attempt.total.worst if attempt.result == "proved" else None
    return {
        "claim": attempt.claim.id,
        "result": attempt.result,
        "worst": _supremum(worst),
        "reached": worst and worst.is_reached,
        "path": finding and str(finding.path),
        "detail": finding.failure.outcome.detail if finding and attempt.result == "refuted" else attempt.total.doubt,
        "covered": attempt.coverage.text,
        "sizes": [
            {
                "vertices": size.vertices,
                "instances": size.instances,
                "orders": _orders(size),
                "cones": size.decision.cones,
                "worst": _supremum(size.decision.worst),
            }
            for size in attempt.sizes
            if size.is_proved
        ],
    }


def attempt_text(attempt: Attempt, finding: Finding | None) -> Iterator[RenderableType]:
    proved = [size for size in attempt.sizes if size.is_proved]
    yield Text(printable(f"{attempt.claim.id}: {_headline(attempt, finding)}"), "bold")
    if finding is not None and attempt.result == "refuted":
        yield Text(f"  {finding.replay_command}")
    elif finding is not None and attempt.total.worst is not None:
        yield Text(f"An instance that {'reaches' if attempt.total.worst.is_reached else 'nears'} it: {finding.path}")
    if not proved:
        return
    sizes = "these sizes" if attempt.result == "proved" else "these smaller sizes"
    yield Text(f"At {sizes} it holds for {attempt.coverage.text}:")
    rows = table(">vertices", ">instances", "vertex orders", ">cones", ">worst figure")
    for size in proved:
        counts = f"{size.instances:,}", _orders(size), f"{size.decision.cones:,}"
        rows.add_row(str(size.vertices), *counts, _supremum(size.decision.worst) or "")
    yield rows
    if not all(size.has_all_orders for size in proved):
        yield Text("With one order, code that depends on the vertices' order may do worse; --all-orders tries each.")


def _headline(attempt: Attempt, finding: Finding | None) -> str:
    if attempt.result == "refuted" and finding is not None:
        return f"refuted, on {counted(len(finding.failure.instance.nodes), 'vertex')}: {finding.failure.outcome.detail}"
    if attempt.result == "undecided":
        return f"undecided: {attempt.total.doubt}"
    worst = _supremum(attempt.total.worst)
    extent = f"up to {counted(attempt.sizes[-1].vertices, 'vertex')}{attempt.coverage.restriction}"
    return f"proved {extent}; the worst figure is {worst}" if worst else f"proved {extent}"
