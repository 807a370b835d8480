"""What is wrong with a specification file, by setting and line."""

import tomllib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from ncdex_delivery.contracts.rules.lines import Lines
from ncdex_delivery.contracts.rules.rule import Fault, Faults, Path
from ncdex_delivery.errors import InputError, Problem


def settings_in(source: str, file: str = "") -> dict[str, Any]:
    try:
        return tomllib.loads(source.removeprefix("\ufeff"), parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(f"not valid TOML: {error}", file=file)) from None


class SpecificationError(InputError):
    """`by_setting` leaves the lines out, for someone who filled in a form and saw no file."""

    by_setting: list[Problem]


def located(source: str, faults: Iterable[Fault], file: str = "") -> SpecificationError:
    data = settings_in(source)
    lines = Lines(source.removeprefix("\ufeff"))
    found = [(lines.of(path), f"{_setting(data, path)}: {message}") for path, message in faults]
    found.sort(key=lambda fault: fault[0])
    error = SpecificationError(Problem(f"line {line}, {text}", file=file) for line, text in found)
    error.by_setting = [Problem(text) for _, text in found]
    return error


def faults_in(error: ValidationError) -> Iterator[Fault]:
    for fault in error.errors():
        path = _path(fault["loc"])
        context = fault.get("ctx", {})
        if isinstance(cause := context.get("error"), Faults):
            yield from (each.under(*path) for each in cause.faults)
        elif fault["type"].startswith("union_tag"):
            yield Fault((*path, "kind"), "give one of number, scale, code")
        # A list whose every item is wrong is also reported as empty, which would mislead.
        elif fault["type"] != "too_short" or len(fault["input"]) < context["min_length"]:
            yield Fault(path, fault["msg"].replace("a valid tuple", "a list, in [brackets]"))


def _within(data: Any, key: str | int) -> Any:
    if isinstance(data, list):
        return data[key] if isinstance(key, int) and key < len(data) else None
    return data.get(key) if isinstance(data, dict) else None


def _path(location: Path) -> Path:
    """Without the kind of parameter, which pydantic puts in as a step of its own."""
    has_kind = location[:1] == ("parameters",) and len(location) > 2
    return (*location[:2], *location[3:]) if has_kind else location


def _setting(data: Any, path: Path) -> str:
    """Such as parameters.oil.min: list items by their name, or else counted from 1."""
    names = []
    for key in path:
        data = _within(data, key)
        names.append(str(_within(data, "name") or key + 1) if isinstance(key, int) else key)
    return ".".join(names) or "specification"
