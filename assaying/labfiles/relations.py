"""Checking a file's sums and parts against the readings that they rest on."""

from assaying.labfiles.lots import LabColumns, LabLot
from assaying.rules.readings import Reading
from assaying.rules.relations import doubts_about_parts, impossibilities, span_of, sum_span
from ncdex_delivery.contracts.rules.parameters import NumberParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables.layout.table import Table


def check_rows(table: Table, spec: Specification, columns: LabColumns) -> None:
    """A lab's own total is only compared with ours, and is taken out of the readings."""
    if not (spec.sums or spec.parts):
        return
    totals = {s.name: columns.readings.pop(s.name) for s in spec.sums if s.name in columns.readings}
    differing: dict[str, list[int]] = {name: [] for name in totals}
    for index, at in enumerate(table.at):
        row = {name: r for name, each in columns.readings.items() if (r := each[index])}
        for name, why in impossibilities(spec, row):
            table.problem(why, at, table.used[name].heading if name in table.used else "")
        for total in spec.sums:
            if total.name in totals and _differs(spec, total, totals[total.name][index], row):
                differing[total.name].append(at)
    for name, rows in differing.items():
        column = table.used[name]
        table.remark(column, "it is computed from its readings, and the file's figure is not used")
        if rows:
            table.warnings.append(
                f"{column.heading} is not the sum of its readings in {table.places(rows)}."
            )


def _differs(
    spec: Specification, total: NumberParameter, stated: Reading | None, row: dict[str, Reading]
) -> bool:
    if stated is None:
        return False
    low, high = span_of(total, stated)
    least, most = sum_span(spec, total, row)
    slack = total.step * (len(total.sum_of) // 2)  # a lab may add before it rounds
    return high < least - slack or low > most + slack


def check_lots(table: Table, spec: Specification, lots: list[LabLot]) -> None:
    """Once a lot's rows are averaged, and what was supplied is added."""
    for lot in lots if spec.sums or spec.parts else ():
        for _, why in impossibilities(spec, lot.readings):
            table.problem(f"{lot.sample}: {why}" if lot.sample else why)
        lot.warnings += doubts_about_parts(spec, lot.readings)
