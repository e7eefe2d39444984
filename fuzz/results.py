"""What the functions of fuzz.api return and raise."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import networkx as nx

from capdom.conversion import to_networkx, to_networkx_with_fractions
from capdom.wording import counted
from fuzz.engine.tally import Failure
from fuzz.reports.regression import regression_test
from fuzz.targets.solvers.protocols import NATIVE
from fuzz.targets.target import WithFiles
from invariants.lemmas.definition import Lemma


class SolverFailure(AssertionError):
    """`kind` is a finding of docs/testing-solvers.md, `graph` the shrunk instance, and `stderr` all that it wrote."""

    def __init__(self, failure: Failure) -> None:
        instance, outcome = NATIVE.given(failure.instance), failure.outcome
        errors = outcome.files.get("stderr.txt", "") if isinstance(outcome, WithFiles) else outcome.trace
        self.kind, self.graph = failure.id, to_networkx(instance)
        self.stderr = errors if isinstance(errors, str) else errors.decode(errors="replace")
        super().__init__(
            f"{failure.id}: {outcome.detail}\non the instance\n{NATIVE.instance_text(instance)}{self.stderr}"
        )


class LemmaFailure(AssertionError):
    """`graph` is the shrunk instance. `kind` is the verdict on it, or `unconfirmed` if it did not fail again."""

    def __init__(self, lemma: Lemma, failure: Failure, headline: str | None = None) -> None:
        outcome, size = failure.outcome, counted(len(failure.instance.nodes), "vertex")
        self.kind = str(outcome.verdict) if failure.id == lemma.id else failure.id
        self.graph, self.outcome = to_networkx_with_fractions(failure.instance), outcome
        paragraphs = (
            f"{lemma.id}: {headline or f'{self.kind}, on {size}: {outcome.detail}'}",
            lemma.heading.statement,
            outcome.trace.rstrip(),
            regression_test(lemma, self.graph, outcome.choices),
        )
        super().__init__("\n\n".join(filter(None, paragraphs)))


@dataclass(frozen=True)
class Counts:
    """What `check_solver` or `check_lemma` tested."""

    instances: int
    held: Mapping[str, int]  # the older name of `passed`
    undecided: int  # verdicts, where the optimum was out of reach
    worst_ratio: Fraction | None  # None if no ratio was claimed or measured
    seconds: float
    every_graph_up_to: int = 0  # vertices
    covered: str = ""  # that, and the number of other instances, in words

    @property
    def passed(self) -> Mapping[str, int]:
        """The instances that passed: for each lemma, or for each kind of finding that a solver is checked for."""
        return self.held


@dataclass(frozen=True)
class Worst:
    """On `graph`, the solver's answer costs at least `ratio` times the optimum, or the lemma measures `ratio`."""

    graph: "nx.Graph[Any]"
    ratio: Fraction | float  # math.inf if it pays for what can be had for nothing
    tried: int
    violated: bool = False  # whether `graph` is a counterexample to the lemma
    by_size: "dict[int, Worst]" = field(default_factory=dict, repr=False, compare=False)  # by the number of vertices
