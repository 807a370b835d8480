"""SHA-256 of data in one canonical form, the same on every database and release."""

import hashlib
import json
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    raise TypeError(f"{type(value).__name__} has no canonical form")


canonical = json.JSONEncoder(
    sort_keys=True, separators=(",", ":"), default=_text, check_circular=False
).encode


def jsonable(data: object) -> Any:
    """With its dates and decimals as the strings that a JSON column gives back."""
    return json.loads(canonical(data))


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def digest(data: object) -> str:
    return sha256(canonical(data))
