"""The formats' names, as `format` takes them, with their usual suffixes."""

SUFFIXES = {
    "json": ".json .cyjs",
    "graphml": ".graphml .xml",
    "gexf": ".gexf",
    "gml": ".gml",
    "dimacs": ".gr .col .wcol .clq .wclq .dimacs",
    "pajek": ".net",
    "matrix-market": ".mtx",
    "jovanovic": "",
    "hitting-set": ".hgr",
    "or-library": "",
    "edges": ".csv .tsv .edges .edgelist .el",
    "counted-edges": "",
    "metis": ".graph .metis",
    "gal": ".gal",
    "matrix": "",
    "adjacency-list": ".adjlist .lst",
    "graph6": ".g6 .s6 .graph6 .sparse6",
    "planar_code": ".plc .pc .planar .planar_code",
}
