"""How large a file may be. Each limit is checked before the work that it bounds."""

from ncdex_delivery.errors import InputError, Problem

MEGABYTE = 1024 * 1024
EXCEL_ROWS = 1_048_576
MAX_BYTES = 50 * MEGABYTE
MAX_ROWS = 500_000  # not counting empty rows or the heading row
MAX_LINES = 2_000_000  # of text, counting empty ones
MAX_COLUMNS = 256
MAX_LINE_CHARACTERS = 100_000
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_WORKBOOK_CELLS = 20_000_000
MAX_SHEETS = 100
MAX_WORKBOOK_PARTS = 5000
MAX_UNPACKED_DOCUMENT_BYTES = 20 * MEGABYTE
MAX_TABLES = 500  # with headings of their own, in one sheet
MAX_PDF_PAGES = 100
MAX_UNPACKED_PDF_BYTES = 10 * MEGABYTE


def over_limit(what: str, limit: str, row: int | None = None, file: str = "") -> InputError:
    return InputError(Problem(f"{what} is over the limit of {limit}", row=row, file=file))


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise over_limit("the file", f"{MAX_BYTES // MEGABYTE} MB", file=name)


def check_rows(count: int) -> None:
    if count > MAX_ROWS + 1:
        raise over_limit("the file", f"{MAX_ROWS:,} rows")


def check_columns(count: int, row: int | None) -> None:
    if count > MAX_COLUMNS:
        raise over_limit(f"a value in column {count:,}", f"{MAX_COLUMNS} columns", row)


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise over_limit("the workbook", f"{MAX_SHEETS} sheets")


def check_cells(count: int) -> None:
    if count > MAX_WORKBOOK_CELLS:
        raise over_limit("the workbook", f"{MAX_WORKBOOK_CELLS:,} cells")
