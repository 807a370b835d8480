"""The kinds of event, as event_kinds.toml describes them."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple


class Kind(NamedTuple):
    kind: str
    meaning: str
    told: str
    data: dict[str, str]  # what each key holds
    sometimes: list[str]  # the keys that may be absent


@cache
def kinds() -> dict[str, Kind]:
    source: dict[str, Any] = tomllib.loads(
        files(__package__).joinpath("event_kinds.toml").read_text("utf-8")
    )
    found = {}
    for told, events in source["told"].items():
        for kind, (meaning, written) in events.items():
            keys = [key.rstrip("?") for key in written.split()]
            data = {key: source["keys"][key] for key in keys}
            sometimes = [key for key in keys if f"{key}?" in written.split()]
            found[kind] = Kind(kind, meaning, told, data, sometimes)
    return found
