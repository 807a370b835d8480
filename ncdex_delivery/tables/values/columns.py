"""Reading a whole column, with what the rest of the file shows about its numbers and dates."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import filterfalse
from typing import Any

from ncdex_delivery.figures import plain
from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.units import (
    DESCRIPTIVE,
    KILOGRAMS,
    MONTH_FIRST,
    PER_100_G,
    RUPEES,
    priced_kg,
    unit_name,
)
from ncdex_delivery.tables.values.cells import is_blank, parse_flag, parse_text
from ncdex_delivery.tables.values.dates import (
    Moment,
    by_each_order,
    parse_moment,
    parse_month,
    parse_time,
)
from ncdex_delivery.tables.values.numbers import (
    UNSETTLED,
    Figure,
    bare_numbers,
    bare_weights,
    figures_in,
    marks_shown,
    parse_integer,
    parse_number,
    parse_weight,
)
from ncdex_delivery.tables.vocabulary import NUMBER_KINDS, Field


class ColumnReader:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.figures: dict[str, list[Figure]] = {}
        self._marks: dict[str, set[str]] = {}
        self._bare: dict[str, list[str]] = {}
        for column in table.columns:
            if column.field and column.field.kind in NUMBER_KINDS:
                self.weigh_up(column)

    def weigh_up(self, column: Column) -> None:
        """Take a column's numbers as evidence of the decimal mark."""
        cells = column.cells
        if column.field and column.field.kind == "weight":
            bare = self._bare[column.key] = bare_numbers(cells)
            # These differ as evidence only in having a point, so one of each kind will do.
            kinds = {"." in text: text for text in bare}
            cells = [*kinds.values(), *filterfalse(set(bare).__contains__, cells)]
        self.figures[column.key] = figures_in(cells)
        self._marks[column.key] = marks_shown(self.figures[column.key])

    def mark(self, column: Column) -> str:
        """The decimal mark: the user's word, the column's own numbers, then the other columns'."""
        if not any(figure.ambiguous for figure in self.figures.get(column.key, ())):
            return ""
        if self.table.options.decimal:
            return self.table.options.decimal
        own = self._marks[column.key]
        shown = own or set().union(*self._marks.values())
        # Labs that write 47,5 still write 5,000 kg, so other columns cannot settle a weight.
        weighed = not own and "," in shown and column.field and column.field.kind == "weight"
        if len(shown) > 1 or weighed:
            return UNSETTLED
        mark = min(shown, default="")
        if mark == "," or (mark and not own and any("," in str(c) for c in column.cells)):
            name = "comma" if mark == "," else "point"
            self.table.remark(column, f"read with a decimal {name}, like the file's other numbers")
        return mark

    @cached_property
    def month_first(self) -> bool:
        """One order for the whole file. A single slip must not turn every other date round."""
        dates = [c for c in self.table.columns if c.field and c.field.kind == "date"]
        if any(column.unit == MONTH_FIRST for column in dates):
            return True
        orders = {cell: by_each_order(cell) for column in dates for cell in set(column.cells)}
        proof = sorted(str(cell) for cell, (day, month) in orders.items() if month and not day)
        if not proof or any(day and not month for day, month in orders.values()):
            return False
        if len(proof) == 1 and any(day and day != month for day, month in orders.values()):
            return False
        self.table.warnings.append(f"Dates were read month first, because of {quoted(proof[0])}.")
        return True

    def values(self, column: Column) -> list[Any]:
        field = column.field
        assert field is not None
        if field.kind == "date":
            return [moment and moment.day for moment in self.moments(column)]
        parse = self._parser(column, field)  # first, as it refuses a unit that is no weight's
        bare = self._bare.get(column.key)
        return self.table.read(column, parse, bare_weights(bare, column.unit) if bare else None)

    def moments(self, column: Column) -> list[Moment | None]:
        cells = set(column.cells)
        stored = [c for c in cells if isinstance(c, Stored) and c.kind == "date"]
        if stored and all(int(cell.text[8:10]) <= 12 for cell in stored):
            orders = (by_each_order(cell) for cell in cells if isinstance(cell, str))
            if any(bool(day) != bool(month) for day, month in orders):
                self.table.warnings.append(
                    f"{column.heading}: only days up to the 12th are stored as dates and the rest "
                    "are text. Check that the spreadsheet has not swapped day and month."
                )
        return self.table.read(column, partial(parse_moment, month_first=self.month_first))

    def _parser(self, column: Column, field: Field) -> Callable[[Cell], Any]:
        if field.kind == "text":
            return self._text_parser(column, field)
        if field.kind in ("time", "month", "flag"):
            return {"time": parse_time, "month": parse_month, "flag": parse_flag}[field.kind]
        mark = self.mark(column)
        units = {column.unit, *(figure.unit for figure in self.figures[column.key])} - {""}
        if field.kind == "weight":
            self._remark_on_weights(column, units)
            return partial(parse_weight, mark=mark, heading_unit=column.unit)
        if field.kind == "money":
            return partial(parse_number, mark=mark, units=self._price_units(column, field, units))
        if field.kind == "integer":
            self.refuse_unit(column, [])
            return partial(parse_integer, mark=mark)
        allowed = [unit_name(unit) for unit in field.units] or [column.unit]
        self.refuse_unit(column, allowed)
        return partial(parse_number, mark=mark, units=allowed)

    def refuse_unit(self, column: Column, allowed: list[str]) -> None:
        if column.unit and column.unit not in allowed:
            unit = "in the file" if column.unit == DESCRIPTIVE else column.unit
            allowed = [each for each in allowed if each not in (DESCRIPTIVE, PER_100_G)]
            self.table.problem(
                f"the unit {unit} is not one that this can be given in"
                + (f" ({listed(allowed)})" if allowed else ""),
                self.table.heading_at,
                column.heading,
            )
            column.unit = ""

    def _text_parser(self, column: Column, field: Field) -> Callable[[Cell], str | None]:
        if field.role == "identifier" or field.required:
            if dated := [c for c in column.cells if isinstance(c, Stored) and c.kind == "date"]:
                self.table.warnings.append(
                    f"{column.heading}: {quoted(dated[0])} is stored as a date. If a spreadsheet "
                    "changed it, format the column as text and enter it again."
                )
            return parse_text  # NA can be a name
        return lambda cell: None if is_blank(cell) else parse_text(cell)

    def _remark_on_weights(self, column: Column, units: set[str]) -> None:
        self.refuse_unit(column, list(KILOGRAMS))
        if others := sorted(units & KILOGRAMS.keys() - {"kg"}):
            self.table.remark(column, f"converted from {' and '.join(others)} to kg")
        if not column.unit and any(not figure.unit for figure in self.figures[column.key]):
            if others:
                fault = f"some weights are in {others[0]} and some have no unit; give each its unit"
                self.table.problem(fault, self.table.heading_at, column.heading)
            else:
                self.table.remark(column, "no unit is given, so read as kg")

    def _price_units(self, column: Column, field: Field, units: set[str]) -> list[str]:
        if column.unit in KILOGRAMS:  # "Price/quintal"
            column.unit = f"{RUPEES} per {column.unit}"
        rates = sorted(u for u in {column.unit, *units} if u.startswith(f"{RUPEES} per "))
        self.refuse_unit(column, [RUPEES, *rates])
        for rate in rates:
            weight = field.per_kg if rate in field.units else priced_kg(rate)
            if field.per_kg is None or weight is None:
                self.table.warnings.append(
                    f"{column.heading}: amounts in {rate} were taken as they stand."
                )
            elif weight != field.per_kg:
                fault = (
                    f"prices are in {rate}, but the contract is quoted per {plain(field.per_kg)} kg"
                )
                self.table.problem(fault, self.table.heading_at, column.heading)
        return [RUPEES, *rates]
