"""Which columns of a certificate hold results, and of which samples."""

import re
from typing import NamedTuple

from assaying.labfiles.fields import DETAILS, RESULT, SAMPLE
from ncdex_delivery.tables.asides import holds_figure, speaks_of_limits
from ncdex_delivery.tables.grid import Cell, cell_at
from ncdex_delivery.tables.layout.headings import all_headings, refuse_doubles
from ncdex_delivery.tables.layout.leftovers import reason_to_ignore
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed
from ncdex_delivery.tables.vocabulary import listed_name

# Headings with a number in them that still are not a sample's code.
_NOT_A_SAMPLE = re.compile(
    r"^\W*(?:trial|rep(?:licate|eat)?|re-?test|test|run|reading|det(?:ermination)?|result|value|obs\w*|r|IS|ISO|grade|day|week)\W*\d+\W*$"
    r"|\bas per\b|no heading|\d[-/. ]\w+[-/. ]\d{2}|^\W*[a-z]{3,9}\W*20\d\d\W*$|^20\d\d(?:-\d\d)?$",
    re.IGNORECASE,
)
_SAMPLE_LETTER = re.compile(r"(?:(?:sample|lot)\W+)[a-z]", re.IGNORECASE)


class Results(NamedTuple):
    """The columns of results, and the lines above them that say something of each."""

    columns: list[Column]
    labels: list[Column]


def find_results(table: Table) -> Results:
    stated = [column for column in table.columns if column.field is RESULT]
    names = table.used["parameter"].cells
    rows = [i for i, name in enumerate(names) if table.vocabulary.names_value(str(name))]
    others = [
        column
        for column in table.columns
        if not column.field
        and any(column.cells[i] for i in rows)
        and not reason_to_ignore(table, column)
    ]
    if found := _named_by_a_row(table, sorted([*stated, *others], key=lambda column: column.index)):
        return _taken(table, found)
    refuse_doubles(table)
    figured = [column for column in others if any(map(holds_figure, column.cells))]
    if stated:
        _check_stated(table, stated[0], figured)
        return Results(stated, [])
    samples = [column for column in others if _is_sample_code(column.heading)]
    if not samples or "sample" in table.used or any(column not in samples for column in figured):
        if samples and "sample" not in table.used:
            stray = listed(column.heading for column in figured if column not in samples)
            fault = (
                f"{listed(c.heading for c in samples)} may name samples, but it is not clear "
                f"what {stray} holds; ignore it, or head it Limit or Result"
            )
            table.problem(fault, table.heading_at)
            table.check()
        how = f", or map it, as with --map '{figured[-1].heading}=result'" if figured else ""
        fault = (
            f"there is no column of results; the headings are {all_headings(table)}. Head it "
            f"Result{how}"
        )
        table.problem(fault, table.heading_at)
        table.check()
    label = Column("row-sample", "Sample", 0, SAMPLE, note="from the columns' headings")
    label.take([(table.heading_at, column.index, column.heading) for column in samples])
    return _taken(table, Results(samples, [label]))


def _is_sample_code(heading: str) -> bool:
    coded = re.search(r"\d", heading) or _SAMPLE_LETTER.fullmatch(heading)
    return bool(coded) and not _NOT_A_SAMPLE.search(heading)


def _taken(table: Table, results: Results) -> Results:
    unit = next((column.unit for column in results.columns if column.field), "")
    for column in results.columns:
        column.field = None
        column.note = "the results of one sample"
        column.unit = column.unit or unit
        column.served = True
    refuse_doubles(table)
    return results


def _named_by_a_row(table: Table, columns: list[Column]) -> Results | None:
    """A row such as 'Sample ID, S1, S2', in the table or above its headings."""
    vocabulary = table.vocabulary
    sheet = table.sheet
    for index, name in enumerate(table.used["parameter"].cells):
        if vocabulary.field_of(listed_name(str(name))) is SAMPLE:
            named = [column for column in columns if column.cells[index]]
            return (
                Results(named, [])
                if len(named) > 1 or (named and "result" not in table.used)
                else None
            )
    labels = {
        at: vocabulary.field_of(listed_name(str(next(filter(None, sheet.rows[at]), ""))))
        for at in table.aside
    }

    def beside(at: int) -> list[Column]:
        return [column for column in columns if cell_at(sheet.rows[at], column.index)]

    named = next(
        (beside(at) for at, field in labels.items() if field is SAMPLE and at not in sheet.outside),
        [],
    )
    if len(named) < 2 or any(
        str(cell).endswith(":") or vocabulary.field_of(str(cell))
        for at, f in labels.items()
        if f is SAMPLE
        for cell in sheet.rows[at][named[0].index :]
    ):
        return None
    found = []
    for at, field in labels.items():
        if field and field in (SAMPLE, *DETAILS) and len(beside(at)) > 1:
            cells: list[tuple[int, int, Cell]] = [
                (at, c.index, cell_at(sheet.rows[at], c.index)) for c in named
            ]
            found.append(Column(f"row-{field.name}", field.label, 0, field))
            found[-1].take(cells)
            table.aside.remove(at)
    return Results(named, found)


def _check_stated(table: Table, result: Column, rivals: list[Column]) -> None:
    if speaks_of_limits(result.heading):
        table.problem("a column of limits cannot be the result", table.heading_at, result.heading)
    if (
        rivals
        and table.vocabulary.match(result.heading).fallback
        and result.key not in table.vocabulary.mapping
    ):
        fault = (
            f"the results could be here or under {listed(c.heading for c in rivals)}; head "
            "their column Result"
        )
        table.problem(fault, table.heading_at, result.heading)
