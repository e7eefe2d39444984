"""A lemma as a claim, which the rest of capdom cannot tell from one of the paper's."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from capdom.errors import InputError
from capdom.instance import Instance
from invariants.catalogue import OWN, Catalogue, Origin
from invariants.classes.families import Family
from invariants.classes.scope import values_named
from invariants.core.case import Case
from invariants.core.claim import Claim, Domain, Precondition
from invariants.core.outcome import Outcome
from invariants.isolation.asking import UsersCode, first_answer
from invariants.isolation.carrying import Setup, carried
from invariants.lemmas.definition import Heading, Lemma
from invariants.lemmas.families import run_by, without_its_functions
from invariants.lemmas.files import FamilyFile, LemmaFile, Loaded, automatic_fixtures
from invariants.lemmas.verdicts import outcome_of
from oracles.answers import Budget


def in_this_process(lemmas: Sequence[Lemma]) -> Catalogue:
    """For `invariants.check`, where a debugger can follow the call."""
    by_heading = {one.heading: one for one in lemmas}
    return _catalogue([one.heading for one in lemmas], lambda heading: partial(_called_here, by_heading[heading]))


def in_a_helper(
    lemma: Lemma, timeout: float | None, families: Sequence[Family] = (), setup: Setup | None = None
) -> Catalogue:
    loaded = Loaded((lemma,), "", tuple(families))
    return _of_code([lemma.heading], loaded.families, UsersCode(carried(loaded, setup), "", timeout))


def from_file(path: Path, timeout: float | None = None) -> Catalogue:
    """The catalogue for `--lemmas FILE`."""
    file = LemmaFile(path.absolute(), str(path))
    headings, families, digest = first_answer(file, _contents, path)
    if fixtures := automatic_fixtures(path):
        print(f"capdom: note: only pytest runs fixtures, so {path} runs without {', '.join(fixtures)}", file=sys.stderr)
    catalogue = _of_code(headings, families, UsersCode(file, digest, timeout))
    return replace(catalogue, origin=Origin("lemmas", path, digest), folders=(file.path.parent, *catalogue.folders))


def families_from_file(path: Path, timeout: float | None = None) -> tuple[Family, ...]:
    file = FamilyFile(path.absolute(), str(path))
    _, families, digest = first_answer(file, _contents, path)
    return tuple(run_by(UsersCode(file, digest, timeout), family) for family in families)


def _of_code(headings: list[Heading], families: list[Family], code: UsersCode) -> Catalogue:
    headings = [_with_its_family(heading, partial(run_by, code)) for heading in headings]
    folders = tuple(Path(heading.file).absolute().parent for heading in headings)
    catalogue = _catalogue(headings, lambda heading: InAHelper(code, heading.id))
    return replace(catalogue, code=code, folders=folders, families=tuple(run_by(code, one) for one in families))


def _with_its_family(heading: Heading, change: Callable[[Family], Family]) -> Heading:
    return replace(heading, scope=replace(heading.scope, family=heading.scope.family and change(heading.scope.family)))


def _catalogue(headings: list[Heading], check_for: Callable[[Heading], Callable[[Case], Outcome]]) -> Catalogue:
    seen: dict[str, Heading] = {}
    for heading in headings:
        if heading.id in OWN:
            raise InputError(f"{heading.place}: {heading.id} is the id of one of capdom's own claims; choose another")
        first = seen.setdefault(heading.id.lower(), heading)  # some file systems ignore case
        if first is not heading:
            raise InputError(f"{heading.place}: the id {heading.id} is repeated; it is first used at {first.place}")
    return Catalogue(tuple(_claim(heading, check_for(heading)) for heading in headings))


def _claim(heading: Heading, check: Callable[[Case], Outcome]) -> Claim:
    scope = heading.scope
    needs = (
        (True, "inseparable demand" if scope.inseparable else "separable demand", scope.has_kind_of_demand),
        (not scope.limits, "an instance without limits on copies", scope.has_limits),
        (scope.values != "any", values_named(scope.values).text, scope.has_values),
        (scope.family is not None, f"a graph of the family {scope.family}", scope.has_graph),
    )
    preconditions = tuple(Precondition(text, partial(_is_met, test)) for applies, text, test in needs if applies)
    domain = Domain(preconditions, takes_limits=True, takes_inseparable=True, scope=scope)  # or those say otherwise
    return Claim(id=heading.id, place=heading.place, statement=heading.statement, check=check, domain=domain)


def _is_met(test: Callable[[Instance], bool], case: Case) -> bool:
    return test(case.instance)


def _called_here(lemma: Lemma, case: Case) -> Outcome:
    return outcome_of(lemma, case.instance, case.budget)


@dataclass(frozen=True)
class InAHelper:
    """A lemma's check."""

    code: UsersCode
    lemma_id: str

    def __call__(self, case: Case) -> Outcome:
        return self.code.ask(_judged, case.instance, case.budget, self.lemma_id)

    def sharpened(self, instance: Instance, is_thorough: bool) -> list[Instance]:
        answer = self.code.ask(_sharpened, instance, Budget(), self.lemma_id, is_thorough)
        return [] if isinstance(answer, Outcome) else answer


def _contents(loaded: Loaded) -> tuple[list[Heading], list[Family], str]:
    headings = [_with_its_family(one.heading, without_its_functions) for one in loaded.lemmas]
    return headings, list(map(without_its_functions, loaded.families)), loaded.digest


def _judged(loaded: Loaded, instance: Instance, budget: Budget, lemma_id: str) -> Outcome:
    return outcome_of(loaded.lemma(lemma_id), instance, budget)


def _sharpened(loaded: Loaded, instance: Instance, _: Budget, lemma_id: str, is_thorough: bool) -> list[Instance]:
    from invariants.symbolic.sharpening import sharper_costs

    return sharper_costs(loaded.lemma(lemma_id), instance, is_thorough=is_thorough)
