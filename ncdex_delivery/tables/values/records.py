"""Reading a file as records: one set of named values for each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ncdex_delivery.tables.asides import holds_figure, speaks_of_limits
from ncdex_delivery.tables.layout.headings import all_headings, refuse_doubles
from ncdex_delivery.tables.layout.leftovers import account_for, recognise_by_values
from ncdex_delivery.tables.layout.locate import find_table
from ncdex_delivery.tables.layout.table import Table, reporting
from ncdex_delivery.tables.reading import AS_FOUND, Progress, ReadOptions, Survey
from ncdex_delivery.tables.values.columns import ColumnReader
from ncdex_delivery.tables.vocabulary import Field


class Record(NamedTuple):
    row: int
    values: dict[str, Any]


@dataclass(frozen=True)
class Records:
    rows: list[Record]
    survey: Survey
    notes: list[str]
    warnings: list[str]


def read_records(
    data: bytes,
    name: str,
    fields: Sequence[Field],
    options: ReadOptions = AS_FOUND,
    progress: Progress | None = None,
) -> Records:
    table = find_records(data, name, fields, options, progress)
    return as_records(table, read_columns(table), progress)


def find_records(
    data: bytes,
    name: str,
    fields: Sequence[Field],
    options: ReadOptions,
    progress: Progress | None = None,
) -> Table:
    table = find_table(data, name, fields, options, progress)
    refuse_doubles(table)
    recognise_by_values(table)
    used = table.used
    wanted = [field for field in fields if field.required and field.name not in used]
    for field in wanted or ([] if used else fields[:1]):
        near = [
            c
            for c in table.columns
            if not c.field
            and field in table.vocabulary.mentioned_in(c.heading)
            and not speaks_of_limits(c.heading)
            and any(map(holds_figure, c.examples))
        ]
        how = (
            f"; to read one as {field.name}, map it, as with --map '{near[0].heading}={field.name}'"
            if len(near) == 1
            else ""
        )
        table.problem(
            f"there is no column for {field.name}; the headings are "
            f"{all_headings(table, field)}{how}",
            table.heading_at,
        )
    if used and not table.at:
        table.problem("there are no rows under the headings", table.heading_at)
    return table


def read_columns(table: Table, skip: Sequence[str] = ()) -> dict[str, list[Any]]:
    """Each field's values, with None for a blank or a fault. Faults are left with the table."""
    reader = ColumnReader(table)
    blank = [None] * len(table.at)
    values: dict[str, list[Any]] = dict.fromkeys(table.vocabulary.fields, blank)
    clocks = {}
    for name, column in table.used.items():
        if column.field and column.field.time_into:
            moments = reader.moments(column)
            values[name] = [moment and moment.day for moment in moments]
            clocks[column.field.time_into] = [moment and moment.at for moment in moments]
        elif name not in skip:
            values[name] = reader.values(column)
    for name, times in clocks.items():
        values[name] = [own or other for own, other in zip(values[name], times, strict=True)]
    return values


def as_records(
    table: Table, values: dict[str, list[Any]], progress: Progress | None = None
) -> Records:
    account_for(table)
    table.check()
    table.note_ignored()
    rows = [
        Record(table.sheet.numbers[at], dict(zip(values, row, strict=True)))
        for at, *row in reporting(
            zip(table.at, *values.values(), strict=True), len(table.at), progress
        )
    ]
    return Records(
        rows, table.survey(), *(list(dict.fromkeys(said)) for said in (table.notes, table.warnings))
    )
