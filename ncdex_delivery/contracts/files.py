"""Files of holidays and discount rates."""

from typing import Any

from ncdex_delivery.contracts.rules.parameters import CodeParameter, Parameter
from ncdex_delivery.contracts.rules.schedule import Rate, Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.vocabulary import other_headings
from ncdex_delivery.errors import InputError
from ncdex_delivery.tables import Field, ReadOptions, Records, TableError
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import AS_FOUND, CellError
from ncdex_delivery.tables.units import unit_name
from ncdex_delivery.tables.values.codes import parse_code, remark_on_repairs
from ncdex_delivery.tables.values.columns import ColumnReader
from ncdex_delivery.tables.values.numbers import parse_number
from ncdex_delivery.tables.values.records import as_records, find_records, read_columns
from ncdex_delivery.tables.vocabulary import Vocabulary

HOLIDAY_FIELDS = (
    Field("date", "Date", "date", ("holiday date",), required=True),
    Field(
        "name",
        "Name",
        "text",
        ("holiday", "holidays", "holiday name", "occasion"),
        fallbacks=("description", "particulars", "reason"),
    ),
)
SCHEDULE_FIELDS = (
    Field("parameter", "Parameter", "text", ("reading",), required=True),
    Field("from", "From", "text", ("start",), required=True),
    Field("to", "To", "text", ("end", "up to"), required=True),
    Field("discount_pct", "Discount (%)", "decimal", units=("%",)),
    Field("per_point", "Per point (%)", "decimal", ("discount per point",), units=("%",)),
)


def read_holidays(data: bytes, name: str, options: ReadOptions = AS_FOUND) -> Records:
    table = find_records(data, name, HOLIDAY_FIELDS, options)
    return as_records(table, read_columns(table))


def read_schedule(
    data: bytes, name: str, spec: Specification, options: ReadOptions = AS_FOUND
) -> tuple[Schedule, Records]:
    table = find_records(data, name, SCHEDULE_FIELDS, options)
    values = read_columns(table, skip=("from", "to"))
    known = Vocabulary(
        [
            Field(p.name, p.label, "text", (*p.aliases, *other_headings(spec.commodity, p.name)))
            for p in spec.parameters
        ],
        {},
    )
    parameters: list[Parameter | None] = []
    for at, text in zip(table.at, values["parameter"], strict=True):
        field, unit, _ = known.match(text or "")
        parameter = spec.by_name[field.name] if field else None
        if text and (parameter is None or unit not in ("", unit_name(parameter.unit))):
            fault = f"'{text}' is not a parameter of {spec.title}, in its own unit"
            table.problem(fault, at, table.used["parameter"].heading)
        parameters.append(parameter)
    values["parameter"] = [parameter and parameter.name for parameter in parameters]
    for end in ("from", "to"):
        if end in table.used:
            values[end] = _range_ends(table, end, parameters)
    records = as_records(table, values)
    rates = (
        Rate(v["parameter"], v["from"], v["to"], v["discount_pct"], v["per_point"], row)
        for row, v in records.rows
    )
    try:
        return Schedule(spec, rates, name), records
    except InputError as error:
        raise TableError(error.problems, records.survey) from None


def _range_ends(table: Table, end: str, parameters: list[Parameter | None]) -> list[Any]:
    """A column that holds numbers in some rows and codes in others."""
    column = table.used[end]
    reader = ColumnReader(table)
    reader.weigh_up(column)
    mark = reader.mark(column)
    ends: list[str | None] = []
    codes: dict[Cell, str] = {}
    for at, cell, parameter in zip(table.at, column.cells, parameters, strict=True):
        text = None
        try:
            if isinstance(parameter, CodeParameter):
                if text := parse_code(cell, parameter.choices):
                    codes[cell] = text
            elif parameter:
                number = parse_number(cell, mark, [unit_name(parameter.unit)])
                text = None if number is None else f"{number:f}"
            if parameter and text is None:
                raise CellError("the range needs both its ends")
        except CellError as fault:
            table.problem(str(fault), at, column.heading)
        ends.append(text)
    remark_on_repairs(table, column, codes)
    return ends
