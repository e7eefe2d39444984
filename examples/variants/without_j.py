"""Without j_v: a client does not keep its cheapest server that fits it."""

from capdom.paper import Algorithm


def kept(graph, choices):
    return [choices.client, *choices.beside, choices.k, choices.p, choices.q]


algorithm = Algorithm(kept=kept)
