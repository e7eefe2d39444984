"""Traced numbers and their figures, with no plain run beside them that could hide a fault."""

import operator
import threading
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

from invariants.choices.walk import CURRENT, Escape, Walk
from invariants.core.outcome import quotient
from invariants.symbolic.disguises import wearing_disguises
from invariants.symbolic.figures import Ratio, failing_part, figure_at, is_below, peak_of, ratios_of
from invariants.symbolic.numbers import Least, boxed, quotient_of, variables
from invariants.symbolic.stand_ins import SymbolicComparison
from invariants.symbolic.tracing import Exploring, Following
from oracles.linear.cones import Cone, Constraint, Sign, dot

QUADRANT = Cone.orthant([Sign.NON_NEGATIVE, Sign.NON_NEGATIVE, Sign.POSITIVE])
GRID = [(*point, 2) for point in product(range(7), repeat=2)]


@pytest.fixture(autouse=True)
def walk():
    token = CURRENT.set(walk := Walk())
    with wearing_disguises():
        yield walk
    CURRENT.reset(token)


def least(*forms):
    """The least of some linear forms, plain or traced."""

    def of(a, b):
        if not hasattr(type(a._numerator), "quotient"):
            return min(x * a + y * b + z for x, y, z in forms)
        return boxed(Least(a._numerator.tracer, tuple((form, (0, 0, 1)) for form in forms)))

    return of


ATOMS = [
    *(lambda a, b, k=k: Fraction(k) for k in (-1, 0, 2)),
    lambda a, b: a,
    lambda a, b: b - a,
    lambda a, b: -b - 1,
    lambda a, b: a * 0 + b / -2,
    lambda a, b: (a - 1) / (b + 1),
    lambda a, b: 3 / (a + 1),
    lambda a, b: 2 / (a - b) if a != b else a,
    least((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    least((1, 0, 0), (1, -1, 0)),
    least((0, 0, 1), (1, 0, 0)),
    lambda a, b: 2 * (b - a),
    lambda a, b: Fraction(int(bool(a - b))),
    least((-1, 0, 0), (0, -1, 0)),
]


def plain(point):
    return Fraction(point[0], point[2]), Fraction(point[1], point[2])


def leaves(walk, function):
    """Each tracer that does not escape, with the result of its run."""
    while True:
        tracer = Exploring(walk, QUADRANT)
        try:
            yield tracer, function(tracer, *variables(tracer))
        except Escape:
            yield tracer, Escape
        if not walk.advance():
            walk.begin()
            return


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.lt, operator.eq, operator.ge])
def test_arithmetic_is_that_of_fractions_or_escapes_and_the_cones_part_the_points(walk, operation):
    def result(tracer, a, b):
        value = operation(first(a, b), second(a, b))
        return value if type(value) is bool else quotient_of(value, tracer)

    followed = 0
    for first, second in product(ATOMS, repeat=2):
        ends = list(leaves(walk, result))
        for point in GRID[::3]:
            (found,) = (value for tracer, value in ends if tracer.cone.contains(point))
            right = operation(first(*plain(point)), second(*plain(point)))
            if type(found) is tuple:
                assert dot(found[1], point) > 0
                found = Fraction(dot(found[0], point), dot(found[1], point))
            assert found in (Escape, right)
            followed += found is not Escape
    assert followed > 1_200


def test_a_comparison_fails_just_where_its_ratios_do_and_has_their_figure(walk):
    def ratios(tracer, a, b):
        return ratios_of(SymbolicComparison(first(a, b), second(a, b), (2,), tracer, ""))

    followed = 0
    for first, second in product(ATOMS, repeat=2):
        for tracer, found in list(leaves(walk, ratios)):
            for point in filter(tracer.cone.contains, GRID if found is not Escape else ()):
                left, right = first(*plain(point)), second(*plain(point))
                parts = (failing_part(tracer.cone, one, [2]) for one in found)
                assert any(part and part.contains(point) for part in parts) == (left > 2 * right)
                if left <= 2 * right:
                    assert figure_at(point, found) == quotient(left, right)
                    peaks = [peak_of(tracer.cone, one) for one in found]
                    holds_everywhere = not any(failing_part(tracer.cone, one, [2]) for one in found)
                    assert right <= 0 or not holds_everywhere or left / right <= max(one.supremum for one in peaks)
                followed += 1
    assert followed > 5_000


def test_the_quick_test_passes_only_what_holds_and_has_no_higher_peak():
    random, passed = Random(0), 0
    for _ in range(3_000):
        top, bottom, cut = (tuple(random.choices((-1, 0, 0, 1, 1, 2), k=3)) for _ in range(3))
        cone = QUADRANT.where(Constraint(cut, random.choice(list(Sign))))
        figure, strictly = random.choice((-1, 0, 1, 2)), random.random() < 0.5
        if cone and is_below(cone, Ratio(top, bottom), figure, strictly=strictly):
            peak, passed = peak_of(cone, Ratio(top, bottom)), passed + 1
            assert failing_part(cone, Ratio(top, bottom), [9]) is None
            assert peak[:2] <= (figure, not strictly)
    assert passed > 150


def test_a_cone_with_a_negative_bottom_has_no_peak():
    assert peak_of(QUADRANT, Ratio((-1, 0, 0), (-1, 0, 0))) is None


def test_following_takes_the_case_of_its_point(walk):
    tracer = Following(walk, (5, 3, 1))
    assert quotient_of(least((1, 0, 0), (0, 0, 9), (0, 1, 0))(*variables(tracer)), tracer)[0] == (0, 1, 0)


def test_ties_are_those_of_the_point(walk):
    forms = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    for tracer, tied in leaves(walk, lambda _, a, b: least(*forms)(a, b)._numerator.tied()):
        values = [dot(form, tracer.point) for form in forms]
        assert tied == [place for place, value in enumerate(values) if value == min(values)]


def test_rounding_is_followed_just_where_it_is_bounded(walk):
    ends = list(leaves(walk, lambda _, a, b: (a - 2).__floor__() if a <= 3 else a.__floor__()))
    for point in GRID:
        assert [value for tracer, value in ends if tracer.cone.contains(point)] == [point[0] // 2 - 2]
    assert Escape in [value for _, value in ends]


def in_a_thread(function):
    def attempt():
        with pytest.raises(Escape):
            function()

    thread = threading.Thread(target=attempt)
    thread.start()
    thread.join()
    raise Escape


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda a, other: a + 1.5, "of the type float"),
        (lambda a, other: a.__add__(np.array([1])), "of the type ndarray"),
        (lambda a, other: a.__sub__(1j), "of the type complex"),
        (lambda a, other: a._numerator + 1, "needs the value"),
        (lambda a, other: a.limit_denominator(), "needs the value"),
        (lambda a, other: a + other, "joins the costs"),
        (lambda a, other: a / (a + 1) < a + 2, "not linear"),
        (lambda a, other: in_a_thread(lambda: a < 1), "another thread"),
        (lambda a, other: [CURRENT.get().begin(), a < 1], "kept from an earlier call"),
        (lambda a, other: [x := least((1, 0, 0))(a, a), CURRENT.get().begin(), x._numerator.place], "kept from"),
        (lambda a, other: [a > k for k in range(500)], "more than 400 comparisons"),
    ],
)
def test_what_is_refused(walk, misuse, cause):
    a, other = (variables(Exploring(walk, QUADRANT))[0] for _ in range(2))
    with pytest.raises(Escape):
        misuse(a, other)
    assert cause in walk.escaped


def test_dividing_by_zero_raises(walk):
    with pytest.raises(ZeroDivisionError):
        variables(Exploring(walk, QUADRANT))[0] / 0
