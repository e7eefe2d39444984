"""A finding is a native instance with its story under `graph.finding`."""

import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from capdom.errors import InputError
from capdom.formats.instances import read_instance, write_instance
from capdom.formats.json_text import check_format
from capdom.formats.writing import make_folder, write_atomically
from capdom.quantity import parse_number
from fuzz.engine.tally import Failure
from fuzz.instances import planting
from fuzz.targets.target import Target, WithFiles
from invariants.choices import stored
from invariants.core.outcome import FAILURES, Outcome, Verdict
from invariants.isolation.processes import hash_seed
from invariants.lemmas.calling import DESCENDING
from invariants.reports.verdicts import json_figure, trace_json

FORMAT = "capdom-finding/1"

_FOR_A_REPORT = (
    *(stem + suffix for stem in ("instance", "related-1", "related-2") for suffix in (".gr", ".json")),
    *("stdout.txt", "stderr.txt", "better.sol", "better.json", "reference.txt", "reference.json"),
)


@dataclass(frozen=True)
class Finding:
    path: Path
    failure: Failure
    worst_path: Path | None = None  # the instance with the worst figure, beside the smallest one
    options: tuple[str, ...] = ()  # that `replay` must be given

    @property
    def replay_command(self) -> str:
        return shlex.join(("capdom", "replay", str(self.path), *self.options))

    @property
    def files(self) -> list[Path]:
        """What a bug report about a solver needs."""
        return [path for name in _FOR_A_REPORT if (path := _report_folder(self.path) / name).exists()]

    def as_json(self) -> dict[str, Any]:
        return {
            "claim": self.failure.id,
            "verdict": self.failure.outcome.verdict,
            "path": str(self.path),
            "worst_path": str(self.worst_path or self.path),
            "vertices": len(self.failure.instance.nodes),
            "detail": self.failure.outcome.detail,
            "replay": self.replay_command,
            "files": list(map(str, self.files)),
        } | trace_json(self.failure.outcome)


def finding_of(path: Path, failure: Failure, target: Target, worst_path: Path | None = None) -> Finding:
    runs_users_code = any(claim.runs_users_code for claim in target.narrowed_to(failure.id).claims)
    return Finding(path, failure, worst_path, target.catalogue.options if runs_users_code else ())


def file_name(failure_name: str, suffix: str = "") -> str:
    return f"{failure_name.replace(':', '-')}{suffix}.json"


def save(failure: Failure, target: Target, path: Path, **more: object) -> Finding:
    outcome, instance = failure.outcome, failure.instance
    story: dict[str, Any] = {
        "format": FORMAT,
        "claim": failure.id,
        "verdict": outcome.verdict,
        "detail": outcome.detail,
        "measured": json_figure(outcome.at_least),
        "bound": json_figure(outcome.bound),
        "vertices": [str(instance.nodes[v]) for v in dict.fromkeys(outcome.vertices)],
    }
    story |= ({"cause": outcome.cause} if outcome.cause else {}) | trace_json(outcome)
    story |= {key: value for key, value in (instance.finding or {}).items() if key in (planting.KEY, *DESCENDING)}
    story |= {stored.KEY: stored.as_json(outcome.choices)} if outcome.choices else {}
    story |= target.narrowed_to(failure.id).story() | {"hash_seed": hash_seed()} | more
    write_instance(replace(target.as_given(instance), finding=story), path)
    return finding_of(path, failure, target)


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
        figure, bound = (None if story.get(key) is None else parse_number(story[key]) for key in ("measured", "bound"))
        named = {str(name) for name in story.get("vertices", ())}
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}: graph.finding: {error}") from None
    offenders = tuple(v for v, node in enumerate(instance.nodes) if str(node) in named)
    verdict = next((one for one in FAILURES if one == story.get("verdict")), Verdict.VIOLATED)
    detail, cause, trace = (str(story.get(key, "")) for key in ("detail", "cause", "traceback"))
    outcome = Outcome(verdict, detail, figure, bound, figure, offenders, cause, trace)
    return Failure(story["claim"], instance, outcome)
