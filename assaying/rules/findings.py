"""One reading judged against one parameter."""

from decimal import Decimal
from typing import Literal, NamedTuple

from assaying.rules.prices import NO_DISCOUNT, Price, off_each_kg, price_of
from assaying.rules.readings import NOT_DETECTED, Reading, shown
from assaying.rules.relations import span_of
from ncdex_delivery.contracts.rules.bands import RupeeAdjustment
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import ZERO, plain, rounded

Verdict = Literal["premium", "par", "discount", "reject", "missing"]
PASSING = ("premium", "par", "discount")


class Finding(NamedTuple):
    parameter: str
    label: str
    unit: str
    reading: str | None
    limit: str
    band: Verdict
    effect: str
    discount_pct: Decimal | None = NO_DISCOUNT  # negative: a premium; none: not yet announced
    weight_loss_pct: Decimal | None = ZERO  # none: this reading sets it and cannot decide it
    rupees: RupeeAdjustment | None = None

    def is_cheaper_than(self, other: "Finding") -> bool:
        """In per cent or in rupees. A rate that is not announced counts as none."""
        in_pct = (self.discount_pct or ZERO) > (other.discount_pct or ZERO)
        return in_pct or off_each_kg(self.rupees) > off_each_kg(other.rupees)


def judge(
    spec: Specification, parameter: Parameter, reading: Reading | None, schedule: Schedule | None
) -> Finding:
    weight = spec.weight if spec.weight and spec.weight.parameter == parameter.name else None
    limit = parameter.limit_text + (f"; basis {plain(weight.basis)}" if weight else "")
    undecided = Finding(
        parameter.name,
        parameter.label,
        parameter.unit,
        shown(parameter, reading) if reading else None,
        limit,
        "missing",
        "This bound cannot decide the grade" if reading else "No reading",
        weight_loss_pct=None if weight else ZERO,
    )
    if reading is None:
        return undecided
    value = reading.value
    loss = undecided.weight_loss_pct
    band: Verdict
    if not isinstance(parameter, NumberParameter):
        band = parameter.band(str(value))
    elif reading.bound:
        band = _band_of_bound(parameter, Decimal(value), reading.bound)
        if weight and band in PASSING:
            if reading.bound[0] == ">" or Decimal(value) > weight.basis:
                return undecided
            loss = ZERO
        value = rounded(Decimal(value), parameter.step)
    else:
        value = rounded(Decimal(value), parameter.step)
        band = parameter.band(value)
        if weight:
            loss = min(max(ZERO, value - weight.basis) * weight.rate, Decimal(100))
    if band == "missing":
        return undecided
    price = Price(NO_DISCOUNT, "Outside the limit" if band == "reject" else "")
    if band in ("premium", "discount"):
        price = price_of(parameter, value, schedule)
    effects = [price.effect, f"Weight less {plain(loss)} %" if loss and band != "reject" else ""]
    return undecided._replace(
        band=band,
        effect="; ".join(filter(None, effects)) or "At par",
        discount_pct=price.discount_pct,
        weight_loss_pct=loss,
        rupees=price.rupees,
    )


def verdict_on(parameter: NumberParameter, reading: Reading | None) -> Verdict:
    if reading is None:
        return "missing"
    if reading.bound:
        return _band_of_bound(parameter, Decimal(reading.value), reading.bound)
    return parameter.band(rounded(Decimal(reading.value), parameter.step))


def _band_of_bound(parameter: NumberParameter, value: Decimal, bound: str) -> Verdict:
    """A verdict only where every value that the bound allows would get it."""
    parameter.require_a_month()
    verdict = _by_limits(parameter, value, bound)
    if verdict == "reject" or not parameter.bands:
        return verdict
    low, high = span_of(parameter, Reading(value, bound))
    band = parameter.band(low)
    if band == "reject" or band != parameter.band(high):
        return "missing"
    if band == "par":
        return band
    priced = parameter.price_band(low)
    if priced is None or priced is not parameter.price_band(high):
        return "missing"
    first, last = (price_of(parameter, end, None)._replace(effect="") for end in (low, high))
    return band if first == last else "missing"


def _by_limits(parameter: NumberParameter, value: Decimal, bound: str) -> Verdict:
    floor = parameter.floor
    ceiling = parameter.ceiling
    if bound == NOT_DETECTED:
        return "par" if floor is None else "missing"
    strict = len(bound) == 1
    if bound[0] == "<":
        if floor is None:
            clears = parameter.band(value) == "par" or (
                strict and value == parameter.below and parameter.par_max is None
            )
            return "par" if clears else "missing"
        touches = strict or parameter.above is not None
        return "reject" if value < floor or (value == floor and touches) else "missing"
    if ceiling is None:
        clears = parameter.band(value) == "par" or (
            strict and value == parameter.above and parameter.par_min is None
        )
        return "par" if clears else "missing"
    touches = strict or parameter.below is not None
    return "reject" if value > ceiling or (value == ceiling and touches) else "missing"
