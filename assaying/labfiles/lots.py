"""Putting a lab file's rows together into lots."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from assaying.rules.readings import NOT_DETECTED, Bale, Reading, combine_bales
from ncdex_delivery.contracts.rules.parameters import NumberParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import plain
from ncdex_delivery.tables import Survey
from ncdex_delivery.tables.layout.table import Table, reporting
from ncdex_delivery.tables.reading import Progress, listed, quoted

# No lot is under a tenth of the contract's size, and no single package is over it.
PACKAGE_SHARE = Decimal("0.1")


@dataclass(slots=True)
class LabLot:
    sample: str
    rows: int
    first_row: int
    readings: dict[str, Reading]
    bales: list[Bale] = field(default_factory=list)
    net_kg: Decimal | None = None
    gate_facts: dict[str, str] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class LabFile:
    lots: list[LabLot]
    survey: Survey
    notes: list[str]
    warnings: list[str]


@dataclass
class LabColumns:
    """Parsed columns, each with a value or None for every row of the table."""

    samples: list[str]
    labels: list[str | None]
    weights: list[Decimal | None]
    readings: dict[str, list[Reading | None]]
    facts: dict[str, list[str | None]]
    details: dict[str, list[Any]]


def _given(columns: dict[str, list[Any]], count: int) -> list[dict[str, Any]]:
    """Each row's values by their names, without its blanks."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[name] = value
    return rows


def single_row_lots(table: Table, columns: LabColumns, progress: Progress | None) -> list[LabLot]:
    numbers = table.sheet.numbers
    count = len(table.at)
    rows = zip(
        reporting(table.at, count, progress),
        columns.samples,
        _given(columns.readings, count),
        columns.weights,
        _given(columns.facts, count),
        _given(columns.details, count),
        strict=True,
    )
    return [
        LabLot(sample, 1, numbers[at], readings, [], weight, facts, details, [])
        for at, sample, readings, weight, facts, details in rows
    ]


def refuse_repeats(table: Table, samples: Sequence[str]) -> None:
    if len(set(samples)) == len(samples):
        return
    first: dict[str, int] = {}
    for at, sample in zip(table.at, samples, strict=True):
        if sample and first.setdefault(sample, at) != at:
            fault = f"sample {quoted(sample)} is also in {table.sheet.place(first[sample])}"
            table.problem(fault, at, table.used["sample"].heading)


def many_row_lots(
    table: Table, spec: Specification, columns: LabColumns, progress: Progress | None
) -> list[LabLot]:
    groups: dict[str, list[int]] = {}
    for index, sample in enumerate(columns.samples):
        groups.setdefault(sample, []).append(index)
    spellings = Counter("".join(sample.casefold().split()) for sample in groups)
    if alike := [s for s in groups if spellings["".join(s.casefold().split())] > 1]:
        table.warnings.append(f"Read as separate samples, though spelled alike: {listed(alike)}.")
    given = list(reporting(_given(columns.readings, len(table.at)), len(table.at), progress))
    return [_lot(table, spec, columns, given, sample, group) for sample, group in groups.items()]


def _lot(
    table: Table,
    spec: Specification,
    columns: LabColumns,
    given: list[dict[str, Reading]],
    sample: str,
    group: list[int],
) -> LabLot:
    bales = [Bale(columns.labels[i] or table.sheet.place(table.at[i]), given[i]) for i in group]
    lot = LabLot(sample, len(group), table.sheet.numbers[table.at[group[0]]], {}, bales)
    if len(bales) > 1:
        _drop_undetected(spec, bales)
        lot.warnings += _doubts_about_labels(table, columns, group)
        if bare := [table.at[i] for i in group if not given[i]]:
            lot.warnings.append(
                f"Counted as bales, though they have no reading: {table.places(bare)}."
            )
    lot.readings, warnings = combine_bales(spec, bales)
    lot.warnings += warnings
    weights = [weight for index in group if (weight := columns.weights[index]) is not None]
    by_bale = len(group) > 1 or columns.labels[group[0]]
    if (
        weights
        and by_bale
        and spec.quantity
        and max(weights) < spec.quantity.lot_kg * PACKAGE_SHARE
    ):
        lot.warnings.append(
            f"{table.used['net_kg'].heading} holds the weights of single bales "
            f"({plain(weights[0])} kg), so it is not taken as the lot's net weight."
        )
    elif weights:
        lot.net_kg = _agreed(table, "net_kg", columns.weights, group)
    for name, answers in columns.facts.items():
        if answer := _agreed(table, name, answers, group):
            lot.gate_facts[name] = answer
    for name, values in columns.details.items():
        different = list(dict.fromkeys(values[i] for i in group if values[i] is not None))
        if len(different) > 1 and name in ("remarks", "method", "signatory"):
            lot.details[name] = "; ".join(different)
        elif len(different) > 1 and name in ("tested_on", "sampled_on"):
            lot.details[name] = max(different)
            lot.warnings.append(f"{table.used[name].heading} varies; the last date is taken.")
        elif different:
            lot.details[name] = _agreed(table, name, values, group)
    return lot


def _drop_undetected(spec: Specification, bales: list[Bale]) -> None:
    """Against a minimum, ND is no reading, and must not pull the mean down as a zero."""
    floored = [
        p.name
        for p in spec.parameters
        if isinstance(p, NumberParameter) and p.seasons[0].floor is not None
    ]
    for index, (label, readings) in enumerate(bales):
        if lost := [n for n in floored if n in readings and readings[n].bound == NOT_DETECTED]:
            bales[index] = Bale(label, {n: r for n, r in readings.items() if n not in lost})


def _doubts_about_labels(table: Table, columns: LabColumns, group: list[int]) -> Iterator[str]:
    labels = [columns.labels[index] for index in group]
    # A number that ends in a hyphen was cut short by the printer, so its like is no repeat.
    counts = Counter(label for label in labels if label and not label.endswith("-"))
    if repeated := [label for label, count in counts.items() if count > 1]:
        yield f"Bales that appear more than once, and count each time: {listed(repeated)}."
    odd = [i for i in group if not any(map(str.isdigit, columns.labels[i] or ""))]
    if 0 < len(odd) <= len(group) / 2:
        rows = table.places(table.at[index] for index in odd)
        yield f"Counted as bales, though they have no bale number: {rows}."


def _agreed(table: Table, name: str, values: Sequence[Any], group: list[int]) -> Any:
    """What belongs to the lot may stand in one of its rows or in all, but must not vary."""
    rows = [index for index in group if values[index] is not None]
    if not rows:
        return None
    if (other := next((i for i in rows if values[i] != values[rows[0]]), None)) is not None:
        table.problem(
            f"{values[other]} differs from {values[rows[0]]} in "
            f"{table.sheet.place(table.at[rows[0]])}, which is of the same lot",
            table.at[other],
            table.used[name].heading,
        )
    return values[rows[0]]
