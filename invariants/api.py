"""`check`: claims and lemmas on one instance."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from capdom.conversion import Source, as_instance
from capdom.program.single_servers import require_a_plan
from capdom.waiting import Limit
from invariants.choices import stored
from invariants.core.case import Case
from invariants.core.outcome import Outcome
from invariants.judging import judge
from invariants.lemmas.claims import in_this_process
from invariants.lemmas.definition import Lemma


def check(
    graph: Source, claims: Iterable[str | Lemma] | str | Lemma | None = None, *, choices: Sequence[object] | None = None
) -> dict[str, Outcome]:
    """Judge these lemmas and named claims, or all the paper's, on one instance. Raises InfeasibleError.

    `choices`, as a failure prints them, are tried before all the others.
    """
    wanted = [claims] if isinstance(claims, str | Lemma) else list(dict.fromkeys(claims or ()))
    catalogue = in_this_process([one for one in wanted if isinstance(one, Lemma)])
    chosen = catalogue.select(one.id if isinstance(one, Lemma) else one for one in wanted)
    instance = as_instance(graph)
    case = Case(instance if choices is None else replace(instance, finding={stored.KEY: choices}))
    require_a_plan(case.instance, Limit())
    return {claim.id: judge(claim, case) for claim in chosen}
