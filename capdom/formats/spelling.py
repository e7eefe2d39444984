"""The names of attributes and columns, as people spell them."""

import re
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from capdom.formats.notes import Caution

_ENDS_AN_ID = ("id", "oid", "name", "node", "point")  # `demand_id` says which client, and not how much
_NEAR = 0.8  # of the letters in common, which is more than `host` has with `cost`


def folded(name: object) -> str:
    """Letter case and padding do not matter in an attribute's name."""
    return " ".join(str(name).split()).casefold()


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def respelt(labels: Sequence[str], known: Collection[str]) -> list[str]:
    """A header's labels in the letter case that they have elsewhere, unless case tells some of those apart."""
    spellings = {folded(one): one for one in known}
    return [spellings.get(folded(one), one) for one in labels] if len(spellings) == len(known) else list(labels)


def near_misses(unread: Iterable[object], ours: Collection[str], whose: str) -> list[str]:
    """A note on each name that is not read, and may be one of ours, mistyped or in the wrong place."""
    notes: list[str] = []
    for name in (name for name in map(str, unread) if not _ends_as_an_id(words_of(name))):
        likeness, near = max(((_likeness(name, one), one) for one in ours), default=(0, ""))
        if likeness >= _NEAR:
            notes.append(Caution(f"{name!r} is not read; did you mean {whose} {near!r}?"))
    return notes


@lru_cache  # a campaign reads the same few names on every graph
def _likeness(name: str, ours: str) -> float:
    letters, wanted = "".join(words_of(name)), ours.replace("_", "")
    return 1 if sorted(letters) == sorted(wanted) else SequenceMatcher(None, letters, wanted).ratio()


def _ends_as_an_id(words: Sequence[str]) -> bool:
    return bool(words) and words[-1] in _ENDS_AN_ID and "per" not in words


def resembles(name: str, field: str) -> bool:
    """The field with a unit or a qualifier, shortened, or mistyped. Not another word that is spelt alike."""
    words = words_of(name)
    if _ends_as_an_id(words):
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


def resembles_a_limit(name: str, field: str) -> bool:
    """`min_copies` or `max_copies`, mistyped, shortened, or in more words."""
    words, wanted = words_of(name), field.replace("_", "")
    letters, end = "".join(words), {"min_copies": ("min", "minimum"), "max_copies": ("max", "maximum")}[field]
    if any(word in end for word in words) and any(word in ("copy", "copies") for word in words):
        return True
    is_shortened = letters.startswith(wanted[:6]) and letters.removesuffix("y") in wanted
    return is_shortened or letters == end[1] + "copies" or _likeness(name, field) >= 0.85


def listed(names: Iterable[str], most: int | None = 8) -> str:
    listed = [repr(name[:40]) for name in names]
    return ", ".join(listed[:most]) + ", ..." * (most is not None and len(listed) > most)
