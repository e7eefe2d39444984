"""GraphML. networkx's reader rounds values to floats, ignores key defaults, and invents the ends of a stray edge."""

from collections.abc import Callable

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, without_pins
from capdom.formats.columns import Choices
from capdom.formats.xml_text import Element, load_xml, once_each
from capdom.instance import Instance

_REFUSED = {"hyperedge": "hyperedges are not supported", "locator": "<locator> puts the graph in another file"}


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """The nodes of a nested graph count as vertices, and so does the group that holds them."""
    root = load_xml(text, name, "graphml")
    graph = root.only("graph")
    node_values, graph_values = _value_reader(root, "node"), _value_reader(root, "graph")

    elements = [graph, *graph.below(except_within=("data",))]  # what is in <data> is another program's own markup
    builder = InstanceBuilder(choices)
    for element in elements:
        if element.tag in _REFUSED:
            raise InputError(f"{element.place}: {_REFUSED[element.tag]}")
        if element.tag == "node":
            builder.add_vertex(element.required("id"), node_values(element), element.place)
    builder.add_edges(
        (one.required("source"), one.required("target"), one.place) for one in elements if one.tag == "edge"
    )
    marks = (("edgedefault", "directed"), ("directed", "true"))
    directed = any(mark in one.attributes.items() for one in elements for mark in marks)
    return builder.build(without_pins(graph_values(graph)), name, directed=directed)


def _value_reader(root: Element, tag: str) -> Callable[[Element], dict[str, str]]:
    """networkx gives an attribute a key for each of its types, all with the same default."""
    keys = [key for key in root.each("key") if key.attributes.get("for", "all") in (tag, "all")]
    names = once_each(
        (key.required("id"), key.attributes.get("attr.name", key.required("id")), key.place) for key in keys
    )
    given = {(names[key.required("id")], "".join(one.text)): one.place for key in keys for one in key.each("default")}
    defaults = once_each((name, value, place) for (name, value), place in given.items())

    def values(element: Element) -> dict[str, str]:
        data = ((one.required("key"), "".join(one.text), one.place) for one in element.each("data"))
        return defaults | once_each((names.get(key, key), value, place) for key, value, place in data if value)

    return values
