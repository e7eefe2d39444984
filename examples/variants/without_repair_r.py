"""Without repair R: a light server fills its spare capacity only from D*, as printed."""

from capdom.paper import Algorithm

algorithm = Algorithm(charging="printed")
