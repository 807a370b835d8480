"""Withdrawal ("re-mat"): the holder's request, and its cancelling."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import kilograms, to_kg
from warehouses.models import Lot, Withdrawal
from warehouses.services.lots import (
    changing,
    locked_for,
    locked_with_lot,
    recall_samples,
)
from warehouses.services.outbound import move

Status = Withdrawal.Status


@transaction.atomic
def request_withdrawal(
    user: User, lot: Lot, quantity_kg: Decimal | None = None, outbound_assay: bool = False
) -> Withdrawal:
    """Reserves physical weight: all that is free, unless a quantity is given.

    The warehouse may record a request that the holder made at its counter.
    """
    lot = locked_for(user, lot, "withdraw")
    if outbound_assay and lot.grading is None:
        raise Refused(
            f"Lot {lot} has no certificate to check an outbound sample against.", "not_graded"
        )
    withdrawal = Withdrawal(
        lot=lot,
        client=lot.holder,
        member_id=lot.member_id,
        quantity_kg=lot.free_kg if quantity_kg is None else quantity_kg,
        outbound_assay=outbound_assay,
        status=Status.REQUESTED if outbound_assay else Status.READY,
    )
    if problems := field_problems(withdrawal):
        raise InputError(problems)
    withdrawal.quantity_kg = to_kg(withdrawal.quantity_kg)
    if not withdrawal.quantity_kg:
        raise InputError(
            "Give a weight above nil, or leave it blank for the whole lot.", "quantity_kg"
        )
    if withdrawal.quantity_kg > lot.free_kg:
        raise Refused(
            f"Only {kilograms(lot.free_kg)} of lot {lot} is free to withdraw.", "reserved"
        )
    withdrawal.save()
    summary = f"Withdrawal {withdrawal} requested: {kilograms(withdrawal.quantity_kg)}"
    with changing(user, lot, "withdrawal.requested", summary) as details:
        lot.reserved_kg += withdrawal.quantity_kg
        details.update(withdrawal=withdrawal.pk)
    return withdrawal


def open_withdrawal(user: User, withdrawal: Withdrawal) -> tuple[Withdrawal, Lot]:
    withdrawal, lot = locked_with_lot(user, withdrawal, withdrawal.lot)
    if withdrawal.status not in Withdrawal.OPEN:
        raise Refused(f"Withdrawal {withdrawal} is already {withdrawal.status}.", "wrong_state")
    return withdrawal, lot


@transaction.atomic
def cancel_withdrawal(user: User, withdrawal: Withdrawal, reason: str) -> Withdrawal:
    """Frees what has not left. Trucks that have left stay gone."""
    user.require(MEMBER, WAREHOUSE, OFFICER)
    withdrawal, lot = open_withdrawal(user, withdrawal)
    if not withdrawal.may_be_cancelled_by(user):
        raise PermissionDenied(
            "The holder is owed an outbound check, so only its member or an officer may cancel."
        )
    summary = f"Withdrawal {withdrawal} cancelled for {kilograms(withdrawal.remaining_kg)}"
    with changing(user, lot, "withdrawal.cancelled", summary, audit.given(reason)) as details:
        if withdrawal.status == Status.ASSAYING:
            recall_samples(lot)
        lot.reserved_kg -= withdrawal.remaining_kg
        withdrawal.cancelled_kg += withdrawal.remaining_kg
        move(withdrawal, Status.COMPLETED if withdrawal.released_kg else Status.CANCELLED)
        details.update(withdrawal=withdrawal.pk)
    return withdrawal


@transaction.atomic
def waive_assay(user: User, withdrawal: Withdrawal, reason: str) -> Withdrawal:
    """The check protects the holder, so the warehouse cannot waive it."""
    user.require(MEMBER, OFFICER)
    withdrawal, lot = open_withdrawal(user, withdrawal)
    if withdrawal.status == Status.READY:
        raise Refused(f"Withdrawal {withdrawal} is not waiting for an assay.", "wrong_state")
    with changing(
        user, lot, "withdrawal.assay_waived", "Outbound assay waived", audit.given(reason)
    ) as details:
        if withdrawal.status == Status.ASSAYING:
            recall_samples(lot)
        move(withdrawal, Status.READY)
        details.update(withdrawal=withdrawal.pk)
    return withdrawal
