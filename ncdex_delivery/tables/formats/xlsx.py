"""Excel workbooks, streamed so that a far-away cell costs nothing."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import repeat
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import column_index_from_string

from ncdex_delivery.tables.formats.archives import raw_rows
from ncdex_delivery.tables.formats.number_formats import (
    UNCALCULATED,
    stored_error,
    stored_moment,
    stored_number,
    trimmed,
)
from ncdex_delivery.tables.grid import Cell, Sheet
from ncdex_delivery.tables.limits import (
    EXCEL_ROWS,
    MAX_COLUMNS,
    MAX_ROWS,
    check_cells,
    check_columns,
    check_rows,
    check_sheets,
)
from ncdex_delivery.tables.reading import PROGRESS_EVERY, Progress

# It warns of features that it would lose on saving, and nothing is saved here.
warnings.filterwarnings("ignore", module="openpyxl")
_ADDRESS = re.compile(rb'<c r="([A-Z]{2,3})(\d+)"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def read_xlsx(data: bytes, archive: ZipFile, progress: Progress | None) -> list[Sheet]:
    total, has_formulas = _look_ahead(archive)
    # Programs that cannot calculate save 0 for every formula, and ask Excel to do it on opening.
    placeholders = bool(_NEVER_CALCULATED.search(archive.read("xl/workbook.xml")))
    book = _load(data, results=True)
    check_sheets(len(book.worksheets))
    # One reading gives a formula or its result, never both.
    formulas = _load(data, results=False) if has_formulas else None
    sheets, count, cells = [], 0, 0
    for source in book.worksheets:
        sheet = Sheet("XLSX workbook", source.title, source.sheet_state != "visible")
        twins = _rows(formulas[source.title]) if formulas else repeat(())
        for number, (found, twin) in enumerate(zip(_rows(source), twins, strict=False), 1):
            if number > EXCEL_ROWS:
                raise ValueError("no such row")
            check_cells(cells := cells + len(found))
            row = [_cell(cell) for cell in found]
            for index, cell in enumerate(twin):
                if cell.data_type == "f" and _lacks_result(found[index], placeholders):
                    row[index] = UNCALCULATED
            if trimmed(row, number):
                sheet.add(row, number)
                check_rows(count := count + 1)
                if progress and not count % PROGRESS_EVERY and count < total:
                    progress(count // 2, total - 1)
        sheets.append(sheet)
    return sheets


def _look_ahead(archive: ZipFile) -> tuple[int, bool]:
    """Refuse what is plainly over a limit. Gives the number of rows, and whether formulas occur."""
    count, formulas = 0, False
    for part in archive.namelist():
        if not re.fullmatch(r"xl/worksheets/[^/]+", part):
            continue
        seen = False
        for row in raw_rows(archive, part, b"</row>"):
            seen = True
            formulas = formulas or b"<f" in row
            last = row.rfind(b"</c>")
            if last < 0:
                continue
            if (count := count + 1) > MAX_ROWS:
                check_rows(count)
            if wide := _ADDRESS.match(row, row.rfind(b"<c ", 0, last)):
                column = column_index_from_string(wide[1].decode())
                if column > MAX_COLUMNS and b"</v>" in row[wide.end() :]:
                    check_columns(column, int(wide[2]))
        # XML spelled in another way shows nothing here, so assume the worst of it.
        formulas = formulas or (not seen and any(raw_rows(archive, part, b":row>")))
    return count, formulas or not count


def _load(data: bytes, results: bool) -> Any:
    return load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _rows(source: Any) -> Iterator[Any]:
    source.reset_dimensions()  # a wrong stated size would cut rows off without a word
    return source.iter_rows()


def _lacks_result(cell: Any, placeholders: bool) -> bool:
    if cell.value is None:
        return cell.data_type != "str"  # a formula that gave "" is a true blank
    return placeholders and cell.value == 0


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return stored_error(value) if cell.data_type == "e" else value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return stored_moment(value)
    return stored_number(value, cell.number_format)
