"""GEXF, Gephi's format. networkx's reader rounds values to floats, and does not read version 1.3."""

from capdom.formats.building import InstanceBuilder
from capdom.formats.columns import Choices
from capdom.formats.notes import Caution
from capdom.formats.words import confirm, count_in
from capdom.formats.xml_text import Element, load_xml, once_each
from capdom.instance import Instance

_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """Nested nodes count as vertices, and so does the node that holds them."""
    graph = load_xml(text, name, "gexf").only("graph")
    columns = [
        one for block in graph.each("attributes") if block.attributes.get("class") != "edge" for one in block.children
    ]
    titles = once_each(
        (one.required("id"), one.attributes.get("title", one.required("id")), one.place) for one in columns
    )
    defaults = once_each(
        (titles[one.required("id")], "".join(default.text), default.place)
        for one in columns
        for default in one.each("default")
    )

    elements = list(graph.below())
    builder = InstanceBuilder(choices)
    for element in elements:
        if element.tag in ("nodes", "edges") and "count" in element.attributes:
            kind, declared = element.tag[:-1], count_in(element.attributes["count"], element.place)
            nested = sum(one.tag == kind for one in element.below())
            confirm(declared, (len(element.each(kind)), nested), kind, element.place)
        if element.tag == "node":
            builder.add_vertex(element.required("id"), defaults | _values(element, titles), element.place)
    edges = [element for element in elements if element.tag == "edge"]
    builder.add_edges((edge.required("source"), edge.required("target"), edge.place) for edge in edges)
    if any(not _TIMES.isdisjoint(element.attributes) for element in elements):
        builder.notes.append(Caution("this graph changes over time; all that ever exists in it is read"))
    usual = graph.attributes.get("defaultedgetype")
    return builder.build({}, name, directed=any(edge.attributes.get("type", usual) == "directed" for edge in edges))


def _values(node: Element, titles: dict[str, str]) -> dict[str, str]:
    given = (one for block in node.each("attvalues") for one in block.each("attvalue"))
    keyed = ((one.attributes.get("for") or one.required("id"), one) for one in given)
    drawn = {axis: one.attributes.get(axis, "") for one in node.each("position") for axis in "xy"}
    return drawn | once_each((titles.get(key, key), one.required("value"), one.place) for key, one in keyed)
