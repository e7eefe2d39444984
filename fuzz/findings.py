"""A finding is a native instance with its story under `graph.finding`."""

import hashlib
import os
import shlex
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from capdom.errors import InputError
from capdom.formats.instances import read_instance, write_instance
from capdom.formats.json_text import check_format
from capdom.formats.writing import make_folder, write_atomically
from capdom.instance import Instance
from capdom.program.feasibility import require_feasible
from capdom.quantity import parse_amount
from fuzz.instances import planting
from fuzz.running.supervisor import CASE_SECONDS, limit_that_found, local_workers
from fuzz.running.tally import Failure
from fuzz.running.targets import ClaimsTarget, Target, WithFiles
from fuzz.running.tasks import Examine
from fuzz.solvers.answers import KINDS
from fuzz.solvers.program import ProgramTarget
from fuzz.solvers.protocols import NATIVE, protocol_named
from fuzz.solvers.solver import DEFAULT_SECONDS, Solver
from invariants.catalogue import find
from invariants.outcome import Outcome, Verdict, holds
from invariants.reports.verdicts import json_figure

FORMAT = "capdom-finding/1"

_FOR_A_REPORT = (
    *(stem + suffix for stem in ("instance", "related-1", "related-2") for suffix in (".gr", ".json")),
    *("stdout.txt", "stderr.txt", "better.sol", "better.json"),
)


@dataclass(frozen=True)
class Finding:
    path: Path
    failure: Failure
    worst_path: Path | None = None  # the instance with the worst figure, beside the smallest one

    @property
    def replay_command(self) -> str:
        return f"capdom replay {shlex.quote(str(self.path))}"

    @property
    def files(self) -> list[Path]:
        """What a bug report about a solver needs."""
        return [path for name in _FOR_A_REPORT if (path := _report_folder(self.path) / name).exists()]

    def as_json(self) -> dict[str, Any]:
        return {
            "claim": self.failure.id,
            "path": str(self.path),
            "worst_path": str(self.worst_path or self.path),
            "vertices": len(self.failure.instance.nodes),
            "detail": self.failure.outcome.detail,
            "replay": self.replay_command,
            "files": list(map(str, self.files)),
        }


def file_name(failure_id: str, suffix: str = "") -> str:
    return f"{failure_id.replace(':', '-')}{suffix}.json"


def save(failure: Failure, target: Target, path: Path, **more: object) -> Finding:
    outcome, instance = failure.outcome, failure.instance
    story = {
        "format": FORMAT,
        "claim": failure.id,
        "verdict": outcome.verdict,
        "detail": outcome.detail,
        "measured": json_figure(outcome.at_least),
        "bound": json_figure(outcome.bound),
        "vertices": [str(instance.nodes[v]) for v in dict.fromkeys(outcome.vertices)],
    }
    shown = instance
    if failure.id in KINDS and isinstance(target, Solver):
        shown = target.protocol.given(instance)
        story |= {key: value for key, value in (instance.finding or {}).items() if key == planting.KEY}
    write_instance(replace(shown, finding=story | target.narrowed_to(failure.id).story() | more), path)
    return Finding(path, failure)


def save_with_files(failure: Failure, target: Target, path: Path) -> Finding:
    """In a campaign, a solver's finding has a folder beside it."""
    if isinstance(failure.outcome, WithFiles):
        make_folder(folder := _report_folder(path))
        for name in _FOR_A_REPORT:
            if content := failure.outcome.files.get(name):
                write_atomically(folder / name, content)
            else:
                (folder / name).unlink(missing_ok=True)  # it belongs to the finding that this one replaces
    return save(failure, target, path)


def _report_folder(path: Path) -> Path:
    return path.with_suffix(".report")


def load(path: Path) -> Failure:
    """The failure as it was recorded. The story stays on its instance."""
    instance = read_instance(path)
    story = instance.finding or {}
    if not isinstance(story.get("claim"), str):
        raise InputError(f"{path}: graph.finding.claim is missing, so this is an instance and no finding")
    check_format(story.get("format"), FORMAT, f"{path}: graph.finding.format")
    try:
        figure, bound = (None if story.get(key) is None else parse_amount(story[key]) for key in ("measured", "bound"))
        named = {str(name) for name in story.get("vertices", ())}
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}: graph.finding: {error}") from None
    offenders = tuple(v for v, node in enumerate(instance.nodes) if str(node) in named)
    outcome = Outcome(Verdict.VIOLATED, str(story.get("detail", "")), figure, bound, figure, offenders)
    return Failure(story["claim"], instance, outcome)


def target_of(instance: Instance, path: Path, solver: str | None) -> Target:
    """What to run to replay a finding. A file from elsewhere cannot make capdom run a command of its choosing."""
    story = instance.finding or {}
    try:
        if story["claim"] not in KINDS and "solver" not in story:
            return ClaimsTarget(tuple(find(str(one)).id for one in story.get("claims") or [story["claim"]]))
        stored = story.get("solver")
        if solver is None and not (isinstance(stored, str) and _marker(stored).exists()):
            raise InputError(f"its solver, {stored!r}, was never run by you here; name the one to run with --solver")
        ratio = None if story.get("ratio") is None else parse_amount(story["ratio"])
        term_after = None if story.get("term_after") is None else float(parse_amount(story["term_after"]))
        seconds = float(parse_amount(story.get("timeout", DEFAULT_SECONDS)))
        protocol = protocol_named(story.get("protocol", NATIVE.name))
        return ProgramTarget(solver or str(stored), ratio, term_after, seconds=seconds, protocol=protocol)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{path}: graph.finding: {error}") from None


def remember_solver(command: str) -> None:
    """The user has run this command, so findings that name it may be replayed."""
    with suppress(OSError, RuntimeError):
        _marker(command).parent.mkdir(parents=True, exist_ok=True)
        _marker(command).touch()


def _marker(command: str) -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "capdom" / "solvers" / hashlib.sha256(command.encode(errors="replace")).hexdigest()


def replayed(path: Path, solver: str | None = None) -> tuple[str, Outcome]:
    """What the finding comes to today. If it now fails in another way, that failure is the answer."""
    saved = load(path)
    target = target_of(saved.instance, path, solver)
    require_feasible(saved.instance)
    seconds = limit_that_found(saved) or (target.case_seconds if isinstance(target, ProgramTarget) else CASE_SECONDS)
    with local_workers(1, seconds) as submit:  # in a worker, since the finding may be a crash or a hang
        done = submit(Examine(target, saved.instance)).result()
    outcomes = {one.id: one.outcome for one in done.lost} | (done.result or {})
    failing = [key for key, outcome in outcomes.items() if outcome.verdict is Verdict.VIOLATED]
    key = failing[0] if failing and saved.id not in failing else saved.id
    return key, outcomes.get(key, holds("it no longer happens"))
