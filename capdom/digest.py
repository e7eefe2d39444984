"""A digest of an instance, by which a report names what it is about."""

import hashlib
import json

from capdom.instance import Instance
from capdom.quantity import exact_text


def digest_of(instance: Instance) -> str:
    """It covers all that a verdict depends on, and not the file's format or order, nor pins and coordinates."""
    ids = [str(node) for node in instance.nodes]
    values = zip(
        instance.cost, instance.capacity, instance.demand, instance.min_copies, instance.max_copies, strict=True
    )
    vertices = sorted(
        [node, *("inf" if value is None else exact_text(value) for value in row)]
        for node, row in zip(ids, values, strict=True)
    )
    edges = sorted(sorted((ids[v], ids[u])) for v, u in instance.edges())
    text = json.dumps([vertices, edges, instance.inseparable])
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
