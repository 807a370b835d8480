"""Each finding on a strip of its bands, as SVG coordinates in per cent."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from assaying.rules.readings import Reading
from ncdex_delivery.contracts.rules.parameters import (
    BANDS,
    CodeParameter,
    NumberParameter,
    Parameter,
)
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, plain

MOST_DOTS = 400
Strip = dict[str, Any]


def strips(
    spec: Specification, result: Mapping[str, Any], bales: Sequence[Mapping[str, Reading]] = ()
) -> list[dict[str, Any]]:
    """A grading's findings, each with a `strip` where it has bands to stand on."""
    rows = []
    for finding in result["findings"]:
        name = finding["parameter"]
        strip = None
        parameter = spec.by_name.get(name)
        each = [bale[name].value for bale in bales if name in bale]
        if name == "quantity" and spec.quantity:
            low, high = spec.quantity.limits
            parameter = NumberParameter.model_construct(
                min=low, max=high, possible=(ZERO, high * 10)
            )  # type: ignore[call-arg]
        if isinstance(parameter, NumberParameter):
            basis = spec.weight.basis if spec.weight and spec.weight.parameter == name else None
            strip = _number_strip(parameter, finding["reading"], [Decimal(v) for v in each], basis)
        elif parameter:
            strip = _word_strip(parameter, finding["reading"], [str(v) for v in each])
        rows.append({**finding, "strip": strip, "premiums": spec.pays_premiums})
    return rows


def _percent(value: Decimal | float) -> str:
    return f"{value:.2f}%"


def _dots(positions: Sequence[float]) -> list[dict[str, Any]]:
    """Bales stack where they fall together, squeezed if the pile would be too tall."""
    places = [round(x / 1.5) * 1.5 for x in positions[:: max(1, len(positions) // MOST_DOTS)]]
    rise = min(4.0, 30 / max(Counter(places).values(), default=1))
    seen: Counter[float] = Counter()
    dots = []
    for x in places:
        dots.append({"x": _percent(x), "y": f"{-4 - seen[x] * rise:.1f}"})
        seen[x] += 1
    return dots


def _number_strip(
    parameter: NumberParameter, reading: str | None, bales: list[Decimal], basis: Decimal | None
) -> Strip | None:
    edges = (parameter.floor, parameter.par_min, parameter.par_max, parameter.ceiling, basis)
    limits = sorted({edge for edge in edges if edge is not None})
    if not limits:
        return None
    # Where one band's price gives way to the next one's.
    steps = {
        b.start
        for b in parameter.bands
        if b.start and parameter.price_band(b.start - parameter.step)
    }
    limits = sorted({*limits, *steps})
    value = None
    if reading is not None:
        value = ZERO if reading == "ND" else Decimal(reading.lstrip("<>="))
    reach = (
        limits[-1] - limits[0]
        or (limits[0] / 12 if parameter.ceiling is None else limits[0])
        or Decimal(1)
    )
    marks = [*limits, *bales, *([] if value is None else [value])]
    low = max(parameter.possible[0], min(limits[0] - reach * 7 / 10, min(marks) - reach / 5))
    high = max(limits[-1] + reach * 7 / 10, max(marks) + reach / 5)

    def x(at: Decimal) -> float:
        return min(100.0, max(0.0, float((at - low) * 100 / (high - low))))

    bands = []
    for start, end in pairwise(sorted({low, *limits, high})):
        band: str = parameter.band(_within(parameter, start, end))
        if band == "par" and basis is not None and start >= basis:
            band = "discount"
        width = max(0.0, x(end) - x(start) - (0.6 if end in steps else 0))
        bands.append({"x": _percent(x(start)), "width": _percent(width), "band": band})
    ticks = []
    last = -100.0
    for limit in limits:
        if x(limit) - last > 9:
            ticks.append({"x": _percent(min(96, max(3, x(limit)))), "label": plain(limit)})
            last = x(limit)
    marker = None if value is None else _percent(min(99, max(1, x(value))))
    return {
        "bands": bands,
        "ticks": ticks,
        "marker": marker,
        "dots": _dots([x(bale) for bale in bales]),
    }


def _within(parameter: NumberParameter, start: Decimal, end: Decimal) -> Decimal:
    """A reading between two edges. Bands hold only rounded ones, so it may be an edge itself."""
    middle = (start + end) / 2
    if not parameter.bands or parameter.band(middle) == "reject":
        return middle
    if parameter.price_band(middle) or not parameter.distance_from_par(middle):
        return middle
    return start if parameter.distance_from_par(start) else end


def _word_strip(parameter: Parameter, reading: str | None, bales: list[str]) -> Strip:
    assert not isinstance(parameter, NumberParameter)
    coded = isinstance(parameter, CodeParameter)
    cells = parameter.choices
    if coded:
        cells = BANDS if any(band.kind == "premium" for band in parameter.bands) else BANDS[1:]
    width = 100 / len(cells)

    def middle(word: str) -> float:
        return (cells.index(parameter.band(word) if coded else word) + 0.5) * width

    bands = [
        {
            "x": _percent(i * width),
            "width": _percent(width - 0.5),
            "band": cell if coded else parameter.band(cell),
        }
        for i, cell in enumerate(cells)
    ]
    labels = {0: cells[0], len(cells) - 1: cells[-1]}
    if coded or (parameter.bands and len(cells) < 4):
        labels |= dict(enumerate(cells))
    ticks = [
        {"x": _percent(min(86, max(12, (i + 0.5) * width))), "label": label}
        for i, label in labels.items()
    ]
    spread = [middle(word) + (n % 15 - 7) * width / 22 for n, word in enumerate(sorted(bales))]
    return {
        "bands": bands,
        "ticks": ticks,
        "marker": reading and _percent(middle(reading)),
        "dots": _dots(spread),
    }
