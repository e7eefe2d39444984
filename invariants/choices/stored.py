"""A finding's choices, as its file holds them."""

from collections.abc import Mapping, Sequence
from typing import Any

from capdom.errors import InputError
from capdom.quantity import exact_text, parse_number
from invariants.choices.walk import Script
from invariants.core.outcome import Choice

KEY = "choices"
_MOST_TOLD = 12  # on the line of a failure


def as_json(choices: Sequence[Choice]) -> list[dict[str, Any]]:
    return [{"at": one.place, "took": one.text, "choice": entry_of(one)} for one in choices]


def entry_of(choice: Choice) -> int | list[str]:
    return choice.taken if isinstance(choice.taken, int) else list(map(exact_text, choice.taken))


def script_in(story: Mapping[str, Any] | None) -> Script | None:
    if story is None or KEY not in story:
        return None
    try:
        entries = [one["choice"] if isinstance(one, Mapping) else one for one in story[KEY]]
        return [one if type(one) is int else tuple(map(parse_number, one)) for one in entries]
    except (KeyError, TypeError, ValueError):
        raise InputError("choices must be a list, with the place of an option or a list of numbers for each") from None


def in_words(choices: Sequence[Choice]) -> str:
    told = [f"{one.text} at {one.place}" for one in choices[:_MOST_TOLD]]
    more = [f"{len(choices) - _MOST_TOLD} more"] * (len(choices) > _MOST_TOLD)
    return f", after choosing {', then '.join([*told, *more])}" if choices else ""
