"""Columns that change the values in another: a sign such as <, or a unit."""

import re

from ncdex_delivery.tables.asides import speaks_of_limits
from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.layout.headings import CHOSEN
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.units import KILOGRAMS, RUPEES, known_unit, unit_name
from ncdex_delivery.tables.vocabulary import NUMBER_KINDS

_SIGNS = {"<", ">", "<=", ">=", "≤", "≥", "less than", "more than", "greater than"}
_NOT_FOUND = {"nd", "bdl", "not detected"}
_NEUTRAL = {"", "=", "-"}
_QUALIFIER = re.compile(r"qualifier|\bqual\b|flag|prefix", re.IGNORECASE)
_UNIT = re.compile(r"\b(?:units?|uom)\b", re.IGNORECASE)


def apply_qualifiers(table: Table) -> None:
    for column in table.columns:
        if column.note == CHOSEN or (column.field and column.field.name != "unit"):
            continue
        said = {str(cell).casefold() for cell in set(column.cells)} - _NEUTRAL
        if said & _SIGNS or (said and _QUALIFIER.search(column.heading)):
            _apply_signs(table, column, said)
        elif said and _UNIT.search(column.heading) and not table.listing:
            _apply_units(table, column, said)


def _valued(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.field
        and column.field.role == "value"
        and (table.listing or column.field.kind in NUMBER_KINDS)
    ]


def _qualified(table: Table, column: Column) -> Column | None:
    """By its heading, by being the only one, or by standing just after the sign."""
    valued = _valued(table)
    named = table.vocabulary.mentioned_in(column.heading)
    if len(fitting := [c for c in valued if c.field in named]) == 1:
        return fitting[0]
    if _QUALIFIER.search(column.heading):
        return valued[0] if len(valued) == 1 else None
    return next((c for c in valued if c.index == column.index + 1), None)


def _apply_signs(table: Table, column: Column, said: set[str]) -> None:
    target = _qualified(table, column)
    following = [c.heading for c in table.columns if c.index == column.index + 1]
    if speaks_of_limits(column.heading) or (not target and any(map(speaks_of_limits, following))):
        column.note = "it belongs to the limits"
        return
    if unknown := said - _SIGNS - _NOT_FOUND:
        fault = (
            f"it may qualify a value, but {listed(map(quoted, sorted(unknown)))} is not understood"
        )
    elif target is None:
        fault = "its signs qualify a value, but it is not clear which"
    else:
        target.cells = list(map(_signed, column.cells, target.cells))
        column.served = True
        table.remark(column, f"its signs are read with {target.heading}")
        return
    table.problem(
        f"{fault}; write them with the figures, or ignore the column",
        table.heading_at,
        column.heading,
    )


def _signed(sign: Cell, cell: Cell) -> Cell:
    text = str(sign).casefold()
    if text in _NOT_FOUND:
        return sign
    if text in _NEUTRAL or not cell or str(cell).startswith(text):
        return cell
    return _changed(cell, f"{sign} {cell}")


def _changed(cell: Cell, text: str) -> Cell:
    if isinstance(cell, Stored):
        return cell._replace(text=text) if cell.kind == "number" else cell
    return text


def _apply_units(table: Table, column: Column, said: set[str]) -> None:
    column.field = None
    targets = []
    weighs = any(c.field and c.field.kind in ("weight", "decimal") for c in table.columns)
    for target in _valued(table):
        units = {cell: str(cell) for cell in set(column.cells)}
        if target.field and target.field.kind == "money" and not weighs:  # Quintal, for Rs/quintal
            units = {c: f"Rs/{u}" if _is_weight(u) else u for c, u in units.items()}
        if any(_takes(target, known_unit(unit) or "") for unit in units.values()):
            targets.append(target.heading)
            target.cells = [
                _changed(cell, f"{cell} {units[unit]}")
                if unit and str(cell)[-1:].isdigit()
                else cell
                for unit, cell in zip(column.cells, target.cells, strict=True)
            ]
    if targets:
        column.served = True
        table.remark(column, f"its units are read with {listed(targets)}")
    elif _valued(table):
        column.note = "it is not clear what it is the unit of"
        table.warnings.append(
            f"Column {column.heading} ({listed(sorted(said))}) is not read: {column.note}."
        )


def _is_weight(unit: str) -> bool:
    return (
        bool(unit)
        and (known_unit(f"Rs/{unit}") or "").startswith(f"{RUPEES} per ")
        and known_unit(unit) != RUPEES
    )


def _takes(column: Column, unit: str) -> bool:
    field = column.field
    assert field is not None
    if field.kind == "weight":
        return unit in KILOGRAMS
    if field.kind == "money":
        return unit.startswith(RUPEES)
    return bool(unit) and unit in map(unit_name, field.units)
