"""Slips in a lemma's source that would let it reach its end, and so hold, with nothing checked."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence

_PREDICATE = re.compile(r"all|any|(is|has)_\w+")
_CHECKS_NOTHING = re.compile(r"assume|print|debug|info|warn(ing)?|error|write|append|add|extend|update")
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def slip_in(function: Callable[..., object]) -> str:
    """What to tell the user if it returns nothing. It is empty if that may well mean that the lemma holds."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        return ""
    if not isinstance(definition, ast.FunctionDef):
        return ""
    body = definition.body
    if _is_a_dropped_truth(body[-1]):
        return f"it lacks `return` before `{ast.unparse(body[-1])}`"
    if any(map(_returns_true, _statements(body))) and not _may_end_on_a_check(body):
        return "it lacks `return False`"
    return ""


def _may_end_on_a_check(block: Sequence[ast.stmt]) -> bool:
    """A check before the last `return True` does not count: that line would be needless if the end meant the same."""
    for statement in reversed(block):
        inner = list(_statements([statement]))
        is_a_loop = isinstance(statement, ast.For | ast.While)  # which `return True` may just leave early
        if _is_a_check(statement) or (is_a_loop and any(map(_is_a_plain_check, inner))):
            return True
        if any(map(_may_end_on_a_check, _blocks(statement))):
            return True
        if any(map(_returns_true, inner)):
            return False
    return False


def _blocks(statement: ast.stmt) -> list[list[ast.stmt]]:
    if isinstance(statement, _DEFINITIONS):
        return []
    parts = [statement, *getattr(statement, "handlers", ()), *getattr(statement, "cases", ())]
    return [getattr(part, name, []) for part in parts for name in ("body", "orelse", "finalbody")]


def _statements(block: Sequence[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in block:
        yield statement
        for inner in _blocks(statement):
            yield from _statements(inner)


def _returns_true(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Return) and ast.unparse(statement) == "return True"


def _is_a_plain_check(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assert | ast.Raise | ast.Return) and not _returns_true(statement)


def _is_a_check(statement: ast.stmt) -> bool:
    """A bare call may assert something."""
    called = _called_by(statement)
    return _is_a_plain_check(statement) or (called is not None and not _CHECKS_NOTHING.fullmatch(called))


def _is_a_dropped_truth(statement: ast.stmt) -> bool:
    is_a_comparison = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Compare | ast.UnaryOp)
    called = _called_by(statement) or ""
    is_the_users_own = called.startswith(("is_", "has_")) and not ast.unparse(statement).startswith(
        ("nx.", "networkx.")
    )
    return is_a_comparison or (bool(_PREDICATE.fullmatch(called)) and not is_the_users_own)


def _called_by(statement: ast.stmt) -> str | None:
    """The last part of the function's name, if the statement is a bare call."""
    if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
        return ast.unparse(statement.value.func).rpartition(".")[2]
    return None
