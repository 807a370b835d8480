"""Two-part codes such as 31-3, which spreadsheets like to turn into dates."""

import re
from collections.abc import Collection

from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.values.cells import is_blank, plain_text
from ncdex_delivery.tables.values.dates import MONTHS, date_parts
from ncdex_delivery.tables.vocabulary import heading_key


def parse_code(cell: Cell, choices: Collection[str]) -> str | None:
    """The one valid code that the cell is, or was before a spreadsheet changed it."""
    if is_blank(cell):
        return None
    text = plain_text(cell)
    if text in choices:
        return text
    joined = re.sub(r" ?[-/. ] ?", "-", text).casefold()
    spellings = {joined, *_before_it_was_a_date(text[:40])}
    fitting = [
        code
        for code in choices
        if code.casefold() in spellings or (text.isalnum() and heading_key(code) == joined)
    ]
    if len(fitting) > 1:
        raise CellError(f"{quoted(cell)} could be {' or '.join(fitting)}; enter the code as text")
    if not fitting:
        raise CellError(f"{quoted(cell)} is not a valid code (such as {listed(choices, 3)})")
    return fitting[0]


def _before_it_was_a_date(text: str) -> set[str]:
    parts = date_parts(re.sub(r"[ T]0?0:00(:00)?$", "", text))
    if len(parts) not in (2, 3) or not all(p.isdecimal() or p in MONTHS for p in parts):
        return set()
    numbers = [MONTHS.get(part) or int(part) for part in parts]
    if len(parts) == 2:  # 31-Mar, or Jan-41
        a, b = (number % 100 if number > 1900 else number for number in numbers)
        return {f"{a}-{b}", f"{b}-{a}"} if MONTHS.keys() & parts else set()
    a, b, year = numbers[::-1] if len(parts[0]) == 4 and numbers[0] > 12 else numbers
    codes = {f"{a}-{b}", f"{b}-{a}"}
    # 41-1 is no day of any month, so it becomes the first of January 1941.
    if 1 in (a, b) and year % 100 > 28 and not 2000 <= year < 2030:
        codes.add(f"{year % 100}-{a * b}")
    return codes


def remark_on_repairs(table: Table, column: Column, codes: dict[Cell, str]) -> None:
    if repairs := [f"{quoted(cell)} as {code}" for cell, code in codes.items() if cell != code]:
        table.remark(column, f"read {listed(repairs)}")
