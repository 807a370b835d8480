"""Excel workbooks, streamed so that a far-away cell costs nothing.

openpyxl's streaming reader drops hidden rows, merged cells and raised text, and cannot open a
Strict workbook. The sheets are therefore read from their XML.
"""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from ncdex_delivery.tables.formats.archives import raw_rows
from ncdex_delivery.tables.formats.number_formats import (
    UNCALCULATED,
    UNSEEN,
    stored_error,
    stored_moment,
    stored_number,
)
from ncdex_delivery.tables.formats.xlsx_parts import (
    Style,
    elements,
    is_on,
    read_styles,
    related,
    rich_text,
    root_of,
    unescaped,
)
from ncdex_delivery.tables.grid import Cell, Sheet, struck
from ncdex_delivery.tables.limits import (
    EXCEL_ROWS,
    MAX_COLUMNS,
    check_cells,
    check_columns,
    check_rows,
    check_sheets,
)
from ncdex_delivery.tables.reading import PROGRESS_EVERY, Progress

WORKBOOK = "xl/workbook.xml"
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_PLAIN = Style()


def read_xlsx(data: bytes, archive: ZipFile, progress: Progress | None) -> list[Sheet]:
    book = root_of(archive, WORKBOOK)
    links = related(archive, WORKBOOK)
    listed = book.findall("{*}sheets/{*}sheet")
    check_sheets(len(listed))
    sheets = []
    for entry in listed:
        kind, part = links[next(v for name, v in entry.attrib.items() if name.endswith("}id"))]
        if kind == "worksheet":
            hidden = entry.get("state", "visible") != "visible"
            sheets.append((Sheet("XLSX workbook", entry.attrib["name"], hidden), part))
    total = _look_ahead(archive, [part for _, part in sheets])
    reader = _Reader(archive, book, dict(links.values()), total, progress)
    for sheet, part in sheets:
        reader.fill(sheet, part)
    return [sheet for sheet, _ in sheets]


def _look_ahead(archive: ZipFile, parts: list[str]) -> int:
    """Refuse what is plainly over a limit, and give the number of rows."""
    count = cells = 0
    for part in parts:
        for row in raw_rows(archive, part, b"</row>"):
            last = max(row.rfind(b"</v>"), row.rfind(b"</is>"))
            if last < 0:
                continue
            start = row.rfind(b"<c ", 0, last)
            if start >= 0 and (address := _ADDRESS.search(row, start, last)):
                width = column_index_from_string(address[1].decode())
                number = int(address[2])
            else:
                width = row.count(b"<c", 0, last) - row.count(b"<col")
                number = None
            count = count + 1
            cells = cells + width
            check_columns(width, number)
            check_rows(count)
            check_cells(cells)
    return count


class _Reader:
    def __init__(
        self,
        archive: ZipFile,
        book: Element,
        parts: dict[str, str],
        total: int,
        progress: Progress | None,
    ) -> None:
        self.archive = archive
        self.total = total
        self.progress = progress
        self.rows = self.cells = 0
        settings = {name: value for child in book for name, value in child.attrib.items()}
        self.epoch = MAC_EPOCH if is_on(settings.get("date1904")) else WINDOWS_EPOCH
        # Programs that cannot calculate save 0 for every formula, and leave it to Excel.
        self.placeholders = is_on(settings.get("fullCalcOnLoad"))
        styles = read_styles(archive, parts["styles"]) if "styles" in parts else []
        self.styles = {str(number): style for number, style in enumerate(styles)}
        shared = parts.get("sharedStrings", "")
        found = elements(archive, shared, "si") if shared in archive.NameToInfo else ()
        self.texts = [rich_text(text) for _, text in found]

    def fill(self, sheet: Sheet, part: str) -> None:
        number = 0
        for name, element in elements(self.archive, part, "row", "col", "mergeCell"):
            if name == "row":
                before = number
                number = int(float(element.get("r", number + 1)))
                if not before < number <= EXCEL_ROWS:
                    raise ValueError("no such row")
                self._add(sheet, element, number)
            elif name == "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                if left and top and right and bottom:
                    sheet.merge(range(top, bottom + 1), range(left - 1, right))
            elif is_on(element.get("hidden")) or float(element.get("width", 1)) < 0.5:
                first = int(element.attrib["min"])
                last = int(element.attrib["max"])
                sheet.hidden_columns.update(range(first - 1, min(last, MAX_COLUMNS)))
        for kind, comments in related(self.archive, part).values():
            if kind == "comments":
                for _, comment in elements(self.archive, comments, "comment"):
                    sheet.add_comment(comment.attrib["ref"], "".join(comment.itertext()))

    def _add(self, sheet: Sheet, source: Element, number: int) -> None:
        row: list[Cell] = []
        column = 0
        space = source.tag.removesuffix("row")
        for cell in source.iterfind(space + "c"):
            address = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(address) if address else column + 1
            if len(cell) and (value := self._seen(cell, space)):
                check_columns(column, number)
                if column <= len(row):
                    raise ValueError("a cell is out of its place")
                row += [""] * (column - 1 - len(row))
                row.append(value)
        if row:
            hidden = is_on(source.get("hidden")) or float(source.get("ht", 9)) < 2
            sheet.add(row, number, hidden=hidden)
            self.rows += 1
            self.cells += len(row)
            check_rows(self.rows)
            check_cells(self.cells)
            if self.progress and not self.rows % PROGRESS_EVERY and self.rows < self.total:
                self.progress(self.rows // 2, self.total - 1)

    def _seen(self, cell: Element, space: str) -> Cell:
        style = self.styles.get(cell.get("s", "0"), _PLAIN)
        value = self._value(cell, space, style)
        return struck(str(value)) if style.struck else value

    def _value(self, cell: Element, space: str, style: Style) -> Cell:
        kind = cell.get("t", "n")
        text = cell.findtext(space + "v", "").strip()
        if kind == "inlineStr":
            return "".join(map(rich_text, cell.iterfind(space + "is")))
        if kind == "str":  # a formula that gave "" is a true blank
            return unescaped(text).strip()
        if cell.find(space + "f") is not None and (not text or (self.placeholders and text == "0")):
            return UNCALCULATED
        if not text:
            return ""
        if kind == "s":
            return self.texts[int(text)]
        if kind == "e":
            return stored_error(text)
        if kind == "b":
            return "TRUE" if is_on(text) else "FALSE"
        if kind == "d":
            return stored_moment(from_ISO8601(text))
        if not style.dated:
            return (
                UNSEEN if style.white_on_white else stored_number(float(text), style.number_format)
            )
        with suppress(OverflowError, ValueError):
            return stored_moment(from_excel(float(text), self.epoch, style.elapsed))
        return stored_error("#####")
