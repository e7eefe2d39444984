"""The state of a process that can change a verdict: its settings, and the variables of its modules and classes."""

import decimal
import random
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

# Their variables belong to the process: its streams, its filters and its test run.
_NOT_WATCHED = ("sys", "warnings", "pytest", "_pytest", "pluggy", "__main__")


class Settings(NamedTuple):
    recursion_limit: int
    most_digits: int
    decimal_context: decimal.Context
    float_errors: Any
    python_generator: Any
    numpy_generator: Any
    warning_filters: list[Any]

    @staticmethod
    def now() -> "Settings":
        filters = list(warnings.filters)
        if not any(action == "error" for action, *_ in filters):  # so no library is imported just for its category
            filters = [one for one in filters if one[2].__module__ == "builtins"]
        return Settings(
            sys.getrecursionlimit(),
            sys.get_int_max_str_digits(),
            decimal.getcontext(),
            np.geterr(),
            random.getstate(),
            np.random.get_state(),
            filters,
        )

    def apply(self) -> None:
        sys.setrecursionlimit(self.recursion_limit)
        sys.set_int_max_str_digits(self.most_digits)
        decimal.setcontext(self.decimal_context)
        np.seterr(**self.float_errors)
        random.setstate(self.python_generator)
        np.random.set_state(self.numpy_generator)
        warnings.resetwarnings()
        warnings.filters[:] = self.warning_filters  # type: ignore[index]


class Variable(NamedTuple):
    module: str
    owner: str | None  # a class of that module
    name: str

    @property
    def holder(self) -> object:
        module = sys.modules[self.module]
        return module if self.owner is None else getattr(module, self.owner)

    def __str__(self) -> str:
        return ".".join(filter(None, self))


def variables_of(modules: Iterable[str]) -> Iterator[tuple[Variable, object]]:
    for (module, owner), namespace in _namespaces(modules):
        for name, value in list(namespace.items()):
            if not name.startswith("__") and not issubclass(type(value), ModuleType):
                yield Variable(module, owner, name), value


def _namespaces(modules: Iterable[str]) -> Iterator[tuple[tuple[str, str | None], Mapping[str, object]]]:
    for module in modules:
        yield (module, None), vars(sys.modules[module])
        for name, value in list(vars(sys.modules[module]).items()):
            if issubclass(type(value), type) and vars(value).get("__module__") == module:
                yield (module, name), vars(value)


class Bindings:
    """What each name of each loaded module and class refers to now, so that a later patch can be found."""

    def __init__(self) -> None:
        loaded = (name for name, module in list(sys.modules.items()) if type(module) is ModuleType)
        watched = (name for name in loaded if name.partition(".")[0] not in _NOT_WATCHED)
        self._copies = [(place, namespace, dict(namespace)) for place, namespace in _namespaces(watched)]

    def rebound(self) -> Iterator[Variable]:
        """Not a library's private data, which is how it remembers what it has set up in this process."""
        for place, namespace, before in self._copies:
            for name, old in before.items():
                if namespace.get(name, old) is not old and (callable(old) or not name.startswith("_")):
                    yield Variable(*place, name)
