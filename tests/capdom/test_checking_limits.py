from fractions import Fraction

import networkx as nx
import pytest

import capdom
from capdom.solution import Patch, Proof

STAR = nx.star_graph(1_000)


def branching_on_the_centre(times):
    tree = [item for k in range(times) for item in ((0, k), {1: 0})]
    return capdom.Solution(copies={0: 1}, proof=Proof(patches=(Patch((0,), (*tree, {})),)))


def test_a_proof_that_bills_a_hub_in_each_of_very_many_leaves_is_refused():
    assert capdom.verify(STAR, branching_on_the_centre(200)).valid
    with pytest.raises(capdom.InputError, match="20,020,000 terms, and the limit is"):
        capdom.verify(STAR, branching_on_the_centre(20_000))


def test_very_many_long_denominators_are_refused_but_not_one_that_is_shared():
    def priced(denominator_of):
        return capdom.Solution(copies={0: 1}, dual={v: Fraction(1, denominator_of(v)) for v in STAR})

    assert capdom.verify(STAR, priced(lambda _: 10**300 + 1)).valid
    assert capdom.verify(STAR, priced(lambda v: 10**6 + v)).valid
    with pytest.raises(capdom.InputError, match="1,001 different denominators"):
        capdom.verify(STAR, priced(lambda v: 10**300 + v))
