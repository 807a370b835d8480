"""What differs between two versions, setting by setting."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import plain


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(
            f"({_text(item)})" if isinstance(item, tuple) else _text(item) for item in value
        )
    if isinstance(value, Decimal):
        return plain(value)
    return "" if value is None else str(value)


def _called(item: dict[str, Any], number: int) -> str:
    """Bands and seasons have no name, and are counted."""
    if "parameter" not in item:
        return str(item.get("name", number))
    return str(item["parameter"] + ("" if item["on"] == "preceding" else f" on {item['on']}"))


def _settings(data: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, tuple) and data and isinstance(data[0], dict):
        data = {_called(item, number): item for number, item in enumerate(data, 1)}
    if isinstance(data, dict):
        for name, value in data.items():
            yield from _settings(value, f"{path}.{name}".lstrip("."))
    else:
        yield path, _text(data)


def changes(old: Specification | None, new: Specification) -> list[tuple[str, str, str]]:
    """Each setting with its old and its new value."""
    before = dict(_settings(old.model_dump(by_alias=True) if old else {}))
    after = dict(_settings(new.model_dump(by_alias=True)))
    return [
        (name, before.get(name, ""), after.get(name, ""))
        for name in after | before
        if before.get(name, "") != after.get(name, "")
    ]
