"""What a failed outbound check is worth, where the specification puts a price on it."""

from collections.abc import Mapping
from decimal import Decimal

from assaying.rules.findings import judge
from assaying.rules.readings import Reading
from assaying.rules.tolerance import ToleranceResult
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.figures import ZERO, rupees, to_paisa


def claim_difference(
    spec: Specification,
    result: ToleranceResult,
    before: Mapping[str, Reading],
    after: Mapping[str, Reading],
    schedule: Schedule | None,
    credited_kg: Decimal,
    price: Decimal | None,
) -> tuple[Decimal | None, str]:
    """The further discount that the outbound readings would have earned, and its working."""
    extra, priced, unpriced = ZERO, [], []
    for row in result.comparisons:
        if row.status != "exceeded" or not row.harm:
            continue
        parameter = spec.by_name[row.parameter]
        old, new = (judge(spec, parameter, r.get(row.parameter), schedule) for r in (before, after))
        rated = new.band == "discount" and old.band in ("par", "discount")
        if rated and old.discount_pct is not None and new.discount_pct is not None:
            extra += new.discount_pct - old.discount_pct
            priced.append(
                f"{row.label}: the discount goes from {old.discount_pct} % to {new.discount_pct} %."
            )
        else:
            unpriced.append(f"{row.label}: the rules give no rate for {row.before} to {row.after}.")
    if not priced:
        return None, " ".join(unpriced) or "The rules give no rate for this change."
    if price is None:
        return None, " ".join([*priced, *unpriced, "No recent price is entered to value it by."])
    base = worth(spec, credited_kg, price)
    amount = to_paisa(base * extra / 100)
    sum_line = f"{rupees(base)} × {extra} % = {rupees(amount)}, before GST."
    return amount, " ".join([*priced, sum_line, *unpriced])
