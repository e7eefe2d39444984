"""What `at_most`, the oracles and `verify` do while a lemma runs on symbolic costs."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import inf, lcm
from typing import Any, NoReturn

import networkx as nx

from capdom import verification
from capdom.conversion import from_networkx
from capdom.errors import InputError
from capdom.instance import Instance, Quantity
from capdom.solution import Solution
from capdom.stand_ins import StandIns, unreplaced
from invariants.lemmas import statements
from invariants.symbolic.cones import total_of
from invariants.symbolic.numbers import Least, Quotient, is_symbolic, quotient_of
from invariants.symbolic.plans import Copies, lp_vertices, minimal_plans
from invariants.symbolic.tracing import Tracer
from oracles.consultation import budget_for

_USUAL_ATTRIBUTES = {"cost", "capacity", "demand"}
_REMEMBERED = 256  # answers; each run on one instance asks the same questions
_at_most, _verify = unreplaced(statements.at_most), unreplaced(verification.verify)


@dataclass(eq=False, repr=False)
class SymbolicComparison:
    """From `at_most`. If the lemma returns it untested, it is judged on the whole cone at once."""

    a: Any
    b: Any
    factors: tuple[Quantity, ...]  # `times`, or both ends of what a long float may stand for
    tracer: Tracer
    was_tested: bool = False

    def __bool__(self) -> bool:
        self.was_tested = True
        answers = {bool(self.a <= factor * self.b) for factor in self.factors}
        if len(answers) > 1:
            self.tracer.escape("at_most hangs on a float's rounding for some costs; use Fractions")
        return answers.pop()

    def __getattr__(self, name: str) -> NoReturn:
        self.tracer.escape(f".{name} of at_most cannot be traced")

    def __repr__(self) -> str:
        self.tracer.escape("text needs the value of a cost")


class _FieldsOfADataclass:
    """`dataclasses` looks for these on the class, and would raise a TypeError that a real answer does not."""

    def __get__(self, _answer: object, _owner: type) -> NoReturn:
        if Tracer.running is not None:
            Tracer.running.escape("the fields of an oracle's answer cannot all be traced")
        raise AttributeError("__dataclass_fields__")


class _Answer:
    """An answer of which only some fields are known for all costs at once."""

    __slots__ = ("_known", "_refuse")  # so that `vars` has to ask, and is refused
    __dataclass_fields__ = _FieldsOfADataclass()

    def __init__(self, refuse: Callable[[str], NoReturn], **known: object) -> None:
        self._refuse, self._known = refuse, known

    def __getattr__(self, name: str) -> object:
        return self._known[name] if name in self._known else self._refuse(f".{name}")

    def __hash__(self) -> NoReturn:
        self._refuse("a hash")

    def __eq__(self, other: object) -> NoReturn:
        self._refuse("a comparison")

    def __repr__(self) -> str:
        self._refuse("the text")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        self._refuse("the type")


class Validity(_Answer):
    """From `verify`."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return bool(self.valid)


class SymbolicCalls:
    """For one run. They also take plain costs, on which the oracles here are far quicker than the real ones."""

    def __init__(
        self,
        tracer: Tracer,
        size: int,
        optimal_copies: Callable[[Instance], Sequence[Copies] | None] = minimal_plans,
        fractional_copies: Callable[[Instance], Sequence[Copies] | None] = lp_vertices,
    ) -> None:
        self._tracer, self._size = tracer, size
        self._optimal_copies, self._fractional_copies = optimal_copies, fractional_copies
        self.comparisons: list[SymbolicComparison] = []

    @property
    def stand_ins(self) -> StandIns:
        return {"at_most": self._at_most, "exact": self._exact, "lp": self._lp, "verify": self._verify}

    def _at_most(self, a: Any, b: Any, times: Any = 1) -> Any:
        if is_symbolic(times):
            self._tracer.escape("at_most's `times` depends on the costs")
        if not is_symbolic(a) and not is_symbolic(b):
            return _at_most(a, b, times)
        if not 0 <= times < inf:
            return _at_most(0, 0, times)  # which raises the error
        factor = statements.interval_of(times)
        factors = tuple(dict.fromkeys((factor.lower, factor.upper)))
        self.comparisons.append(SymbolicComparison(self._side(a), self._side(b), factors, self._tracer))
        return self.comparisons[-1]

    def _side(self, value: Any) -> Any:
        if is_symbolic(value):
            return value
        if value == inf or not (known := statements.interval_of(value)).exact:
            self._tracer.escape("at_most compares a cost with a float; use Fractions")
        return Fraction(known.lower)

    def _exact(self, graph: Any, *, time_limit: float | None = None, **options: Any) -> _Answer:
        if options:
            self._tracer.escape("oracles.exact is traced with no option but time_limit")
        budget_for(time_limit)  # which refuses a bad one
        optimum = self._least(graph, self._optimal_copies)
        return _Answer(self._refusal("oracles.exact", "cost"), cost=optimum, lower_bound=optimum, status="optimal")

    def _lp(self, graph: Any, *, time_limit: float | None = None) -> _Answer:
        budget_for(time_limit)  # which refuses a bad one
        return _Answer(self._refusal("oracles.lp", "value"), value=self._least(graph, self._fractional_copies))

    def _verify(self, graph: Any, solution: Any) -> Validity:
        """Whether copies serve the demand does not depend on the costs."""
        if isinstance(solution, Solution) and solution != Solution(
            copies=solution.copies, assignment=solution.assignment
        ):
            self._tracer.escape("capdom.verify is traced only for copies and an assignment")
        verdict = _verify(self._split(graph)[0], solution)
        return Validity(self._refusal("capdom.verify", "valid"), valid=verdict.valid, faults=verdict.faults)

    def _refusal(self, function: str, field: str) -> Callable[[str], NoReturn]:
        return lambda what: self._tracer.escape(f"{what} of {function}'s answer cannot be traced, as .{field} can")

    def _split(self, graph: Any) -> tuple[Instance, list[Any]]:
        """The instance with every cost 1, and the real costs."""
        if not isinstance(graph, nx.Graph):
            self._tracer.escape("an oracle is traced only on a networkx graph")
        costs = [values.get("cost") for _, values in graph.nodes(data=True)]
        if not all(is_symbolic(cost) or type(cost) in (int, Fraction) for cost in costs):
            self._tracer.escape("an oracle is traced only where each node's cost is an int or a Fraction")
        if any(cost < 0 for cost in costs):
            raise InputError("a cost is negative")
        instance = _with_unit_costs(graph)
        if instance.limits:
            self._tracer.escape("an oracle is not traced with limits on copies")
        return instance, costs

    def _least(self, graph: Any, copies_for: Callable[[Instance], Sequence[Copies] | None]) -> Any:
        instance, costs = self._split(graph)
        if (plans := copies_for(instance)) is None:
            self._tracer.escape("this instance has too many minimal plans")
        if not any(map(is_symbolic, costs)):
            return min(Fraction(sum(cost * x for cost, x in zip(costs, plan, strict=True) if x)) for plan in plans)
        quotients = tuple(quotient_of(cost, self._size) for cost in costs)
        if any(any(bottom[:-1]) for _, bottom in quotients):
            self._tracer.escape("an oracle is traced only on costs that are linear in the given ones")
        return Least(self._tracer, _costs_of(tuple(plans), quotients))


def _with_unit_costs(graph: "nx.Graph[Any]") -> Instance:
    """As the real oracles read it. They also heed defaults, pins and other spellings of an attribute's name."""
    nodes = graph.nodes(data=True)
    if graph.graph.keys() <= {"inseparable"} and all(values.keys() == _USUAL_ATTRIBUTES for _, values in nodes):
        loads = tuple((node, values["capacity"], values["demand"]) for node, values in nodes)
        return _of_usual_attributes(loads, tuple(graph.edges()), graph.graph.get("inseparable"))
    bare = graph.copy()
    for _, values in bare.nodes(data=True):
        values["cost"] = 1
    return _read_quietly(bare)


@lru_cache(maxsize=_REMEMBERED)
def _of_usual_attributes(
    loads: tuple[tuple[Any, Any, Any], ...], edges: tuple[tuple[Any, Any], ...], inseparable: object
) -> Instance:
    graph: nx.Graph[Any] = nx.Graph(inseparable=inseparable)
    for node, capacity, demand in loads:
        graph.add_node(node, capacity=capacity, demand=demand)
    graph.add_edges_from(edges)
    return _read_quietly(graph)


def _read_quietly(graph: "nx.Graph[Any]") -> Instance:
    with warnings.catch_warnings(action="ignore"):
        return from_networkx(graph)


@lru_cache(maxsize=_REMEMBERED)
def _costs_of(plans: tuple[Copies, ...], costs: tuple[Quotient, ...]) -> tuple[Quotient, ...]:
    found: dict[Quotient, None] = {}
    for plan in plans:
        weights = [Fraction(x, bottom[-1]) for x, (_, bottom) in zip(plan, costs, strict=True)]
        scale = lcm(*(weight.denominator for weight in weights))
        terms = (tuple(int(weight * scale) * x for x in top) for weight, (top, _) in zip(weights, costs, strict=True))
        top = total_of(terms)
        found[top, (*(0,) * (len(top) - 1), scale)] = None
    return tuple(found)
