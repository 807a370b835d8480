"""Excel 97-2003 workbooks."""

import io
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from ncdex_delivery.errors import InputError
from ncdex_delivery.tables.formats.number_formats import (
    stored_error,
    stored_moment,
    stored_number,
    trimmed,
)
from ncdex_delivery.tables.grid import Cell, Sheet, as_seen, letters, struck
from ncdex_delivery.tables.limits import check_cells, check_rows, check_sheets
from ncdex_delivery.tables.reading import listed


def read_xls(data: bytes) -> list[Sheet]:
    compound = CompDoc(data, logfile=io.StringIO())
    _refuse_loops(compound.SSAT)
    if any(entry.name == "WordDocument" for entry in compound.dirlist):
        raise InputError("this is a Word 97-2003 file; save it as DOCX or PDF")
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )
    check_sheets(book.nsheets)
    sheets = []
    count = 0
    cells = 0
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet("XLS workbook", source.name, bool(source.visibility))
        empty_formulas = []
        for number, found in enumerate(source.get_rows(), 1):
            check_cells(cells := cells + len(found))
            cells_seen = [_seen(book, source, number - 1, index) for index in range(len(found))]
            if row := trimmed(cells_seen, number):
                shape = source.rowinfo_map.get(number - 1)
                sheet.add(row, number, hidden=bool(shape and shape.hidden))
                check_rows(count := count + 1)
            empty_formulas += [
                f"{letters(column)}{number}"
                for column, cell in enumerate(found)
                if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
            ]
        if empty_formulas:
            # This format cannot tell a result of "" from a formula that was never calculated.
            sheet.warnings.append(
                f"Formulas with no result, read as blank: {listed(empty_formulas)}."
            )
        sheet.hidden_columns = {n for n, shape in source.colinfo_map.items() if shape.hidden}
        for top, end, left, right in source.merged_cells:
            sheet.merge(range(top + 1, end + 1), range(left, right))
        for (above, column), comment in source.cell_note_map.items():
            sheet.add_comment(f"{letters(column)}{above + 1}", comment.text)
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _refuse_loops(following: list[int]) -> None:
    """xlrd follows a damaged chain of short sectors round and round."""
    walk_of: dict[int, int] = {}
    for start in range(len(following)):
        sector = start
        while 0 <= sector < len(following) and sector not in walk_of:
            walk_of[sector] = start
            sector = following[sector]
            if walk_of.get(sector) == start:
                raise ValueError("a chain of sectors has no end")


def _seen(book: Any, source: Any, row: int, column: int) -> Cell:
    cell = source.cell(row, column)
    own = book.xf_list[cell.xf_index].font_index
    runs = source.rich_text_runlist_map.get((row, column))
    if not runs:
        value = _cell(book, cell)
        return struck(str(value)) if book.font_list[own].struck_out else value
    pieces = []
    for (start, index), (end, _) in pairwise([(0, own), *runs, (None, own)]):
        font = book.font_list[index]
        pieces.append(as_seen(cell.value[start:end], font.struck_out, font.escapement))
    return "".join(pieces).strip()


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return stored_error(xlrd.error_text_from_code.get(cell.value, cell.value))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return stored_number(cell.value, (style and style.format_str) or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except (OverflowError, ValueError):
            return stored_error("#####")
        return stored_moment(moment.time() if 0 <= cell.value < 1 else moment)
    return str(cell.value).strip()
