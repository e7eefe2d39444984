"""Plausible bugs, each a change to one piece of source text. `capdom faults` plants them in a copy of the packages."""

from typing import NamedTuple


class Fault(NamedTuple):
    name: str
    file: str
    right: str  # stands exactly once in the file
    wrong: str


_BY_FILE = {
    "capdom/structure/circle.py": [
        ("circle-reverses-blocks", "pending += reversed(following)", "pending += following[1::2] + following[::2]"),
        ("circle-refuses-dense-graphs", "> 4 * len(neighbours)", "> 3 * len(neighbours)"),
    ],
    "capdom/structure/ladder.py": [
        ("leftmost-parent", "max(self.parents(v)", "min(self.parents(v)"),
        ("leftmost-child", "max(self.children(v)", "min(self.children(v)"),
        ("circle-not-turned-to-anchor", "order = order[start:] + order[:start]", "order.insert(0, order.pop(start))"),
        ("depth-first-layers", "queue.append(u)", "queue.insert(queue.index(v) + 1, u)"),
    ],
    "capdom/paper/reduction.py": [
        ("j-fits-at-equality", "program.capacity[u] > demand", "program.capacity[u] >= demand"),
        ("j-is-dearest", "return min(fitting", "return max(fitting"),
        ("k-by-cost-alone", "cost[u] * capacity[best] < cost[best] * capacity[u]", "cost[u] < cost[best]"),
        ("layer-neighbours-dropped", "*ladder.layer_neighbours(client), ", ""),
    ],
    "capdom/paper/charging.py": [
        ("heavy-at-equality", "heavy = nearby[u] > capacity[u]", "heavy = nearby[u] >= capacity[u]"),
        ("fill-cheapest-first", "key=lambda v: (-y[v], v)", "key=lambda v: (y[v], v)"),
        ("no-fill", "() if heavy else fill(u)", "()"),
        ("fill-splits-inseparable-demand", "if program.inseparable:", "if program.inseparable and not ceilings:"),
        ("stale-queue-entry", "(due := tight_at(u)) != time", "(due := tight_at(u)) < time"),
        ("rate-ignores-capacity", "min(capacity[u], nearby[u])", "nearby[u]"),
        ("ceilings-before-servers", "_SERVER, _CEILING = 0, 1", "_SERVER, _CEILING = 1, 0"),
        ("z-not-frozen", "z[u] = time", "z[u] = 0"),
    ],
    "capdom/paper/charges.py": [
        ("equal-prices-in-input-order", "key=lambda v: -stopped_at[v]", "key=lambda v: -run.y[v]"),
        ("heavy-server-charges-once", "2 * plan.assignment[v, u]", "plan.assignment[v, u]"),
    ],
    "capdom/paper/modification.py": [
        ("move-ignores-own-load", "load[u] + load[x] <= program", "load[x] <= program"),
        ("move-only-at-degree-seven", "only_at_degree_seven: bool = False", "only_at_degree_seven: bool = True"),
    ],
    "capdom/program/__init__.py": [
        ("floor-for-ceiling", "ceil_div(load, self.capacity[u])", "max(1, load // self.capacity[u])"),
        (
            "restricted-drops-a-client",
            "for v in sorted(lists) if v in self.demand}",
            "for v in sorted(lists)[:5] if v in self.demand}",
        ),
    ],
    "capdom/program/feasibility.py": [
        ("room-for-one-copy-more", "self._room[u] = each * most", "self._room[u] = each * (most + 1)"),
        ("short-at-equality", "self._demand[v] > reach[v]]", "self._demand[v] >= reach[v]]"),
    ],
    "capdom/paper/outerplanar.py": [
        ("every-second-layer", "ladder, stages.period)", "ladder, 2)"),
        ("prices-divided-by-four", "OVERLOAD = 5", "OVERLOAD = 4"),
    ],
    "capdom/paper/planar.py": [
        ("two-shifts", "= (0, 1, 2)", "= (0, 1)"),
        ("rightmost-for-orientation", "rightmost_as_printed: bool = False", "rightmost_as_printed: bool = True"),
    ],
    "capdom/structure/plane.py": [
        ("levels-skip-one", "queue.append((beside, depth + 1))", "queue.append((beside, depth + 2))"),
        ("outer-walk-turns-inwards", "rotation[v][start - step]", "rotation[v][start - step - 1]"),
    ],
    "capdom/solver/oriented.py": [
        ("ceiling-not-divided-by-a", "divisor * program.demand[v]", "program.demand[v]"),
        ("m-over-kept-servers", "program.best_alone(v)", "(kept if kept.servers[v] else program).best_alone(v)"),
        ("leftover-forgotten", "summed((charging.plan.assignment, rest))", "charging.plan.assignment"),
        ("inseparable-waits-too-late", "out_degree + 1 if program.inseparable", "out_degree if program.inseparable"),
        ("inseparable-heavy-charges-once", "{v: 2 * demand[v] for", "{v: demand[v] for"),
    ],
    "capdom/structure/orientation.py": [
        ("orientation-stops-early", "while limit >= 1 and", "while limit >= 4 and"),
    ],
    "oracles/linear/relaxation.py": [
        (
            "relaxation-is-zero",
            "Bracket(sum(part.bracket.lower for part in parts), sum(part.bracket.upper for part in parts))",
            "Bracket(0, 0)",
        ),
    ],
    "oracles/integer/scaling.py": [
        ("copies-bounded-by-floor", "ceil_div(demand, capacity[u])", "demand // capacity[u]"),
    ],
    "oracles/integer/cpsat.py": [
        ("gap-accepted-as-optimal", "parameters.relative_gap_limit = 0", "parameters.relative_gap_limit = 0.3"),
        ("open-sites-may-close", "model.new_int_var(least, most,", "model.new_int_var(0, most,"),
        ("cp-sat-splits-a-client", "demand if program.inseparable else 1", "1"),
        ("two-servers-required", "for u in servers) >= 1)", "for u in servers) >= min(2, len(servers)))"),
    ],
    "oracles/integer/small_cover.py": [
        ("cover-bound-too-eager", "spent + cheapest >= best_cost", "spent + 2 * cheapest >= best_cost"),
    ],
    "oracles/integer/hall_rows.py": [
        ("rounded-row-asks-too-much", "count * rest)\n\n", "count * largest)\n\n"),
    ],
    "oracles/integer/branch_and_cut.py": [
        ("cut-branch-skips-a-value", "Row(group, more)", "Row(group, more + 1)"),
    ],
    "oracles/integer/assignment_search.py": [
        ("search-forgets-open-copies", "max(least, after) - max(least, before)", "after - before"),
    ],
    "capdom/program/packing/__init__.py": [
        ("exact-fit-refused", "if room[u] >= demand[v]]", "if room[u] > demand[v]]"),
    ],
    "oracles/api.py": [
        ("lemma-accepts-an-open-optimum", 'if solution.status != "optimal":', "if not solution.lower_bound and cost:"),
    ],
    "oracles/programs/searching.py": [
        ("program-branch-skips-a-value", "1, below + 1)", "1, below + 2)"),
    ],
    "invariants/lemmas/statements.py": [
        ("long-float-on-the-left-is-lenient", "if left.upper <= min(products):", "if left.lower <= min(products):"),
    ],
    "invariants/choices/walk.py": [
        ("last-option-is-skipped", "taken == self.steps[-1].width - 1:", "taken >= max(self.steps[-1].width - 2, 0):"),
    ],
    "invariants/symbolic/numbers.py": [
        ("quotient-ignores-its-sign", "sign = direction * self._sign(theirs[0])", "sign = direction"),
        ("divisor-is-taken-for-positive", "return (bottom, top) if sign > 0 else", "return (bottom, top) if sign else"),
    ],
    "invariants/symbolic/tracing.py": [
        ("a-case-is-dropped", "if part is self.cone:", "if part is not None:"),
    ],
    "oracles/linear/simplex.py": [
        ("third-row-left-out", "if third_row and program.demand[v] <", "if third_row and 2 * program.demand[v] <"),
    ],
    "oracles/integer/branch_and_bound.py": [
        ("branch-skips-a-value", "total // 1 + 1", "total // 1 + 2"),
    ],
    "capdom/checker.py": [
        (
            "checker-skips-last-row",
            "for v, node in enumerate(instance.nodes):",
            "for v, node in enumerate(instance.nodes[:-1]):",
        ),
        (
            "checker-has-a-tolerance",
            "served[v] < instance.demand[v]:",
            "served[v] < instance.demand[v] - Fraction(1, 10**9):",
        ),
        ("optimal-at-a-gap-of-the-divisor", "cost - lower_bound < step", "cost - lower_bound <= step"),
        ("checker-allows-a-copy-more", "count > most):", "count > most + 1):"),
        ("checker-ignores-edges", "if amount and v != u and", "if amount < 0 and v != u and"),
        ("checker-allows-two-servers", "if len(servers) > 1:", "if len(servers) > 2:"),
    ],
    "capdom/shortage_checker.py": [
        ("fits-nowhere-by-the-least-site", "max(rooms, default=0)", "min(rooms, default=0)"),
        ("two-clients-need-one-site", "len(set(clients)) == 1", "len(set(clients)) <= 2"),
    ],
    "capdom/proof_checker.py": [
        ("checker-counts-cheapest-units", "key=y.__getitem__, reverse=True", "key=y.__getitem__"),
        ("hub-billed-for-16-clients", "key=y.__getitem__, reverse=True)", "key=y.__getitem__, reverse=True)[:16]"),
        ("overlap-only-with-the-last-patch", "if u in patch_of:", "if patch_of.get(u, -2) >= number - 1:"),
        ("patches-may-overlap", "if u in patch_of:", "if patch_of.get(u) == number:"),
        ("shared-price-may-rise", "y[v] > posted[v]:", "y[v] > posted[v] + Fraction(ledger.grid, 10**9):"),
        ("subtree-may-be-missing", "        if pending:", "        if not values:"),
        ("proof-skips-a-value", "(u, (int(k) + 1, most))", "(u, (int(k) + 2, most))"),
    ],
}

FAULTS = tuple(Fault(name, file, right, wrong) for file, rows in _BY_FILE.items() for name, right, wrong in rows)
