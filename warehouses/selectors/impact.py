"""What a draft specification would do to the stock in store today."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from assaying.rules.inputs import grade_from
from ncdex_delivery import clock
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.contracts.rules.bands import RupeeAdjustment, rupee_adjustments_in
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.valuation import value_delivery
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.figures import ZERO, to_kg
from ncdex_delivery.months import months_after
from warehouses.models import Lot
from warehouses.services.grading import inputs_for

MOST_LISTED = 200


def _worth(
    spec: Specification,
    kg: Decimal,
    discount: Decimal | None,
    in_rupees: Sequence[RupeeAdjustment],
    price: Decimal | None,
) -> Decimal | None:
    if not kg:
        return ZERO
    if price is None or discount is None:
        return None
    return value_delivery(spec, kg, price, discount, ZERO, in_rupees)["taxable"]


def _barred(lot: Lot, spec: Specification) -> str:
    """What would keep it from delivery today, whatever its grade, and does not already."""
    assert lot.grading is not None
    today = clock.today()
    months = spec.custody.delivery_months
    if not (
        spec.deliverable
        and lot.warehouse.centre in spec.for_month(lot.contract.month).centres.names
    ):
        return "centre or settlement"
    if months and not lot.time_barred and months_after(lot.deposit.date, months) < today:
        return "last delivery date"
    ceiling = months_after(lot.grading.certificate.sample.drawn_on, spec.custody.certificate_months)
    return "certificate's age" if ceiling < today and not lot.expired else ""


def impact_of(draft: SpecificationVersion) -> dict[str, Any]:
    """Each graded lot as it would stand if tendered under the draft. It stores nothing."""
    spot = Rules().recent_spot(draft.commodity, clock.today())
    price = spot[1] if spot else None
    spec = draft.spec
    stock = Lot.objects.filter(commodity=draft.commodity, physical_kg__gt=0).exclude(grading=None)
    related = stock.select_related(
        "grading__certificate__sample",
        "weighing__moisture_from",
        "contract",
        "deposit",
        "specification",
        "warehouse",
    )
    totals: dict[str, Any] = {
        "examined": 0,
        "changed": 0,
        "outcomes": 0,
        "unvalued": 0,
        "kg": ZERO,
        "rupees": ZERO,
    }
    lots: list[dict[str, Any]] = []
    for lot in related.order_by("pk").iterator(500):
        old = lot.grading
        assert old is not None
        new = grade_from(
            spec, old.certificate.readings, inputs_for(lot, old.certificate, lot.contract, draft)
        )
        barred = _barred(lot, spec)
        kg = ZERO
        if new.credited_kg and new.net_kg and not barred:
            kg = to_kg(new.credited_kg * lot.physical_kg / new.net_kg)
        was = old.discount_pct, rupee_adjustments_in(old.result)
        now = new.discount_pct, new.rupee_adjustments
        before = _worth(lot.specification.spec, lot.credited_kg, *was, price)
        after = _worth(spec, kg, *now, price)
        totals["examined"] += 1
        if (old.outcome, was, lot.credited_kg) == (new.outcome, now, kg):
            continue
        rupees = None if before is None or after is None else after - before
        totals["changed"] += 1
        if old.outcome != new.outcome:
            totals["outcomes"] += 1
        if rupees is None:
            totals["unvalued"] += 1
        totals["kg"] += kg - lot.credited_kg
        totals["rupees"] += rupees or ZERO
        if len(lots) < MOST_LISTED:
            why = ", ".join(filter(None, [*(new.failed or new.missing), barred]))
            lots.append(
                {
                    "lot": lot,
                    "old": old,
                    "new": new,
                    "why": why,
                    "kg": kg - lot.credited_kg,
                    "rupees": rupees,
                }
            )
    return {**totals, "lots": lots, "spot": spot}
