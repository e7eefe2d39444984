"""The decorator that makes a function a lemma."""

import inspect
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from capdom.errors import InputError
from invariants.classes.families import Family, family_named
from invariants.classes.scope import Scope
from invariants.lemmas.slips import slip_in

if TYPE_CHECKING:
    import networkx as nx

Body: TypeAlias = Callable[..., object]

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}")  # it becomes the name of a file
_RESERVED = re.compile(r"crash|unconfirmed|workers|worker-(crash|hang)|solver-.*|.*\.(crash|timeout|worst|report)")

MADE: list["Lemma"] = []
"""Every lemma of this process, so that one whose name a later function takes is still tested."""


@dataclass(frozen=True)
class Heading:
    """All that is known of a lemma without running it."""

    id: str
    statement: str
    scope: Scope
    name: str  # of its function
    file: str
    line: int
    slip: str  # why reaching its end cannot mean that it holds, if that is so

    @property
    def place(self) -> str:
        return f"{Path(self.file).name}:{self.line}"


@dataclass(eq=False)  # not frozen, since pytest sets its marks on it
class Lemma:
    """What the decorator `lemma` returns. Calling it calls the function."""

    heading: Heading
    function: Body
    arguments: Mapping[str, object] = field(default_factory=dict)  # that `given` has filled in
    home: dict[str, Any] = field(default_factory=dict)  # the variables of the module whose import made it

    @property
    def id(self) -> str:
        return self.heading.id

    @property
    def __name__(self) -> str:
        return self.heading.name

    def __call__(self, graph: "nx.Graph[Any]") -> object:
        return self.function(graph)

    def given(self, id: str | None = None, /, **arguments: object) -> "Lemma":
        """With values for its further arguments, which pytest would take from parameters and fixtures."""
        heading = self.heading if id is None else replace(self.heading, id=_valid(id))
        filled = Lemma(heading, partial(self.function, **arguments), {**self.arguments, **arguments}, self.home)
        varied = (mark for mark in self.marks if mark.name == "parametrize")
        settled = [mark for mark in varied if set(_names_in(mark)) <= filled.arguments.keys()]
        vars(filled)["pytestmark"] = [mark for mark in self.marks if mark not in settled]
        return filled

    def running(self, function: Body) -> "Lemma":
        """With a wrapper in place of its function."""
        wrapped = replace(self, function=function)
        wrapped.lacks = self.lacks
        return wrapped

    @property
    def marks(self) -> list[Any]:
        """pytest's, which may stand below or above the lemma's decorator."""
        return [*getattr(self.function, "pytestmark", ()), *getattr(self, "pytestmark", ())]

    def open_arguments(self, marks: list[Any]) -> list[str]:
        """Those after the graph that have no value, or that one of pytest's `marks` gives several."""
        varied = {name for mark in marks if mark.name == "parametrize" for name in _names_in(mark)}
        further = list(inspect.signature(self.function).parameters.values())[1:]
        named = (one for one in further if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY))
        wanted = (one.name for one in named if one.default is one.empty or one.name in varied)
        return [name for name in wanted if name not in self.arguments]

    @cached_property
    def lacks(self) -> list[str]:
        """The arguments that it cannot be judged without."""
        of_its_file = self.home.get("pytestmark", [])
        return self.open_arguments([*self.marks, *(of_its_file if type(of_its_file) is list else [of_its_file])])

    def __getstate__(self) -> dict[str, Any]:
        """Its module and its marks stay here."""
        return {name: getattr(self, name) for name in ("heading", "function", "arguments", "lacks")} | {"home": {}}

    def __repr__(self) -> str:
        return f"<Lemma {self.id}, at {self.heading.place}>"


def _names_in(parametrize: Any) -> list[str]:
    names = parametrize.args[0] if parametrize.args else parametrize.kwargs["argnames"]
    return [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]


def lemma(
    id: str,
    *,
    family: str | Family | None = None,
    values: str = "any",
    limits: bool = False,
    inseparable: bool = False,
) -> Callable[[Body], Lemma]:
    """Makes a lemma of a function that takes a networkx graph. Its docstring is the statement.

    The lemma speaks of the graphs of `family` with `values` of that kind, and with `limits` on copies only if asked.
    Its demand is `inseparable`, or else separable.
    """
    _valid(id)
    if sys.flags.optimize:
        raise InputError("Python runs with -O, which skips every assert, so a lemma could pass untested")
    scope = Scope(None if family is None else family_named(family), values, bool(limits), bool(inseparable))

    def decorate(function: Body) -> Lemma:
        try:
            inspect.signature(function).bind_partial("graph")
        except (TypeError, ValueError):
            raise InputError(f"the lemma {id} must be a function whose first argument is the graph") from None
        code, caller = getattr(inspect.unwrap(function), "__code__", None), sys._getframe(1)
        file, line = (code.co_filename, code.co_firstlineno) if code else (caller.f_code.co_filename, caller.f_lineno)
        name = getattr(function, "__name__", "")
        statement = " ".join((function.__doc__ or "").split()) if code else ""
        name = name if name.isidentifier() else "the_lemma"
        made = Lemma(Heading(id, statement, scope, name, file, line, slip_in(function)), function, home=_importer())
        MADE.append(made)
        return made

    return decorate


def _valid(id: str) -> str:
    if not isinstance(id, str):
        raise InputError('a lemma needs an id, as in @invariants.lemma("my-lemma")')
    if not _ID.fullmatch(id):
        raise InputError(f"the id {id!r} must be up to 100 letters, digits, '.', '_' and '-', and start with no mark")
    if _RESERVED.fullmatch(id.lower()):
        raise InputError(f"the id {id!r} is one that capdom gives to its findings; choose another")
    return id


def _importer() -> dict[str, Any]:
    frame = sys._getframe()
    while frame.f_code.co_name != "<module>" and frame.f_back is not None:
        frame = frame.f_back
    return frame.f_globals
