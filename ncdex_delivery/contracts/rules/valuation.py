"""What a delivered lot is worth, line by line."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ncdex_delivery.contracts.rules.bands import RupeeAdjustment
from ncdex_delivery.contracts.rules.specification import Specification, assumed_by
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import Step, kilograms, plain, rupees, to_paisa


@dataclass(frozen=True)
class DeliveryValue:
    # base, quality, one for each rupee adjustment, location, taxable, gst, total
    lines: tuple[Step, ...]
    assumed: tuple[str, ...]

    def __getitem__(self, name: str) -> Decimal:
        return {line.name: line.value for line in self.lines}[name]

    def as_json(self) -> dict[str, Any]:
        return {
            **{line.name: f"{line.value:f}" for line in self.lines},
            "lines": [line.as_json() for line in self.lines],
            "assumed": list(self.assumed),
        }


def worth(spec: Specification, kg: Decimal, rate: Decimal) -> Decimal:
    """A weight at a rate for each quotation unit. Dividing last keeps a tie exact."""
    return to_paisa(kg * rate / spec.valuation.quotation_kg)


def rupee_line(adjustment: RupeeAdjustment, kg: Decimal) -> Step:
    rate = -adjustment.discount_rupees
    per_kg = adjustment.per_kg
    return Step(
        f"quality_{adjustment.parameter}",
        f"{adjustment.label} {'premium' if rate > 0 else 'discount'}",
        f"{kilograms(kg)} ÷ {plain(per_kg)} kg × {rupees(rate)}",
        to_paisa(kg * rate / per_kg),
    )


def value_delivery(
    spec: Specification,
    credited_kg: Decimal,
    price: Decimal,
    discount_pct: Decimal,
    differential: Decimal,
    rupee_adjustments: Sequence[RupeeAdjustment] = (),
) -> DeliveryValue:
    rule = spec.valuation
    if rule.gst_pct is None:
        raise Refused(f"{spec.name} is settled in cash and has no delivery value.", "cash_settled")
    units = f"{kilograms(credited_kg)} ÷ {plain(rule.quotation_kg)} kg"
    base = worth(spec, credited_kg, price)
    location = worth(spec, credited_kg, differential)
    discounted = base if rule.discount_on == "base" else base + location
    quality = to_paisa(-discounted * discount_pct / 100)
    quality_label = "Quality premium" if discount_pct < 0 else "Quality discount"
    by_weight = [rupee_line(adjustment, credited_kg) for adjustment in rupee_adjustments]
    taxable = base + quality + sum(line.value for line in by_weight) + location
    gst = to_paisa(taxable * rule.gst_pct / 100)
    hsn = f" (HSN {rule.hsn})" if rule.hsn else ""
    lines = (
        Step("base", "Base value", f"{units} × {rupees(price)}", base),
        Step(
            "quality", quality_label, f"{rupees(discounted)} × {abs(discount_pct):.2f} %", quality
        ),
        *by_weight,
        Step("location", "Location", f"{units} × {rupees(differential)}", location),
        Step("taxable", "Taxable value", "Base value, quality and location together", taxable),
        Step("gst", f"GST{hsn}", f"{rupees(taxable)} × {plain(rule.gst_pct)} %", gst),
        Step("total", "Total", "Taxable value and GST together", taxable + gst),
    )
    return DeliveryValue(lines, tuple(assumed_by(rule)))
