"""Holds and pledges."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.errors import InputError, Refused
from warehouses.models import Encumbrance, Lot
from warehouses.services.lots import (
    changing,
    locked_for,
    locked_with_lot,
)


def _encumber(
    user: User, lot: Lot, encumbrance: Encumbrance, action: str, summary: str
) -> Encumbrance:
    encumbrance.lot = lot
    encumbrance.member_id = lot.member_id
    encumbrance.placed_by = user
    encumbrance.owner_id = user.organisation_id or 0
    _save(user, lot, encumbrance, action, summary, encumbrance.reason)
    return encumbrance


def _save(
    user: User, lot: Lot, encumbrance: Encumbrance, action: str, summary: str, reason: str
) -> None:
    with changing(user, lot, action, summary, reason) as details:
        if encumbrance.pk:
            encumbrance.save(update_fields=Encumbrance.may_change)
        else:
            save_valid(encumbrance)
        details.update(
            encumbrance=encumbrance.pk, lender=encumbrance.lender, amount=encumbrance.amount
        )


@transaction.atomic
def place_hold(user: User, lot: Lot, reason: str) -> Encumbrance:
    """A hold also stops a tender or withdrawal that is under way."""
    lot = locked_for(user, lot, "hold")
    hold = Encumbrance(kind=Encumbrance.Kind.HOLD, reason=audit.given(reason))
    return _encumber(user, lot, hold, "lot.held", "Hold placed")


@transaction.atomic
def pledge(user: User, lot: Lot, lender: str, amount: Decimal) -> Encumbrance:
    lot = locked_for(user, lot, "pledge")
    if not lender.strip():
        raise InputError("Name the lender.", "lender")
    lien = Encumbrance(kind=Encumbrance.Kind.PLEDGE, lender=lender.strip(), amount=amount)
    return _encumber(user, lot, lien, "lot.pledged", "Pledged")


@transaction.atomic
def release(user: User, encumbrance: Encumbrance, reason: str) -> Encumbrance:
    """A borrower cannot release its own pledge, nor a warehouse the exchange's hold."""
    user.require(WAREHOUSE, OFFICER)
    encumbrance, lot = locked_with_lot(user, encumbrance, encumbrance.lot)
    if encumbrance.released_at:
        raise Refused(f"This {encumbrance.kind} is already released.", "wrong_state")
    if not encumbrance.may_be_released_by(user):
        raise PermissionDenied(f"This hold is {encumbrance.owner}'s to release.")
    encumbrance.released_at = clock.now()
    encumbrance.release_reason = audit.given(reason)
    summary = f"{encumbrance.get_kind_display()} released"
    _save(user, lot, encumbrance, "lot.released", summary, encumbrance.release_reason)
    return encumbrance
