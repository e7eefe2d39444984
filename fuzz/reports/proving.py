"""The attempts of `capdom prove --lemmas` as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from capdom.errors import printable
from capdom.quantity import approximate, exact_text
from capdom.wording import counted
from fuzz.proving.run import Attempt
from fuzz.proving.saving import Saved
from invariants.reports.verdicts import table
from invariants.symbolic.deciding import Worst

_LONGEST_FIGURE = 20  # characters
_ONE_OPTIMUM = (
    "It reads one optimal solution, so the others are not covered where there are several; "
    "oracles.optima and oracles.any_lp_optimum stand for all."
)


def _supremum(worst: Worst | None) -> str | None:
    return None if worst is None else exact_text(worst.supremum)


def _told(worst: Worst | None) -> str:
    """JSON has it in full."""
    text = _supremum(worst) or ""
    return f"about {approximate(worst.supremum)}" if worst and len(text) > _LONGEST_FIGURE else text


def _applied_up_to(attempt: Attempt) -> int:
    return max((size.vertices for size in attempt.sizes if size.is_proved and size.decision.applied), default=0)


def attempt_json(attempt: Attempt, saved: Saved) -> dict[str, Any]:
    worst, finding = attempt.total.worst if attempt.result == "proved" else None, saved.finding
    return {
        "claim": attempt.claim.id,
        "result": attempt.result,
        "worst": _supremum(worst),
        "reached": worst and worst.is_reached,
        "path": finding and str(finding.path),
        "detail": finding.failure.outcome.detail if finding and attempt.total.counterexample else attempt.total.doubt,
        "covered": attempt.coverage.text
        + "; one optimal solution, and not the others" * attempt.total.reads_one_optimum,
        "applied_up_to": _applied_up_to(attempt),
        "one_optimum": attempt.total.reads_one_optimum,
        "sizes": [
            {
                "vertices": size.vertices,
                "instances": size.instances,
                "applied": size.decision.applied,
                "orders": "all" if attempt.coverage.has_all_orders else "one",
                "probes": size.probes,
                "cones": size.decision.cones,
                "worst": _supremum(size.decision.worst),
                "path": str(saved.by_size[size.vertices].path) if size.vertices in saved.by_size else None,
            }
            for size in attempt.sizes
            if size.is_proved
        ],
    }


def attempt_text(attempt: Attempt, saved: Saved) -> Iterator[RenderableType]:
    proved, finding = [size for size in attempt.sizes if size.is_proved], saved.finding
    yield Text(printable(f"{attempt.claim.id}: {headline(attempt, saved)}"), "bold")
    if finding is not None and attempt.total.counterexample:
        yield Text(f"  {finding.replay_command}")
    elif finding is not None and attempt.total.worst is not None:
        yield Text(f"An instance that {'reaches' if attempt.total.worst.is_reached else 'nears'} it: {finding.path}")
    if not proved:
        return
    sizes = "these sizes" if attempt.result == "proved" else "these smaller sizes"
    yield Text(f"At {sizes} it holds for {attempt.coverage.text}:")
    rows = table(">vertices", ">instances", ">applied", ">cones", ">worst figure", ">worst instance")
    for size in proved:
        counts = (f"{count:,}" for count in (size.vertices, size.instances, size.decision.applied, size.decision.cones))
        worst = saved.by_size.get(size.vertices)
        rows.add_row(*counts, _told(size.decision.worst), worst.path.name if worst else "")
    yield rows
    orders = "every order" if attempt.coverage.has_all_orders else "one order"
    probes = counted(sum(size.probes for size in proved), "probe")
    yield Text(f"Each graph came in {orders} of its vertices, with ascending ids and neighbours; {probes} had others.")
    if attempt.total.reads_one_optimum:
        yield Text(_ONE_OPTIMUM)


def headline(attempt: Attempt, saved: Saved) -> str:
    if attempt.total.counterexample and saved.finding is not None:
        _, instance, outcome = saved.finding.failure
        return f"{attempt.result}, on {counted(len(instance.nodes), 'vertex')}: {outcome.detail}"
    if attempt.result == "undecided":
        return f"undecided: {attempt.total.doubt}"
    applied, tried, worst = _applied_up_to(attempt), attempt.sizes[-1].vertices, _told(attempt.total.worst)
    parts = (
        f"proved up to {counted(applied, 'vertex')}{attempt.coverage.restriction}",
        ", for one optimal solution" * attempt.total.reads_one_optimum,
        f"; it applies to nothing larger, up to {tried}" * (applied < tried),
        f"; the worst figure is {worst}" * bool(worst),
    )
    return "".join(parts)
