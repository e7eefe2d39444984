"""A claim: a statement, its preconditions, and a check on one run."""

from collections.abc import Callable
from dataclasses import dataclass

from capdom.instance import Quantity
from invariants.case import Case
from invariants.outcome import Outcome, Verdict


@dataclass(frozen=True)
class Precondition:
    text: str
    met: Callable[[Case], bool]


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A plain id is what the project stands behind. One that ends in `:printed` is a passage that fails as it reads."""

    id: str
    place: str  # in the paper
    statement: str
    check: Callable[[Case], Outcome]
    preconditions: tuple[Precondition, ...] = ()
    bound: Quantity | None = None  # on the figure that the check measures
    needs_oracle: bool = False
    takes_limits: bool = False  # on copies; the paper has none
    repair: str = ""  # how the statement or the algorithm differs from the printed one
    theorems: tuple[str, ...] = ()  # in coq/Theorems.v
    part_in_coq: str = ""  # if those theorems cover only a part of the statement
    remark: str = ""  # how the text was read; for a `:printed` claim, what its failure does and does not mean

    @property
    def printed(self) -> bool:
        return self.id.endswith(":printed")

    @property
    def repaired_id(self) -> str:
        """The plain claim that takes a `:printed` one's place."""
        return self.id.removesuffix(":printed")

    @property
    def status(self) -> str:
        return "refuted" if self.printed else "repaired" if self.repair else "stands"

    def is_surprised_by(self, outcome: Outcome) -> bool:
        return outcome.verdict is Verdict.VIOLATED and not self.printed


def claim(
    id: str,
    *,
    place: str,
    statement: str,
    given: tuple[Precondition, ...] = (),
    bound: Quantity | None = None,
    needs_oracle: bool = False,
    takes_limits: bool = False,
    repair: str = "",
    theorems: tuple[str, ...] = (),
    part_in_coq: str = "",
    remark: str = "",
) -> Callable[[Callable[[Case], Outcome]], Claim]:
    """Turns a check into a Claim. The catalogue finds it in its module."""
    return lambda check: Claim(
        id=id,
        place=place,
        statement=statement,
        check=check,
        preconditions=given,
        bound=bound,
        needs_oracle=needs_oracle,
        takes_limits=takes_limits,
        repair=repair,
        theorems=theorems,
        part_in_coq=part_in_coq,
        remark=remark,
    )
