"""Numbers as people write them. The decimal mark is settled by evidence, never by a guess."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from ncdex_delivery.figures import GRAM, ZERO, plain, to_kg
from ncdex_delivery.tables.grid import RAISED_DIGITS, RAISED_LETTERS, Cell, Stored
from ncdex_delivery.tables.reading import CellError, quoted
from ncdex_delivery.tables.units import KILOGRAMS, RUPEES, unit_name
from ncdex_delivery.tables.values.cells import is_blank, plain_text

UNSETTLED = "?"
LARGEST = Decimal(10) ** 12
_BOUNDS = {
    "<=": "<=", "≤": "<=", "<": "<", "less than": "<", "below": "<",
    ">=": ">=", "≥": ">=", ">": ">", "more than": ">", "greater than": ">", "above": ">",
}  # fmt: skip
_FIGURE = re.compile(
    rf"(?P<bound>{'|'.join(_BOUNDS)})? ?(?P<sign>[-+])? ?(?P<rupees>₹|rs\.?|inr)? ?(?P<inner>-)?"
    r"(?P<digits>[.,]?\d(?:[\d.,]| (?=\d))*)(?P<exponent>e[-+]?\d{1,2})?"
    r"(?:(?P<after>-)| ?/-| ?(?P<unit>[^\d\s.,+±-].*))?",
    re.IGNORECASE,
)
_UNCERTAINTY = re.compile(r" ?\(?(?:±|\+ ?/ ?-) ?\d*[.,]?\d+(?P<unit>[^()\d]*)\)?")
_FOOTNOTE = re.compile(
    rf" ?(?:[*#†‡^{RAISED_DIGITS}{RAISED_LETTERS}]+|\((?:[*#]+|[a-f])\))(?P<unit> ?%)?$"
)
_LIMIT = re.compile(
    r" ?\((?:(?:m(?:in|ax)(?:imum)?|limit)\W*\d[\d.]* ?%?"
    r"|\d[\d.]* ?%? ?m(?:in|ax)\.?)\)(?P<unit>)$",
    re.IGNORECASE,
)
# Any plain number but one such as 1.250, whose point could be grouping thousands.
_SIMPLE = re.compile(r"(?![0-9]{1,3}\.[0-9]{3}$)[0-9]{1,12}(?:\.[0-9]{1,20})?")


def _style(mark: str, group: str) -> re.Pattern[str]:
    groupings = "|".join(
        rf"[1-9]\d{{0,2}}(?:{sign}\d{{3}})+|[1-9]\d?(?:{sign}\d\d)+{sign}\d{{3}}"  # and lakhs
        for sign in (group, " ")
    )
    return re.compile(rf"(\d*|{groupings})(?:{mark}(\d*))?")


_POINT = _style("[.]", ",")
_COMMA = _style(",", "[.]")


class Figure(NamedTuple):
    """A written number's value if its decimal mark is a point, and if it is a comma."""

    by_point: Decimal | None
    by_comma: Decimal | None
    unit: str = ""
    bound: str = ""
    remark: str = ""  # an uncertainty, a limit or a footnote's mark

    @property
    def ambiguous(self) -> bool:
        point = self.by_point
        comma = self.by_comma
        return point is not None and comma is not None and point != comma

    def value(self, mark: str) -> Decimal:
        """`mark` is the column's, or "" when nothing shows it. It matters only where both fit."""
        point = self.by_point
        comma = self.by_comma
        if point is None:
            assert comma is not None
            return comma
        if comma is None or point == comma:
            return point
        if mark in (".", ","):
            return point if mark == "." else comma
        if not mark and abs(point) < abs(comma):  # 1.250 is what it seems in India
            return point
        raise CellError(
            f"the number is ambiguous: it could be {plain(point)} or {plain(comma)}; write it "
            "without grouping, or say whether the decimal mark is a point or a comma"
        )


@lru_cache(maxsize=8192)
def parse_figure(cell: Cell) -> Figure | None:
    if isinstance(cell, str) and _SIMPLE.fullmatch(cell):
        return Figure(Decimal(cell), None if "." in cell else Decimal(cell))
    if is_blank(cell):
        return None
    text = plain_text(cell)
    if isinstance(cell, Stored) and cell.kind != "number":
        raise CellError(f"the cell holds the {cell.kind} {text}, not a number")
    text, remark = _without_remark(text)
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    found = _FIGURE.fullmatch(text) if len(text) <= 60 else None
    signs = [sign for sign in found.group("sign", "inner", "after") if sign] if found else []
    if found is None or len(signs) > 1 or (found["rupees"] and found["unit"] == "%"):
        raise CellError(f"{quoted(cell)} is not a number")
    point, comma = (_value(style, found, "".join(signs)) for style in (_POINT, _COMMA))
    if isinstance(cell, Stored):
        comma = point
    if point is None and comma is None:
        raise CellError(f"{quoted(cell)} is not a number")
    if abs(point or comma or ZERO) >= LARGEST:
        raise CellError(f"{quoted(cell)} is too large a number")
    unit = unit_name(found["unit"]) if found["unit"] else RUPEES if found["rupees"] else ""
    return Figure(point, comma, unit, _BOUNDS.get((found["bound"] or "").lower(), ""), remark)


def _without_remark(text: str) -> tuple[str, str]:
    remark = ""
    for pattern in (_LIMIT, _FOOTNOTE, _UNCERTAINTY):
        if (found := pattern.search(text)) and found.start():
            before = text[: found.start()]
            unit = (found["unit"] or "").strip()
            rest = text[found.end() :].strip()
            if rest[:1].isdigit():
                continue
            text = f"{before} {rest or unit}".strip() if before[-1].isdigit() else before + rest
            remark += found[0].strip()
    return text, remark


def _value(style: re.Pattern[str], found: re.Match[str], sign: str) -> Decimal | None:
    parts = style.fullmatch(found["digits"])
    if parts is None:
        return None
    whole = re.sub("[., ]", "", parts[1])
    return Decimal(f"{sign}0{whole}.{parts[2] or ''}{found['exponent'] or ''}")


def figures_in(cells: Iterable[Cell]) -> list[Figure]:
    """The numbers among some cells. Whatever else is there is reported when it is read."""
    figures = []
    for cell in set(cells):
        try:
            if figure := parse_figure(cell):
                figures.append(figure)
        except CellError:
            continue
    return figures


def marks_shown(figures: Iterable[Figure]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    return {
        "." if figure.by_comma is None else ","
        for figure in figures
        if figure.by_point is None or figure.by_comma is None
    }


def exact_figure(cell: Cell) -> Figure | None:
    figure = parse_figure(cell)
    if figure and figure.bound:
        raise CellError(f"{quoted(cell)} is a bound, and an exact figure is needed")
    if figure and figure.remark:
        raise CellError(f"{quoted(cell)} is not a number: it has {quoted(figure.remark)} after it")
    return figure


def one_unit(figure: Figure, heading_unit: str) -> str:
    if figure.unit and heading_unit and figure.unit != heading_unit:
        raise CellError(f"the cell is in {figure.unit} but its heading says {heading_unit}")
    return figure.unit or heading_unit


def parse_weight(cell: Cell, mark: str, heading_unit: str) -> Decimal | None:
    figure = exact_figure(cell)
    if figure is None:
        return None
    unit = one_unit(figure, heading_unit) or "kg"
    if unit not in KILOGRAMS:
        raise CellError(f"{quoted(cell)} is not a weight in kg, quintals or MT")
    if (weight := figure.value(mark)) < 0:
        raise CellError(f"{quoted(cell)} is a negative weight")
    return to_kg(weight * KILOGRAMS[unit])


def bare_numbers(cells: Iterable[Cell]) -> list[str]:
    """The cells that are only a number, and can be read in one way only."""
    return list(filter(_SIMPLE.fullmatch, [cell for cell in cells if isinstance(cell, str)]))


def bare_weights(texts: Sequence[str], heading_unit: str) -> dict[Cell, Decimal]:
    """What `parse_weight` gives for `bare_numbers`, but faster, since weights seldom repeat."""
    factor = KILOGRAMS[heading_unit or "kg"]
    return {text: (Decimal(text) * factor).quantize(GRAM, ROUND_HALF_UP) for text in texts}


def parse_number(cell: Cell, mark: str, units: Iterable[str] = ()) -> Decimal | None:
    figure = exact_figure(cell)
    if figure and figure.unit and figure.unit not in units:
        raise CellError(f"{quoted(cell)} is not a number in this column's unit")
    return figure.value(mark) if figure else None


def parse_integer(cell: Cell, mark: str) -> int | None:
    figure = exact_figure(cell)
    if figure and figure.ambiguous and not mark:
        mark = "." if "," in str(cell) else UNSETTLED  # a count of 1,250 has no decimals
    value = parse_number(cell, mark)
    if value is not None and value != int(value):
        raise CellError(f"{quoted(cell)} is not a whole number")
    return None if value is None else int(value)
