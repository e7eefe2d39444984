"""Without q_v: a client does not keep its rightmost child."""

from capdom.paper import Algorithm


def kept(graph, choices):
    return [choices.client, *choices.beside, choices.j, choices.k, choices.p]


algorithm = Algorithm(kept=kept)
