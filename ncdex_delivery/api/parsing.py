"""JSON in which a number with a point never passes through a float."""

import json
from typing import IO, Any, NoReturn

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

MAX_JSON_BYTES = 2 * 1024 * 1024
MAX_DEPTH = 10


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


def _check(value: Any, depth: int = 0) -> None:
    """Keys too must be text that both databases and our own error messages can hold."""
    if depth > MAX_DEPTH:
        raise ValueError(f"it is nested more than {MAX_DEPTH} deep")
    if isinstance(value, str) and b"\0" in value.encode():
        raise ValueError("it holds a NUL character")
    for item in (
        [*value, *value.values()]
        if isinstance(value, dict)
        else value
        if isinstance(value, list)
        else ()
    ):
        _check(item, depth + 1)


class ExactJSONParser(JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        content = stream.read(MAX_JSON_BYTES + 1)
        if len(content) > MAX_JSON_BYTES:
            raise ParseError(
                "A JSON body is limited to 2 MB. Send large data as a file to imports/."
            )
        try:
            data = json.loads(content, parse_float=str, parse_constant=_refuse_constant)
            _check(data)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not usable JSON: {error}") from None
        return data
