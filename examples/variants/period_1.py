"""No decomposition: all the layers are one subproblem."""

from capdom.paper import Algorithm

algorithm = Algorithm(period=1)
