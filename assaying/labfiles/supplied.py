"""Readings and facts that the user adds because the file lacks them."""

from collections.abc import Mapping
from typing import Any

from assaying.labfiles.fields import NET_WEIGHT
from assaying.labfiles.lots import LabLot
from assaying.labfiles.values import read_cell, read_fact
from assaying.rules.readings import Reading
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.values.numbers import parse_weight

SUPPLIED = "supplied"


def parse_supplied(
    table: Table, spec: Specification, supplied: Mapping[str, str]
) -> dict[str, Any]:
    names = [*spec.measured, NET_WEIGHT.name, *(fact.name for fact in spec.gate_facts)]
    values: dict[str, Any] = {}
    for given, text in supplied.items():
        field, unit, _ = table.vocabulary.match(given)
        try:
            if field is None or field.name not in names:
                raise CellError(f"{spec.title} has no such name; it has {listed(names, 30)}")
            if field.name in values:
                raise CellError(f"{field.name} is supplied twice")
            values[field.name] = _parse(spec, field.name, text.strip(), unit, table.options.decimal)
            if not values[field.name]:
                raise CellError(f"{quoted(text)} gives no value")
        except CellError as fault:
            table.problem(f"supplied {quoted(given)}: {fault}")
    return values


def _parse(spec: Specification, name: str, text: str, unit: str, mark: str) -> Any:
    if name in spec.by_name:
        reading = read_cell(spec.by_name[name], text, mark, unit)
        return reading and reading._replace(cell=SUPPLIED)
    if name == NET_WEIGHT.name:
        # The name says kg, but the value may still carry a unit of its own.
        return parse_weight(text, mark, "" if unit == "kg" else unit)
    return read_fact(next(fact for fact in spec.gate_facts if fact.name == name), text, mark)


def supply(table: Table, lots: list[LabLot], values: Mapping[str, Any]) -> None:
    """What the file says always stands."""
    for name, value in values.items():
        own = [_fill(lot, name, value) for lot in lots]
        wanted = value[:2] if isinstance(value, Reading) else value
        filled = own.count(None)
        differing = [lot for lot, had in zip(lots, own, strict=True) if had not in (None, wanted)]
        text = f"{name} = {value.text if isinstance(value, Reading) else value}"
        if differing and not filled:
            table.problem(f"supplied {text}, but the file already gives {name} a different value")
        elif differing:
            kept = listed(lot.sample for lot in differing)
            table.warnings.append(
                f"The supplied {text} is not used where the file has its own: {kept}."
            )
        if filled:
            table.notes.append(f"Supplied {text} for {filled:,} of {len(lots):,} lots.")


def _fill(lot: LabLot, name: str, value: Any) -> Any:
    """Give the lot the value if it has none. Returns what it had."""
    had: Any
    if isinstance(value, Reading):
        had = lot.readings[name][:2] if name in lot.readings else None
        lot.readings.setdefault(name, value)
    elif name == NET_WEIGHT.name:
        had = lot.net_kg
        lot.net_kg = lot.net_kg or value
    else:
        had = lot.gate_facts.get(name)
        lot.gate_facts.setdefault(name, value)
    return had
