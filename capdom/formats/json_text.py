"""JSON with exact numbers."""

import json
from collections import Counter
from collections.abc import Mapping
from json.encoder import encode_basestring_ascii
from typing import Any

from capdom.errors import InputError

_DIGITS_AS_0 = bytes.maketrans(b"123456789", b"0" * 9)


class Numeral(str):
    """A JSON number that is not a short integer, kept as it was written so that no float rounds it."""


def _whole(digits: str) -> int | Numeral:
    return int(digits) if len(digits) < 600 else Numeral(digits)


def load_json(text: str, name: str, key_for_a_list: str | None = None) -> dict[str, Any]:
    """The object that `text` holds. A repeated key is an error, since one of its values would be lost."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) != len(pairs):
            key = next(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
            raise InputError(f"{name}: the key {key!r} is repeated in one object")
        return result

    try:
        has_long_numbers = b"0" * 600 in text.encode(errors="replace").translate(_DIGITS_AS_0)
        data = json.loads(
            text,
            parse_float=Numeral,
            parse_constant=Numeral,
            parse_int=_whole if has_long_numbers else int,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: line {error.lineno}, column {error.colno}: broken JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{name}: the JSON is nested too deeply") from None
    if key_for_a_list and isinstance(data, list) and data:
        return {key_for_a_list: data}
    if not isinstance(data, dict):
        raise InputError(f"{name}: expected one JSON object")
    return data


def dump_json(data: Mapping[str, Any]) -> str:
    """One line for each top-level key, and for each row of a list under it."""

    def laid_out(value: object) -> str:
        if isinstance(value, list) and value:
            is_text = all(type(row) is list for row in value) and {type(one) for row in value for one in row} == {str}
            rows = (f"[{', '.join(map(encode_basestring_ascii, row))}]" for row in value)  # the same, but faster
            return "[\n  " + ",\n  ".join(rows if is_text else map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f" {json.dumps(key)}: {laid_out(value)}" for key, value in data.items()) + "\n}\n"


def check_format(stated: object, known: str, place: str, *later: str) -> None:
    if stated not in (None, known, *later):
        readable = " and ".join((known, *later))
        raise InputError(f"{place}: {stated!r} is not a format that this release reads; it reads {readable}")
