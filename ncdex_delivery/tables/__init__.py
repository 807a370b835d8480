"""Reading and writing people's tables: CSV, workbooks, print-outs and PDFs."""

from ncdex_delivery.tables.limits import MAX_BYTES, MAX_ROWS, check_size
from ncdex_delivery.tables.reading import ColumnUse, NoTextError, ReadOptions, Survey, TableError
from ncdex_delivery.tables.values.records import Record, Records, read_records
from ncdex_delivery.tables.vocabulary import Field
from ncdex_delivery.tables.writing.exports import write_csv, write_xlsx
from ncdex_delivery.tables.writing.templates import blank_template

__all__ = [
    "MAX_BYTES",
    "MAX_ROWS",
    "ColumnUse",
    "Field",
    "NoTextError",
    "ReadOptions",
    "Record",
    "Records",
    "Survey",
    "TableError",
    "blank_template",
    "check_size",
    "read_records",
    "write_csv",
    "write_xlsx",
]
