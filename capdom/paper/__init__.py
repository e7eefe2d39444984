"""The reference implementation. Each stage returns an immutable value, which claims read.

In the paper's order: decomposition, reduction, charging, modification, outerplanar, planar.
Sections, lemmas and line numbers refer to M.-J. Kao and D.T. Lee, "Capacitated Domination: Constant Factor
Approximations for Planar Graphs", arXiv:1108.4606.

The names in `__all__` are public, and docs/paper.md is their manual. The submodules are internal.
"""

from typing import TYPE_CHECKING

from capdom.lazy import lazy_names

if TYPE_CHECKING:
    from capdom.paper.workbench.algorithm import Algorithm
    from capdom.paper.workbench.results import Choices, Event, Part, Run
    from capdom.paper.workbench.running import run

__all__ = ["Algorithm", "Choices", "Event", "Part", "Run", "run"]

__getattr__ = lazy_names(__name__, __all__, homes=("workbench.results", "workbench.algorithm", "workbench.running"))
