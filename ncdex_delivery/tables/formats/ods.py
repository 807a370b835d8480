"""OpenDocument workbooks.

The libraries for them hold the whole document, or expand its repeat counts, before any limit
can be checked. The little that is needed is therefore read straight from the XML.
"""

import re
from collections import defaultdict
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
from ncdex_delivery.tables.grid import Cell, Sheet, as_seen, letters, struck
from ncdex_delivery.tables.limits import (
    MAX_COLUMNS,
    check_cells,
    check_columns,
    check_rows,
    check_sheets,
)

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 "
    for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_COLUMNS_REPEATED = re.compile(rb'number-columns-repeated="(\d+)"')
_ROWS_REPEATED = re.compile(rb'number-rows-repeated="(\d+)"')
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(archive: ZipFile) -> list[Sheet]:
    _look_ahead(archive)
    reader = _Reader()
    for part in ("styles.xml", "content.xml"):
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler = reader.start
        parser.EndElementHandler = reader.end
        parser.CharacterDataHandler = reader.text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        if part in archive.NameToInfo:
            with archive.open(part) as stream:
                parser.ParseFile(stream)
    return reader.sheets


def _look_ahead(archive: ZipFile) -> None:
    """Refuse what is plainly over a limit."""
    count = cells = 0
    for row in raw_rows(archive, "content.xml", b"</table:table-row>"):
        start = max(0, row.rfind(b"<table:table-row"))
        last = row.rfind(b"<text:p")
        if last < start:
            continue
        width = row.count(b"<table:table-cell", start, last)
        width += sum(int(n) - 1 for n in _COLUMNS_REPEATED.findall(row, start, last))
        repeated = _ROWS_REPEATED.search(row, start, row.find(b">", start))
        height = int(repeated[1]) if repeated else 1
        count = count + height
        cells = cells + height * width
        check_columns(width, None)
        check_rows(count)
        check_cells(cells)


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook declares no entities")


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(f"{_TABLE}number-{name}", 1)))


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get(_TABLE + "visibility", "visible") != "visible"


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.style = ""
        self.looks: defaultdict[str, set[str]] = defaultdict(set)  # hidden, struck or raised
        self.column_styles: list[str] = []
        self.merges: list[tuple[range, range]] = []
        self.row: list[Cell] = []
        self.row_attributes: dict[str, str] = {}
        self.cell: dict[str, str] | None = None
        self.paragraphs: list[list[str]] = []
        self.spans: list[set[str]] = []  # the looks of the paragraph and of each span open in it
        self.comment: list[str] = []
        self.skipping = 0  # how deep inside a comment or a drawing
        self.commenting = False
        self.number = self.column = self.rows = self.cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.skipping:
            self.skipping += 1
            self.commenting = tag.startswith(_TEXT)
        elif self.cell is not None:
            self._start_in_cell(tag, attributes)
        elif tag in _CELLS and self.sheets:
            self.cell = attributes
            self.paragraphs = []
            self.comment = []
        elif tag == _TABLE + "table-row":
            self.row = []
            self.row_attributes = attributes
            self.column = 0
        elif tag == _TABLE + "table-column":
            first = len(self.column_styles)
            columns = range(first, min(first + _count(attributes, "columns-repeated"), MAX_COLUMNS))
            self.column_styles += [attributes.get(_TABLE + "default-cell-style-name", "")] * len(
                columns
            )
            if _is_hidden(attributes):
                self.sheets[-1].hidden_columns.update(columns)
        elif tag == _TABLE + "table":
            hidden = "hidden" in self.looks[attributes.get(_TABLE + "style-name", "")]
            name = attributes.get(_TABLE + "name") or f"Sheet{len(self.sheets) + 1}"
            self.sheets.append(Sheet("ODS workbook", name, hidden))
            self.number = 1
            self.column_styles = []
            self.merges = []
            check_sheets(len(self.sheets))
        elif tag.startswith(_STYLE):
            self._learn_style(tag.removeprefix(_STYLE), attributes)

    def _start_in_cell(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == _TEXT + "p":
            self.paragraphs.append([])
            self.spans = [set()]
        elif tag == _TEXT + "span" and self.spans:
            self.spans.append(self.spans[-1] | self.looks[attributes.get(_TEXT + "style-name", "")])
        elif tag in _SPACES:
            self.text(" ")
        elif not tag.startswith(_TEXT):
            self.skipping = 1
            self.commenting = False

    def _learn_style(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "style":
            self.style = attributes.get(_STYLE + "name", "?")
            self.looks[self.style] = set(
                self.looks[attributes.get(_STYLE + "parent-style-name", "")]
            )
        elif tag == "table-properties" and attributes.get(_TABLE + "display") == "false":
            self.looks[self.style].add("hidden")
        elif tag == "text-properties" and self.style:
            lines = (
                attributes.get(f"{_STYLE}text-line-through-{n}", "none") for n in ("style", "type")
            )
            if set(lines) != {"none"}:
                self.looks[self.style].add("struck")
            if not attributes.get(_STYLE + "text-position", "0%").startswith("0%"):
                self.looks[self.style].add("raised")

    def text(self, text: str) -> None:
        if self.skipping and self.commenting:
            self.comment.append(text)
        elif self.spans and not self.skipping:
            look = self.spans[-1]
            self.paragraphs[-1].append(as_seen(text, "struck" in look, "raised" in look))

    def end(self, tag: str) -> None:
        if self.skipping:
            self.skipping -= 1
        elif tag in (_TEXT + "p", _TEXT + "span") and self.spans:
            self.spans.pop()
        elif tag in _CELLS and self.cell is not None:
            self._end_cell(self.cell)
            self.cell = None
        elif tag == _TABLE + "table-row":
            self._end_row()
        elif tag == _TABLE + "table":
            for numbers, columns in self.merges:
                self.sheets[-1].merge(numbers, columns)
        elif tag == _STYLE + "style":
            self.style = ""

    def _end_cell(self, cell: dict[str, str]) -> None:
        column = self.column
        repeats = _count(cell, "columns-repeated")
        self.column += repeats
        if self.comment:
            self.sheets[-1].add_comment(f"{letters(column)}{self.number}", " ".join(self.comment))
        value = _value(cell, ["".join(pieces) for pieces in self.paragraphs])
        if not value:
            return
        check_columns(column + repeats, self.number)
        self.row += [""] * (column - len(self.row))
        for index in range(column, column + repeats):
            inherited = self.column_styles[index] if index < len(self.column_styles) else ""
            look = self.looks[cell.get(_TABLE + "style-name", inherited)]
            self.row.append(struck(str(value)) if "struck" in look else value)
        height = _count(cell, "rows-spanned")
        width = _count(cell, "columns-spanned")
        if height * width > 1:
            self.merges.append(
                (range(self.number, self.number + height), range(column, column + width))
            )

    def _end_row(self) -> None:
        repeats = _count(self.row_attributes, "rows-repeated")
        if self.row:
            self.rows += repeats
            self.cells += repeats * len(self.row)
            check_rows(self.rows)
            check_cells(self.cells)
            for number in range(self.number, self.number + repeats):
                self.sheets[-1].add(self.row, number, hidden=_is_hidden(self.row_attributes))
        self.number += repeats


def _value(cell: dict[str, str], paragraphs: list[str]) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    shown = "\n".join(paragraphs).strip()
    if _TABLE + "formula" in cell:
        if cell.get(_CALC_TYPE) == "error" or re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
            return stored_error(shown)
        if not paragraphs and (kind is None or cell.get(_OFFICE + "value") == "0"):
            return UNCALCULATED
    if kind in ("float", "currency", "percentage"):
        pattern = _format_of(kind, shown) if paragraphs or kind == "percentage" else ""
        return stored_number(float(cell[_OFFICE + "value"]), pattern)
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
    figure = re.search(r"\d(?:.*\d)?", shown)
    if figure is None:
        return "0%" if kind == "percentage" else f'"{shown}"'
    before = shown[: figure.start()]
    after = shown[figure.end() :]
    if re.search("[<>≤≥]", before):  # the figure shown may be the bound, and not the value
        return f'"{shown}"'
    if kind == "percentage":
        return "0%"
    digits = "0" * len(shown) if shown.isdigit() and shown.startswith("0") else "0"
    return f'"{before}"{digits}"{after}"'
