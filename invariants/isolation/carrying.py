"""Taking a function from this process to a helper, with the state that it would have seen here.

The helper imports the user's modules afresh. A variable there that has changed since the import, as by pytest's
`monkeypatch`, must follow, or other code would be tested than was meant.
"""

import multiprocessing
import pickle
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from capdom.errors import InputError
from invariants.isolation import helper, tracebacks
from invariants.isolation.importing import Finder, Source, running_modules, users_sources
from invariants.isolation.pickling import digest_of, pickled
from invariants.isolation.processes import require_posix
from invariants.isolation.serving import Callee
from invariants.isolation.state import Settings, Variable, variables_of
from invariants.isolation.user_code import users_modules


class Setup(NamedTuple):
    """What pytest has done before a test."""

    imported: tuple[ModuleType, ...] = ()  # each conftest.py, and then the test's file
    patched: tuple[Variable, ...] = ()  # by its fixtures, in any module


@dataclass(frozen=True)
class Carried:
    sources: tuple[Source, ...]
    first: tuple[Source, ...]  # to be imported
    payload: bytes  # the value, the variables that have changed, and the settings

    def load(self) -> object:
        sys.meta_path.insert(0, Finder(self.sources))
        for source in self.first:
            source.run()
        value, changed, settings = pickle.loads(self.payload)
        for variable, held in changed:
            import_module(variable.module)
            setattr(variable.holder, variable.name, held)
        settings.apply()
        return value


def carried(value: object, setup: Setup | None = None) -> Callee:
    """A callee that loads as `value`: in a fresh process if that can be done faithfully, and otherwise in a fork."""
    require_posix()
    try:
        return _for_a_fresh_process(value, setup or Setup())
    except Exception as error:  # pickling and importing run the user's code, which may raise anything
        if sys.platform == "darwin" and multiprocessing.get_start_method(allow_none=True) != "fork":
            raise InputError(
                f"the function cannot be carried to another process ({tracebacks.headline(error)}), and macOS makes a "
                'fork unsafe; multiprocessing.set_start_method("fork") allows one'
            ) from None
        return helper.Inherited(value)


def why_it_cannot_be_carried(value: object) -> str | None:
    try:
        pickled(value, running_modules())
    except Exception as error:
        return tracebacks.headline(error)
    return None


def _for_a_fresh_process(value: object, setup: Setup) -> Carried:
    running, settings = running_modules(), Settings.now()

    def payload(variables: Iterable[Variable]) -> bytes:
        changed = [(one, vars(one.holder)[one.name]) for one in dict.fromkeys(variables)]
        return pickled((value, changed, settings), running)

    first = tuple(Source.of(module.__name__, module) for module in setup.imported)
    callee = Carried(users_sources(), first, payload(setup.patched))
    if changed := list(_changed_since(_fresh_digests(callee), running)):
        callee = replace(callee, payload=payload((*setup.patched, *changed)))
        _fresh_digests(callee)
    return callee


def _fresh_digests(callee: Carried) -> dict[Variable, bytes | None]:
    reply = helper.call(callee, _digests, seconds=helper.LOADING_SECONDS)
    if reply.answer is None:
        raise pickle.UnpicklingError("the helper ended while it loaded the function")
    return reply.answer


def _digests(_loaded: object) -> dict[Variable, bytes | None]:
    return {variable: digest_of(value) for variable, value in variables_of(users_modules())}


def _changed_since(fresh: Mapping[Variable, bytes | None], running: Set[str]) -> Iterator[Variable]:
    modules = {variable.module for variable in fresh} & users_modules().keys()
    for variable, value in variables_of(sorted(modules - running)):
        if variable not in fresh or digest_of(value) != fresh[variable]:
            yield variable
