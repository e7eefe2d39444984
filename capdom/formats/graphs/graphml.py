"""GraphML. networkx's reader rounds values to floats, ignores key defaults, and invents the ends of a stray edge."""

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder
from capdom.formats.columns import Choices
from capdom.formats.xml_text import Element, load_xml, once_each
from capdom.instance import Instance

_REFUSED = {"hyperedge": "hyperedges are not supported", "locator": "<locator> puts the graph in another file"}


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """The nodes of a nested graph count as vertices, and so does the group that holds them."""
    root = load_xml(text, name, "graphml")
    graph = root.only("graph")
    keys = [key for key in root.each("key") if key.attributes.get("for", "all") in ("node", "all")]
    names = once_each(
        (key.required("id"), key.attributes.get("attr.name", key.required("id")), key.place) for key in keys
    )
    defaults = _defaults(keys, names)

    elements = [graph, *graph.below(except_within=("data",))]  # what is in <data> is another program's own markup
    builder = InstanceBuilder(choices)
    for element in elements:
        if element.tag in _REFUSED:
            raise InputError(f"{element.place}: {_REFUSED[element.tag]}")
        if element.tag == "node":
            data = ((one.required("key"), "".join(one.text), one.place) for one in element.each("data"))
            values = once_each((names.get(key, key), value, place) for key, value, place in data if value)
            builder.add_vertex(element.required("id"), defaults | values, element.place)
    for edge in (element for element in elements if element.tag == "edge"):
        builder.add_edge(edge.required("source"), edge.required("target"), edge.place)
    marks = (("edgedefault", "directed"), ("directed", "true"))
    return builder.build(
        _of_the_graph(root, graph),
        name,
        directed=any(mark in one.attributes.items() for one in elements for mark in marks),
    )


def _of_the_graph(root: Element, graph: Element) -> dict[str, str]:
    """Of the whole graph's attributes, only `inseparable` is read."""
    ids = {key.attributes.get("id") for key in root.each("key") if key.attributes.get("attr.name") == "inseparable"}
    given = (one for one in graph.each("data") if one.attributes.get("key") in ids)
    return once_each(("inseparable", "".join(one.text), one.place) for one in given)


def _defaults(keys: list[Element], names: dict[str, str]) -> dict[str, str]:
    """networkx gives an attribute a key for each of its types, all with the same default."""
    given = {(names[key.required("id")], "".join(one.text)): one.place for key in keys for one in key.each("default")}
    return once_each((name, value, place) for (name, value), place in given.items())
