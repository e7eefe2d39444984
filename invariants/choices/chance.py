"""`expectation`: the exact mean of code that is written for a `random.Random`."""

import random
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from typing import Any, NoReturn, TypeVar

import numpy as np

from capdom.errors import InputError
from capdom.instance import Quantity
from invariants.choices.uniform import Draws, Uniform
from invariants.choices.walk import Escape, TooLarge, Walk, every_run
from invariants.isolation import clock
from invariants.lemmas.statements import NotApplicable, exact_for_now
from oracles import consultation
from oracles.places import callers_place

T = TypeVar("T")

_innermost: ContextVar["_Rng | None"] = ContextVar("rng", default=None)


def is_in_an_expectation() -> bool:
    return _innermost.get() is not None


def expectation(function: Callable[[random.Random], Any]) -> Fraction:
    """The exact mean of `function(rng)`, over all that `rng` may draw. True counts as 1."""
    place, generators, lemma = callers_place(), _global_generators(), consultation.current()
    rng, mean, whole = _Rng(), Fraction(0), Fraction(0)
    token = _innermost.set(rng)
    try:
        for walk, value in every_run(lambda walk: rng.value_of(function, walk)):
            if walk.escaped or (lemma is not None and lemma.budget.over):
                consultation.give_up(walk.escaped or "the time limit ran out")
            mean, whole = mean + rng.draws.chance * value, whole + rng.draws.chance
    except TooLarge as error:
        consultation.give_up(f"{place}: the expectation is not known, since {error}")
    except NotApplicable:
        raise InputError("assume has no meaning inside an expectation; divide two expectations instead") from None
    finally:
        _innermost.reset(token)
    if whole != 1 or _global_generators() != generators:
        consultation.give_up(f"{place}: the function must take all its random numbers from the rng that it is given")
    return mean


def _global_generators() -> tuple[object, ...]:
    _, words, *position = np.random.get_state()
    return random.getstate(), np.asarray(words).tobytes(), position


def _not_followed(name: str) -> Callable[..., NoReturn]:
    def method(self: "_Rng", *_: object, **_options: object) -> NoReturn:
        self.draws.walk.escape(f"rng.{name} cannot be followed exactly")

    return method


class _Rng(random.Random):
    """The methods that are not here, such as `choice` and `shuffle`, rest on `_randbelow`."""

    def __init__(self) -> None:
        self.draws = Draws(Walk())

    def value_of(self, function: Callable[[random.Random], Any], walk: Walk) -> Quantity:
        self.draws = Draws(walk)
        clock.renew()
        try:
            value = function(self)
        except Escape:
            if not walk.escaped:  # it is the lemma's
                raise
            return 0
        walk.finish()
        if type(value) is Uniform:
            return value.mean
        if not isinstance(value, Real | Decimal | np.bool_):
            raise InputError(f"an expectation's function must return a number, not {type(value).__name__}")
        return int(value) if isinstance(value, bool | np.bool_) else exact_for_now(value)

    @property
    def _usable(self) -> Draws:
        if _innermost.get() is not self:
            raise InputError("this rng is used outside its own expectation, or in an inner one, or in another thread")
        return self.draws

    def _randbelow(self, n: int) -> int:
        return self._usable.below(n)

    def getrandbits(self, k: int, /) -> int:
        return self._randbelow(1 << k)

    def random(self) -> Any:
        return self._usable.uniform()

    def uniform(self, a: Any, b: Any) -> Any:
        return self.random() * (exact_for_now(b) - exact_for_now(a)) + a

    def choices(self, population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1) -> list[Any]:
        if weights is None and cum_weights is None:
            return [self.choice(population) for _ in range(k)]
        if weights is not None and cum_weights is not None:
            raise TypeError("Cannot specify both weights and cumulative weights")
        given = list(map(exact_for_now, cum_weights if weights is None else weights))
        exact = given if cum_weights is None else [high - low for low, high in pairwise([0, *given])]
        if len(exact) != len(population) or min(exact) < 0 or not sum(exact):
            raise ValueError("each of the population needs a weight of at least 0, and one must be above 0")
        return [population[self._usable.weighted(exact)] for _ in range(k)]

    def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
        """Python's own draws again after a repeat, which would make the tree endless."""
        if not isinstance(population, Sequence):
            raise TypeError("Population must be a sequence.  For dicts or sets, use sorted(d).")
        repeats = [1] * len(population) if counts is None else counts
        pool = [item for item, count in zip(population, repeats, strict=True) for _ in range(count)]
        if not 0 <= k <= len(pool):
            raise ValueError("Sample larger than population or is negative")
        return [pool.pop(self._randbelow(len(pool))) for _ in range(k)]

    def binomialvariate(self, n: int = 1, p: Any = 0.5) -> int:
        return sum(self.random() < p for _ in range(n))


_CONTINUOUS = [name for name in vars(random.Random) if name.endswith("variate") and name not in vars(_Rng)]
for _name in (*_CONTINUOUS, "gauss", "triangular", "seed", "getstate", "setstate"):
    setattr(_Rng, _name, _not_followed(_name))
