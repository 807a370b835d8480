"""One cell or typed text as a reading or a gate fact."""

import re
from collections.abc import Sequence
from decimal import Decimal

from assaying.rules.readings import NOT_DETECTED, Reading
from ncdex_delivery.contracts.rules.parameters import (
    CodeParameter,
    GateFact,
    NumberParameter,
    Parameter,
    ScaleParameter,
    squashed,
)
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import ZERO, plain
from ncdex_delivery.tables.grid import Cell, Stored
from ncdex_delivery.tables.reading import CellError, listed, quoted
from ncdex_delivery.tables.units import DESCRIPTIVE, PER_100_G, THIRTY_SECONDS, unit_name
from ncdex_delivery.tables.values.cells import is_blank, parse_flag, plain_text
from ncdex_delivery.tables.values.codes import parse_code
from ncdex_delivery.tables.values.numbers import Figure, one_unit, parse_figure, parse_integer

ABSENT = "absent"
_NOT_DETECTED = re.compile(
    r"(?:n\.? ?d|b\.?d\.?l|blq|nil|absent|not detected|below detection limit|< ?lo[dq])\.?"
    r"(?: ?\((?:dl|lo[dq])\b[^()]*\))?",
    re.IGNORECASE,
)
_SEASON = re.compile(r"(?:20)?(\d\d) ?[-/] ?(?:20)?(\d\d)")


def parse_reading(parameter: Parameter, text: str, cell: str = "typed") -> Reading | None:
    try:
        reading = read_cell(parameter, text.strip())
    except CellError as fault:
        raise InputError(str(fault), parameter.name) from None
    return reading and reading._replace(cell=cell)


def parse_gate_fact(fact: GateFact, text: str) -> str | None:
    try:
        return read_fact(fact, text.strip())
    except CellError as fault:
        raise InputError(str(fault), fact.name) from None


def read_cell(parameter: Parameter, cell: Cell, mark: str = "", unit: str = "") -> Reading | None:
    """`mark` and `unit` are the column's decimal mark and unit, where they are known."""
    if isinstance(parameter, NumberParameter):
        return _read_number(parameter, cell, mark, unit)
    if isinstance(parameter, CodeParameter):
        value = parse_code(cell, parameter.choices)
    else:
        value = _read_word(parameter, cell)
    return None if value is None else Reading(value, "", str(cell))


def factors(parameter: NumberParameter) -> dict[str, Decimal]:
    """What a value in each unit that the parameter can come in is multiplied by."""
    others = {unit_name(unit): factor for unit, factor in parameter.other_units.items()}
    if parameter.unit in ("%", ""):
        others[PER_100_G] = Decimal(1)
    if "inch" in others:
        others.setdefault(THIRTY_SECONDS, others["inch"] / 32)
    return {unit_name(parameter.unit) or DESCRIPTIVE: Decimal(1)} | others


def _is_possible(parameter: NumberParameter, value: Decimal) -> bool:
    return parameter.possible[0] <= value <= parameter.possible[1]


def unit_by_size(parameter: NumberParameter, values: Sequence[Decimal]) -> str:
    """The one other unit in which all values are possible, if none is in the parameter's own."""
    if not values or any(_is_possible(parameter, value) for value in values):
        return ""
    fitting = [
        unit
        for unit, factor in factors(parameter).items()
        if all(_is_possible(parameter, value * factor) for value in values)
        and unit != THIRTY_SECONDS  # too like mm to be told by its size
    ]
    return fitting[0] if len(fitting) == 1 else ""


def _read_number(parameter: NumberParameter, cell: Cell, mark: str, unit: str) -> Reading | None:
    if (
        isinstance(cell, str)
        and not cell[:1].isdigit()
        and _NOT_DETECTED.fullmatch(plain_text(cell))
    ):
        return Reading(ZERO, NOT_DETECTED, cell)
    figure: Figure | None = parse_figure(cell)
    if figure is None:
        return None
    value = figure.value(mark)
    if unit := one_unit(figure, unit):
        factor = factors(parameter).get(unit)
        if factor is None:
            kind = f"a number in {parameter.unit}" if parameter.unit else "a plain number"
            raise CellError(f"{quoted(cell)} is not {kind}")
        value *= factor
    if not _is_possible(parameter, value) or (figure.bound == "<" and not value):
        low, high = map(plain, parameter.possible)
        span = f"{low} to {high} {parameter.unit}".strip()
        other = "" if unit else unit_by_size(parameter, [value])
        raise CellError(
            f"{quoted(cell)} is an impossible {parameter.name} reading: it must be from {span}"
            + (f"; if it is in another unit, write '{cell} {other}'" if other else "")
        )
    return Reading(value, figure.bound, str(cell))


def _read_word(parameter: ScaleParameter, cell: Cell) -> str | None:
    text = plain_text(cell)
    words = {squashed(word): word for word in parameter.scale}
    words |= {squashed(other): word for other, word in parameter.synonyms.items()}
    # Squashing drops signs, and "< good" or "good?" is not "good".
    if squashed(text) in words and not re.search(r"[<>≤≥?!~]", text):
        return words[squashed(text)]
    if is_blank(cell):
        return None
    if ABSENT in words and _NOT_DETECTED.fullmatch(text):
        return words[ABSENT]
    raise CellError(f"{quoted(cell)} is not one of: {listed(parameter.scale, 12)}")


def read_fact(fact: GateFact, cell: Cell, mark: str = "") -> str | None:
    if is_blank(cell):
        return None
    if fact.kind == "check":
        return "yes" if parse_flag(cell) else "no"
    if fact.kind == "count":
        count = parse_integer(cell, mark) or 0
        if count < 0:
            raise CellError(f"{quoted(cell)} is a negative count")
        return str(count)
    years = _SEASON.fullmatch(plain_text(cell))
    if isinstance(cell, Stored) or not years or (int(years[1]) + 1) % 100 != int(years[2]):
        raise CellError(f"{quoted(cell)} is not a season such as 2026-27")
    return f"20{years[1]}-{years[2]}"
