"""Testing a Python function or a lemma from Python, as `capdom fuzz` and `capdom worst` do from a shell."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from math import inf, isfinite
from pathlib import Path
from threading import Event

from capdom.conversion import to_networkx, to_networkx_with_fractions
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.quantity import approximate, whole_number
from capdom.wording import counted
from fuzz.engine.census import Census
from fuzz.engine.plan import Plan
from fuzz.engine.ranking import Best, figure_of, is_misbehaviour, rank
from fuzz.engine.report import SOLVER, Report
from fuzz.engine.run import run
from fuzz.engine.shrink import Shrink
from fuzz.engine.sources import Listed
from fuzz.engine.tally import Failure
from fuzz.engine.workers.supervisor import THIS_PROCESS
from fuzz.instances.generation import Space
from fuzz.presets import worst
from fuzz.presets.census import Survey, subject_of
from fuzz.presets.options import InstanceOptions
from fuzz.presets.streams import Allowance, fixed_stream, open_stream, users_witnesses
from fuzz.results import Counts, LemmaFailure, SolverFailure, Worst
from fuzz.targets.claims import ClaimsTarget
from fuzz.targets.solvers import problems
from fuzz.targets.solvers.answers import RATIO, VALUE
from fuzz.targets.solvers.function import FunctionTarget, Ratio
from fuzz.targets.solvers.function_call import Function
from fuzz.targets.solvers.problems import Problem
from fuzz.targets.solvers.protocols import NATIVE
from fuzz.targets.solvers.solver import DEFAULT_SECONDS
from fuzz.targets.target import Target
from invariants.classes.families import Family, family_named
from invariants.classes.scope import Scope
from invariants.core.outcome import Verdict
from invariants.isolation import helper
from invariants.isolation.carrying import Setup
from invariants.lemmas.claims import in_a_helper
from invariants.lemmas.definition import Lemma
from invariants.lemmas.families import run_by

_SHRINK_SECONDS = 20
_PROGRESS_SECONDS = 5


def check_solver(
    solver: Function,
    *,
    ratio: Ratio = None,
    family: str | Family | None = None,
    values: str = "whole",
    min_vertices: int = 1,
    max_vertices: int | None = None,
    limits: bool = False,
    inseparable: bool = False,
    instances: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_SECONDS,
    progress: bool = True,
    counts: bool = False,
    problem: "Problem | None" = None,
) -> Counts | None:
    """Raise SolverFailure if `solver` is wrong on a generated instance. See docs/testing-solvers.md.

    `solver` takes a networkx graph, and returns a `capdom.Solution`, a dict in the solution format, a dict of copies,
    a collection of nodes, or just the optimum's value. `ratio` is the guarantee that it claims: a number, or a function
    of the graph. The test ends after `instances` or `time_limit` seconds; with neither, after every small graph and
    300 other instances, or 3,000 with plain values.

    With `problem`, a function from a graph to an IntegerProgram, it is that program that `solver` must solve.

    It returns its Counts if `time_limit` or `counts` is given, and otherwise None.
    """
    if isinstance(solver, Lemma):
        raise InputError(f"{solver.id} is a lemma, and no solver; fuzz.check_lemma tests it")
    allowance, options = (
        _allowance(instances, time_limit),
        _options(family, values, min_vertices, max_vertices, limits, inseparable),
    )
    with _one_helper():
        target, space = _solver_target(solver, ratio, problem, options, _timeout(timeout))
        report = _tested(target, space, [], allowance, seed, progress)
    for finding in report.found.values():
        raise SolverFailure(problems.as_a_solvers(finding.failure))
    if problem is not None and not report.tally.score(problems.ID).verdicts[Verdict.HOLDS]:
        example = report.tally.first_undecided.get(problems.ID) or report.tally.first_idle[problems.ID]
        raise InputError(f"nothing was tested: no instance got a verdict; on one, {example.outcome.detail}")
    if report.undecided:
        undecided = counted(report.tally.undecided, "verdict")
        warnings.warn(f"{undecided} undecided: the optimum was out of reach", stacklevel=2)
    measured = problems.ID if problem is not None else VALUE if VALUE in report.tally.scores else RATIO
    result = _counts(report, SOLVER if problem is None else problems.ID, measured, progress)
    return result if counts or time_limit is not None else None


def check_lemma(
    lemma: Lemma,
    *,
    family: str | Family | None = None,
    values: str | None = None,
    min_vertices: int = 1,
    max_vertices: int | None = None,
    limits: bool = False,
    inseparable: bool = False,
    instances: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timeout: float | None = None,
    progress: bool = True,
    counts: bool = True,
) -> Counts | None:
    """Raise LemmaFailure unless `lemma` applied to some generated instances, and held on all. See docs/lemmas.md.

    The instances are those that the lemma speaks of, unless `family` or `values` narrows them. The test ends after
    `instances` or `time_limit` seconds; with neither, it is the gate's for this lemma.
    """
    if not isinstance(lemma, Lemma):
        raise InputError('check_lemma needs a lemma; put @invariants.lemma("an-id") above the function')
    options = _options(family, values, min_vertices, max_vertices, limits, inseparable)
    result = counts_for(lemma, options, instances, time_limit, seed, timeout, progress)
    return result if counts else None


def counts_for(
    lemma: Lemma,
    options: InstanceOptions,
    instances: int | None,
    time_limit: float | None,
    seed: int,
    timeout: float | None,
    progress: bool = False,
    folders: Sequence[Path] = (),
    setup: Setup | None = None,
) -> Counts:
    """`check_lemma`, with the witnesses of `folders` besides those that are kept beside the lemma."""
    allowance = _allowance(instances, time_limit)
    with _one_helper():
        target, options = _lemma_target(lemma, timeout, options, setup)
        space = options.for_a_claim(target.claims[0])
        witnesses = [one for one in users_witnesses((*folders, *target.catalogue.folders)) if options.keeps(one, space)]
        report = _tested(target, space, witnesses, allowance, seed, progress)
    for finding in report.found.values():
        raise LemmaFailure(lemma, finding.failure)
    if report.problems:
        raise _never_applied(lemma, report.tally.first_idle[lemma.id], report.tally.instances)
    if report.undecided:
        raise LemmaFailure(lemma, report.tally.first_undecided[lemma.id], report.tally.undecided_text(lemma.id))
    return _counts(report, lemma.id, lemma.id, progress)


def find_worst(
    solver: "Function | Lemma",
    *,
    family: str | Family | None = None,
    values: str | None = None,
    min_vertices: int = 1,
    max_vertices: int | None = None,
    inseparable: bool = False,
    time_limit: float = 60,
    seed: int = 0,
    timeout: float | None = None,
    progress: bool = True,
    problem: "Problem | None" = None,
) -> Worst:
    """Search for the instance on which a solver is farthest from the optimum, or a lemma's figure is largest.

    A failure that no ratio measures, such as a crash, raises SolverFailure or LemmaFailure. If the time runs out
    during the first call, TimeoutError is raised.
    """
    deadline = time.monotonic() + _seconds(time_limit, "time_limit")
    options = _options(family, values, min_vertices, max_vertices, False, inseparable)
    show, started = _now_and_then(progress), time.monotonic()

    def on_record(best: Best) -> None:
        show(f"ratio {approximate(best.failure.outcome.at_least or 0)} after {time.monotonic() - started:.0f} s")

    with _one_helper():
        target: Target
        if isinstance(solver, Lemma):
            if problem is not None:
                raise InputError("problem is for a solver; a lemma asks the oracles itself")
            target, options = _lemma_target(solver, timeout, options)
            space = options.for_a_claim(target.claims[0], worst.USUAL_SIZE)
        else:
            seconds = DEFAULT_SECONDS if timeout is None else _timeout(timeout)
            target, space = _solver_target(solver, 1, problem, options, seconds, is_only_measured=True)
        objective = worst.Objective(target, space, each_size=True)
        searched = objective.searched(THIS_PROCESS, whole_number(seed, "seed"), deadline, Event(), on_record)
        if searched is None:
            raise TimeoutError("nothing was measured: the first call had not ended when time_limit ran out")
        if is_misbehaviour(found := searched.best.failure):
            smallest = Shrink(target, found, space, _SHRINK_SECONDS).run(lambda _: True)
            raise (
                LemmaFailure(solver, smallest)
                if isinstance(solver, Lemma)
                else SolverFailure(problems.as_a_solvers(smallest))
            )
    if problem is not None and not rank(found).is_measured:
        raise InputError(f"nothing was measured: on the best instance, {found.outcome.detail}")
    if isinstance(solver, Lemma) and not rank(found).is_measured:
        raise LemmaFailure(solver, found) if rank(found).applies else _never_applied(solver, found, searched.tried)

    def result(one: Failure) -> Worst:
        ratio = inf if figure_of(one) == inf else Fraction(figure_of(one))
        if not isinstance(solver, Lemma):
            return Worst(to_networkx(target.as_given(one.instance)), ratio, searched.tried)
        is_violated = one.outcome.verdict is Verdict.VIOLATED
        return Worst(to_networkx_with_fractions(one.instance), ratio, searched.tried, is_violated)

    return replace(result(found), by_size={size: result(one) for size, one in searched.by_size.items()})


def census(
    lemma: Lemma,
    *,
    max_vertices: int,
    min_vertices: int = 1,
    family: str | Family | None = None,
    values: str | None = None,
    time_limit: float | None = None,
    timeout: float | None = None,
    progress: bool = True,
) -> Census:
    """Judge a lemma on every graph of its family, once up to isomorphism. A violation is counted, and raises nothing.

    See docs/census.md. `family` and `values` narrow the lemma's own.
    """
    if not isinstance(lemma, Lemma):
        raise InputError('census needs a lemma; put @invariants.lemma("an-id") above the function')
    deadline, show = _allowance(None, time_limit).deadline, _now_and_then(progress)
    with _one_helper():
        target, options = _lemma_target(
            lemma, timeout, _options(family, values, min_vertices, max_vertices, False, False)
        )
        survey = Survey([subject_of(target, options)], deadline)
        if warning := survey.warning(THIS_PROCESS.slots):
            warnings.warn(warning, stacklevel=2)
        (result,) = survey.taken(THIS_PROCESS, Event(), show)
    survey.raise_any_error()
    return result


def _tested(
    target: Target, space: Space, witnesses: list[Instance], allowance: Allowance, seed: int, progress: bool
) -> Report:
    """Up to the first failure. A call that runs past the time limit is waited for: it may be a hang."""
    seed, show = whole_number(seed, "seed"), _now_and_then(progress)
    if allowance == Allowance():
        stream = fixed_stream(target, space, witnesses, seed)
    else:
        stream = replace(open_stream(target, space, [Listed(witnesses)], str(seed), allowance), ends_at_a_failure=True)
    report = Report(Plan([stream], target.claims, deadline=allowance.deadline))

    def on_progress() -> None:
        show(f"{counted(report.tally.instances, 'instance')} after {report.seconds:.0f} s")

    return run(report, THIS_PROCESS, on_progress=on_progress)


@contextmanager
def _one_helper() -> Iterator[None]:
    """The user's code keeps its process for one test, and no longer."""
    try:
        yield
    finally:
        helper.release()


def _solver_target(
    solver: Function,
    ratio: Ratio,
    problem: "Problem | None",
    options: InstanceOptions,
    seconds: float,
    *,
    is_only_measured: bool = False,
) -> tuple[Target, Space]:
    usual_size = worst.USUAL_SIZE if is_only_measured else None
    if problem is None:
        function = FunctionTarget(solver, ratio, options.family, is_only_measured=is_only_measured, seconds=seconds)
        return function, replace(options, family=function.family_in_its_helper).for_a_solver(NATIVE, usual_size)
    scope = Scope(limits=options.limits, inseparable=options.inseparable)
    target, options = _lemma_target(problems.as_a_lemma(solver, problem, ratio, scope), seconds, options)
    return target, options.for_a_solver(NATIVE, usual_size)


def _lemma_target(
    lemma: Lemma, timeout: float | None, options: InstanceOptions, setup: Setup | None = None
) -> tuple[ClaimsTarget, InstanceOptions]:
    """And the options, with their family in the lemma's helper."""
    family = options.family
    catalogue = in_a_helper(lemma, None if timeout is None else _timeout(timeout), [family] if family else [], setup)
    if family is not None and catalogue.code is not None:
        options = replace(options, family=run_by(catalogue.code, family))
    return ClaimsTarget((lemma.id,), catalogue), options


def _never_applied(lemma: Lemma, example: Failure, instances: int) -> LemmaFailure:
    headline = f"it applied to none of {counted(instances, 'instance')}, so nothing was tested"
    return LemmaFailure(lemma, example, f"{headline}; on this one it {example.outcome.detail}")


def _counts(report: Report, subject: str, measured: str, progress: bool) -> Counts:
    tally, coverage = report.tally, report.coverage(subject)
    held = {key: score.verdicts[Verdict.HOLDS] for key, score in tally.scores.items()}
    largest = tally.score(measured).largest
    ratio = None if largest is None else Fraction(largest)
    for line in report.coverage_lines if progress else ():
        print(line, file=sys.stderr, flush=True)
    return Counts(tally.instances, held, tally.undecided, ratio, report.seconds, coverage.up_to, coverage.line)


def _options(
    family: str | Family | None, values: str | None, least: int, most: int | None, limits: bool, inseparable: bool
) -> InstanceOptions:
    least, most = whole_number(least, "min_vertices"), None if most is None else whole_number(most, "max_vertices")
    return InstanceOptions(None if family is None else family_named(family), values, least, most, limits, inseparable)


def _allowance(instances: int | None, time_limit: float | None) -> Allowance:
    if instances is not None and whole_number(instances, "instances") < 1:
        raise InputError("instances must be at least 1, or nothing would be tested")
    return Allowance(
        inf if instances is None else whole_number(instances, "instances"),
        inf if time_limit is None else time.monotonic() + _seconds(time_limit, "time_limit"),
    )


def _timeout(seconds: float) -> float:
    return _seconds(min(seconds, sys.maxsize), "timeout")


def _seconds(value: float, name: str) -> float:
    if not (isfinite(value) and value > 0):
        raise InputError(f"{name} must be a number of seconds above 0, not {value!r}")
    return float(value)


def _now_and_then(is_wanted: bool) -> Callable[[str], None]:
    """With no thread, since a function that cannot be pickled needs a fork."""
    shown = time.monotonic()

    def show(line: str) -> None:
        nonlocal shown
        if is_wanted and time.monotonic() - shown > _PROGRESS_SECONDS:
            print(line, file=sys.stderr, flush=True)
            shown = time.monotonic()

    return show
