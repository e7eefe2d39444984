"""Someone's Python function as a solver."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, TypeAlias

import networkx as nx

from capdom.conversion import to_networkx
from capdom.instance import Instance, Quantity
from capdom.quantity import parse_amount
from fuzz.targets.solvers.answers import TIMEOUT
from fuzz.targets.solvers.function_call import Function, as_a_program, sharper_for
from fuzz.targets.solvers.process_groups import Ending
from fuzz.targets.solvers.solver import Solver
from fuzz.targets.target import Examination
from invariants.classes.families import Family
from invariants.core.outcome import Verdict
from invariants.isolation import helper
from invariants.isolation.asking import UsersCode
from invariants.isolation.carrying import carried
from invariants.isolation.serving import Callee
from invariants.lemmas.families import run_by

Ratio: TypeAlias = "float | Fraction | Callable[[nx.Graph[Any]], float | Fraction] | None"


@dataclass(frozen=True)
class _WithAFamily:
    """One helper runs both."""

    function: Function
    own: Family
    digest: str = ""

    def __call__(self, graph: "nx.Graph[Any]") -> object:
        return self.function(graph)

    def family(self, _name: str) -> Family:
        return self.own


@dataclass(frozen=True)
class FunctionTarget(Solver):
    function: Function
    ratio: Ratio
    family: Family | None = None  # of its instances

    @cached_property
    def _callee(self) -> Callee:
        if self.family is None or self.family.is_built_in:
            return carried(self.function)
        return carried(_WithAFamily(self.function, self.family))

    @property
    def family_in_its_helper(self) -> Family | None:
        return self.family and run_by(UsersCode(self._callee, "", self.seconds), self.family)

    def promise(self, given: Instance) -> Quantity | None:
        bound = self.ratio(to_networkx(given)) if callable(self.ratio) else self.ratio
        return None if bound is None else parse_amount(bound)

    def run(self, given: Instance, deadline: float = inf) -> Ending:
        seconds = min(self.seconds, deadline - time.monotonic())
        reply: helper.Reply[tuple[int, bytes]] = helper.call(self._callee, as_a_program, given, seconds=seconds)
        code, output = reply.answer or (reply.exit_code, b"")
        return Ending(code, output, reply.output, was_cut_off=reply.timed_out and seconds < self.seconds)

    def sharpened(self, instance: Instance, *, is_thorough: bool = False) -> list[Instance]:
        given = self.as_given(instance)
        proposals = helper.call(self._callee, sharper_for, given, is_thorough, seconds=self.seconds).answer
        return [replace(instance, cost=one.cost) for one in proposals or ()]

    def examine(self, instance: Instance, deadline: float = inf) -> Examination:
        examination = super().examine(instance, deadline)
        timeout = examination.outcomes[TIMEOUT]
        if timeout.verdict is Verdict.VIOLATED and isinstance(self._callee, helper.Inherited):
            examination.outcomes[TIMEOUT] = replace(timeout, detail=timeout.detail + helper.FORK_WARNING)
        return examination
