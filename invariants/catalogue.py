"""Every claim, in the paper's order but for the running times. To add one, write it in a module listed here."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from capdom.errors import InputError
from invariants.classes.families import Family
from invariants.core.claim import Claim
from invariants.cross_checks import agreement, inseparable, limits, programs, relations
from invariants.cross_checks.differential import charging as charging_model
from invariants.cross_checks.differential import coq as coq_model
from invariants.cross_checks.differential import ladder as ladder_model
from invariants.cross_checks.differential import reduction as reduction_model
from invariants.isolation.asking import UsersCode
from invariants.paper.claims import charging, ladder, oriented, outerplanar, planar, program, reduction, running_times


def _claims_in(*modules: ModuleType) -> dict[str, Claim]:
    return {value.id: value for module in modules for value in vars(module).values() if isinstance(value, Claim)}


CLAIMS = _claims_in(program, ladder, reduction, charging, outerplanar, planar, running_times, oriented)
CROSS_CHECKS = _claims_in(
    ladder_model, reduction_model, charging_model, coq_model, agreement, programs, relations, limits, inseparable
)
"""Claims about capdom itself. The gate runs them, and `--claim` can name them."""

_KNOWN = CLAIMS | CROSS_CHECKS


class Origin(NamedTuple):
    """The file that some lemmas or a variant came from."""

    option: str  # that names it: lemmas or variant
    path: Path  # as the user named it
    digest: str  # of that file, and of the user's other files that it imports


@dataclass(frozen=True)
class Catalogue:
    """The claims that can be named: capdom's own, and those that run a user's code. It goes to each worker."""

    lemmas: tuple[Claim, ...] = ()  # or the claims about a variant, which stand in for the paper's
    origin: Origin | None = None
    code: UsersCode | None = None  # that they run, if a helper runs it
    folders: tuple[Path, ...] = ()  # of the lemmas' files, beside which the user keeps witnesses
    families: tuple[Family, ...] = ()  # the user's own, which `--family` can name

    @property
    def is_of_a_variant(self) -> bool:
        return any(claim.is_of_a_variant for claim in self.lemmas)

    @property
    def options(self) -> tuple[str, ...]:
        """What a command must be given to load these claims again."""
        return () if self.origin is None else (f"--{self.origin.option}", str(self.origin.path))

    def __contains__(self, claim_id: str) -> bool:
        return claim_id in _KNOWN or any(claim.id == claim_id for claim in self.lemmas)

    def find(self, claim_id: str) -> Claim:
        found = next((claim for claim in self.lemmas if claim.id == claim_id), _KNOWN.get(claim_id))
        if found is not None and self.is_of_a_variant and not found.is_of_a_variant:
            raise InputError(f"{claim_id} is not about the stages that a variant replaces, so it takes no --variant")
        if found is None:
            known = [*(claim.id for claim in self.lemmas), *_KNOWN]
            hint = "".join(f" Did you mean {close}?" for close in get_close_matches(str(claim_id), known, 1))
            option = "" if self.origin is None or self.is_of_a_variant else f" --lemmas {self.origin.path}"
            raise InputError(f"unknown claim {claim_id!r}; `capdom claims{option}` lists them.{hint}")
        return found

    def select(self, claim_ids: Iterable[str] | None) -> list[Claim]:
        """The named claims, each once. If none is named, the lemmas; if there are none, the paper's claims."""
        named = [self.find(claim_id) for claim_id in dict.fromkeys(claim_ids or ())]
        return named or list(self.lemmas or CLAIMS.values())


OWN = Catalogue()
find, select = OWN.find, OWN.select
