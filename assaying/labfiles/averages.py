"""Checking the average and the count that a lab printed against the rows themselves."""

from collections.abc import Iterator
from decimal import Decimal

from assaying.labfiles.lots import LabColumns, LabLot
from assaying.rules.readings import Reading
from ncdex_delivery.contracts.rules.parameters import NumberParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, rounded
from ncdex_delivery.tables.grid import Cell, cell_at
from ncdex_delivery.tables.layout.table import Summary, Table
from ncdex_delivery.tables.values.numbers import Figure, figures_in, parse_figure

MOST_CHECKED = 5000


def check_summaries(
    table: Table, spec: Specification, columns: LabColumns, lots: list[LabLot]
) -> None:
    """A warning goes with its lot when the rows are all of one lot, and otherwise with the file."""
    if not table.summaries:
        return
    by_sample = {lot.sample: lot for lot in lots}
    start = end = 0
    for summary in table.summaries[:MOST_CHECKED]:
        if summary.rows_above > end:
            start = end
            end = summary.rows_above
        # The last statistics may cover the last group of rows or the whole file.
        spans = [range(start, end)] + ([range(end)] if start and end == len(table.at) else [])
        doubts = [list(_doubts(table, spec, columns, summary, span)) for span in spans if span]
        if doubts and all(doubts):
            samples = set(columns.samples[start:end])
            owner = by_sample[samples.pop()].warnings if len(samples) == 1 else table.warnings
            owner += doubts[0]


def _doubts(
    table: Table, spec: Specification, columns: LabColumns, summary: Summary, span: range
) -> Iterator[str]:
    row = table.sheet.rows[summary.at]
    place = table.sheet.place(summary.at)
    if summary.statistic == "count":
        counts = {figure.by_point for figure in figures_in(row)}
        if counts and len(span) not in counts:
            yield f"The printed count in {place} is not the {len(span)} rows that were read."
    if summary.statistic != "mean":
        return
    for name, readings in columns.readings.items():
        parameter = spec.by_name[name]
        cell = cell_at(row, table.used[name].index)
        given = [r for index in span if (r := readings[index])]
        if isinstance(parameter, NumberParameter) and given and not any(r.bound for r in given):
            mean = sum((Decimal(reading.value) for reading in given), ZERO) / len(given)
            if _differs(parameter, cell, mean, _factor(given[0])):
                yield (
                    f"{parameter.label}: the printed average, {cell} ({place}), is not the rows' "
                    f"mean, {rounded(mean, parameter.step)} {parameter.unit}".rstrip()
                    + ". The rows are used."
                )


def _factor(reading: Reading) -> Decimal:
    """What the column's figures were multiplied by."""
    figure = parse_figure(reading.text) or Figure(None, None)
    written = [value for value in (figure.by_point, figure.by_comma) if value]
    return Decimal(reading.value) / min(written) if written else Decimal(1)


def _differs(parameter: NumberParameter, cell: Cell, mean: Decimal, factor: Decimal) -> bool:
    printed = [v for figure in figures_in([cell]) for v in figure[:2] if isinstance(v, Decimal)]
    # Instruments average before they round, so the last printed digit may be one out.
    return bool(printed) and all(
        abs(value * factor - mean)
        > max(Decimal(1).scaleb(int(value.as_tuple().exponent)) * factor, parameter.step)
        for value in printed
    )
