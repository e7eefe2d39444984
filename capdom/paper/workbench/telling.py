"""One run in the paper's notation, as text for a person and as JSON for a program."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from capdom.errors import printable
from capdom.formats.solutions.native import solution_to_json
from capdom.instance import Instance, Node, Quantity
from capdom.paper.workbench.results import Event, Part, Run
from capdom.quantity import exact_text
from capdom.solution import Solution

FORMAT = "capdom-trace/1"


def trace_text(instance: Instance, run: Run) -> str:
    paragraphs = [["The vertices", *_indented(value_lines(instance))], ["The ladder", *_indented(ladder_lines(run))]]
    paragraphs += (list(_part_lines(instance, part)) for part in run.parts if part.whole)
    paragraphs.append(["The sum of the plans", *_indented(total_lines(instance, run))])
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs) + "\n"


def _part_lines(instance: Instance, part: Part) -> Iterator[str]:
    yield f"{part.name}, which serves the vertices {_listed(part.whole)}"
    sections = {
        "Kept servers": kept_lines(part),
        "Greedy charging": [line for event in part.events for line in event_lines(instance, part, event)],
        "At the end of charging": ending_lines(part) if part.y else [],
        "Modification (Lemma 11)": modification_lines(part),
    }
    for heading, lines in sections.items():
        yield from _indented([heading, *_indented(lines)] if lines else [])
    if not part.y:
        yield "  None of these vertices has demand."


def value_lines(instance: Instance) -> list[str]:
    return [f"{node}: {', '.join(values_of(instance, node))}" for node in instance.nodes]


def values_of(instance: Instance, node: Node) -> tuple[str, str, str]:
    v = instance.index[node]
    cost, demand = exact_text(instance.cost[v]), exact_text(instance.demand[v])
    return f"w = {cost}", f"c = {_capacity(instance, node)}", f"d = {demand}"


def ladder_lines(run: Run) -> list[str]:
    lines = [f"order: {_listed(run.order)}"]
    levels = run.levels or {}
    for level in sorted(set(levels.values())):
        lines.append(f"level {level}: {_listed(node for node in run.order if levels[node] == level)}")
    return lines + [f"L_{number}: {_listed(layer)}" for number, layer in enumerate(run.layers)]


def kept_lines(part: Part) -> list[str]:
    """A vertex with no demand is listed only if it loses a server, which Lemma 9 counts."""
    lines = []
    for client, kept in part.kept.items():
        choices = part.choices[client]
        chosen = {"j": choices.j, "k": choices.k, "p": choices.p, "q": choices.q}
        named = ", ".join(f"{letter} = {'none' if node is None else node}" for letter, node in chosen.items())
        lost = [node for node in part.whole[client] if node not in kept]
        if lost or client in part.y:
            lines.append(f"{client}: {named}; keeps {_listed(kept)}" + (f"; loses {_listed(lost)}" if lost else ""))
    return lines


def event_lines(instance: Instance, part: Part, event: Event) -> list[str]:
    rising = sum(instance.demand[instance.index[client]] for client in event.stopped)
    kind, relation = ("heavy", ">") if event.heavy else ("light", "<=")
    reason = f"d^phi = {exact_text(rising)} {relation} c = {_capacity(instance, event.server)}"
    lines = [f"t = {exact_text(event.time)}: {event.server} opens, {kind} ({reason})"]
    lines.append(f"  stops {_listed(event.stopped)}")
    if event.heavy:
        lines.append(f"  at the end, takes what is left: {_amounts(event.assigned)}")
    else:
        filled = {client: amount for client, amount in event.assigned.items() if client not in event.stopped}
        lines.append(f"  takes {_amounts({client: event.assigned[client] for client in event.stopped})}")
        lines += [f"  fills its spare capacity with {_amounts(filled)}"] if filled else []
    return lines + ([f"  now light: {_listed(event.turned_light)}"] if event.turned_light else [])


def ending_lines(part: Part) -> list[str]:
    g = {f"{server}, {client}": rise for (server, client), rise in part.g.items()}
    duals = (_function("y", part.y), _function("z", part.z), _function("g", g))
    return [*filter(None, duals), "Any other y, z or g is 0.", _bought(part.charged)]


def modification_lines(part: Part) -> list[str]:
    lines = [f"at {client}: {closed} closes, and {receiver} takes its load" for client, closed, receiver in part.moves]
    return [] if part.plan == part.charged else [*lines, _bought(part.plan)]


def total_lines(instance: Instance, run: Run) -> list[str]:
    value = sum(instance.demand[instance.index[client]] * price for client, price in run.prices.items())
    flows = {f"{client}, {server}": amount for (client, server), amount in (run.plan.assignment or {}).items()}
    return list(filter(None, (_function("f", flows), _bought(run.plan), f"sum of d(v) y(v) = {exact_text(value)}")))


def trace_json(instance: Instance, run: Run) -> dict[str, Any]:
    """Its first four keys after `format` are those of the protocol `stages`."""
    layer_of = {node: number for number, layer in enumerate(run.layers) for node in layer}
    return {
        "format": FORMAT,
        "layers": {str(node): layer_of[node] for node in instance.nodes},
        "kept": {str(client): _texts(part.kept[client]) for part in run.parts for client in part.y},
        "prices": _by_text(run.prices),
        "copies": {str(node): count for node, count in run.plan.copies.items()},
        "cost": exact_text(run.plan.cost or 0),
        "order": _texts(run.order),
        "levels": None if run.levels is None else {str(node): level for node, level in run.levels.items()},
        "parts": [_part_json(part) for part in run.parts],
    }


def _part_json(part: Part) -> dict[str, Any]:
    return {
        "name": part.name,
        "choices": {
            str(client): {letter: None if (u := getattr(choices, letter)) is None else str(u) for letter in "jkpq"}
            for client, choices in part.choices.items()
        },
        "events": [
            {
                "time": exact_text(event.time),
                "server": str(event.server),
                "heavy": event.heavy,
                "stopped": _texts(event.stopped),
                "assigned": _by_text(event.assigned),
            }
            for event in part.events
        ],
        "y": _by_text(part.y),
        "z": _by_text(part.z),
        "g": [[str(server), str(client), exact_text(rise)] for (server, client), rise in part.g.items()],
        "moves": [_texts(move) for move in part.moves],
        "plan": solution_to_json(part.plan),
    }


def _capacity(instance: Instance, node: Node) -> str:
    capacity = instance.capacity[instance.index[node]]
    return "inf" if capacity is None else exact_text(capacity)


def _bought(plan: Solution) -> str:
    return f"{_function('x', plan.copies) or 'nothing is bought'}; cost {exact_text(plan.cost or 0)}"


def _function(name: str, values: Mapping[Any, Quantity]) -> str:
    return ", ".join(f"{name}({argument}) = {exact_text(value)}" for argument, value in values.items() if value)


def _amounts(amounts: Mapping[Node, Quantity]) -> str:
    return ", ".join(f"{exact_text(amount)} from {client}" for client, amount in amounts.items()) or "nothing"


def _listed(nodes: Iterable[Node]) -> str:
    return ", ".join(map(str, nodes)) or "none"


def _texts(nodes: Iterable[Node]) -> list[str]:
    return list(map(str, nodes))


def _by_text(values: Mapping[Node, Quantity]) -> dict[str, str]:
    return {str(node): exact_text(value) for node, value in values.items()}


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]
