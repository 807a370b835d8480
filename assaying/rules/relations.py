"""Readings that depend on one another: sums, and parts of a whole."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from assaying.rules.readings import NOT_DETECTED, Reading, shown
from ncdex_delivery.contracts.rules.bands import Span
from ncdex_delivery.contracts.rules.parameters import NumberParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, plain, rounded

Readings = Mapping[str, Reading]
COMPUTED = "computed"


def span_of(parameter: NumberParameter, reading: Reading | None) -> Span:
    """The least and the most that a reading may stand for."""
    low, high = parameter.possible
    if reading is None:
        return low, high
    if reading.bound == NOT_DETECTED:
        return (ZERO, ZERO) if parameter.seasons[0].floor is None else (low, high)
    value = rounded(Decimal(reading.value), parameter.step)
    if not reading.bound:
        return value, value
    return (low, value) if reading.bound[0] == "<" else (value, high)


def sum_span(spec: Specification, total: NumberParameter, readings: Readings) -> Span:
    """Readings are added as they are printed, so that a report adds up."""
    spans = [span_of(spec.number(name), readings.get(name)) for name in total.sum_of]
    return sum((low for low, _ in spans), ZERO), sum((high for _, high in spans), ZERO)


def with_sums(spec: Specification, readings: Readings) -> Readings:
    """A figure given for a sum is never used."""
    if not spec.sums:
        return readings
    found = {name: reading for name, reading in readings.items() if name in spec.measured}
    for total in spec.sums:
        if reading := _sum(spec, total, readings):
            found[total.name] = reading
    return found


def _sum(spec: Specification, total: NumberParameter, readings: Readings) -> Reading | None:
    """Where a bound or a gap leaves it open, the end of its range that can decide the grade."""
    given = [name for name in total.sum_of if name in readings]
    working = " + ".join(shown(spec.by_name[name], readings[name]) for name in given)
    low, high = sum_span(spec, total, readings)
    if low == high:
        return Reading(low, "", working, COMPUTED)
    too_much = total.ceiling is not None and low > total.passing[1]
    if not too_much and len(given) < len(total.sum_of):
        return None
    enough = total.ceiling is None and low >= total.passing[0]
    if too_much or enough or high > total.possible[1]:
        return Reading(low, ">=", working, COMPUTED)
    return Reading(high, "<=", working, COMPUTED)


def parts_over_wholes(spec: Specification, readings: Readings) -> Iterator[tuple[str, str]]:
    """Each part that is more than its whole, and what to say of it."""
    for part in spec.parts:
        whole = spec.number(part.part_of)
        own = readings.get(part.name)
        of = readings.get(whole.name)
        if not (own and of):
            continue
        # At the coarser of their places, or rounding alone could put a part above its whole.
        step = max(part.step, whole.step)
        if rounded(span_of(part, own)[0], step) > rounded(span_of(whole, of)[1], step):
            yield (
                part.name,
                f"{part.label} ({shown(part, own)}) cannot be more than {whole.label} "
                f"({shown(whole, of)}), of which it is a part",
            )


def impossibilities(spec: Specification, readings: Readings) -> Iterator[tuple[str, str]]:
    """Readings that cannot all be true, each by the parameter to look at."""
    yield from parts_over_wholes(spec, readings)
    for total in spec.sums:
        least = sum_span(spec, total, readings)[0]
        if least > total.possible[1]:
            yield total.sum_of[0], f"{total.label} would be {plain(least)}, which is impossible"


def doubts_about_parts(spec: Specification, readings: Readings) -> Iterator[str]:
    """Parts may overlap, so it is only odd, not impossible, for them to outweigh their whole."""
    for name in dict.fromkeys(part.part_of for part in spec.parts):
        whole = spec.number(name)
        parts = [part for part in spec.parts if part.part_of == name]
        least = sum((span_of(part, readings.get(part.name))[0] for part in parts), ZERO)
        if len(parts) > 1 and least > span_of(whole, readings.get(whole.name))[1]:
            yield f"The parts of {whole.label} add up to {plain(least)}, which is more than it."
