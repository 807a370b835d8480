"""A workbook's typed value as the cell that its user sees."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.limits import check_columns
from ncdex_delivery.tables.units import known_unit

UNCALCULATED = Stored(
    "the formula has no saved result; open the workbook in a spreadsheet, recalculate and save it",
    "fault",
)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


def stored_error(code: object) -> Stored:
    return Stored(f"the cell shows the error {code}", "fault")


@lru_cache(maxsize=8192)
def stored_number(value: float, number_format: str = "") -> Stored:
    """All of the value, not the places that are shown, but with the format's % or leading zeros."""
    if not math.isfinite(value):
        return stored_error("#NUM!")
    # Spreadsheets keep 15 digits; any beyond them are binary noise.
    number = Decimal(f"{value:.15g}")
    positive = number_format.split(";")[0]
    if "%" in _LITERALS.sub("", positive):
        return Stored(f"{number.scaleb(2):f}%", "number")
    text = f"{number:f}"
    if text.isdigit() and re.fullmatch("0{2,30}", positive):
        text = text.zfill(len(positive))
    return Stored(text + _unit_shown(positive), "number")


@lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> str:
    """A format such as 0.00 "MT" shows a unit that the stored number does not have."""
    from_format = re.search(r'[0#] ?((?:"[^"]*"|\\.| )+)$', number_format)
    text = re.sub(r'["\\]', "", from_format[1]).strip() if from_format else ""
    return f" {text}" if known_unit(text) else ""


def stored_moment(value: date | time | timedelta) -> Stored:
    if isinstance(value, timedelta):
        if not timedelta() <= value < timedelta(days=1):
            return Stored(str(value), "time")
        value = (datetime.min + value).time()  # noqa: DTZ901
    if isinstance(value, time):
        return Stored(value.isoformat("seconds"), "time")
    if isinstance(value, datetime):
        return Stored(value.isoformat(" ", "seconds").removesuffix(" 00:00:00"), "date")
    return Stored(value.isoformat(), "date")


def trimmed(row: list[Cell], number: int) -> list[Cell]:
    """Without the empty cells at its end, which formatting alone can make thousands of."""
    while row and not row[-1]:
        row.pop()
    check_columns(len(row), number)
    return row
