"""Every claim, in the paper's order but for the running times. To add one, write it in a module listed here."""

from collections.abc import Iterable
from difflib import get_close_matches
from types import ModuleType

from capdom.errors import InputError
from invariants.claim import Claim
from invariants.claims import charging, ladder, oriented, outerplanar, planar, program, reduction, running_times
from invariants.cross_checks import agreement, limits, relations
from invariants.cross_checks.ties import charging as charging_ties
from invariants.cross_checks.ties import coq as coq_tie
from invariants.cross_checks.ties import ladder as ladder_ties
from invariants.cross_checks.ties import reduction as reduction_ties


def _claims_in(*modules: ModuleType) -> dict[str, Claim]:
    return {value.id: value for module in modules for value in vars(module).values() if isinstance(value, Claim)}


CLAIMS = _claims_in(program, ladder, reduction, charging, outerplanar, planar, running_times, oriented)
CROSS_CHECKS = _claims_in(ladder_ties, reduction_ties, charging_ties, coq_tie, agreement, relations, limits)
"""Claims about capdom itself. The gate runs them, and `--claim` can name them."""

_KNOWN = CLAIMS | CROSS_CHECKS


def find(claim_id: str) -> Claim:
    if claim_id not in _KNOWN:
        hint = "".join(f" Did you mean {close}?" for close in get_close_matches(claim_id, _KNOWN, 1))
        raise InputError(f"unknown claim {claim_id!r}; `capdom claims` lists them.{hint}")
    return _KNOWN[claim_id]


def select(claim_ids: Iterable[str] | None) -> list[Claim]:
    """The named claims, each once; all of them if none is named."""
    return [find(claim_id) for claim_id in dict.fromkeys(claim_ids or ())] or list(CLAIMS.values())
