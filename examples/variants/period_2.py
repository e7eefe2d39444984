"""Every second layer, in place of every third."""

from capdom.paper import Algorithm

algorithm = Algorithm(period=2)
