"""What a lot counts for in its holding. A check must not reuse the services' own tally."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

from django.db.models import Sum

from ncdex_delivery.figures import ZERO
from warehouses.models import Holding, Lot, MemberStock
from warehouses.proof.scope import HoldingKey

NIL = (0,) * len(Holding.TOTALS)


def as_it_was(lot: Lot, state: Mapping[str, Any]) -> Lot:
    earlier = copy(lot)
    for field in Lot._meta.fields:
        if field.name in state:
            setattr(earlier, field.attname, field.to_python(state[field.name]))
    return earlier


def _is_deliverable(lot: Lot) -> bool:
    if lot.reserved_kg or lot.on_hold or lot.client_in_question or lot.pledged:
        return False
    if lot.time_barred or lot.lapsed or lot.sample_out or lot.doubted:
        return False
    if lot.broken and not lot.specification.spec.part_withdrawal.remainder_deliverable:
        return False
    return lot.outcome in ("accepted", "discounted")


def count(totals: dict[HoldingKey, Any], lot: Lot, sign: int) -> None:
    if not lot.physical_kg:
        return
    key = lot.holder_id, lot.warehouse_id, lot.commodity, lot.outcome
    deliverable = lot.credited_kg if _is_deliverable(lot) else ZERO
    amounts: list[Any] = [1, lot.physical_kg, lot.credited_kg, lot.reserved_kg, deliverable]
    totals[key] = [a + sign * b for a, b in zip(totals.get(key, NIL), amounts, strict=True)]


def members_faults() -> Iterator[str]:
    place = ("warehouse__code", "commodity", "outcome")
    sums = {f"all_{name}": Sum(name) for name in Holding.TOTALS}
    added = Holding.objects.values_list("client__member__code", *place).annotate(**sums).order_by()
    expected = {row[:4]: row[4:] for row in added}
    stored = MemberStock.objects.values_list("member__code", *place, *Holding.TOTALS)
    stated = {row[:4]: row[4:] for row in stored}
    for key in sorted(expected.keys() | stated.keys()):
        if expected.get(key, NIL) != stated.get(key, NIL):
            member, warehouse, commodity, _ = key
            yield (
                f"member {member}'s {commodity} at {warehouse} is not the sum of its "
                "clients' holdings"
            )
