"""Taking a function from this process to a helper, with the state that it would have seen here.

cloudpickle carries lambdas and closures, but the helper imports the user's other modules afresh. A variable there that
has changed since the import, as by pytest's `monkeypatch`, must follow, or other code would be tested than was meant.
"""

import hashlib
import inspect
import io
import marshal
import pickle
import sys
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, ModuleType
from typing import ClassVar, NamedTuple

import cloudpickle

from invariants.isolation import helper
from invariants.isolation.keeper import Callee
from invariants.isolation.user_code import users_modules

_REWRITTEN_BY_PYTEST = "@pytest_ar"  # a variable of every test module


class Variable(NamedTuple):
    module: str
    owner: str | None  # a class of that module
    name: str


@dataclass(frozen=True)
class Carried:
    pickled: bytes
    changed: tuple[tuple[Variable, bytes], ...] = ()

    def load(self) -> object:
        value = pickle.loads(self.pickled)
        for (module, owner, name), pickled in self.changed:
            home = sys.modules[module]
            setattr(home if owner is None else getattr(home, owner), name, pickle.loads(pickled))
        return value


def carried(value: object) -> Callee:
    """A callee that loads as `value`: in a fresh process if that can be done faithfully, and otherwise in a fork."""
    try:
        with _running_modules_by_value():
            callee = Carried(_with_its_lines(value))
            fresh = _fresh_digests(callee)
            callee = Carried(callee.pickled, tuple(_changed_since(fresh)))
        _fresh_digests(callee)
    except Exception:  # pickling and importing run the user's code, which may raise anything
        return helper.Inherited(value)
    return callee


def _with_its_lines(value: object) -> bytes:
    """Pickled. cloudpickle would drop each function's file name, and a traceback could then show no source."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        dispatch_table: ClassVar = ChainMap(
            {CodeType: lambda code: (marshal.loads, (marshal.dumps(code),))}, cloudpickle.Pickler.dispatch_table
        )

    Pickler(stream := io.BytesIO()).dump(value)
    return stream.getvalue()


@contextmanager
def _running_modules_by_value() -> Iterator[None]:
    """A script or a test module is not imported again, since that might run it."""
    running = {frame.frame.f_globals.get("__name__") for frame in inspect.stack(0)}
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = {
        module
        for name, module in users_modules().items()
        if (name in running or _REWRITTEN_BY_PYTEST in vars(module)) and name == module.__name__
        if name not in registered
    }
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _fresh_digests(callee: Carried) -> dict[Variable, bytes | None]:
    reply = helper.call(callee, _digests, seconds=helper.LOADING_SECONDS)
    if reply.answer is None:
        raise pickle.UnpicklingError("the helper ended while it loaded the function")
    return reply.answer


def _digests(_loaded: object) -> dict[Variable, bytes | None]:
    return {variable: _digest(_pickled(value)) for variable, value in _variables(users_modules())}


def _changed_since(fresh: Mapping[Variable, bytes | None]) -> Iterator[tuple[Variable, bytes]]:
    for variable, value in _variables({variable.module for variable in fresh} & users_modules().keys()):
        pickled = _pickled(value)
        if variable not in fresh or _digest(pickled) != fresh[variable]:
            if pickled is None:
                raise pickle.PicklingError(f"{variable.name} has changed, and cannot be pickled")
            yield variable, pickled


def _variables(modules: Iterable[str]) -> Iterator[tuple[Variable, object]]:
    for module in modules:
        for name, value in list(vars(sys.modules[module]).items()):
            if name.startswith("__") or isinstance(value, ModuleType):
                continue
            yield Variable(module, None, name), value
            if isinstance(value, type) and value.__module__ == module:
                attributes = (pair for pair in list(vars(value).items()) if not pair[0].startswith("__"))
                yield from ((Variable(module, name, attribute), held) for attribute, held in attributes)


def _pickled(value: object) -> bytes | None:
    try:
        pickled: bytes = cloudpickle.dumps(value)
    except Exception:
        return None
    return pickled


def _digest(pickled: bytes | None) -> bytes | None:
    return None if pickled is None else hashlib.sha256(pickled).digest()
