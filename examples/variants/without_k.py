"""Without k_v: a client does not keep its best buy among the servers that are cheaper than j_v."""

from capdom.paper import Algorithm


def kept(graph, choices):
    return [choices.client, *choices.beside, choices.j, choices.p, choices.q]


algorithm = Algorithm(kept=kept)
