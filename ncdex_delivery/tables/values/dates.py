"""Dates, times and months as people write them: day first, and in Indian Standard Time."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from typing import NamedTuple

from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.reading import CellError, quoted
from ncdex_delivery.tables.values.cells import is_blank, plain_text

IST = timezone(timedelta(hours=5, minutes=30))
YEARS = range(1990, 2100)
# Spelled out because the standard library's names follow the machine's locale.
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for length in (3, 4, len(name))
}
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)? ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?:hrs\.?)? ?(?P<zone>ist|z|utc|gmt|[+-]\d\d(?::?\d\d)?)?"
)
_TIME = re.compile(_CLOCK)
_TIME_AT_END = re.compile(rf"(?:,? |(?<=\d)t){_CLOCK}$")
_FUSED = re.compile(r"^(\d\d?[-/.]\w+[-/.]\d{4})(?=\d\d?:\d\d)")  # 23-05-202512:11PM
_NOISE = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|(?<=\d)(?:st|nd|rd|th)\b|\bof\b"
)


class Moment(NamedTuple):
    day: date
    at: time | None = None


def date_parts(text: str) -> list[str]:
    return re.findall(r"[0-9]+|[a-z]+|[^\s,./'’()-]", _NOISE.sub(" ", text.casefold()))


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) + (2000 if len(text) == 2 else 0)


def _day(parts: list[str], month_first: bool) -> date:
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    first, second, third = parts
    if first.isdigit() and len(first) == 4:
        year = first
        month = second
        day = third
    elif first in MONTHS or (month_first and second not in MONTHS):
        month = first
        day = second
        year = third
    else:
        day = first
        month = second
        year = third
    return date(_year(year), MONTHS.get(month) or int(month), int(day))


def _clock(found: re.Match[str]) -> time:
    hour = int(found["hour"])
    if found["half"]:
        if hour > 12 and found["half"] == "a":
            raise ValueError(hour)
        hour = hour if hour > 12 else hour % 12 + (12 if found["half"] == "p" else 0)
    zone = found["zone"] or "ist"
    offset = IST.utcoffset(None)
    if zone[0] in "+-":
        minutes = int(zone[1:3]) * 60 + int(zone[3:].lstrip(":") or 0)
        offset = timedelta(minutes=-minutes if zone[0] == "-" else minutes)
    elif zone != "ist":
        offset = timedelta()
    return time(hour, int(found["minute"]), int(found["second"] or 0), tzinfo=timezone(offset))


def parse_moment(cell: Cell, month_first: bool = False) -> Moment | None:
    if is_blank(cell):
        return None
    text = plain_text(cell).casefold()
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        raise CellError(f"{quoted(cell)} is a number, not a date; format the column as dates")
    text = _FUSED.sub(r"\1 ", text)
    clock = _TIME_AT_END.search(text[:80])
    try:
        moment = Moment(_day(date_parts(text[: clock.start() if clock else 80]), month_first))
        if clock:
            here = datetime.combine(moment.day, _clock(clock)).astimezone(IST)
            moment = Moment(here.date(), here.time())
    except (ValueError, OverflowError):
        order = "month, day, year" if month_first else "day, month, year, such as 19/04/2024"
        raise CellError(f"{quoted(cell)} is not a date written as {order}") from None
    if moment.day.year not in YEARS:
        raise CellError(f"{quoted(cell)} is not a date from {YEARS[0]} to {YEARS[-1]}")
    return moment


def by_each_order(cell: Cell) -> tuple[Moment | None, Moment | None]:
    """A cell read day first and month first; None where it cannot be."""
    day_first = month_first = None
    with suppress(CellError):
        day_first = parse_moment(cell)
    with suppress(CellError):
        month_first = parse_moment(cell, month_first=True)
    return day_first, month_first


def parse_time(cell: Cell) -> time | None:
    if is_blank(cell):
        return None
    text = plain_text(cell).casefold()
    if isinstance(cell, str):  # 4 pm and 16.30
        text = re.sub(r"^(\d\d?)(?= ?[ap])", r"\1:00", re.sub(r"^(\d\d?)\.(?=\d\d)", r"\1:", text))
    with suppress(ValueError):
        if found := _TIME.fullmatch(text):
            return datetime.combine(date(2000, 1, 2), _clock(found)).astimezone(IST).time()
        if (moment := parse_moment(cell)) and moment.at is not None:
            return moment.at
    raise CellError(f"{quoted(cell)} is not a time such as 16:30 or 4:30 pm")


def parse_month(cell: Cell) -> str | None:
    if is_blank(cell):
        return None
    parts = date_parts(plain_text(cell)[:80])
    if len(parts) == 1 and len(parts[0]) == 6:
        parts = [parts[0][:4], parts[0][4:]]
    with suppress(ValueError):
        if len(parts) == 2 and not (isinstance(cell, Stored) and "." in cell.text):
            year, month = parts if parts[0].isdigit() and len(parts[0]) == 4 else parts[::-1]
            # 04-24 and 24-Apr could each be a day of a month.
            if len(year) == 4 or parts[0] in MONTHS:
                first = date(_year(year), MONTHS.get(month) or int(month), 1)
                if first.year in YEARS:
                    return f"{first:%Y-%m}"
        elif moment := parse_moment(cell):
            return f"{moment.day:%Y-%m}"
    raise CellError(f"{quoted(cell)} is not a month such as 2024-04 or Apr 2024")
