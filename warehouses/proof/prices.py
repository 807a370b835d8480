"""A grading's prices and sums, an outbound limit, and a delivery's value, worked a second way.

It reads a specification's settings and uses none of the rules' arithmetic: a check must not reuse
what it checks. Figures are fractions.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any

from ncdex_delivery.contracts.rules.specification import Specification

Stored = Mapping[str, Any]
# What the figure is, what is stated, and what it comes to.
Figure = tuple[str, Any, Any]
LIMITS = ("min", "above", "max", "below", "par_min", "par_max")


def _nearest(value: Fraction, places: int = 2) -> Fraction:
    size = floor(abs(value) * 10**places + Fraction(1, 2))
    return Fraction(size if value > 0 else -size, 10**places)


def _decimal(value: Fraction, places: int = 2) -> Decimal:
    return Decimal(int(_nearest(value, places) * 10**places)).scaleb(-places)


def _limits(parameter: Any, month: str) -> dict[str, Fraction]:
    rules = [parameter, *(s for s in parameter.by_month if int(month[5:]) in s.months)]
    given = ((name, getattr(rule, name)) for rule in rules for name in LIMITS)
    return {name: Fraction(limit) for name, limit in given if limit is not None}


def _breaks(limits: Mapping[str, Fraction], value: Fraction) -> bool:
    return (
        value < limits.get("min", value)
        or value > limits.get("max", value)
        or ("above" in limits and value <= limits["above"])
        or ("below" in limits and value >= limits["below"])
    )


def _number(spec: Specification, parameter: Any, readings: Stored) -> Fraction | None:
    """None for a bound or a gap, which grading it again has to vouch for."""
    if parameter.sum_of:
        parts = [_number(spec, spec.by_name[name], readings) for name in parameter.sum_of]
        return None if None in parts else sum(filter(None, parts), Fraction(0))
    reading = readings.get(parameter.name)
    if reading is None or reading["bound"]:
        return None
    return _nearest(Fraction(reading["value"]), parameter.places)


def _of_band(band: Any, points: Fraction) -> tuple[Fraction, Decimal | None]:
    """Its discount, negative for a premium, and the weight that it is for if in rupees."""
    premium = band.premium_pct or band.premium_rupees
    size = Fraction(premium or band.discount_pct or band.discount_rupees)
    if getattr(band, "per_point", False):
        size = min(size * points, Fraction(band.cap)) if band.cap else size * points
    return _nearest(-size if premium else size), band.per_kg


def _of_number(
    parameter: Any, limits: Mapping[str, Fraction], value: Fraction
) -> tuple[Fraction | None, Decimal | None]:
    points = max(limits.get("par_min", value) - value, value - limits.get("par_max", value))
    if points <= 0:
        return Fraction(0), None
    for band in parameter.bands:
        low, high = (value if end is None else Fraction(end) for end in (band.start, band.to))
        if low <= value <= high:
            return _of_band(band, points)
    if parameter.discount.kind == "schedule":
        return None, None
    if slab := Fraction(parameter.discount.slab):
        points = ceil(points / slab) * slab
    return _nearest(points * Fraction(parameter.discount.rate)), None


def graded(spec: Specification, readings: Stored, month: str, result: Stored) -> Iterator[Figure]:
    """Of a grading under format 2, whose file fixes its own prices."""
    if spec.format == 1:
        return
    findings = {finding["parameter"]: finding for finding in result["findings"]}
    in_rupees = {each["parameter"]: each for each in result["rupee_adjustments"]}
    priced = result["discount_pct"] is not None
    for parameter in spec.parameters:
        name = parameter.name
        finding = findings[parameter.name]
        discount: Fraction | None = None
        per_kg = None
        if parameter.kind != "number":
            word = readings.get(name, {}).get("value")
            bands = [band for band in parameter.bands if word in band.values]
            if bands:
                discount, per_kg = _of_band(bands[0], Fraction(0))
            elif word not in getattr(parameter, "discounted", ()):
                discount = Fraction(0)
        elif (value := _number(spec, parameter, readings)) is not None:
            limits = _limits(parameter, month)
            yield f"{name} as judged", finding["reading"], _decimal(value, parameter.places)
            yield f"whether {name} fails", finding["band"] == "reject", _breaks(limits, value)
            if priced and not _breaks(limits, value):
                discount, per_kg = _of_number(parameter, limits, value)
        if priced and discount is not None:
            stated = in_rupees.get(name, {"discount_rupees": "0"})
            pct, rupees = (Fraction(0), discount) if per_kg else (discount, Fraction(0))
            yield f"discount for {name}", finding["discount_pct"], _decimal(pct)
            yield f"rupee discount for {name}", stated["discount_rupees"], _decimal(rupees)
            if rupees:
                yield f"weight of the rupee discount for {name}", stated.get("per_kg"), per_kg
    if priced:
        net = sum(Fraction(finding["discount_pct"]) for finding in findings.values())
        yield "net discount", result["discount_pct"], _decimal(Fraction(net))
        if any(finding["band"] == "premium" for finding in findings.values()):
            rates = (
                Fraction(r["discount_rupees"]) / Fraction(r["per_kg"]) for r in in_rupees.values()
            )
            outcome = "discounted" if net > 0 or sum(rates) > 0 else "accepted"
            yield "net outcome", result["outcome"], outcome


def _past_basis(
    parameter: Any,
    limits: Mapping[str, Fraction],
    before: Fraction | None,
    after: Fraction,
    points: Fraction,
) -> bool:
    """On a side of par whose far end is discounted."""
    for sign, edge, far in zip((-1, 1), ("par_min", "par_max"), parameter.passing, strict=True):
        end = Fraction(far)
        if edge not in limits or end == limits[edge]:
            continue
        discount = _of_number(parameter, limits, end)[0]
        came_in = limits[edge] if before is None else before
        start = min(max(sign * limits[edge], sign * came_in), sign * end)
        if (discount is None or discount >= 0) and sign * after > start + points:
            return True
    return False


def outbound(spec: Specification, snapshot: Stored) -> Iterator[Figure]:
    """Whether each tolerance on a limit or a basis was passed."""
    rule = spec.outbound
    statuses = {row["parameter"]: row["status"] for row in snapshot["result"]["comparisons"]}
    tested = [*(tolerance.parameter for tolerance in rule.tolerances), *rule.must_keep_price]
    for tolerance in (each for each in rule.tolerances if each.on != "preceding"):
        parameter: Any = spec.by_name[tolerance.parameter]
        before = _number(spec, parameter, snapshot["before"]["readings"])
        after = _number(spec, parameter, snapshot["after"]["readings"])
        if after is None:
            continue
        limits = _limits(parameter, snapshot["contract_month"])
        points = Fraction(tolerance.points)
        # Moved back by the allowance, towards the middle, it must be a reading that was allowed.
        lower = {name: limit for name, limit in limits.items() if name in ("min", "above")}
        upper = {name: limit for name, limit in limits.items() if name in ("max", "below")}
        passed = _breaks(lower, after + points) or _breaks(upper, after - points)
        if tolerance.on == "basis" and not passed:
            passed = _past_basis(parameter, limits, before, after, points)
        # Another test of the same parameter may be what it exceeded.
        if passed or tested.count(parameter.name) == 1:
            exceeded = statuses[parameter.name] == "exceeded"
            yield f"whether {parameter.name} passes its {tolerance.on}", exceeded, passed


def delivered(spec: Specification, snapshot: Stored) -> Iterator[Figure]:
    rule = spec.valuation
    result = snapshot["grading"]["result"]
    kg = Fraction(result["credited_kg"])
    units = kg / Fraction(rule.quotation_kg)
    base = _nearest(units * Fraction(snapshot["price"]["price"]))
    location = _nearest(units * Fraction(snapshot["differential"]))
    discounted = base if rule.discount_on == "base" else base + location
    taxable = base + location - _nearest(discounted * Fraction(result["discount_pct"]) / 100)
    for each in result["rupee_adjustments"]:
        taxable -= _nearest(kg / Fraction(each["per_kg"]) * Fraction(each["discount_rupees"]))
    total = taxable + _nearest(taxable * Fraction(rule.gst_pct or 0) / 100)
    yield "total, worked a second way", snapshot["value"]["total"], _decimal(total)
