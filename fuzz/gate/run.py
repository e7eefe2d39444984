"""The CI gate: witnesses, proofs, exhaustive small cases and seeded properties. Its work is fixed."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from capdom.cli import Exit
from capdom.formats.writing import make_folder
from capdom.wording import counted
from fuzz import findings
from fuzz.findings import Finding
from fuzz.gate.stages import PROVED, GateTask, Proofs, Witnesses, gate_tasks
from fuzz.instances.generation import Space
from fuzz.running.rare_branches import BRANCHES
from fuzz.running.supervisor import WORKER_CRASH, WORKER_HANG, Done, Submit
from fuzz.running.tally import Failure, Score, Tally
from fuzz.running.targets import ClaimsTarget
from fuzz.running.tasks import Shrink
from invariants.catalogue import CLAIMS, CROSS_CHECKS
from invariants.outcome import Verdict

CHECK_IDS = (*CLAIMS, *CROSS_CHECKS, *(f"branch: {name}" for name in BRANCHES))
"""One line of the report, one JUnit test case and one pytest id each."""


@dataclass
class GateResult:
    tally: Tally = field(default_factory=Tally)
    instances: dict[str, int] = field(default_factory=dict)  # in each stage
    proofs: dict[str, list[str]] = field(default_factory=dict)  # for each claim, the obligations that were proved
    witnesses: dict[str, int] = field(default_factory=dict)  # for each claim, how many were confirmed
    problems: dict[str, list[str]] = field(default_factory=dict)
    undecided: dict[str, list[str]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def score(self, check_id: str) -> Score:
        return self.tally.score(check_id)

    def status(self, check_id: str) -> str:
        return "failed" if check_id in self.problems else "undecided" if check_id in self.undecided else "passed"

    @property
    def check_ids(self) -> list[str]:
        return list(dict.fromkeys((*CHECK_IDS, *self.problems)))

    @property
    def claim_ids(self) -> list[str]:
        return [key for key in self.check_ids if not key.startswith("branch: ")]

    @property
    def exit_code(self) -> Exit:
        return Exit.WRONG if self.problems else Exit.UNDECIDED if self.undecided else Exit.OK


def run_gate(
    submit: Submit,
    jobs: int,
    folder: Path,
    *,
    deep: bool = False,
    fail_fast: bool = False,
    tasks: Sequence[GateTask] | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> GateResult:
    """Failures are shrunk and saved in `folder`. Results are taken in order, so `jobs` does not change them."""
    tasks = gate_tasks(deep) if tasks is None else tasks
    result = GateResult()
    for number, (task, done) in enumerate(zip(tasks, _in_order(submit, tasks, 8 * jobs), strict=False), 1):
        _absorb(result, task, done)
        on_progress(number, len(tasks))
        if fail_fast and (result.problems or _surprises(result)):
            break
    else:
        _note_gaps(result)
    for failure in _surprises(result):
        result.findings.append(
            finding := _shrunk_and_saved(failure, submit, folder, 0 if fail_fast and result.findings else 60)
        )
        _add(result.problems, failure.id, f"{finding.failure.outcome.detail}; replay with: {finding.replay_command}")
    return result


def _in_order(submit: Submit, tasks: Sequence[GateTask], ahead: int) -> Iterator[Done[Any]]:
    running: deque[Future[Done[Any]]] = deque()
    try:
        for task in tasks:
            running.append(submit(task))
            if len(running) > ahead:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


def _add(messages: dict[str, list[str]], check_id: str, message: str) -> None:
    messages.setdefault(check_id, []).append(message)


def _absorb(result: GateResult, task: GateTask, done: Done[Any]) -> None:
    for failure in done.lost:
        result.tally.note(failure)
    if done.result is None:
        _add(result.problems, "workers", f"a task of the stage '{task.stage}' kept losing its worker")
    elif isinstance(task, Proofs):
        for claim_id, name, state in done.result:
            if state != PROVED:
                _add(result.undecided if state == "undecided" else result.problems, claim_id, f"proof {name}: {state}")
            elif name not in result.proofs.get(claim_id, ()):
                _add(result.proofs, claim_id, name)
    elif isinstance(task, Witnesses):
        rows, tally = done.result
        _count(result, task.stage, tally)
        for claim_id, complaint in rows:
            if complaint:
                _add(result.problems, claim_id, complaint)
            else:
                result.witnesses[claim_id] = result.witnesses.get(claim_id, 0) + 1
    else:
        _count(result, task.stage, done.result)


def _count(result: GateResult, stage: str, tally: Tally) -> None:
    result.tally.merge(tally)
    result.instances[stage] = result.instances.get(stage, 0) + tally.instances


def _surprises(result: GateResult) -> list[Failure]:
    return [failure for key, failure in result.tally.smallest.items() if not key.endswith(":printed")]


def _note_gaps(result: GateResult) -> None:
    """What was never tested has not passed."""
    for claim in (*CLAIMS.values(), *CROSS_CHECKS.values()):
        score = result.score(claim.id)
        if not score.applied:
            _add(result.problems, claim.id, "it applied to no instance")
        if count := score.verdicts[Verdict.UNDECIDED]:
            _add(result.undecided, claim.id, f"undecided on {counted(count, 'instance')}")
        if claim.printed and claim.id not in result.witnesses:
            _add(result.problems, claim.id, "no witness refutes it")
    for name in BRANCHES:
        if not result.tally.branches[name]:
            _add(result.problems, f"branch: {name}", "no generated instance took this branch")


def _shrunk_and_saved(failure: Failure, submit: Submit, folder: Path, seconds: float) -> Finding:
    target = ClaimsTarget(tuple(key for key in (*CLAIMS, *CROSS_CHECKS) if not key.endswith(":printed")))
    if failure.id not in (WORKER_CRASH, WORKER_HANG):
        failure = submit(Shrink(target, failure, Space(limits=True), seconds)).result().result or failure
    make_folder(folder)
    return findings.save(failure, target, folder / findings.file_name(failure.id))
