"""What one reading does to the price, and what a lot's readings do together."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import NamedTuple

from ncdex_delivery.contracts.rules.bands import NumberBand, PriceBand, RupeeAdjustment
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.figures import PAISA, ZERO, plain, rounded, rupees

NO_DISCOUNT = Decimal("0.00")


class Price(NamedTuple):
    discount_pct: Decimal | None  # negative for a premium; none: due, but not announced
    effect: str
    rupees: RupeeAdjustment | None = None


def price_of(parameter: Parameter, value: Decimal | str, schedule: Schedule | None) -> Price:
    """Of a rounded reading that passes and is not at par."""
    if band := parameter.price_band(value):
        return _by_band(parameter, band, value)
    per_point = None
    slab = ZERO
    if isinstance(parameter, NumberParameter) and parameter.discount:
        per_point = parameter.discount.rate
        slab = parameter.discount.slab
    if parameter.is_scheduled:
        if schedule is None:
            return Price(None, "Discount due; the rate is not announced")
        rate = schedule.rate_for(parameter.name, value)
        if rate.discount_pct is not None:
            discount = rounded(rate.discount_pct, PAISA)
            return Price(discount, f"Price less {discount} % (rate for {rate.start} to {rate.end})")
        per_point = rate.per_point
    assert isinstance(parameter, NumberParameter) and per_point is not None
    points = parameter.distance_from_par(Decimal(value))
    working = f"{plain(points)} from par"
    if slab:
        points = (points / slab).to_integral_value(ROUND_CEILING) * slab
        working += f", {plain(points)} in whole slabs,"
    discount = rounded(points * per_point, PAISA)
    return Price(discount, f"Price less {discount} % ({working} × {plain(per_point)})")


def _by_band(parameter: Parameter, band: PriceBand, value: Decimal | str) -> Price:
    amount = band.figure
    working = str(value)
    if isinstance(band, NumberBand) and isinstance(parameter, NumberParameter):
        working = band.span_text
        if band.per_point:
            points = parameter.distance_from_par(Decimal(value))
            amount = points * band.figure
            working = f"{plain(points)} from par × {plain(band.figure)}"
        if band.cap is not None and amount > band.cap:
            amount = band.cap
            working = f"{working}, capped at {plain(band.cap)}"
    amount = rounded(amount, PAISA)
    size = _size(amount, band.per_kg)
    if band.kind == "premium":
        discount = ZERO - amount
        effect = f"Price plus {size} ({working})"
    else:
        discount = amount
        effect = f"Price less {size} ({working})"
    if band.per_kg is None:
        return Price(discount, effect)
    in_rupees = RupeeAdjustment(parameter.name, parameter.label, discount, band.per_kg)
    return Price(NO_DISCOUNT, effect, in_rupees)


def _size(amount: Decimal, per_kg: Decimal | None) -> str:
    return f"{amount} %" if per_kg is None else f"{rupees(amount)} for each {plain(per_kg)} kg"


def off_each_kg(*adjustments: RupeeAdjustment | None) -> Fraction:
    """Their net discount, exactly, for telling which way it goes."""
    rates = (Fraction(a.discount_rupees) / Fraction(a.per_kg) for a in adjustments if a)
    return sum(rates, Fraction(0))


def price_terms(discount_pct: Decimal, adjustments: Sequence[RupeeAdjustment]) -> Iterator[str]:
    """A lot's price in words."""
    terms = [(discount_pct, None), *((each.discount_rupees, each.per_kg) for each in adjustments)]
    for discount, per_kg in terms:
        if discount:
            size = _size(abs(discount), per_kg)
            yield f"Premium of {size}" if discount < 0 else f"Discount of {size}"
