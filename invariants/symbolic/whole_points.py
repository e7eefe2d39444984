"""Small whole costs in a cone. Z3 only proposes them: a run on plain numbers decides whether they are any good."""

from oracles.linear.cones import Cone, Sign, Vector

_MOST_STEPS = 5_000_000  # of Z3, which is about a second


def least_whole_point(cone: Cone) -> Vector | None:
    """The one whose costs add up to least, if Z3 finds it."""
    import z3

    costs = [z3.Int(f"w{place}") for place in range(len(cone.inner_point) - 1)]
    problem = z3.Optimize()
    problem.set("rlimit", _MOST_STEPS)
    for form, sign in cone.constraints:
        value = z3.Sum([z3.IntVal(form[-1]), *(factor * cost for factor, cost in zip(form, costs, strict=False))])
        problem.add({Sign.POSITIVE: value > 0, Sign.NON_NEGATIVE: value >= 0, Sign.ZERO: value == 0}[sign])
    problem.minimize(z3.Sum(costs))
    if problem.check() != z3.sat:
        return None
    return (*(problem.model().eval(cost, model_completion=True).as_long() for cost in costs), 1)
