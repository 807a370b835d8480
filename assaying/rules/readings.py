"""A reading as the lab gave it, and a lot's reading from its sampled packages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ncdex_delivery.contracts.rules.parameters import (
    BANDS,
    CodeParameter,
    NumberParameter,
    Parameter,
    ScaleParameter,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, plain, rounded

NOT_DETECTED = "nd"
MOST_LISTED = 20


class Reading(NamedTuple):
    """A blank has no Reading at all.

    `value` is unrounded and in the specification's unit, or a word or code as the specification
    spells it. `bound` is "", "<", "<=", ">", ">=" or NOT_DETECTED (with a value of 0).
    `text` is what arrived and `cell` is where it stood.
    """

    value: Decimal | str
    bound: str = ""
    text: str = ""
    cell: str = ""


class Bale(NamedTuple):
    label: str
    readings: Mapping[str, Reading]


def readings_to_json(readings: Mapping[str, Reading]) -> dict[str, dict[str, str]]:
    return {
        name: {
            "value": value if isinstance(value, str) else f"{value:f}",
            "bound": bound,
            "text": text,
            "cell": cell,
        }
        for name, (value, bound, text, cell) in readings.items()
    }


def readings_from_json(spec: Specification, stored: Mapping[str, Any]) -> dict[str, Reading]:
    """Stored readings as `spec` can use them. One that it has no meaning for is left out."""
    readings = {}
    for name, entry in stored.items():
        parameter = spec.by_name.get(name)
        value = entry["value"]
        if isinstance(parameter, NumberParameter):
            try:
                value = Decimal(value)
            except ArithmeticError:
                continue
        elif parameter is None or value not in parameter.choices:
            continue
        readings[name] = Reading(value, entry["bound"], entry["text"], entry["cell"])
    return readings


def shown(parameter: Parameter, reading: Reading) -> str:
    """The reading as it is judged and printed."""
    if isinstance(reading.value, str) or not isinstance(parameter, NumberParameter):
        return str(reading.value)
    if reading.bound == NOT_DETECTED:
        return "ND"
    if reading.bound:
        return reading.bound + plain(reading.value)
    return f"{rounded(reading.value, parameter.step):f}"


def bales_from_json(spec: Specification, stored: Sequence[Mapping[str, Any]]) -> list[Bale]:
    return [Bale(bale["label"], readings_from_json(spec, bale["readings"])) for bale in stored]


def combine_bales(
    spec: Specification, bales: Sequence[Bale]
) -> tuple[dict[str, Reading], list[str]]:
    """The lot's readings, and warnings about its bales."""
    if len(bales) == 1:
        return dict(bales[0].readings), []
    readings = {}
    warnings = []
    for parameter in spec.parameters:
        given = [
            (b.label, b.readings[parameter.name]) for b in bales if parameter.name in b.readings
        ]
        if not given:
            continue
        if len(given) < len(bales):
            warnings.append(
                f"{parameter.label} is given for only {len(given)} of {len(bales)} bales; "
                "the lot's reading comes from those."
            )
        each = [reading for _, reading in given]
        combined = _mean(each) if isinstance(parameter, NumberParameter) else _mode(parameter, each)
        if combined is None:
            warnings.append(f"{parameter.label} mixes bounds that give no mean, so it is missing.")
        else:
            readings[parameter.name] = combined
        if outside := [label for label, reading in given if _outside(parameter, reading)]:
            more = f" and {len(outside) - MOST_LISTED} more" if len(outside) > MOST_LISTED else ""
            warnings.append(
                f"{parameter.label}: {len(outside)} of {len(given)} bales alone are outside the "
                f"range ({', '.join(outside[:MOST_LISTED])}{more})."
            )
    return readings, warnings


def _outside(parameter: Parameter, reading: Reading) -> bool:
    if isinstance(parameter, NumberParameter):
        value = rounded(Decimal(reading.value), parameter.step)
        return not reading.bound and all(p.band(value) == "reject" for p in parameter.seasons)
    return parameter.band(str(reading.value)) == "reject"


def _cells(each: Sequence[Reading]) -> str:
    first = each[0].cell
    last = each[-1].cell
    return first if first == last else f"{first} to {last}"


def _mean(each: Sequence[Reading]) -> Reading | None:
    bounds = {reading.bound for reading in each}
    if bounds == {NOT_DETECTED} or len(each) == 1:
        return each[0]._replace(cell=_cells(each))
    bounds -= {"", NOT_DETECTED}
    if len({bound[0] for bound in bounds}) > 1:
        return None
    mean = sum((Decimal(reading.value) for reading in each), ZERO) / len(each)
    return Reading(mean, min(bounds, default=""), f"mean of {len(each)} bales", _cells(each))


def _mode(parameter: ScaleParameter | CodeParameter, each: Sequence[Reading]) -> Reading:
    counts = Counter(str(reading.value) for reading in each)
    sign = -1 if isinstance(parameter, CodeParameter) and parameter.tie == "best_band" else 1

    def rank(value: str) -> tuple[int, int, int]:
        band = BANDS.index(parameter.band(value))
        return counts[value], sign * band, parameter.choices.index(value)

    value = max(counts, key=rank)
    return Reading(value, "", f"{counts[value]} of {len(each)} bales", _cells(each))
