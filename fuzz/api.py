"""Testing a Python function as `capdom fuzz --solver` and `capdom worst --solver` test a program."""

import sys
import time
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import inf, isfinite
from threading import Event
from typing import Any

import networkx as nx

from capdom.errors import InputError
from capdom.formats.building import to_networkx
from capdom.quantity import approximate, whole_number
from capdom.wording import counted
from fuzz.instances.generation import Space
from fuzz.running.supervisor import Done
from fuzz.running.tally import Failure, Tally
from fuzz.running.targets import WithFiles
from fuzz.running.tasks import FLAKY, Elite, Search, Shrink, Task
from fuzz.solvers.answers import RATIO, VALUE
from fuzz.solvers.function import Function, FunctionTarget, Ratio
from fuzz.solvers.protocols import NATIVE, solver_space
from fuzz.solvers.solver import DEFAULT_SECONDS
from fuzz.worst.black_box import USUAL_SIZE, provoking
from fuzz.worst.records import figure_of, is_misbehaviour
from fuzz.worst.search import search_worst
from invariants.outcome import Verdict

_BATCH_CASES = 25
_SHRINK_SECONDS = 20
_PROGRESS_SECONDS = 5


class SolverFailure(AssertionError):
    """`kind` is one of the findings in docs/solvers.md, `graph` the shrunk instance, and `stderr` all that it wrote."""

    def __init__(self, failure: Failure) -> None:
        instance, outcome = NATIVE.given(failure.instance), failure.outcome
        errors = outcome.files.get("stderr.txt", "") if isinstance(outcome, WithFiles) else ""
        self.kind, self.graph = failure.id, to_networkx(instance)
        self.stderr = errors if isinstance(errors, str) else errors.decode(errors="replace")
        super().__init__(
            f"{failure.id}: {outcome.detail}\non the instance\n{NATIVE.instance_text(instance)}{self.stderr}"
        )


@dataclass(frozen=True)
class Counts:
    """What `check_solver` tested."""

    instances: int
    held: Mapping[str, int]  # for each kind of finding, the instances on which it was ruled out
    undecided: int  # verdicts, where the optimum was out of reach
    worst_ratio: Fraction | None  # None if no ratio was claimed
    seconds: float


@dataclass(frozen=True)
class Worst:
    """On `graph`, the solver's answer costs at least `ratio` times the optimum."""

    graph: "nx.Graph[Any]"
    ratio: Fraction | float  # math.inf if it pays for what can be had for nothing
    tried: int


def check_solver(
    solver: Function,
    *,
    ratio: Ratio = None,
    family: str | None = None,
    values: str = "whole",
    min_vertices: int = 1,
    max_vertices: int | None = None,
    limits: bool = False,
    instances: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_SECONDS,
    progress: bool = True,
    counts: bool = False,
) -> Counts | None:
    """Raise SolverFailure if `solver` is wrong on a generated instance. See docs/solvers.md.

    `solver` takes a networkx graph, and returns a `capdom.Solution`, a dict in the solution format, a dict of copies,
    a collection of nodes, or just the optimum's value. `ratio` is the guarantee that it claims: a number, or a function
    of the graph. The test ends after `instances` or `time_limit` seconds; with neither, after 300 instances.

    It returns its Counts if `time_limit` or `counts` is given. A call with neither returns None, as it always has.
    """
    started, seed = time.monotonic(), whole_number(seed, "seed")
    most = (300 if time_limit is None else inf) if instances is None else whole_number(instances, "instances")
    if most < 1:
        raise InputError("instances must be at least 1, or nothing would be tested")
    deadline = inf if time_limit is None else started + _seconds(time_limit, "time_limit")
    target = FunctionTarget(solver, ratio, seconds=_seconds(min(timeout, sys.maxsize), "timeout"))
    space, show = _space(family, values, min_vertices, max_vertices, limits), _now_and_then(progress)
    total, elites = Tally(), dict[str, Elite]()
    begun = count()

    def begin(_: object) -> bool:
        show(f"{counted(next(begun), 'instance')} after {time.monotonic() - started:.0f} s")
        return True

    for batch in count():
        # Small at first: a solver that hangs is slow to test.
        size, left = int(min(_BATCH_CASES, 2 ** min(batch, 9), most - total.instances)), deadline - time.monotonic()
        if not size or (left <= 0 and total.instances):
            break

        tally, elites = Search(target, space, f"{seed}/{batch}", size, elites, seconds=left).run(begin)
        for failure in tally.smallest.values():
            raise _shrunk(failure, target, space)
        total.merge(tally)

    if total.undecided:
        warnings.warn(f"{counted(total.undecided, 'verdict')} undecided: the optimum was out of reach", stacklevel=2)
    if time_limit is None and not counts:
        return None
    held = {kind: score.verdicts[Verdict.HOLDS] for kind, score in total.scores.items()}
    worst = total.score(VALUE if VALUE in held else RATIO).worst
    return Counts(
        total.instances, held, total.undecided, None if worst is None else Fraction(worst), time.monotonic() - started
    )


def find_worst(
    solver: Function,
    *,
    family: str | None = None,
    values: str = "whole",
    min_vertices: int = 1,
    max_vertices: int | None = None,
    time_limit: float = 60,
    seed: int = 0,
    timeout: float = DEFAULT_SECONDS,
    progress: bool = True,
) -> Worst:
    """Search for the instance on which `solver` is farthest from the optimum. Raises SolverFailure if it misbehaves."""
    started, show = time.monotonic(), _now_and_then(progress)
    target = FunctionTarget(solver, 1, is_only_measured=True, seconds=_seconds(min(timeout, sys.maxsize), "timeout"))
    space, record = _space(family, values, min_vertices, max_vertices, False, USUAL_SIZE), ["1"]

    def begin(_: object) -> bool:
        show(f"ratio {record[-1]} after {time.monotonic() - started:.0f} s")
        return True

    def submit(task: Task[Any]) -> "Future[Done[Any]]":
        future: Future[Done[Any]] = Future()
        future.set_result(Done(task.run(begin), ()))
        return future

    best, tried = search_worst(
        provoking(target, space),
        submit,
        1,
        seed=whole_number(seed, "seed"),
        deadline=started + _seconds(time_limit, "time_limit"),
        stop=Event(),
        on_record=lambda best: record.append(approximate(best.failure.outcome.at_least or 0)),
    )
    assert best is not None, "the first run is always made"
    if is_misbehaviour(best.failure):
        raise _shrunk(best.failure, target, space)
    figure = figure_of(best.failure)
    return Worst(to_networkx(NATIVE.given(best.failure.instance)), inf if figure == inf else Fraction(figure), tried)


def _space(
    family: str | None, values: str, least: int, most: int | None, limits: bool, usual_size: int | None = None
) -> Space:
    least, most = whole_number(least, "min_vertices"), None if most is None else whole_number(most, "max_vertices")
    return solver_space(NATIVE, family, values, least, most, limits=limits, usual_size=usual_size)


def _seconds(value: float, name: str) -> float:
    if not (isfinite(value) and value > 0):
        raise InputError(f"{name} must be a number of seconds above 0, not {value!r}")
    return float(value)


def _shrunk(failure: Failure, target: FunctionTarget, space: Space) -> SolverFailure:
    shrink = Shrink(target, failure, space, _SHRINK_SECONDS)
    return SolverFailure(failure if failure.id == FLAKY else shrink.run(lambda _: True))


def _now_and_then(is_wanted: bool) -> Callable[[str], None]:
    """With no thread, since each call of the solver forks."""
    shown = time.monotonic()

    def show(line: str) -> None:
        nonlocal shown
        if is_wanted and time.monotonic() - shown > _PROGRESS_SECONDS:
            print(line, file=sys.stderr, flush=True)
            shown = time.monotonic()

    return show
