"""Without p_v: a client does not keep its rightmost parent."""

from capdom.paper import Algorithm


def kept(graph, choices):
    return [choices.client, *choices.beside, choices.j, choices.k, choices.q]


algorithm = Algorithm(kept=kept)
