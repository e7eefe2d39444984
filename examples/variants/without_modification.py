"""Without the modification of Lemma 11."""

from capdom.paper import Algorithm

algorithm = Algorithm(modification=None)
