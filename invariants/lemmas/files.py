"""A file of lemmas, or of families."""

import ast
from contextlib import suppress
from os.path import realpath
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from capdom.errors import InputError
from invariants.classes.families import Family
from invariants.isolation.user_file import UserFile
from invariants.lemmas.definition import MADE, Lemma


class Loaded(NamedTuple):
    lemmas: tuple[Lemma, ...]
    digest: str = ""  # of their source
    other_families: tuple[Family, ...] = ()  # than those of the lemmas

    def lemma(self, lemma_id: str) -> Lemma:
        return next(one for one in self.lemmas if one.id == lemma_id)

    @property
    def families(self) -> list[Family]:
        """The user's own. Each is asked for by its name, so that must be unique."""
        named: dict[str, Family] = {}
        for family in self._own_families:
            if named.setdefault(family.name, family) != family:
                raise InputError(f"two different families are named {family.name}; rename one")
        return list(named.values())

    def family(self, name: str) -> Family:
        return next(one for one in self._own_families if one.name == name)

    @property
    def _own_families(self) -> list[Family]:
        families = (*(one.heading.scope.family for one in self.lemmas), *self.other_families)
        return [one for one in families if one is not None and not one.is_built_in]


def lemmas_of(module: ModuleType) -> tuple[Lemma, ...]:
    """Those that it defines or imports, alone or in a list or a dict, each once."""
    variables = vars(module)
    values = [value for name, value in variables.items() if not name.startswith("__")]
    values += [item for value in values if type(value) in (list, tuple, set) for item in value]
    values += [item for value in values if type(value) is dict for item in value.values()]
    named = dict.fromkeys(value for value in values if type(value) is Lemma)
    filled_in = [one.heading for one in named if one.arguments]
    defined = (one for one in MADE if one.home is variables and one.heading.file == module.__file__)
    kept = dict.fromkeys(one for one in defined if one in named or one.heading not in filled_in)
    for one in named:
        if not any(_is_a_second_import(one, other) for other in kept):
            kept[one] = None
    return (*(one for one in MADE if one in kept), *(one for one in kept if one.arguments))


def _is_a_second_import(one: Lemma, other: Lemma) -> bool:
    """A file that is imported under two names makes each of its lemmas twice."""
    if one.home is other.home or (one.id, one.heading.line) != (other.id, other.heading.line):
        return False
    return realpath(str(one.home.get("__file__"))) == realpath(str(other.home.get("__file__")))


def automatic_fixtures(path: Path) -> list[str]:
    """Of a test file and the conftest.py files above it: what pytest runs unasked before each of its lemmas."""
    found: list[str] = []
    for file in (path, *(folder / "conftest.py" for folder in path.absolute().parents)):
        with suppress(OSError, SyntaxError, ValueError):
            functions = (node for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.FunctionDef))
            found += (function.name for function in functions if _runs_unasked(function))
    return found


def _runs_unasked(function: ast.FunctionDef) -> bool:
    is_autouse = any("autouse=True" in ast.unparse(decorator) for decorator in function.decorator_list)
    return is_autouse or function.name in ("setup_module", "setup_function")


class FamilyFile(UserFile):
    def load(self) -> Loaded:
        module, digest = self.module_and_digest()
        families = tuple(value for value in vars(module).values() if isinstance(value, Family))
        return Loaded(lemmas_of(module), digest, families)


class LemmaFile(FamilyFile):
    def load(self) -> Loaded:
        if not (loaded := super().load()).lemmas:
            raise InputError(f'{self.name}: it holds no lemma; put @invariants.lemma("an-id") above a function')
        return loaded
