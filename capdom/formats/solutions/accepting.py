"""Solutions as Python's libraries return them: numpy's numbers, floats, a set of nodes, a dict of copies."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Number
from typing import Any, TypeAlias

from capdom.errors import InputError
from capdom.formats.solutions.proofs import require_checkable
from capdom.instance import Instance, Node
from capdom.quantity import parse_number
from capdom.solution import Solution

Answer: TypeAlias = Solution | Mapping[Any, Any] | Iterable[Node]


def exact_solution(answer: Answer) -> Solution:
    """A float is the decimal that it prints as. What is no number stays, for the checker to name."""
    if isinstance(answer, Solution):
        solution = answer
    elif isinstance(answer, Iterable) and not isinstance(answer, str | bytes):
        solution = Solution(copies=_copies(answer))
    else:
        raise InputError(f"expected a Solution, a dict of copies or a collection of nodes, not {type(answer).__name__}")
    if solution.proof is not None:
        require_checkable(solution.proof)
    changes: dict[str, Any] = {key: _exact(getattr(solution, key)) for key in ("cost", "lower_bound", "guarantee")}
    given = {"copies": _copies(solution.copies), "assignment": solution.assignment, "dual": solution.dual}
    changes |= {key: _all_exact(values) for key, values in given.items() if values is not None}
    return replace(solution, **changes)


def unambiguous(answer: Answer, instance: Instance) -> Answer:
    """The same answer, unless it is a vector with an entry for each vertex, whose 0 and 1 would pass for nodes."""
    if isinstance(answer, Solution):
        return replace(answer, copies=_copies(unambiguous(answer.copies, instance)))
    if not isinstance(answer, Iterable) or isinstance(answer, str | bytes | Set) or hasattr(answer, "items"):
        return answer
    try:
        entries = list(answer)
    except TypeError:  # `exact_solution` names the cause
        return answer
    if entries and _may_be_a_vector(entries, instance):
        raise InputError(
            "this may be a vector with an entry for each vertex, rather than a collection of nodes: "
            "give dict(zip(graph, vector)) for a vector, or collections.Counter(nodes) for nodes"
        )
    return entries


def _may_be_a_vector(entries: Sequence[Any], instance: Instance) -> bool:
    if any(map(_is_boolean, entries)):
        return not any(map(_is_boolean, instance.nodes))
    lengths = len(instance.nodes), sum(map(instance.can_serve, instance.vertices))
    if len(entries) not in lengths or not all(isinstance(entry, Number) for entry in entries):
        return False
    distinct = set(entries)
    return len(distinct) < len(entries) or (distinct <= {0, 1} and not distinct <= instance.index.keys())


def _is_boolean(value: object) -> bool:
    """Python's or numpy's."""
    return type(value).__name__.startswith("bool")


def _copies(given: Any) -> Mapping[Any, Any]:
    """A pandas Series has `items` too. So has networkx's view of nodes, but it is a set."""
    try:
        return dict(given.items() if hasattr(given, "items") and not isinstance(given, Set) else Counter(iter(given)))
    except TypeError as error:
        raise InputError(f"expected a dict of copies or a collection of nodes: {error}") from None


def _all_exact(values: Mapping[Any, Any]) -> Mapping[Any, Any]:
    if type(values) is dict and set(map(type, values.values())) <= {int, Fraction}:
        return values
    return {at: _exact(one) for at, one in values.items()}


def _exact(value: Any) -> Any:
    if value is not None and type(value) not in (int, Fraction) and not isinstance(value, str):
        with suppress(ValueError):
            return int(value) if _is_boolean(value) else parse_number(value)
    return value
