"""Reading each column of a lab file by the rule of its parameter."""

from contextlib import suppress
from decimal import Decimal
from functools import partial

from assaying.labfiles.fields import DETAILS
from assaying.labfiles.lots import PACKAGE_SHARE, LabColumns
from assaying.labfiles.values import factors, read_cell, read_fact, unit_by_size
from assaying.rules.readings import Reading
from ncdex_delivery.contracts.rules.parameters import CodeParameter, NumberParameter, Parameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import plain, rounded
from ncdex_delivery.tables.grid import RAISED_DIGITS
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.units import PER_100_G, THIRTY_SECONDS
from ncdex_delivery.tables.values.codes import remark_on_repairs
from ncdex_delivery.tables.values.columns import ColumnReader
from ncdex_delivery.tables.values.numbers import parse_figure


def read_lab_columns(table: Table, spec: Specification, traced: bool = True) -> LabColumns:
    reader = ColumnReader(table)
    used = table.used
    count = len(table.at)
    return LabColumns(
        samples=_samples(reader, used["sample"]) if "sample" in used else [""] * count,
        labels=_labels(reader, used["bale"]) if "bale" in used else [None] * count,
        weights=_weights(reader, used["net_kg"], spec) if "net_kg" in used else [None] * count,
        readings={
            p.name: _readings(reader, used[p.name], p, traced)
            for p in spec.parameters
            if p.name in used
        },
        facts={
            fact.name: table.read(column, partial(read_fact, fact, mark=reader.mark(column)))
            for fact in spec.gate_facts
            if (column := used.get(fact.name))
        },
        details={name: reader.values(c) for name, c in used.items() if c.field in DETAILS},
    )


def _samples(reader: ColumnReader, column: Column) -> list[str]:
    samples = reader.values(column)
    if len(samples) > 1 and any(column.cells) and not all(column.cells):
        for at, cell in zip(column.at, column.cells, strict=True):
            if not cell:
                reader.table.problem(
                    "the row has no sample; give it in every row", at, column.heading
                )
    return [sample or "" for sample in samples]


def _labels(reader: ColumnReader, column: Column) -> list[str | None]:
    labels = reader.values(column)
    if not reader.table.sheet.printed or len(labels) < 5:
        return labels
    # Premier prints the test's running number against the bale's, and clips it to two digits.
    bales: list[str | None] = []
    for number, label in enumerate(labels, 1):
        text = label or ""
        clipped = f"{number % 100:02} "
        bale = text.removeprefix(clipped if text.startswith(clipped) else str(number)).strip()
        if bale == text or len(bale) < 3:
            return labels
        bales.append(bale)
    reader.table.remark(column, "the test number was taken off the front of each bale's number")
    return bales


def _weights(reader: ColumnReader, column: Column, spec: Specification) -> list[Decimal | None]:
    weights = reader.values(column)
    # Bales are weighed singly, so a small figure there is dealt with when the lot is made up.
    whole_lots = spec.quantity and (spec.sampling.rows == "one" or len(weights) == 1)
    least = spec.quantity.lot_kg * PACKAGE_SHARE if spec.quantity and whole_lots else 0
    for at, cell, weight in zip(column.at, column.cells, weights, strict=True):
        if weight is None:
            continue
        if not weight:
            reader.table.problem("a lot cannot weigh nothing", at, column.heading)
        elif weight < least and not (column.unit or getattr(parse_figure(cell), "unit", "")):
            fault = f"{quoted(cell)} is too little to be a lot's weight in kg; give its unit"
            reader.table.problem(fault, at, column.heading)
    return weights


def _readings(
    reader: ColumnReader, column: Column, parameter: Parameter, traced: bool
) -> list[Reading | None]:
    table = reader.table
    mark = reader.mark(column)
    unit = _unit(reader, column, parameter, mark) if isinstance(parameter, NumberParameter) else ""
    readings = table.read(column, partial(read_cell, parameter, mark=mark, unit=unit))
    if isinstance(parameter, CodeParameter):
        pairs = zip(column.cells, readings, strict=True)
        remark_on_repairs(table, column, {cell: str(r.value) for cell, r in pairs if r})
    _remark_on_marks(reader, column)
    if not traced:
        return readings
    traces = table.traces(column)
    return [
        r and Reading(r[0], r[1], r[2], trace) for r, trace in zip(readings, traces, strict=True)
    ]


def _unit(reader: ColumnReader, column: Column, parameter: NumberParameter, mark: str) -> str:
    """The unit of the cells that name none."""
    own, *others = factors(parameter)
    reader.refuse_unit(column, [own, *others])
    figures = reader.figures[column.key]
    named = {column.unit, *(figure.unit for figure in figures)}
    for unit in others:
        if unit in named and unit != PER_100_G:
            reader.table.remark(column, f"converted from {unit} to {parameter.unit}")
    if others and named == {""}:
        with suppress(CellError):
            if unit := unit_by_size(parameter, [figure.value(mark) for figure in figures]):
                why = f"no unit is given, and no value is possible in {parameter.unit}"
                reader.table.remark(column, f"converted from {unit} to {parameter.unit} ({why})")
                return unit
            _doubt_thirty_seconds(reader.table, column, parameter, [f.value(mark) for f in figures])
    return column.unit


def _doubt_thirty_seconds(
    table: Table, column: Column, parameter: NumberParameter, values: list[Decimal]
) -> None:
    """Classers give a length in 32nds of an inch, and an inch or more is rare in mm."""
    factor = factors(parameter).get(THIRTY_SECONDS)
    if factor and values and sum(values) / len(values) >= 32:
        table.warnings.append(
            f"{column.heading} has no unit, and is read as {parameter.unit}. If it is in 32nds of "
            f"an inch, {plain(max(values))} is {rounded(max(values) * factor, parameter.step)} "
            f"{parameter.unit}: head it '{column.heading} (32nds)'."
        )


def _remark_on_marks(reader: ColumnReader, column: Column) -> None:
    marks = sorted({figure.remark for figure in reader.figures.get(column.key, ())} - {""})
    if any(digit in mark for mark in marks for digit in RAISED_DIGITS):
        reader.table.warnings.append(
            f"{column.heading}: a raised digit after a figure is taken for a footnote's mark, "
            f"and not as part of the figure ({listed(marks)})."
        )
    elif marks:
        reader.table.remark(column, f"read without the {listed(marks, 3)} after the figure")


def refuse_coded(table: Table, spec: Specification) -> None:
    """US classing data leaves the decimal point out: 42 for a micronaire of 4.2."""
    for column in table.columns:
        parameter = spec.by_name.get(column.field.name) if column.field else None
        texts = [text for text in column.examples if text.isascii() and text.isdigit()]
        if isinstance(parameter, NumberParameter) and len(texts) == len(column.examples) > 1:
            low, high = parameter.possible
            if (
                all(int(text) > high and low <= Decimal(text) / 10 <= high for text in texts)
                and "%" not in parameter.unit
            ):
                fault = (
                    f"{listed(texts)} look like coded values, with no decimal point; give the "
                    "measured values"
                )
                table.problem(fault, table.heading_at, column.heading)
                table.check()


def doubt_rows_of_limits(table: Table, spec: Specification, columns: LabColumns) -> None:
    """A row of limits can have any label. It has no code, and each figure is one of the limits."""
    limits = {
        p.name: {e for s in p.seasons for e in (s.floor, s.ceiling, s.par_min, s.par_max)}
        for p in spec.parameters
        if isinstance(p, NumberParameter) and p.name in columns.readings
    }
    rows = []
    for index, (sample, bale) in enumerate(zip(columns.samples, columns.labels, strict=True)):
        if len(table.at) == 1 or any(map(str.isdigit, bale or sample)):
            continue
        found = [(name, r.value) for name in limits if (r := columns.readings[name][index])]
        if len(found) > 1 and all(value in limits[name] for name, value in found):
            rows.append(table.at[index])
    if rows:
        table.warnings.append(
            f"Read as results, though every figure is one of the contract's limits: "
            f"{table.places(rows)}."
        )
