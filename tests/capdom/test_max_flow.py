from random import Random

import networkx as nx
import numpy as np
import pytest

from capdom.program.max_flow import maximum_flow, totals


@pytest.mark.parametrize("largest", [9, 2**55, 2**64, 10**60])
def test_against_networkx_from_nothing_and_from_a_smaller_flow(largest):
    random = Random(0)
    for _ in range(60):
        client, server = np.array(sorted({(random.randrange(6), random.randrange(5)) for _ in range(12)})).T
        demand, room = (
            np.array([random.randrange(random.choice((9, largest))) for _ in range(count)], object) for count in (6, 5)
        )
        network = nx.DiGraph((("client", v), ("server", u)) for v, u in zip(client, server, strict=True))
        network.add_edges_from(("source", ("client", v), {"capacity": amount}) for v, amount in enumerate(demand))
        network.add_edges_from((("server", u), "sink", {"capacity": amount}) for u, amount in enumerate(room))

        smaller = maximum_flow(client, server, demand, room // 2).amounts
        for start in None, smaller:
            amounts, is_stuck = maximum_flow(client, server, demand, room, start)
            assert amounts.sum() == nx.maximum_flow_value(network, "source", "sink")
            assert min(amounts.min(), (demand - totals(client, amounts, 6)).min()) >= 0
            assert (totals(server, amounts, 5) <= room).all()
            shortage = demand[is_stuck].sum() - room[np.unique(server[is_stuck[client]])].sum()
            assert shortage == demand.sum() - amounts.sum()
        assert (totals(server, amounts, 5) >= totals(server, smaller, 5)).all()
