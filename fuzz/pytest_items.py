"""A lemma as one of pytest's test functions. capdom.pytest_plugin collects them.

pytest is shown a stand-in with the lemma's marks and further arguments, and with the lemma as its first parameter. So
parameters, fixtures and selection are pytest's own, and the test's name is `function[id]`.
"""

import inspect
import sys
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from types import FunctionType, MethodType, ModuleType
from typing import Any, NoReturn

import pytest

from capdom.errors import InputError
from capdom.pytest_plugin import COVERED
from fuzz.api import counts_for
from fuzz.presets.options import InstanceOptions
from fuzz.results import LemmaFailure
from invariants.core.outcome import Raised, Verdict
from invariants.isolation.carrying import Setup, why_it_cannot_be_carried
from invariants.isolation.state import Bindings, Variable
from invariants.lemmas.claims import in_this_process
from invariants.lemmas.definition import Lemma
from invariants.lemmas.files import lemmas_of

_PARAMETER = "capdom_lemma"
_PATCHES = "capdom-patches"  # the name of a plugin


def items_of(collector: pytest.Module | pytest.Class) -> list["LemmaItem"]:
    everyone = lemmas_of(collector.module)
    if isinstance(collector, pytest.Class):
        lemmas = _lemmas_in(collector.obj)
    else:
        variables = vars(collector.obj).items() if everyone else ()
        classes = (value for name, value in variables if inspect.isclass(value) and collector.istestclass(value, name))
        elsewhere = [one for owner in classes for one in _lemmas_in(owner)]
        lemmas = [one for one in everyone if one not in elsewhere]
    if lemmas and not collector.config.pluginmanager.has_plugin(_PATCHES):
        collector.config.pluginmanager.register(_Patches(), _PATCHES)
    return [item for lemma in lemmas for item in _items_for(lemma, collector, everyone)]


def _lemmas_in(owner: type) -> list[Lemma]:
    return [value for base in owner.__mro__ for value in vars(base).values() if type(value) is Lemma]


def _items_for(
    lemma: Lemma, collector: pytest.Module | pytest.Class, siblings: tuple[Lemma, ...]
) -> Iterator["LemmaItem"]:
    name, is_a_method = lemma.heading.name, isinstance(collector, pytest.Class)
    stand_in = _stand_in(lemma, collector)
    with pytest.MonkeyPatch.context() as patch:  # pytest looks a test up by its name
        patch.setattr(collector.obj, name, stand_in, raising=False)
        generated = list(collector._genfunctions(name, stand_in))
    for one in generated:
        item = LemmaItem.from_parent(
            collector,
            name=one.name,
            callspec=one.callspec,
            callobj=MethodType(stand_in, collector.obj()) if is_a_method else stand_in,
            fixtureinfo=one._fixtureinfo,
            keywords={one.callspec.id: True},
            originalname=name,
        )
        item.lemma, item.siblings = lemma, siblings
        yield item


def _stand_in(lemma: Lemma, collector: pytest.Module | pytest.Class) -> Callable[..., None]:
    wanted = lemma.open_arguments([*lemma.marks, *collector.iter_markers()])

    def test(*_self: object, **values: Any) -> None:
        __tracebackhide__ = True
        values["request"].node.judge({name: values[name] for name in wanted})

    # With the user's globals, in which pytest evaluates a condition that is a string.
    stand_in: Any = FunctionType(test.__code__, vars(collector.module), lemma.heading.name, closure=test.__closure__)
    names = dict.fromkeys([*["self"] * isinstance(collector, pytest.Class), _PARAMETER, "request", *wanted])
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    stand_in.__signature__ = inspect.Signature([inspect.Parameter(name, kind) for name in names])
    stand_in.__doc__ = lemma.heading.statement
    stand_in.pytestmark = [pytest.mark.parametrize(_PARAMETER, [lemma], ids=[lemma.id]).mark, *lemma.marks]
    return stand_in  # type: ignore[no-any-return]


class _Patches:
    """A plugin that notes what the fixtures of lemmas replace, since the helper must see the same."""

    def __init__(self) -> None:
        self.by_fixture: dict[str, list[Variable]] = {}

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any, request: pytest.FixtureRequest) -> Generator[None, object, object]:
        name, tests = fixturedef.argname, [request.node] if fixturedef.scope == "function" else request.session.items
        if name == _PARAMETER or not any(isinstance(one, LemmaItem) and name in one.fixturenames for one in tests):
            return (yield)
        before = Bindings()
        value = yield
        self.by_fixture[name] = list(before.rebound())
        return value


class LemmaItem(pytest.Function):
    lemma: Lemma
    siblings: tuple[Lemma, ...]  # in its file
    _told: str = ""  # of its failure

    def judge(self, arguments: dict[str, object]) -> None:
        __tracebackhide__ = True
        option, lemma = self.config.getoption, self.lemma
        try:
            in_this_process([one for one in self.siblings if one.id.lower() == lemma.id.lower()])  # is it repeated?
            self._require_that_they_can_be_carried(arguments)
            counts = counts_for(
                lemma.given(**arguments) if arguments else lemma,
                InstanceOptions(max_vertices=option("lemma_max_vertices")),
                instances=option("lemma_instances"),
                time_limit=option("lemma_time"),
                seed=option("lemma_seed"),
                timeout=option("lemma_timeout"),
                folders=[self.path.parent],
                setup=self._setup,
            )
        except (LemmaFailure, InputError) as error:
            self._told = str(error)
            _end_as_any_test_would(error)
        self.user_properties.append((COVERED, f"{self.callspec.id}: {counts.covered}{self._about_fixtures}"))

    def _require_that_they_can_be_carried(self, arguments: dict[str, object]) -> None:
        for name, value in arguments.items():
            if cause := why_it_cannot_be_carried(value):
                raise InputError(
                    f"{self.lemma.heading.place}: the lemma {self.lemma.id} runs in another process, to which the "
                    f"value of {name} cannot be carried ({cause}); make it inside the lemma, or at the top of the file"
                )

    @property
    def _setup(self) -> Setup:
        plugins = self.config.pluginmanager
        modules = [plugin for _, plugin in plugins.list_name_plugin() if type(plugin) is ModuleType]
        by_file = {Path(getattr(module, "__file__", None) or ""): module for module in modules}
        conftests = (by_file.get(folder / "conftest.py") for folder in reversed(self.path.parents))
        is_importable = sys.modules.get(self.module.__name__) is self.module
        patches = plugins.get_plugin(_PATCHES).by_fixture  # type: ignore[union-attr]
        patched = (variable for name in self.fixturenames for variable in patches.get(name, ()))
        return Setup((*filter(None, conftests), *[self.module] * is_importable), tuple(patched))

    @property
    def _about_fixtures(self) -> str:
        """Of those that the lemma does not name, only the effects that capdom can find have reached it."""
        unnamed = [name for name in self._fixtureinfo.initialnames if name not in self._fixtureinfo.argnames]
        if not unnamed:
            return ""
        return f"; of what {', '.join(unnamed)} set up, it saw only variables, Python's settings and the environment"

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException]) -> Any:  # type: ignore[override]
        """As plain text, without pytest's margin, so that the instance can be pasted."""
        return self._told or super().repr_failure(excinfo)

    def reportinfo(self) -> tuple[Path, int, str]:
        return Path(self.lemma.heading.file), self.lemma.heading.line - 1, f"lemma {self.callspec.id}"


def _end_as_any_test_would(error: LemmaFailure | InputError) -> NoReturn:
    """Only a violation is an AssertionError, so that `xfail(raises=AssertionError)` means that a lemma is false."""
    __tracebackhide__ = True
    if isinstance(error, InputError) or error.kind == Verdict.VIOLATED:
        raise error
    if isinstance(error.outcome, Raised):
        module, name = error.outcome.exception
        if error.kind == Verdict.UNDECIDED:
            (pytest.xfail if name == "XFailed" else pytest.skip)(error.outcome.detail)
        kind = getattr(sys.modules.get(module), name, None)
        if inspect.isclass(kind) and issubclass(kind, Exception):
            raise _bare(kind) from None
    pytest.fail(str(error), pytrace=False)


def _bare(kind: type[Exception]) -> BaseException:
    """Only its class matters, and its own arguments are not known."""
    try:
        return kind.__new__(kind)
    except TypeError:
        return pytest.fail.Exception()
