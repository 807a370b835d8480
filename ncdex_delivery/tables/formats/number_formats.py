"""A workbook's typed value as the cell that its user sees."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.limits import check_columns
from ncdex_delivery.tables.units import known_unit

UNCALCULATED = Stored(
    "the formula has no saved result; open the workbook in a spreadsheet, recalculate and save it",
    "fault",
)
UNSEEN = Stored(
    "the cell holds a figure that its format or colour hides; show it or delete it", "fault"
)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+)\]")
_TESTS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_BOUND = re.compile(
    r"[<>≤≥]=?|(?:less|more|greater) than|below|above|\bm(?:in|ax)\b", re.IGNORECASE
)


class _Section(NamedTuple):
    """One of a number format's parts, which show positive, negative or chosen values."""

    condition: re.Match[str] | None
    before: str
    digits: str
    after: str
    percent: bool


def stored_error(code: object) -> Stored:
    return Stored(f"the cell shows the error {code}", "fault")


@lru_cache(maxsize=8192)
def stored_number(value: float, number_format: str = "") -> Cell:
    """All of the value, not the places that are shown, but with what else the format shows."""
    if not math.isfinite(value):
        return stored_error("#NUM!")
    # Spreadsheets keep 15 digits; any beyond them are binary noise.
    number = Decimal(f"{value:.15g}")
    _, before, digits, after, percent = _section_for(value, _sections(number_format or "General"))
    if not digits and not (before == "-" and not value):
        return before or UNSEEN  # such as "<0.1" or "ND" in place of the figure
    thousands = len(digits) - len(digits.rstrip(","))
    text = f"{number.scaleb(2 * percent - 3 * thousands):f}"
    if text.isdigit() and re.fullmatch("0{2,30}", digits):
        text = text.zfill(len(digits))
    if percent:
        text += "%"
    elif known_unit(after) or _BOUND.search(after):
        text += f" {after}"
    bound = _BOUND.search(before)
    return Stored(bound[0] + text if bound else text, "number")


def _section_for(value: float, sections: list[_Section]) -> _Section:
    if not any(section.condition for section in sections):
        wanted = 0 if value > 0 else 1 if value < 0 else 2
        return sections[wanted if wanted < len(sections) else 0]
    for section in sections:
        if not section.condition or _TESTS[section.condition[1]](
            value, float(section.condition[2])
        ):
            return section
    return _sections("General")[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = []
    for tokens in parts:
        places = [i for i, t in enumerate(tokens) if t.lower() in ("0", "#", "?", "@", "general")]
        start, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
        while tokens[end : end + 1] == [","]:
            end += 1
        condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
        before = _literal(tokens[:start])
        after = _literal(tokens[end:])
        sections.append(
            _Section(condition, before, "".join(tokens[start:end]), after, "%" in tokens)
        )
    return sections


def _literal(tokens: list[str]) -> str:
    shown = (token for token in tokens if token[0] not in "[_*")
    return "".join(token.strip('"').removeprefix("\\") for token in shown).strip()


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
