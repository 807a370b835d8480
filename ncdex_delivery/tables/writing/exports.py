"""Writing lists as CSV and XLSX, in which nobody's text can become a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain, islice
from types import NoneType
from typing import Any, BinaryIO

from ncdex_delivery.tables.limits import EXCEL_ROWS
from ncdex_delivery.tables.values.dates import IST

EXCEL_DIGITS = 15
_ROWS_AT_ONCE = 500
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")


def _local(moment: datetime) -> datetime:
    return (moment.astimezone(IST) if moment.tzinfo else moment).replace(tzinfo=None, microsecond=0)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return str(_local(value) if isinstance(value, datetime) else value)


def _csv_cell(value: object) -> str:
    text = _text(value)
    is_formula = _FORMULA.match(text) and not isinstance(value, Decimal | int | float)
    return f"'{text}" if is_formula else text


def _csv_column(values: Sequence[Any]) -> Iterable[str]:
    """`_csv_cell` of each. Most columns are all plain text or all figures, and need no more."""
    kinds = set(map(type, values))
    if kinds == {str} and not any(map(_FORMULA.match, set(values))):
        return values
    if kinds <= {Decimal, int, NoneType}:
        texts = ["" if value is None else str(value) for value in values]
        if "E" not in "".join(texts):  # as in 1E+3
            return texts
    return map(_csv_cell, values)


def _csv_lines(rows: Sequence[Sequence[object]]) -> bytes:
    cells: Iterable[Iterable[str]]
    if rows[0] and len(set(map(len, rows))) == 1:
        cells = zip(*map(_csv_column, zip(*rows, strict=True)), strict=True)
    else:
        cells = (map(_csv_cell, row) for row in rows)
    buffer = io.StringIO()
    csv.writer(buffer).writerows(cells)
    return buffer.getvalue().encode(errors="replace")


def write_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    # Without the mark Excel does not take the file for UTF-8.
    yield codecs.BOM_UTF8 + _csv_lines([headings])
    rest = iter(rows)
    while batch := list(islice(rest, _ROWS_AT_ONCE)):
        yield _csv_lines(batch)


def write_xlsx(
    target: BinaryIO, sheets: Iterable[tuple[str, Sequence[str], Iterable[Sequence[object]]]]
) -> None:
    """A list too long for one sheet goes on in another."""
    from xlsxwriter import Workbook

    with Workbook(target, {"constant_memory": True}) as book:
        writer = _SheetWriter(book)
        for title, headings, rows in sheets:
            rest = iter(rows)
            writer.add(title, headings, islice(rest, EXCEL_ROWS - 1))
            for row in rest:
                writer.add(title, headings, chain([row], islice(rest, EXCEL_ROWS - 2)))


class _SheetWriter:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.bold = book.add_format({"bold": True, "bottom": 1})
        self.formats: dict[str, Any] = {}
        self.titles = {"history"}  # Excel keeps this name for itself

    def add(self, title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        sheet = self.book.add_worksheet(self._title(title))
        widths = [len(str(heading)) + 2 for heading in headings]
        for column, heading in enumerate(headings):
            self._write_text(sheet, 0, column, str(heading), self.bold)
        number = 0
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                self._write(sheet, number, column, value)
                if number <= 200 and column < len(widths):
                    widths[column] = max(widths[column], len(_text(value)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(max(width + 2, 12), 60))
        sheet.freeze_panes(1, 0)
        if headings:
            sheet.autofilter(0, 0, number, len(headings) - 1)

    def _title(self, wanted: str) -> str:
        title = stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:31].strip("' ") or "Sheet"
        count = 1
        while title.lower() in self.titles:
            count += 1
            title = f"{stem[:26]} {count}"
        self.titles.add(title.lower())
        return title

    def _format(self, pattern: str) -> Any:
        if pattern not in self.formats:
            self.formats[pattern] = self.book.add_format({"num_format": pattern})
        return self.formats[pattern]

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, Decimal | int | float) and not isinstance(value, bool):
            figure = Decimal(str(value))
            _, digits, exponent = figure.as_tuple()
            # A figure with more digits than Excel keeps is written as text, and so stays exact.
            if isinstance(exponent, int) and len(bytes(digits).rstrip(b"\0")) <= EXCEL_DIGITS:
                pattern = "0." + "0" * -exponent if exponent < 0 else "0"
                sheet.write_number(row, column, figure, self._format(pattern))
                return
        if isinstance(value, datetime):
            sheet.write_datetime(row, column, _local(value), self._format("dd-mmm-yyyy hh:mm:ss"))
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._format("dd-mmm-yyyy"))
        elif isinstance(value, time):
            sheet.write_datetime(row, column, value.replace(tzinfo=None), self._format("hh:mm:ss"))
        elif text := _text(value):
            self._write_text(
                sheet, row, column, text, self._format("@") if len(text) < 256 else None
            )

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # XlsxWriter would copy such text into the file as markup
        sheet.write_string(row, column, text, style)
