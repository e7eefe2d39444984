"""Makes pytest collect lemmas as tests. pytest loads this in every run, so it loads nothing more until it meets one.

The tests themselves are in fuzz.pytest_items.
"""

import sys
from collections.abc import Generator
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from _pytest.terminal import TerminalReporter
    from pluggy import Result

COVERED = "capdom_covered"
"""The property of a lemma's test that says what its pass covered."""

_DEFINITIONS = "invariants.lemmas.definition"  # whoever has made a lemma has loaded this
_HAS_ITS_LEMMAS = pytest.StashKey[bool]()


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("capdom", "capdom's lemmas").addoption
    add("--lemma-instances", type=int, metavar="N", help="instances for each lemma (default: as in capdom gate)")
    add("--lemma-time", type=float, metavar="SECONDS", help="time for each lemma")
    add("--lemma-seed", type=int, default=0, metavar="N", help="seed of the instances (default: 0)")
    add("--lemma-max-vertices", type=int, metavar="N", help="size of the largest instance (default: 12)")
    add("--lemma-timeout", type=float, metavar="SECONDS", help="time for one call of a lemma (default: 5)")


@pytest.hookimpl(specname="pytest_pycollect_makeitem", tryfirst=True)
def pytest_no_lemma_is_a_plain_test(obj: object) -> list[pytest.Item] | None:
    """Even if its name starts with `test`."""
    definitions = sys.modules.get(_DEFINITIONS)
    return [] if definitions is not None and isinstance(obj, definitions.Lemma) else None


@pytest.hookimpl(hookwrapper=True)
def pytest_pycollect_makeitem(collector: pytest.Module | pytest.Class) -> Generator[None, "Result[Any]", None]:
    """All the lemmas of a file or a class come with its first name, since a lemma need not have a name of its own."""
    result = yield
    if result.excinfo is not None or _DEFINITIONS not in sys.modules or _HAS_ITS_LEMMAS in collector.stash:
        return
    collector.stash[_HAS_ITS_LEMMAS] = True
    try:
        items = _pytest_items().items_of(collector) if sys.modules[_DEFINITIONS].MADE else []
    except (Exception, pytest.fail.Exception, pytest.skip.Exception) as error:
        result.force_exception(error)
        return
    if items:
        others = result.get_result() or []
        result.force_result([*items, *(others if isinstance(others, list) else [others])])


def _pytest_items() -> ModuleType:
    try:
        return import_module("fuzz.pytest_items")
    except ImportError as error:
        cause = f"{error}: no file of yours may be named after capdom's `fuzz`, `oracles` or `invariants`"
        raise pytest.Collector.CollectError(cause) from None


def pytest_terminal_summary(terminalreporter: "TerminalReporter") -> None:
    reports = terminalreporter.stats.get("passed", ())
    if lines := [text for report in reports for name, text in report.user_properties if name == COVERED]:
        terminalreporter.write_sep("=", "what each lemma's pass covered")
        terminalreporter.write_line("\n".join(lines))
