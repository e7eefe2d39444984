"""A file of lemmas."""

from types import ModuleType
from typing import NamedTuple

from capdom.errors import InputError
from invariants.isolation.user_file import UserFile
from invariants.lemmas.definition import MADE, Lemma


class Loaded(NamedTuple):
    lemmas: tuple[Lemma, ...]
    digest: str = ""  # of their source

    def lemma(self, lemma_id: str) -> Lemma:
        return next(one for one in self.lemmas if one.id == lemma_id)


def lemmas_of(module: ModuleType) -> tuple[Lemma, ...]:
    """Those that it defines or imports, alone or in a list or a dict, each once."""
    values = [value for name, value in vars(module).items() if not name.startswith("__")]
    values += [item for value in values if type(value) in (list, tuple, set) for item in value]
    values += [item for value in values if type(value) is dict for item in value.values()]
    named = set(map(id, values))
    return tuple(one for one in MADE if id(one) in named or one.heading.file == module.__file__)


class LemmaFile(UserFile):
    def load(self) -> Loaded:
        module, digest = self.module_and_digest()
        if not (lemmas := lemmas_of(module)):
            raise InputError(f'{self.name}: it holds no lemma; put @invariants.lemma("an-id") above a function')
        return Loaded(lemmas, digest)
