"""What a failed outbound check is worth, where the specification puts a price on it."""

from collections.abc import Mapping
from decimal import Decimal

from assaying.rules.findings import PASSING, Finding, judge
from assaying.rules.readings import Reading
from assaying.rules.relations import with_sums
from assaying.rules.tolerance import ToleranceResult
from ncdex_delivery.contracts.rules.schedule import Schedule
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.valuation import rupee_line, worth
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
    """How much less the outbound readings would have been paid, and its working."""
    before = with_sums(spec, before)
    after = with_sums(spec, after)
    extra = None
    by_weight = []
    priced = []
    unpriced = []
    for row in result.comparisons:
        if row.status != "exceeded" or not row.harm:
            continue
        parameter = spec.by_name[row.parameter]
        old, new = (judge(spec, parameter, r.get(row.parameter), schedule) for r in (before, after))
        rated = old.band in PASSING and new.band in PASSING
        rated = rated and (new.band == "discount" or old.band == "premium")
        if not rated or old.discount_pct is None or new.discount_pct is None:
            unpriced.append(f"{row.label}: the rules give no rate for {row.before} to {row.after}.")
            continue
        if old.discount_pct or new.discount_pct or not (old.rupees or new.rupees):
            extra = (extra or ZERO) + new.discount_pct - old.discount_pct
            priced.append(
                f"{row.label}: the discount goes from {old.discount_pct} % to {new.discount_pct} %."
            )
        if old.rupees or new.rupees:
            was, then = _in_rupees(old, credited_kg)
            left, now = _in_rupees(new, credited_kg)
            by_weight.append(was - left)
            priced.append(f"{row.label}: the adjustment goes from {then} to {now}.")
    if not priced:
        return None, " ".join(unpriced) or "The rules give no rate for this change."
    amount = sum(by_weight, ZERO)
    terms = [rupees(each) for each in by_weight]
    if extra is not None:
        if price is None:
            why = "No recent price is entered to value it by."
            return None, " ".join([*priced, *unpriced, why])
        base = worth(spec, credited_kg, price)
        amount += to_paisa(base * extra / 100)
        terms.insert(0, f"{rupees(base)} × {extra} %")
    sum_line = f"{' + '.join(terms)} = {rupees(amount)}, before GST."
    if extra is None and len(terms) == 1:
        sum_line = f"The difference is {rupees(amount)}, before GST."
    return amount, " ".join([*priced, sum_line, *unpriced])


def _in_rupees(finding: Finding, kg: Decimal) -> tuple[Decimal, str]:
    if finding.rupees is None:
        return ZERO, rupees(ZERO)
    line = rupee_line(finding.rupees, kg)
    return line.value, f"{rupees(line.value)} ({line.working})"
