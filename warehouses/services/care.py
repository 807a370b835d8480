"""Looking after stock: weighing again, corrections, holds, pledges, transfers and lapses."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.services.announcements import ask_for_review
from ncdex_delivery.db.fields import field_problems, save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import kilograms
from warehouses.models import Delivery, Encumbrance, Lot
from warehouses.services.deposits import weighing_problems
from warehouses.services.lots import (
    Kind,
    changing,
    locked_lot,
    locked_with_lot,
    move_title,
    post,
    refuse_if,
    regrade,
    reverse,
)
from warehouses.services.outbound import recall_samples


def _weigh(lot: Lot, weighed_kg: Decimal, packaging_kg: Decimal, packages: int) -> None:
    lot.weighed_kg, lot.packaging_kg, lot.packages = weighed_kg, packaging_kg, packages
    if problems := weighing_problems(lot):
        raise InputError(problems)


def fails_only_on_quantity(lot: Lot) -> bool:
    counts = {fact.name for fact in lot.specification.spec.gate_facts if fact.kind == "count"}
    failed = set(lot.grading.result["failed"]) if lot.grading else set()
    return bool(failed) and failed <= {"quantity", *counts}


@transaction.atomic
def reweigh(
    user: User, lot: Lot, weighed_kg: Decimal, packaging_kg: Decimal, packages: int, reason: str
) -> Lot:
    """After topping up or trimming."""
    user.require(WAREHOUSE)
    lot = locked_lot(lot, user)
    refuse_if(lot.commitment() or lot.restraint())
    if lot.broken or not fails_only_on_quantity(lot):
        raise Refused(
            "Only a whole lot that fails on quantity alone can be weighed again.", "wrong_state"
        )
    summary = "Weighed again: {outcome}, {credited} credited"
    with changing(user, lot, "lot.reweighed", summary, audit.given(reason)) as details:
        _weigh(lot, weighed_kg, packaging_kg, packages)
        post(lot, Kind.REWEIGH, lot.deposit, lot.net_kg - lot.physical_kg)
        regrade(lot, details, reweighed=True)
    return lot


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
    settled = lot.deliveries.filter(status=Delivery.Status.SETTLED)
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


@transaction.atomic
def transfer(user: User, lot: Lot, to: Client, reason: str) -> Lot:
    """Title moves off the market, and no money passes through the exchange."""
    user.require(MEMBER, OFFICER)
    lot = locked_lot(lot, user)
    refuse_if(lot.commitment() or lot.restraint())
    require_active(to, "client")
    if to == lot.holder:
        raise InputError(f"{to} already holds lot {lot}.", "client")
    with changing(
        user, lot, "lot.transferred", "Transferred to another client", audit.given(reason)
    ):
        move_title(lot, to, "Transfer")
    return lot


@transaction.atomic
def set_enwr_number(user: User, lot: Lot, enwr_number: str) -> Lot:
    user.require(WAREHOUSE)
    lot = locked_lot(lot, user)
    with changing(user, lot, "lot.enwr_recorded", "eNWR number recorded"):
        lot.enwr_number = enwr_number.strip()
        if problems := field_problems(lot):
            raise InputError(problems)
    return lot


def mark_lapses() -> None:
    """Tenders go by the date itself; this keeps totals and the event feed up with it."""
    due = Lot.objects.filter(lapsed=False, physical_kg__gt=0, valid_until__lt=clock.today())
    for found in list(due.only("warehouse")):
        with transaction.atomic():
            lot = locked_lot(found)
            if lot.expired and not lot.lapsed:
                with changing(None, lot, "lot.lapsed", "Certificate lapsed"):
                    lot.lapsed = True
