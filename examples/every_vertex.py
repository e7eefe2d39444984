"""A poor solver to try `capdom fuzz --solver` on: each client buys copies of its own roomiest neighbour.

Usage: python every_vertex.py INSTANCE.json
"""

import json
import sys
from collections import Counter
from pathlib import Path

instance = json.loads(Path(sys.argv[1]).read_text())
capacity = {node["id"]: node["capacity"] for node in instance["nodes"]}
servers = {v: [v] for v in capacity}
for edge in instance["edges"]:
    servers[edge["source"]].append(edge["target"])
    servers[edge["target"]].append(edge["source"])

copies: Counter[int] = Counter()
for node in instance["nodes"]:
    if node["demand"]:
        server = max(servers[node["id"]], key=capacity.__getitem__)
        copies[server] += -(-node["demand"] // capacity[server])
print(json.dumps({"copies": copies}))
