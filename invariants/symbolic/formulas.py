"""The proof for one instance as SMT-LIB. fuzz/proving/smt2_readme.md says what it shows, and what stays trusted."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any

from capdom.conversion import as_instance
from capdom.instance import Instance, Quantity
from capdom.quantity import exact_text
from invariants.core.outcome import Outcome, Verdict
from invariants.symbolic.leaves import Leaf
from invariants.symbolic.numbers import Quotient, least_in
from invariants.symbolic.stand_ins import Asked
from invariants.symbolic.tracing import Exploring, Tracer
from oracles.answers import Budget
from oracles.linear.cones import Constraint, Sign, Vector
from oracles.programs import of_a_graph
from oracles.programs.program import IntegerProgram
from oracles.programs.region import Inequality, Point, Region, cost_at
from oracles.programs.searching import optimum

LP_TRUST = "the optimum of a linear program, which is taken from capdom"
OPTIMA_TRUST = "the optimal solutions that capdom lists"

_MOST_BITS = 64  # for one variable of a rival solution, each standing for one unit of it
_RELATIONS = {Sign.POSITIVE: ">", Sign.NON_NEGATIVE: ">=", Sign.ZERO: "="}


@dataclass(frozen=True)
class Written:
    text: str
    trusts: frozenset[str]  # besides the tracer


class Formula:
    """Each leaf rules out the costs, choices and rival solutions for which it shows that the lemma holds."""

    def __init__(self, instance: Instance, cost_sign: Sign | None) -> None:
        self._instance, self._trusts = instance, set[str]()
        self._costs = [] if cost_sign is None else [f"w{v}" for v in instance.vertices]
        self._declarations: dict[str, None] = {}
        for cost in self._costs:
            self._declare(cost)
            self._declarations[f"(assert ({_RELATIONS[cost_sign or Sign.POSITIVE]} {cost} 0.0))"] = None
        self._regions: dict[tuple[Region, tuple[int, ...]], str] = {}
        self._facts: dict[str, None] = {}  # with plain costs
        self._leaves: list[str] = []

    def written(self) -> Written:
        one = self._instance
        comments = [f"ids {list(one.nodes)}; edges by place {list(one.edges())}"]
        comments += (
            f"{name} {' '.join('inf' if x is None else exact_text(x) for x in values)}"
            for name, values in (
                ("capacity", one.capacity),
                ("demand", one.demand),
                ("least copies", one.min_copies),
                ("most copies", one.max_copies),
            )
        )
        comments += (f"This also trusts {what}." for what in sorted(self._trusts))
        leaves = (f"(assert (not {leaf}))" for leaf in self._leaves)
        lines = (*(f"; {line}" for line in comments), "(set-logic QF_LRA)", *self._declarations, *leaves, "(check-sat)")
        return Written("\n".join(lines) + "\n", frozenset(self._trusts))

    def add_leaf(self, leaf: Leaf) -> None:
        claim = _all([*(self._is_the_optimum(one, leaf) for one in leaf.calls.asked), self._conclusion(leaf)])
        if leaf.calls.lists_optima:
            self._trusts.add(OPTIMA_TRUST)
        if leaf.calls.has_asked_a_real_oracle:
            self._trusts.add("an oracle's answer for costs that are constants")
        for place, entry in reversed(list(enumerate(leaf.record))):
            if isinstance(entry, Exploring):
                names = self._names(entry, leaf)
                on_the_face = _all(_constraint(one, names) for one in entry.whole.constraints)
                claim = f"(=> {on_the_face} {_all([*(_constraint(one, names) for one in entry.answers), claim])})"
            else:
                claim = _all([*self._is_chosen(f"choice{place}", entry, leaf.widths[place]), claim])
        path = (_constraint(one, self._costs) for one in (leaf.costs.answers if leaf.costs else ()))
        picks = (self._is_chosen(f"optimum{place}", *pick) for place, pick in enumerate(leaf.calls.picks))
        self._leaves.append(_all([*path, *chain.from_iterable(picks), claim]))

    def _is_chosen(self, name: str, option: int, width: int) -> list[str]:
        self._declare(name)
        return [f"(>= {name} {option}.0)"] * (option > 0) + [f"(< {name} {option + 1}.0)"] * (option < width - 1)

    def _names(self, tracer: Tracer, leaf: Leaf) -> list[str]:
        if tracer is leaf.costs:
            return self._costs
        place = next(at for at, entry in enumerate(leaf.record) if entry is tracer)
        return [self._declare(f"face{place}x{column}") for column in range(tracer.size - 1)]

    def _conclusion(self, leaf: Leaf) -> str:
        if leaf.comparison is None or leaf.verdict is not Verdict.HOLDS:
            return "true" if leaf.verdict in (Verdict.HOLDS, Verdict.NOT_APPLICABLE) else "false"
        tracer, factors = leaf.comparison.tracer, leaf.comparison.factors
        names, least = self._names(tracer, leaf), least_in(leaf.comparison.b)
        asked = next((one for one in leaf.calls.asked if one.least is least), None)
        if asked is not None and leaf.left is not None and tracer is leaf.costs and self._has_a_rival(asked):
            cost = _quotient(leaf.left, names)
            return self._for_any_rival(
                asked, lambda rival: _all(f"(<= {cost} (* {_number(t)} {rival}))" for t in factors)
            )
        sides = [(_form(top, names), _form(bottom, names)) for top, bottom in leaf.ratios]
        return _all(f"(<= {top} (* {_number(times)} {bottom}))" for top, bottom in sides for times in factors)

    def _has_a_rival(self, asked: Asked) -> bool:
        """Whether a solution's cost can be written with no product of unknowns."""
        subject, costs = asked.question.subject, asked.question.costs
        is_whole = isinstance(subject, Instance) or all(
            whole or (type(cost) is int and not cost) for whole, cost in zip(subject.is_whole, costs, strict=True)
        )
        if asked.is_relaxed or not is_whole:
            self._trusts.add(LP_TRUST)
        return is_whole and not asked.is_relaxed

    def _is_the_optimum(self, asked: Asked, leaf: Leaf) -> str:
        """Where the run has used its value: one solution costs that much, and no rival costs less."""
        if asked.least.tracer is not leaf.costs:
            self._trusts.add(OPTIMA_TRUST)
            return "true"
        if not self._has_a_rival(asked) or not asked.least.is_worked_out:
            return "true"
        region, solution = _region_of(asked.question.subject), asked.solutions[asked.least.place]
        costs = self._costs_in(asked)
        value = _sum(f"(* {_number(x)} {cost})" for x, cost in zip(solution, costs, strict=True) if x)
        is_a_solution = self._is_a_solution(region, self._bits(region, asked.solutions), solution)
        return _all([is_a_solution, self._for_any_rival(asked, lambda rival: f"(<= {value} {rival})")])

    def _costs_in(self, asked: Asked) -> list[str]:
        return [_quotient(form, self._costs) for form in asked.forms]

    def _for_any_rival(self, asked: Asked, claim: Callable[[str], str]) -> str:
        region = _region_of(asked.question.subject)
        return self._against_a_rival(region, self._bits(region, asked.solutions), self._costs_in(asked), claim)

    def _against_a_rival(
        self, region: Region, bits: tuple[int, ...], costs: Sequence[str], claim: Callable[[str], str]
    ) -> str:
        """What a variable has beyond its bits is taken to be free, which can only help the rival."""
        name = self._program(region, bits)
        priced = [(column, cost) for column, cost in enumerate(costs) if cost != "0.0"]
        rival = _sum(f"(ite {name}b{column}_{k} {cost} 0.0)" for column, cost in priced for k in range(bits[column]))
        signs = (f"(>= {cost} 0.0)" for column, cost in priced if bits[column] != region.upper[column])
        return _all([*signs, f"(=> {name}-rival {claim(rival)})"])

    @staticmethod
    def _bits(region: Region, solutions: Sequence[Point]) -> tuple[int, ...]:
        def count(column: int, most: Quantity | None) -> int:
            if most is not None and most <= _MOST_BITS:
                return int(most)
            return min(_MOST_BITS, 1 + max(int(one[column]) for one in solutions))

        return tuple(count(column, most) if region.is_whole[column] else 0 for column, most in enumerate(region.upper))

    def _program(self, region: Region, bits: tuple[int, ...]) -> str:
        """It defines `NAME-solves` for any values, and `NAME-rival` for unknown ones."""
        if (region, bits) in self._regions:
            return self._regions[region, bits]
        name = self._regions[region, bits] = f"p{len(self._regions)}"
        x = [f"x{column}" for column in range(len(bits))]
        rows = [f"(>= {one} 0.0)" for one in x] + [_inequality(row, x) for row in region.with_bounds]
        self._declarations[
            f"(define-fun {name}-solves ({' '.join(f'({one} Real)' for one in x)}) Bool {_all(rows)})"
        ] = None
        values = []
        for column, count in enumerate(bits):
            units = [self._declare(f"{name}b{column}_{k}", "Bool") for k in range(count)]
            value = [f"(ite {unit} 1.0 0.0)" for unit in units]
            if not region.is_whole[column] or count + 1 <= (region.upper[column] or 0) or region.upper[column] is None:
                rest = self._declare(f"{name}r{column}")
                value.append(f"(ite {_all([*units, f'(>= {rest} 0.0)'])} {rest} 0.0)")
            values.append(_sum(value))
        self._declarations[f"(define-fun {name}-rival () Bool {_applied(f'{name}-solves', values)})"] = None
        return name

    def _is_a_solution(self, region: Region, bits: tuple[int, ...], copies: Point) -> str:
        return _applied(f"{self._program(region, bits)}-solves", list(map(_number, _completed(region, copies))))

    def add_answer(self, problem: Any, answer: Any, *, is_relaxed: bool) -> None:
        """Of a real oracle, where no cost is traced."""
        if isinstance(problem, IntegerProgram):
            region, costs, solution = problem.region, problem.costs, tuple(answer.point)
        else:
            instance = as_instance(problem)
            region, costs = _region_of(instance), list(instance.cost)
            solution = tuple(answer.copies.get(node, 0) for node in instance.nodes)
        if is_relaxed or not all(whole or not cost for whole, cost in zip(region.is_whole, costs, strict=False)):
            self._trusts.add(LP_TRUST)
            return
        bits, value = self._bits(region, [solution]), _number(cost_at(costs, solution))
        is_least = self._against_a_rival(region, bits, list(map(_number, costs)), lambda rival: f"(<= {value} {rival})")
        self._facts |= dict.fromkeys((self._is_a_solution(region, bits, solution), is_least))

    def add_outcome(self, outcome: Outcome) -> None:
        """Where no cost is traced, the verdict is that of the run, and the formula confirms the optima."""
        holds = outcome.verdict in (Verdict.HOLDS, Verdict.NOT_APPLICABLE)
        self._trusts.add("the lemma's own run on these plain numbers, given the optima")
        self._leaves.append(_all([*self._facts, "true" if holds else "false"]))

    def _declare(self, name: str, sort: str = "Real") -> str:
        self._declarations[f"(declare-const {name} {sort})"] = None
        return name


@lru_cache(maxsize=16)
def _region_of(subject: Instance | Region) -> Region:
    return of_a_graph.with_flows(subject).region if isinstance(subject, Instance) else subject


@lru_cache(maxsize=256)
def _completed(region: Region, copies: Point) -> Point:
    """With flows. If there are none, the formula will show that."""
    if len(copies) == len(region.upper):
        return copies
    fixed = (Inequality(((column, sign),), sign * count) for column, count in enumerate(copies) for sign in (1, -1))
    best = optimum(region._replace(rows=(*region.rows, *fixed)), [0] * len(region.upper), Budget())
    return (*copies, *[0] * (len(region.upper) - len(copies))) if best is None else best.point


def _number(value: Quantity) -> str:
    size = max(value, -value)
    text = f"{size.numerator}.0" if size.denominator == 1 else f"(/ {size.numerator}.0 {size.denominator}.0)"
    return text if value >= 0 else f"(- {text})"


def _applied(function: str, arguments: Sequence[str]) -> str:
    return f"({function} {' '.join(arguments)})" if arguments else function


def _sum(terms: Iterable[str]) -> str:
    listed = list(terms)
    return _applied("+", listed) if len(listed) > 1 else listed[0] if listed else "0.0"


def _all(claims: Iterable[str]) -> str:
    listed = [claim for claim in claims if claim != "true"]
    return _applied("and", listed) if len(listed) > 1 else listed[0] if listed else "true"


def _linear(terms: Iterable[tuple[Quantity, str]], constant: Quantity = 0) -> str:
    parts = [name if factor == 1 else f"(* {_number(factor)} {name})" for factor, name in terms if factor]
    return _sum(parts + [_number(constant)] * bool(constant))


def _form(form: Vector, names: Sequence[str]) -> str:
    return _linear(zip(form[:-1], names, strict=True), form[-1])


def _quotient(quotient: Quotient, names: Sequence[str]) -> str:
    """Its bottom is a constant."""
    *factors, constant = (Fraction(x, quotient[1][-1]) for x in quotient[0])
    return _linear(zip(factors, names, strict=True), constant)


def _constraint(constraint: Constraint, names: Sequence[str]) -> str:
    return f"({_RELATIONS[constraint.sign]} {_form(constraint.form, names)} 0.0)"


def _inequality(row: Inequality, names: Sequence[str]) -> str:
    return f"(>= {_linear((factor, names[column]) for column, factor in row.terms)} {_number(row.least)})"
