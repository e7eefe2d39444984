"""A solution that would take far longer to check than to read is refused first. Nothing here can make one valid."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import Any

from capdom.errors import InputError
from capdom.instance import Instance, Node
from capdom.solution import Patch, Solution

_FREE_TERMS = 3_000_000  # of all the leaves' bills, which is about two seconds
_TERMS_AN_ENTRY = 60  # besides those, for each branch, leaf and price
_MOST_BIT_PAIRS = 10**11  # the bits of all different denominators, times those of their least common multiple


def require_checkable(instance: Instance, solution: Solution) -> None:
    patches = solution.proof.patches if solution.proof else ()
    entries = sum(len(patch.tree) + sum(map(len, _leaves(patch))) for patch in patches)
    allowed = _FREE_TERMS + _TERMS_AN_ENTRY * entries
    if (terms := sum(_terms_of(instance, patch) for patch in patches)) > allowed:
        raise InputError(
            f"the proof is too laborious to check: its leaves' bills have {terms:,} terms, and the limit is {allowed:,}"
        )

    posted = (solution.proof.prices or {}) if solution.proof else {}
    tables: list[Mapping[Any, object]] = [solution.assignment or {}, solution.dual or {}, posted]
    tables += chain.from_iterable(map(_leaves, patches))
    denominators = {value.denominator for table in tables for value in table.values() if isinstance(value, Fraction)}
    bits, common = sum(one.bit_length() for one in denominators), 1
    for denominator in denominators if bits**2 > _MOST_BIT_PAIRS else ():
        common = lcm(common, denominator)
        if common.bit_length() * bits > _MOST_BIT_PAIRS:
            raise InputError(
                f"the solution is too laborious to check: its {len(denominators):,} different denominators have a "
                f"least common multiple of more than {_MOST_BIT_PAIRS // bits:,} bits; round its prices down to a "
                "common grid"
            )


def _leaves(patch: Patch) -> Iterator[Mapping[Node, object]]:
    return (item for item in patch.tree if isinstance(item, Mapping))


def _terms_of(instance: Instance, patch: Patch) -> int:
    """At most. A leaf bills each of the patch's servers next to one of its prices, with a term for each client."""
    terms_at: Counter[Node] = Counter()
    whole = 0
    for u in {instance.index[node] for node in patch.servers if node in instance.index}:
        near = instance.closed_neighbours(u)
        whole += len(near)
        for v in near:
            terms_at[instance.nodes[v]] += len(near)
    return sum(min(whole, sum(terms_at[node] for node in leaf)) for leaf in _leaves(patch))
