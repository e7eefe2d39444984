"""An attribute that no vertex has: a number stands in for it, unless it looks mistyped."""

import re
from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from typing import TypeVar

from capdom.errors import InputError
from capdom.wording import option

T = TypeVar("T")

_ENDS_AN_ID = ("id", "oid", "name", "node", "point")  # `demand_id` says which client, and not how much


def number_for_all(field: str, choice: object, parse: Callable[[object], T], unused: Iterable[str], place: str) -> T:
    try:
        return parse(choice)
    except ValueError as error:
        cause = f"no vertex has such an attribute (they have {listed(unused) or 'no other'}), and {error}"
        raise InputError(f"{place}: {option(field, choice)}: {cause}") from None


def misspelt(field: str, near: str, default: object, place: str) -> InputError:
    return InputError(
        f"{place}: no vertex has {field!r}, but there is {near!r}: use it with "
        f"{option(field, near)}, or give {option(field, default)} for all"
    )


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def resembles(name: str, field: str) -> bool:
    """The field with a unit or a qualifier, shortened, or mistyped. Not another word that is spelt alike."""
    words = words_of(name)
    if words and words[-1] in _ENDS_AN_ID and "per" not in words:
        return False
    whole = "".join(words)
    if any(word.removesuffix("s").endswith(field) for word in words) or (len(whole) >= 3 and field.startswith(whole)):
        return True
    places = range(len(field))
    slips = {field[:at] + field[at + 1 :] for at in places} | {field[: at + 1] + field[at:] for at in places}
    slips |= {field[:at] + field[at + 1 : at + 2] + field[at] + field[at + 2 :] for at in places}
    # One wrong letter turns `cost` into many other words, so only the longer fields allow for that.
    alike = len(field) > 4 and whole[:2] == field[:2] and SequenceMatcher(None, whole, field).ratio() >= 0.75
    return whole in slips or alike or (len(field) > 4 and field in whole)


def listed(names: Iterable[str], most: int | None = 8) -> str:
    listed = [repr(name[:40]) for name in names]
    return ", ".join(listed[:most]) + ", ..." * (most is not None and len(listed) > most)
