"""Settings that can be read, but that no contract can mean.

Only a file on its way in is held to these, so that adding one never shuts a stored version.
"""

from collections.abc import Iterator
from decimal import Decimal

from ncdex_delivery.contracts.rules.bands import NumberBand
from ncdex_delivery.contracts.rules.parameters import NumberParameter, ScaleParameter, squashed
from ncdex_delivery.contracts.rules.rule import Fault
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, plain


def slips(spec: Specification) -> Iterator[Fault]:
    for index, parameter in enumerate(spec.parameters):
        found: list[Fault] = []
        if isinstance(parameter, ScaleParameter):
            found += _synonyms(parameter)
        elif isinstance(parameter, NumberParameter):
            found += _limit_within_others(spec, parameter)
            for season in parameter.seasons:
                found += (*_whole_price(season), *_premium_among_discounts(spec, season))
        yield from (fault.under("parameters", index) for fault in found)
    yield from _weight(spec)
    yield from _harm(spec)


def _highest(parameter: NumberParameter) -> Decimal:
    """The highest reading that passes in any month."""
    return max(season.passing[1] for season in parameter.seasons)


def _synonyms(parameter: ScaleParameter) -> Iterator[Fault]:
    meanings = {squashed(word): word for word in parameter.scale}
    for other, word in parameter.synonyms.items():
        if (already := meanings.setdefault(squashed(other), word)) != word:
            why = f"'{other}' already means '{already}'; write \"a lab's word\" = \"the scale's\""
            yield Fault(("synonyms", other), why)


def _limit_within_others(spec: Specification, parameter: NumberParameter) -> Iterator[Fault]:
    some = parameter.seasons[0]
    if some.ceiling is None:
        return
    wholes = [total for total in spec.sums if parameter.name in total.sum_of]
    if parameter.part_of:
        wholes.append(spec.number(parameter.part_of))
    setting = "max" if some.below is None else "below"
    if parameter.by_month:
        setting = "by_month"
    for whole in wholes:
        if _highest(parameter) > _highest(whole):
            why = f"{whole.name}, which includes it, passes only to {plain(_highest(whole))}"
            yield Fault((setting,), f"this limit would never apply: {why}")


def _ends(parameter: NumberParameter, band: NumberBand) -> tuple[Decimal, Decimal]:
    low, high = parameter.passing
    return low if band.start is None else band.start, high if band.to is None else band.to


def _whole_price(parameter: NumberParameter) -> Iterator[Fault]:
    why = "a lot that passes could lose its whole price"
    for index, band in enumerate(parameter.bands):
        far = max(parameter.distance_from_par(end) for end in _ends(parameter, band))
        most = (band.discount_pct or ZERO) * (far if band.per_point else 1)
        if min(most, band.cap or most) >= 100:
            yield Fault(("bands", index, "discount_pct"), why)
    if parameter.discount and parameter.discount.kind == "per_point":
        unbanded = [end for end in parameter.passing if not parameter.price_band(end)]
        far = max((parameter.distance_from_par(end) for end in unbanded), default=ZERO)
        if parameter.discount.rate * far >= 100:
            yield Fault(("discount",), why)


def _premium_among_discounts(spec: Specification, parameter: NumberParameter) -> Iterator[Fault]:
    """A few contracts pay for a best range, so a worked example in the band allows it."""

    def is_above_par(band: NumberBand) -> bool:
        return parameter.par_max is not None and _ends(parameter, band)[0] > parameter.par_max

    texts = (example.readings.get(parameter.name, "") for example in spec.examples)
    shown = [Decimal(text) for text in texts if text.replace(".", "", 1).isdecimal()]
    discounted = {is_above_par(band) for band in parameter.bands if band.kind == "discount"}
    for index, band in enumerate(parameter.bands):
        among = band.kind == "premium" and is_above_par(band) in discounted
        if among and not any(map(band.holds, shown)):
            yield Fault(
                ("bands", index, band.priced_by),
                "this side of par also has a discount; if both are meant, add a worked example "
                "that earns this premium",
            )


def _weight(spec: Specification) -> Iterator[Fault]:
    if spec.weight is None or not spec.weight.rate:
        return
    highest = _highest(spec.number(spec.weight.parameter))
    if spec.weight.basis > highest:
        why = f"{spec.weight.parameter} passes only to {plain(highest)}"
        yield Fault(("weight", "basis"), f"no weight would ever be adjusted: {why}")


def _harm(spec: Specification) -> Iterator[Fault]:
    for index, tolerance in enumerate(spec.outbound.tolerances):
        some = spec.number(tolerance.parameter).seasons[0]
        worse = {"lower": (some.floor, some.par_min), "higher": (some.ceiling, some.par_max)}
        ways = [way for way, limits in worse.items() if any(each is not None for each in limits)]
        if tolerance.harm and ways and tolerance.harm not in ways:
            why = f"by its limits, {ways[0]} {tolerance.parameter} is worse, not {tolerance.harm}"
            yield Fault(("outbound", "tolerances", index, "harm"), why)
