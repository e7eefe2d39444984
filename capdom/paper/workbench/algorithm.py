"""The paper's algorithm as a value, with a keyword for each stage that can be replaced."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from capdom.errors import InputError
from capdom.paper.decomposition import PERIOD
from capdom.paper.workbench.results import Choices
from capdom.quantity import whole_number

if TYPE_CHECKING:
    import networkx as nx

Graph: TypeAlias = "nx.Graph[Any]"
Servers: TypeAlias = Mapping[Any, tuple[Any, ...]]
"""Each client that has demand, with the servers of H_i that have capacity."""
Flows: TypeAlias = Mapping[tuple[Any, Any], Any]
"""Amounts, keyed by (client, server)."""

_LONGEST_PERIOD = 1_000  # layers; each residue is a subproblem, even an empty one


@dataclass(frozen=True, kw_only=True, eq=False)
class Algorithm:
    """With no keyword, it is the algorithm that Coq proves. docs/paper.md describes each function."""

    period: int = PERIOD
    kept: "Callable[[Graph, Choices], Iterable[Any]] | None" = None
    ties: "Callable[[Graph, Any], Any] | None" = None
    charging: "str | Callable[[Graph, Servers], tuple[Flows, Mapping[Any, Any]]]" = "repaired"
    modification: "str | Callable[[Graph, Servers, Mapping[Any, int], Flows], Flows] | None" = "repaired"
    adversary: "Callable[[list[Any]], Any] | None" = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "period", whole_number(self.period, "period"))
        if not 1 <= self.period <= _LONGEST_PERIOD:
            raise InputError(f"period must be from 1 to {_LONGEST_PERIOD:,}, not {self.period}")
        named: dict[str, tuple[str | None, ...]] = {
            "kept": (None,),
            "ties": (None,),
            "adversary": (None,),
            "charging": ("repaired", "printed"),
            "modification": ("repaired", "printed", None),
        }
        for keyword, choices in named.items():
            if not callable(value := getattr(self, keyword)) and value not in choices:
                raise InputError(f"{keyword} must be {', '.join(map(repr, choices))} or a function, not {value!r}")
