"""Putting right what was entered wrongly at the gate."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, User
from ncdex_delivery.contracts.services.announcements import ask_for_review
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import kilograms
from warehouses.models import Lot
from warehouses.services.lots import (
    Kind,
    changing,
    locked_lot,
    post,
    refuse_if,
    regrade,
    reverse,
)
from warehouses.services.outbound import recall_samples
from warehouses.services.weighings import _weigh


def _changed_hands(lot: Lot) -> bool:
    return bool(lot.ledger.filter(kind=Kind.TITLE_IN).exists())


def _reverse_weighings(lot: Lot, up_to: int) -> None:
    standing = lot.ledger.filter(
        kind__in=[Kind.DEPOSIT, Kind.REWEIGH], reversal=None, position__lte=up_to
    )
    # Trims go back first, so that the balance never dips on the way.
    for entry in standing.order_by("physical_kg"):
        reverse(lot, entry)


@transaction.atomic
def correct_weight(
    user: User, lot: Lot, weighed_kg: Decimal, packaging_kg: Decimal, packages: int, reason: str
) -> Lot:
    """For a weight entered wrongly: the old entries are reversed and the right one is posted.

    Deliveries that were settled on the wrong weight are flagged for a supplement.
    """
    user.require(WAREHOUSE, OFFICER)
    settled = lot.deliveries.filter(status="settled")
    lock("contract", *lot.deliveries.values_list("contract", flat=True))
    lot = locked_lot(lot, user)
    if lot.reserved_kg or not lot.physical_kg:
        refuse_if(lot.commitment())
    if user.role != OFFICER:
        refuse_if(lot.restraint())
        if _changed_hands(lot):
            raise PermissionDenied("This lot has changed hands, so only an officer may correct it.")
    wrong_kg, gone = lot.net_kg, lot.net_kg - lot.physical_kg
    with changing(user, lot, "lot.corrected", "Weight corrected", audit.given(reason)) as details:
        _weigh(lot, weighed_kg, packaging_kg, packages)
        if lot.net_kg < gone:
            raise Refused(
                f"{kilograms(gone)} has already left, so the lot cannot have been "
                f"{kilograms(lot.net_kg)}.",
                "negative_balance",
            )
        wrong_up_to = lot.ledger_length
        _take_back_credit(lot)
        post(lot, Kind.DEPOSIT, f"{lot.deposit}, corrected", lot.net_kg)
        _reverse_weighings(lot, wrong_up_to)
        regrade(lot, details)
    for delivery in settled:
        delivery.corrected_kg += lot.net_kg - wrong_kg
        delivery.save(update_fields=["corrected_kg"])
        ask_for_review(delivery.contract_id)
    return lot


def _take_back_credit(lot: Lot) -> None:
    if lot.credited_kg:
        post(lot, Kind.REVERSAL, "Reverses the credit", credited=-lot.credited_kg)


@transaction.atomic
def reverse_deposit(user: User, lot: Lot, reason: str) -> Lot:
    """For a lot that should never have been entered, or was entered for the wrong client."""
    user.require(WAREHOUSE, OFFICER)
    lot = locked_lot(lot, user)
    refuse_if(lot.commitment() or lot.restraint())
    if lot.broken or _changed_hands(lot):
        raise Refused(f"Lot {lot} has been drawn on or has changed hands.", "wrong_state")
    with changing(user, lot, "lot.reversed", "Deposit reversed", audit.given(reason)):
        _take_back_credit(lot)
        _reverse_weighings(lot, lot.ledger_length)
        recall_samples(lot)
        lot.reversed, lot.sample_wanted = True, ""
    return lot
