"""What an upload takes, by page or by API."""

from typing import Any

from ncdex_delivery.accounts.models import EVERYONE
from ncdex_delivery.imports import services

IMPORTING = EVERYONE

ENCODINGS = [
    ("", "As the file shows"),
    *((f"cp{n}", f"Windows-{n}") for n in (1252, 1250, 1251, 1256)),
]

OPTIONS = ("sheet", "decimal", "encoding")


def upload_of(file: Any) -> services.Upload | None:
    return (file.name, file.read()) if file else None
