"""OpenDocument workbooks.

The libraries for them hold the whole document, or expand its repeat counts, before any limit
can be checked. The little that is needed is therefore read straight from the XML.
"""

import re
from datetime import datetime, timedelta
from xml.parsers import expat
from zipfile import ZipFile

from ncdex_delivery.tables.formats.archives import raw_rows
from ncdex_delivery.tables.formats.number_formats import (
    UNCALCULATED,
    stored_error,
    stored_moment,
    stored_number,
)
from ncdex_delivery.tables.grid import Cell, Sheet
from ncdex_delivery.tables.limits import check_cells, check_columns, check_rows, check_sheets
from ncdex_delivery.tables.units import known_unit

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 "
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(archive: ZipFile) -> list[Sheet]:
    check_rows(
        sum(b"<text:p" in row for row in raw_rows(archive, "content.xml", b"</table:table-row>"))
    )
    reader, parser = _Reader(), expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.StartDoctypeDeclHandler = _refuse_doctype
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return reader.sheets


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook declares no entities")


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.row: list[Cell] = []
        self.cell: dict[str, str] | None = None
        self.paragraphs: list[list[str]] = []
        self.in_paragraph = False
        self.skipping = 0  # how deep inside a comment or a drawing
        self.number = self.column = self.repeats = self.rows = self.cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.skipping:
            self.skipping += 1
        elif self.cell is not None:
            if tag == _TEXT + "p":
                self.paragraphs.append([])
                self.in_paragraph = True
            elif tag in _SPACES:
                self.text(" ")
            elif not tag.startswith(_TEXT):
                self.skipping = 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
        elif tag == _TABLE + "table-row":
            self.row, self.column = [], 0
            self.repeats = max(1, int(attributes.get(_TABLE + "number-rows-repeated", 1)))
        elif tag == _TABLE + "table":
            hidden = attributes.get(_TABLE + "style-name") in self.hidden_styles
            name = attributes.get(_TABLE + "name") or f"Sheet{len(self.sheets) + 1}"
            self.sheets.append(Sheet("ODS workbook", name, hidden))
            self.number = 1
            check_sheets(len(self.sheets))
        elif tag == _STYLE + "style":
            self.style = attributes.get(_STYLE + "name", "")
        elif tag == _STYLE + "table-properties" and attributes.get(_TABLE + "display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.in_paragraph and not self.skipping:
            self.paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        if self.skipping:
            self.skipping -= 1
        elif tag == _TEXT + "p":
            self.in_paragraph = False
        elif tag in _CELLS and self.cell is not None:
            repeats = max(1, int(self.cell.get(_TABLE + "number-columns-repeated", 1)))
            if value := _value(self.cell, ["".join(pieces) for pieces in self.paragraphs]):
                check_columns(self.column + repeats, self.number)
                self.row += [""] * (self.column - len(self.row)) + [value] * repeats
            self.column += repeats
            self.cell = None
        elif tag == _TABLE + "table-row":
            if self.row:
                self.rows += self.repeats
                self.cells += self.repeats * len(self.row)
                check_rows(self.rows)
                check_cells(self.cells)
                for number in range(self.number, self.number + self.repeats):
                    self.sheets[-1].add(self.row, number)
            self.number += self.repeats


def _value(cell: dict[str, str], paragraphs: list[str]) -> Cell:
    kind, shown = cell.get(_OFFICE + "value-type"), "\n".join(paragraphs).strip()
    if _TABLE + "formula" in cell:
        if cell.get(_CALC_TYPE) == "error" or re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
            return stored_error(shown)
        if not paragraphs and (kind is None or cell.get(_OFFICE + "value") == "0"):
            return UNCALCULATED
    if kind in ("float", "currency", "percentage"):
        return stored_number(float(cell[_OFFICE + "value"]), _format_of(kind, shown))
    if kind == "date":
        return stored_moment(datetime.fromisoformat(cell[_OFFICE + "date-value"]))
    if kind == "time" and (span := _DURATION.fullmatch(cell[_OFFICE + "time-value"])):
        hours, minutes, seconds = map(float, span.groups())
        return stored_moment(timedelta(hours=hours, minutes=minutes, seconds=seconds))
    if kind == "boolean":
        return cell[_OFFICE + "boolean-value"].upper()
    return shown or cell.get(_OFFICE + "string-value", "").strip()


def _format_of(kind: str, shown: str) -> str:
    """As much of the number format as matters, from the text that was saved beside the value."""
    if kind == "percentage":
        return "0%"
    if shown.isdigit():
        return "0" * len(shown) if shown.startswith("0") else ""
    unit = shown.lstrip("0123456789.,- ")
    return f'0 "{unit}"' if unit and known_unit(unit) else ""
