"""Importing a module in a helper as its caller did: from the same file, under the same name.

pytest gives its modules names that no path leads to, and rewrites their asserts so that a failure shows its values.
"""

import ast
import inspect
import sys
from collections.abc import Iterator, Mapping, Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

from invariants.isolation.user_code import users_modules

_REWRITTEN_BY_PYTEST = "@pytest_ar"  # a variable of every such module


class Source(NamedTuple):
    name: str
    file: str | None  # None for a package that is only a folder, or only a name
    folders: tuple[str, ...] | None  # of a package
    is_rewritten: bool

    @staticmethod
    def of(name: str, module: ModuleType) -> "Source":
        variables = vars(module)
        folders = None if "__path__" not in variables else tuple(variables["__path__"])
        return Source(name, variables.get("__file__"), folders, _REWRITTEN_BY_PYTEST in variables)

    @property
    def spec(self) -> ModuleSpec:
        if self.file is None:
            spec = ModuleSpec(self.name, None)
            spec.submodule_search_locations = list(self.folders or ())
            return spec
        loader = (_Rewriting if self.is_rewritten else SourceFileLoader)(self.name, self.file)
        folders = None if self.folders is None else list(self.folders)
        found = spec_from_file_location(self.name, self.file, loader=loader, submodule_search_locations=folders)
        assert found is not None, "it has a loader"
        return found

    def run(self) -> None:
        """Even if another file has the name, as each conftest.py may."""
        if getattr(sys.modules.get(self.name), "__file__", None) != self.file:
            spec = self.spec
            assert spec.loader is not None
            sys.modules[self.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)


class _Rewriting(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        from _pytest.assertion.rewrite import rewrite_asserts

        source = Path(self.path).read_bytes()
        tree = ast.parse(source, self.path)
        rewrite_asserts(tree, source, self.path)
        return compile(tree, self.path, "exec", dont_inherit=True)


class Finder:
    """For `sys.meta_path`."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = {source.name: source for source in sources}

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        return self._sources[name].spec if name in self._sources else None


def running_modules() -> set[str]:
    """The script, and those that are still being imported. To import one of them would run it again."""
    frames = (record.frame for record in inspect.stack(0))
    return {
        "__main__",
        *(frame.f_globals.get("__name__", "") for frame in frames if frame.f_code.co_name == "<module>"),
    }


def users_sources() -> tuple[Source, ...]:
    return tuple(dict.fromkeys(_with_their_packages(users_modules())))


def _with_their_packages(modules: Mapping[str, ModuleType]) -> Iterator[Source]:
    for name, module in modules.items():
        if name == module.__name__:  # and is no alias
            yield Source.of(name, module)
        while name := name.rpartition(".")[0]:
            package = sys.modules.get(name)
            if getattr(package, "__file__", None) is None:
                yield Source(name, None, tuple(getattr(package, "__path__", ())), False)
