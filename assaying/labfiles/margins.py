"""The sample and the certificate's particulars, where they are printed around the table."""

import re
from typing import Any

from assaying.labfiles.fields import DETAILS, SAMPLE
from ncdex_delivery.tables import Field
from ncdex_delivery.tables.grid import Cell
from ncdex_delivery.tables.layout.labels import labelled
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.values.cells import is_blank, parse_text
from ncdex_delivery.tables.values.dates import parse_moment
from ncdex_delivery.tables.vocabulary import Vocabulary

# An instrument's own name for a run of bales. It is not the sample's code.
_RUN = Field("run", "Test ID", "text", ("identifier", *SAMPLE.fallbacks))
_SAMPLE = Field(SAMPLE.name, SAMPLE.label, "text", SAMPLE.aliases)


def read_margin(table: Table) -> tuple[str, dict[str, Any]]:
    """The sample, or "", and the particulars that the margin gives once and clearly."""
    vocabulary = Vocabulary([_SAMPLE, _RUN, *DETAILS], {})
    found: dict[tuple[Field, str], dict[Cell, None]] = {}
    for row in table.margin:
        for field, label, value in labelled(row, vocabulary):
            if is_blank(value):
                continue
            found.setdefault((field, label if field is _RUN else ""), {})[value] = None
    sample = ""
    details = {}
    for (field, label), cells in found.items():
        if field in (_SAMPLE, _RUN) and "sample" in table.used:
            if field is _SAMPLE:
                _compare(table, list(cells))
            continue
        if len(cells) > 1 and field in (_SAMPLE, _RUN):
            table.problem(
                f"the file has more than one {label or 'sample'} ({listed(map(quoted, cells))}); "
                "give each its own file, or add a sample column"
            )
        elif len(cells) > 1:
            table.warnings.append(f"{field.label} is not read: it varies ({listed(cells)}).")
        elif field is not _RUN:
            try:
                details[field.name] = _value(field, next(iter(cells)))
            except CellError as fault:
                table.warnings.append(f"{field.label} is not read: {fault}.")
    sample = details.pop(SAMPLE.name, None) or ""
    return sample, {name: value for name, value in details.items() if value}


def _compare(table: Table, named: list[Cell]) -> None:
    column = table.used["sample"]
    given = {str(cell).casefold() for cell in column.cells}
    if any(column.cells) and not any(
        part in given for cell in named for part in re.split(r"\s*[,;]\s*", str(cell).casefold())
    ):
        table.warnings.append(
            f"The samples are named by {column.heading} ({listed(column.examples)}), though the "
            f"file also names sample {listed(map(quoted, named))}."
        )


def _value(field: Field, cell: Cell) -> Any:
    if field.kind == "date":
        moment = parse_moment(cell)
        return moment and moment.day
    return parse_text(cell)
