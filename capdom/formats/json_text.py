"""JSON with exact numbers."""

import json
from collections.abc import Mapping
from typing import Any

from capdom.errors import InputError


class Numeral(str):
    """A JSON number that is not a short integer, kept as it was written so that no float rounds it."""


def load_json(text: str, name: str) -> dict[str, Any]:
    """The object that `text` holds. A repeated key is an error, since one of its values would be lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) != len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise InputError(f"{name}: the key {key!r} is repeated in one object")
                seen.add(key)
        return result

    try:
        data = json.loads(
            text,
            parse_float=Numeral,
            parse_constant=Numeral,
            parse_int=lambda digits: int(digits) if len(digits) < 600 else Numeral(digits),
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: line {error.lineno}, column {error.colno}: broken JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply") from None
    if not isinstance(data, dict):
        raise InputError(f"{name}: expected one JSON object")
    return data


def dump_json(data: Mapping[str, Any]) -> str:
    """One line for each top-level key, and for each row of a list under it."""

    def laid_out(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f" {json.dumps(key)}: {laid_out(value)}" for key, value in data.items()) + "\n}\n"


def check_format(stated: object, known: str, place: str) -> None:
    if stated not in (None, known):
        raise InputError(f"{place}: {stated!r} is not a format that this release reads; it reads {known}")
