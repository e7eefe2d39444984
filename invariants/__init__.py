"""The paper's claims and a user's lemmas: checks on one run, Z3 proofs and saved witnesses.

The names in `__all__` are public; the submodules are internal.
"""

from typing import TYPE_CHECKING

from capdom.lazy import lazy_names

if TYPE_CHECKING:
    from invariants.api import check
    from invariants.choices.chance import expectation
    from invariants.choices.choosing import choose
    from invariants.classes.families import Family
    from invariants.core.outcome import Outcome, Verdict
    from invariants.lemmas.definition import Lemma, lemma
    from invariants.lemmas.statements import assume, at_most

__all__ = ["Family", "Lemma", "Outcome", "Verdict", "assume", "at_most", "check", "choose", "expectation", "lemma"]

__getattr__ = lazy_names(
    __name__,
    __all__,
    homes=(
        "core.outcome",
        "lemmas.statements",
        "classes.families",
        "lemmas.definition",
        "choices.chance",
        "choices.choosing",
        "api",
    ),
)
