"""An adversary breaks every tie, so each claim is judged on every way to do that."""

import invariants
from capdom.paper import Algorithm

algorithm = Algorithm(adversary=invariants.choose)
