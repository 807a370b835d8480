"""Where one section of a specification does not fit another."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ncdex_delivery.contracts.rules.parameters import NumberParameter, squashed
from ncdex_delivery.contracts.rules.rule import Fault, Path

if TYPE_CHECKING:
    from ncdex_delivery.contracts.rules.specification import Specification

# Names that findings and lab files already use for something else.
RESERVED_NAMES = {"quantity", "total", "sample", "lot", "net_kg"}


def disagreements(spec: Specification) -> Iterator[Fault]:
    yield from _names(spec)
    yield from _terms(spec)
    yield from _outbound(spec)
    yield from _examples(spec)
    for index, parameter in enumerate(spec.parameters):
        if isinstance(parameter, NumberParameter):
            yield from (f.under("parameters", index) for f in _relations(spec, parameter))
    if spec.format == 1:
        yield from _needing_format_2(spec)


def _needing_format_2(spec: Specification) -> Iterator[Fault]:
    for path, rule in spec.walk():
        for name in rule.FORMAT_2:
            if name in rule.model_fields_set:
                yield Fault((*path, name), "this setting needs format = 2 at the top of the file")


def _names(spec: Specification) -> Iterator[Fault]:
    taken = set(RESERVED_NAMES)
    owners: dict[str, str] = {}
    for section in ("parameters", "gate_facts"):
        for index, column in enumerate(getattr(spec, section)):
            if column.name in taken:
                yield Fault((section, index, "name"), f"the name '{column.name}' is already in use")
            taken.add(column.name)
            for heading in (column.name, column.label, *column.aliases):
                owner = owners.setdefault(squashed(heading), column.name)
                if owner != column.name:
                    why = f"the heading '{heading}' would mean both {owner} and {column.name}"
                    yield Fault((section, index), why)


def _not_a_number(path: Path, name: str) -> Fault:
    return Fault(path, f"it names '{name}', which is not a number parameter")


def _terms(spec: Specification) -> Iterator[Fault]:
    if spec.weight:
        adjusts = spec.by_name.get(spec.weight.parameter)
        if not isinstance(adjusts, NumberParameter):
            yield _not_a_number(("weight", "parameter"), spec.weight.parameter)
        elif adjusts.sum_of:
            yield Fault(("weight", "parameter"), "weight is adjusted by a reading, not by a sum")
    if spec.last_contract and spec.last_contract < spec.first_contract:
        yield Fault(("last_contract",), "last_contract is before first_contract")
    elif spec.first_listed is None:
        yield Fault(("calendar", "months"), "none falls from first_contract to last_contract")
    if not spec.deliverable:
        return
    if not spec.quantity:
        yield Fault(("settlement",), "a delivered commodity needs a [quantity] section")
    if not (spec.calendar.tender_days or spec.calendar.tender_from_day):
        why = "a delivered commodity needs calendar.tender_days of 1 or more"
        yield Fault(("calendar", "tender_days"), why)
    if spec.valuation.gst_pct is None:
        why = "a delivered commodity needs valuation.gst_pct (0 for nil)"
        yield Fault(("valuation", "gst_pct"), why)


def _relations(spec: Specification, parameter: NumberParameter) -> Iterator[Fault]:
    named: list[tuple[Path, str]] = [(("sum_of", i), n) for i, n in enumerate(parameter.sum_of)]
    if parameter.part_of:
        named.append((("part_of",), parameter.part_of))
    for path, name in named:
        other = spec.by_name.get(name)
        summed = path[0] == "sum_of"
        if not isinstance(other, NumberParameter):
            yield _not_a_number(path, name)
        elif other.sum_of or other is parameter:
            yield Fault(path, f"'{name}' must be another reading, and not a sum")
        elif other.unit != parameter.unit:
            yield Fault(path, f"'{name}' is in another unit")
        elif summed and other.places > parameter.places:
            yield Fault(path, f"'{name}' has more decimal places than its sum")
        elif summed and parameter.sum_of.count(name) > 1:
            yield Fault(("sum_of",), f"'{name}' is counted twice")
        elif summed and (twice := set(_wholes(spec, other)) & set(parameter.sum_of)):
            yield Fault(path, f"'{name}' is part of '{min(twice)}', so it would count twice")
        elif not summed and parameter.name in _wholes(spec, parameter):
            yield Fault(path, "it would be a part of itself")
    in_a_sum = any(parameter.name in total.sum_of for total in spec.sums)
    is_a_whole = any(part.part_of == parameter.name for part in spec.parts)
    if not (parameter.is_limited or in_a_sum or is_a_whole):
        yield Fault((), "give a limit: min, above, max or below")


def _wholes(spec: Specification, part: NumberParameter) -> list[str]:
    """What it is part of, what that is part of, and so on."""
    wholes: list[str] = []
    name = part.part_of
    while name and name not in wholes:
        wholes.append(name)
        name = getattr(spec.by_name.get(name), "part_of", None)
    return wholes


def _outbound(spec: Specification) -> Iterator[Fault]:
    rule = spec.outbound
    seen = set()
    for index, tolerance in enumerate(rule.tolerances):
        path = ("outbound", "tolerances", index)
        name = tolerance.parameter
        parameter = spec.by_name.get(name)
        if not isinstance(parameter, NumberParameter):
            yield _not_a_number((*path, "parameter"), name)
            continue
        some = parameter.seasons[0]
        if tolerance.on == "limit" and not parameter.is_limited:
            yield Fault((*path, "on"), f"{name} has no limit of its own")
        if tolerance.on == "basis" and some.par_min is None and some.par_max is None:
            yield Fault((*path, "on"), f"{name} has no par_min or par_max")
        # Format 1 let a repeat pass, and such a file must still open.
        if (name, tolerance.on == "preceding") in seen and spec.format > 1:
            yield Fault(path, f"{name} already has such a tolerance")
        seen.add((name, tolerance.on == "preceding"))
    if rule.total is not None and not any(t.on == "preceding" for t in rule.tolerances):
        yield Fault(("outbound", "total"), "outbound.total needs tolerances to add up")
    for index, name in enumerate(rule.must_keep_price):
        kept = spec.by_name.get(name)
        if kept is None or not kept.bands or kept.is_scheduled:
            why = f"'{name}' is not a parameter that this file prices by bands"
            yield Fault(("outbound", "must_keep_price", index), why)


def _examples(spec: Specification) -> Iterator[Fault]:
    earlier: set[str] = set()
    for index, example in enumerate(spec.examples):
        path = ("examples", index)
        if example.name in earlier:
            yield Fault((*path, "name"), "another example has this name")
        if example.like and example.like not in earlier:
            yield Fault((*path, "like"), f"no earlier example is named '{example.like}'")
        if example.contract and not (spec.spans(example.contract) and spec.lists(example.contract)):
            yield Fault((*path, "contract"), f"this version has no {example.contract} contract")
        if not example.contract and any(getattr(p, "by_month", ()) for p in spec.parameters):
            yield Fault(path, "give its contract, since limits change with the month")
        earlier.add(example.name)
