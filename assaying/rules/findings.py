"""One reading judged against one parameter."""

from decimal import ROUND_CEILING, Decimal
from typing import Literal, NamedTuple

from assaying.rules.readings import NOT_DETECTED, Reading, shown
from ncdex_delivery.contracts.rules.parameters import NumberParameter, Parameter
from ncdex_delivery.contracts.rules.schedule import Schedule, scheduled
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import PAISA, ZERO, plain, rounded

NO_DISCOUNT = Decimal("0.00")
Verdict = Literal["par", "discount", "reject", "missing"]


class Finding(NamedTuple):
    parameter: str
    label: str
    unit: str
    reading: str | None
    limit: str
    band: Verdict
    effect: str
    discount_pct: Decimal | None = NO_DISCOUNT  # none: due, but not announced
    weight_loss_pct: Decimal | None = ZERO  # none: this reading sets it and cannot decide it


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
    value, loss = reading.value, undecided.weight_loss_pct
    band: Verdict
    if not isinstance(parameter, NumberParameter):
        band = parameter.band(str(value))
    elif reading.bound:
        band = _band_of_bound(parameter, Decimal(value), reading.bound)
        if weight and band == "par":
            if reading.bound[0] == ">" or Decimal(value) > weight.basis:
                return undecided
            loss = ZERO
    else:
        value = rounded(Decimal(value), parameter.step)
        band = parameter.band(value)
        if weight:
            loss = min(max(ZERO, value - weight.basis) * weight.rate, Decimal(100))
    if band == "missing":
        return undecided
    discount: Decimal | None = NO_DISCOUNT
    effects = ["Outside the limit"] if band == "reject" else []
    if band == "discount":
        discount, effect = _discount(parameter, value, schedule)
        effects.append(effect)
    if loss and band != "reject":
        effects.append(f"Weight less {plain(loss)} %")
    effect = "; ".join(effects) or "At par"
    return undecided._replace(band=band, effect=effect, discount_pct=discount, weight_loss_pct=loss)


def _band_of_bound(parameter: NumberParameter, value: Decimal, bound: str) -> Verdict:
    """A verdict only where every value that the bound allows would get it."""
    floor, ceiling = parameter.floor, parameter.max
    if bound == NOT_DETECTED:
        return "par" if floor is None else "missing"
    strict = len(bound) == 1
    if bound[0] == "<":
        if floor is None:
            return "par" if parameter.band(value) == "par" else "missing"
        touches = strict or parameter.above is not None
        return "reject" if value < floor or (value == floor and touches) else "missing"
    if ceiling is None:
        clears = parameter.band(value) == "par" or (
            strict and value == parameter.above and parameter.par_min is None
        )
        return "par" if clears else "missing"
    return "reject" if value > ceiling or (value == ceiling and strict) else "missing"


def _discount(
    parameter: Parameter, value: Decimal | str, schedule: Schedule | None
) -> tuple[Decimal | None, str]:
    per_point, slab = None, ZERO
    if isinstance(parameter, NumberParameter) and parameter.discount:
        per_point, slab = parameter.discount.rate, parameter.discount.slab
    if scheduled(parameter):
        if schedule is None:
            return None, "Discount due; the rate is not announced"
        rate = schedule.rate_for(parameter.name, value)
        if rate.discount_pct is not None:
            discount = rounded(rate.discount_pct, PAISA)
            return discount, f"Price less {discount} % (rate for {rate.start} to {rate.end})"
        per_point = rate.per_point
    assert isinstance(parameter, NumberParameter) and per_point is not None
    points = parameter.distance_from_par(Decimal(value))
    working = f"{plain(points)} from par"
    if slab:
        points = (points / slab).to_integral_value(ROUND_CEILING) * slab
        working += f", {plain(points)} in whole slabs,"
    discount = rounded(points * per_point, PAISA)
    return discount, f"Price less {discount} % ({working} × {plain(per_point)})"
