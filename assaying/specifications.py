"""Running the worked examples that a specification file carries."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from assaying.labfiles import parse_reading
from assaying.rules.grading import Grade, Grader
from assaying.rules.readings import Reading
from assaying.rules.relations import impossibilities
from assaying.rules.tolerance import check_outbound
from ncdex_delivery.contracts.rules.errors import located
from ncdex_delivery.contracts.rules.examples import Example
from ncdex_delivery.contracts.rules.rule import Fault, Faults
from ncdex_delivery.contracts.rules.specification import Specification, parse_specification
from ncdex_delivery.contracts.rules.valuation import value_delivery
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import ZERO
from ncdex_delivery.months import first_day

Readings = dict[str, Reading]


def checked_specification(source: str, file: str = "") -> Specification:
    """The file's specification, if every example comes to what it says."""
    spec = parse_specification(source, file)
    faults: list[Fault] = []
    readings_of: dict[str | None, Readings] = {None: {}}
    for index, example in enumerate(spec.examples):
        if example.like not in readings_of:
            continue  # the fault is in the example that it is like
        try:
            readings = _read(spec, readings_of[example.like], example.readings, "readings")
            readings_of[example.name] = readings
            found = list(_differences(spec, example, readings))
        except Faults as unreadable:
            found = unreadable.faults
        faults += (fault.under("examples", index) for fault in found)
    if faults:
        raise located(source, faults, file)
    return spec


def _read(spec: Specification, start: Readings, texts: Mapping[str, str], setting: str) -> Readings:
    """An empty text takes a reading away."""
    readings = dict(start)
    faults = []
    for name, text in texts.items():
        try:
            if name not in spec.measured:
                raise InputError(f"it is not one of the readings: {', '.join(spec.measured)}")
            readings.pop(name, None)
            if reading := parse_reading(spec.measured[name], text):
                readings[name] = reading
        except InputError as error:
            faults.append(Fault((setting, name), error.problems[0].message))
    faults += (Fault((setting, name), why) for name, why in impossibilities(spec, readings))
    if faults:
        raise Faults(faults)
    return readings


def _differences(spec: Specification, example: Example, readings: Readings) -> Iterator[Fault]:
    month = example.contract or spec.first_listed
    assert month is not None
    grade = Grader(spec, month, first_day(month)).grade(readings, example.net_kg)
    worked: dict[str, Any] = {
        "outcome": grade.outcome,
        "failed": grade.failed,
        "discount_pct": grade.discount_pct,
        "credited_kg": grade.credited_kg,
        "taxable_value": _taxable(grade, example.price),
    }
    working = [
        f"{f.parameter} {f.reading or 'none'}: {f.effect}"
        for f in grade.findings
        if f.band != "par"
    ]
    if example.outbound:
        after = _read(spec, readings, example.outbound, "outbound")
        result = check_outbound(grade.spec, readings, after)
        worked.update(outcome=result.outcome, failed=result.exceeded)
        working = [
            f"{c.parameter} {c.after}: {c.limit}"
            for c in result.comparisons
            if c.status == "exceeded"
        ]
    for name, got in worked.items():
        wanted = getattr(example, name)
        wanted = sorted(wanted) if isinstance(wanted, tuple) else wanted
        if wanted is not None and wanted != got:
            why = f" ({'; '.join(working)})" if working else ""
            yield Fault((name,), f"it says {_text(wanted)}, but the rules give {_text(got)}{why}")


def _taxable(grade: Grade, price: Decimal | None) -> Decimal | None:
    """At the basis centre."""
    kg = grade.credited_kg
    discount = grade.discount_pct
    if price is None or kg is None or discount is None or not grade.spec.deliverable:
        return None
    return value_delivery(grade.spec, kg, price, discount, ZERO, grade.rupee_adjustments)["taxable"]


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return "none" if value is None else str(value)
