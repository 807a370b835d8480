"""A warehouse may put its own slip right, but an officer sees what that takes off a receipt."""

from collections.abc import Sequence
from decimal import Decimal

from django.db.models import Sum

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER, User
from ncdex_delivery.figures import ZERO, kilograms
from warehouses.models import Claim, Lot, Weighing
from warehouses.services import claims


def _receipted_kg(weighing: Weighing) -> Decimal:
    """The most that a receipt or its truck's slip stated for it, since an officer last set it.

    A correction that was itself corrected the same day is a slip, and not counted.
    """
    stated: list[Decimal] = []
    first = ZERO
    later = None
    each: Weighing | None = weighing
    while each:
        left_its_truck = each.vehicle and not weighing.vehicle  # whose slip then still stands
        if each.graded.exists() or left_its_truck:
            first = each.net_kg
            if later is None or clock.date_of(later.at) > clock.date_of(each.at):
                stated.append(first)
        later = each
        each = None if each.corrected_by_officer() else each.corrects
    return max([first, *stated])


def _shortfall(lot: Lot) -> tuple[Decimal, Decimal]:
    """What corrections have taken off the lot's receipts in all, and the weight but for that."""
    assert lot.weighing is not None
    short = ZERO
    for weighing in lot.weighing.and_earlier():
        if weighing.lot_id == lot.pk:
            short += max(ZERO, _receipted_kg(weighing) - weighing.net_kg)
    stated = lot.net_kg + short
    vouched_for = lot.grading_id or not lot.deposit.opening_stock  # by a receipt, or a truck's slip
    return (stated if lot.reversed and vouched_for else short), stated


def claim_shortfall(user: User, lot: Lot, was_kg: Decimal) -> None:
    """After a correction or reversal. Weight that is given back takes its open claim with it."""
    now_kg = ZERO if lot.reversed else lot.net_kg
    earlier = lot.claims.filter(kind=Claim.Kind.WEIGHT, loss=None).exclude(status=Claim.Status.VOID)
    if now_kg > was_kg:
        voided = ZERO
        why = f"The weight was corrected to {kilograms(now_kg)}."
        for claim in earlier.filter(status=Claim.Status.OPEN):
            claims.void_claim(user, claim, why)
            voided += claim.quantity_kg
        if user.role == OFFICER and (left := voided - (now_kg - was_kg)) > 0:
            claims.open_weight_claim(
                user, lot, left, f"{why} This is what is left of the earlier claim."
            )
    short, stated = _shortfall(lot)
    if user.role == OFFICER or now_kg == was_kg or not claims.beyond_allowance(lot, short, stated):
        return
    claimed = earlier.aggregate(kg=Sum("quantity_kg", default=0))["kg"]
    short_before = max(ZERO, short - (was_kg - now_kg))
    if (unclaimed := short - min(claimed, short_before)) > 0:
        how = "reversed the deposit" if lot.reversed else f"corrected it to {kilograms(now_kg)}"
        why = f"The books had {kilograms(stated)}, and the warehouse {how}."
        claims.open_weight_claim(user, lot, unclaimed, why)


def end_claims_made_good(user: User, again: Sequence[Lot], on_truck: Sequence[Lot]) -> None:
    """A reversed lot is back on its client's books. One that was graded is an officer's to end."""
    unmatched = list(again)
    ungraded = [lot for lot in on_truck if lot.reversed and not lot.grading_id]
    for claim in Claim.objects.filter(lot__in=ungraded, status=Claim.Status.OPEN).order_by("pk"):
        was = claim.lot
        for lot in unmatched:
            if lot.holder_id == was.holder_id and not claims.beyond_allowance(
                was, abs(was.net_kg - lot.net_kg), was.net_kg
            ):
                claims.void_claim(user, claim, f"Recorded again as lot {lot}.")
                unmatched.remove(lot)
                break
