"""Holds and pledges."""

from decimal import Decimal

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.errors import InputError, Refused
from warehouses.models import Encumbrance, Lot
from warehouses.services.lots import (
    changing,
    locked_lot,
    locked_with_lot,
    refuse_if,
)


def _encumber(
    user: User, lot: Lot, encumbrance: Encumbrance, action: str, summary: str
) -> Encumbrance:
    encumbrance.lot, encumbrance.member_id, encumbrance.placed_by = lot, lot.member_id, user
    save_valid(encumbrance)
    _restate_restraints(user, lot, encumbrance, action, summary, encumbrance.reason)
    return encumbrance


def _restate_restraints(
    user: User, lot: Lot, encumbrance: Encumbrance, action: str, summary: str, reason: str
) -> None:
    with changing(user, lot, action, summary, reason) as details:
        kinds = set(lot.encumbrances.filter(released_at=None).values_list("kind", flat=True))
        lot.on_hold, lot.pledged = Encumbrance.Kind.HOLD in kinds, Encumbrance.Kind.PLEDGE in kinds
        details.update(
            encumbrance=encumbrance.pk, lender=encumbrance.lender, amount=encumbrance.amount
        )


@transaction.atomic
def place_hold(user: User, lot: Lot, reason: str) -> Encumbrance:
    """A hold also stops a tender or withdrawal that is under way."""
    user.require(WAREHOUSE, OFFICER)
    lot = locked_lot(lot, user)
    refuse_if(None if lot.physical_kg else lot.commitment())
    hold = Encumbrance(kind=Encumbrance.Kind.HOLD, reason=audit.given(reason))
    return _encumber(user, lot, hold, "lot.held", "Hold placed")


@transaction.atomic
def pledge(user: User, lot: Lot, lender: str, amount: Decimal) -> Encumbrance:
    user.require(MEMBER)
    lot = locked_lot(lot, user)
    refuse_if(lot.commitment() or lot.restraint())
    if lot.grading is None:
        raise Refused(f"Lot {lot} has no receipt to pledge yet.", "not_graded")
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
    placer = encumbrance.placed_by.organisation
    if placer and placer.role == OFFICER:
        user.require(OFFICER)
    encumbrance.released_at, encumbrance.release_reason = clock.now(), audit.given(reason)
    encumbrance.save(update_fields=Encumbrance.may_change)
    summary = f"{encumbrance.get_kind_display()} released"
    _restate_restraints(user, lot, encumbrance, "lot.released", summary, encumbrance.release_reason)
    return encumbrance
