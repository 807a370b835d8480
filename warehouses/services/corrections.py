"""Putting right a weight that was entered wrongly, or a lot that should not have been entered."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, User
from ncdex_delivery.contracts.services.announcements import ask_for_review
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses import standing, weighbridge
from warehouses.models import Deposit, GradedWeighing, Lot, Weighing
from warehouses.services import deposits, weighings, yard
from warehouses.services.gate_slips import withdraw_slip
from warehouses.services.grading import regrade
from warehouses.services.ledger import Kind, post, reverse, take_back_credit
from warehouses.services.lots import changing, locked_for, locked_lot
from warehouses.services.packages import packages_left
from warehouses.services.shortfalls import claim_shortfall

FROM_WEIGHINGS = (Kind.DEPOSIT, Kind.REWEIGH, Kind.SPLIT)


def _contracts_of(lots: Sequence[Lot]) -> set[int]:
    """Every contract that they could have been delivered in."""
    return set(
        GradedWeighing.objects.filter(lot__in=lots).values_list("grading__contract", flat=True)
    )


def _correction_of(old: Weighing, user: User, reason: str, **figures: Any) -> Weighing:
    kept = ("lot_id", "kind", "moisture_from_id", "follows_id", "packaging_kg", "packages")
    return Weighing(
        corrects=old,
        reason=reason,
        by=user,
        **{name: getattr(old, name) for name in kept} | figures,
    )


def _require_room_for_what_left(lot: Lot, right: Weighing) -> None:
    gone = lot.net_kg - lot.physical_kg
    packages_gone = lot.packages - packages_left(lot)
    if right.net_kg < gone:
        raise Refused(
            f"{kilograms(gone)} has already left, so the lot cannot have been "
            f"{kilograms(right.net_kg)}.",
            "negative_balance",
        )
    if right.packages < packages_gone + (right.net_kg > gone):
        raise InputError(f"{packages_gone} of lot {lot}'s packages have already left.", "packages")


def _check(lot: Lot, right: Weighing) -> None:
    weighings.check(right, lot.specification.spec)
    _require_room_for_what_left(lot, right)
    if untested := weighings.untested_gain(lot, right):
        right.warnings.append(untested)
        if right.kind == Weighing.Kind.AGAIN:  # a top-up, so it takes the fresh sample's
            right.moisture_from = None


def _replace(lot: Lot, right: Weighing, details: dict[str, Any]) -> None:
    """The wrong weighing's entry is reversed, and the right one's is posted."""
    weighings.order_fresh_sample(lot, weighings.untested_gain(lot, right))
    if change := right.net_kg - lot.net_kg:
        wrong = lot.ledger.filter(kind__in=FROM_WEIGHINGS, reversal=None).latest("position")
        take_back_credit(lot)
        reference = f"{lot.deposit}, corrected"
        # Whichever adds goes first, so that the balance never dips on the way.
        if wrong.physical_kg > 0:
            post(lot, wrong.kind, reference, wrong.physical_kg + change)
            reverse(lot, wrong)
        else:
            reverse(lot, wrong)
            post(lot, wrong.kind, reference, wrong.physical_kg + change)
    weighings.adopt(lot, right, details)
    regrade(lot, details)


def _after_correction(user: User, lot: Lot, was_kg: Decimal) -> None:
    claim_shortfall(user, lot, was_kg)
    if lot.ledger.filter(kind=Kind.TITLE_IN).exists():
        ask_for_review(*_contracts_of([lot]))


@transaction.atomic
def correct_weight(
    user: User,
    lot: Lot,
    weighed_kg: Decimal,
    packaging_kg: Decimal,
    packages: int,
    reason: str,
    confirmed: Collection[str] | None = None,
) -> Lot:
    """Corrects the lot's latest weighing. A delivery made on it is flagged for a supplement."""
    user.require(WAREHOUSE, OFFICER)
    lock("contract", *_contracts_of([lot]))
    lot = locked_for(user, lot, "correct")
    reason = audit.given(reason)
    old = lot.weighing
    was_kg = lot.net_kg
    assert old is not None
    figures: dict[str, Any] = {"gross_kg": weighed_kg}
    if weighed_kg == old.weighed_kg:  # so the weighbridge's figures stand
        figures = {
            name: getattr(old, name) for name in ("vehicle", "gross_kg", "tare_kg", "others_kg")
        }
    right = _correction_of(
        old, user, reason, packaging_kg=packaging_kg, packages=packages, **figures
    )
    _check(lot, right)
    if right.kind == Weighing.Kind.GATE and weighed_kg not in (old.weighed_kg, lot.gate_kg):
        right.warnings.append(
            f"Its truck's weighing, which stands, gives it {kilograms(lot.gate_kg)} with "
            "packaging. If that was mistyped, correct the gross or tare instead."
        )
    require_confirmed(right.warnings, confirmed)
    with changing(user, lot, "lot.corrected", "Weight corrected", reason) as details:
        _replace(lot, right, details)
    if right.follows_id is None:
        withdraw_slip(user, lot.deposit)
    _after_correction(user, lot, was_kg)
    return lot


def same_truck(deposit: Deposit) -> list[Deposit]:
    """A lot recorded again makes a second deposit of the one truck."""
    lots = [lot for lot in deposits.lots_of_truck(deposit) if not lot.reversed]
    if sum(lot.gate_kg for lot in lots) > deposit.gross_kg - deposit.tare_kg:
        return [deposit]  # two trips that weighed the same
    twins = Deposit.objects.filter(pk__in=[lot.deposit_id for lot in lots], slip=deposit.slip)
    return [deposit, *twins.exclude(pk=deposit.pk).order_by("pk")]


def _new_shares(
    lots: Sequence[Lot], old_load: Decimal, load: Decimal, weights: Mapping[int, Decimal | None]
) -> list[Decimal]:
    if strays := weights.keys() - {lot.pk for lot in lots}:
        raise InputError(f"Lot {Lot.number_of(min(strays))} is not on this truck.", "weights")
    given = [weights.get(lot.pk, lot.gate_kg if len(lots) > 1 else None) for lot in lots]
    spare = old_load - sum(lot.gate_kg for lot in lots)  # of lots that were reversed
    if spare and None not in given:
        most = spare + max(ZERO, load - old_load)
        spare = max(ZERO, load - sum(filter(None, given)))
        if spare > most:
            raise InputError(
                f"This leaves {kilograms(spare)} of the load in no lot. Record the truck's "
                "reversed lot again first.",
                "weights",
            )
    return weighbridge.shares_of(load - spare, given, "weights")


def _plan_on_truck(
    user: User, lot: Lot, deposit: Deposit, share: Decimal, reason: str
) -> Weighing | None:
    old: Weighing = lot.weighings.earliest("pk").as_corrected()
    if share != lot.gate_kg:
        standing.require(lot, "correct", user.role)
        if old != lot.weighing:
            raise Refused(
                f"Lot {lot} has been split or weighed again, so its weight no longer rests on "
                "this slip. Undo the split, or correct the lot's own weight.",
                "wrong_state",
            )
    elif not old.vehicle:
        return None  # its own weight was corrected, and stands
    right = _correction_of(old, user, reason, **deposits.on_the_truck(deposit, share))
    if share != lot.gate_kg:
        try:
            _check(lot, right)
        except InputError as error:
            raise InputError(f"Lot {lot}: {error.problems[0].message}", "weights") from None
        if not old.vehicle:
            right.warnings.append(
                f"Its own weight was corrected to {kilograms(old.net_kg)} net. This replaces "
                f"that with {kilograms(right.net_kg)}."
            )
    return right


@transaction.atomic
def correct_truck(
    user: User,
    deposit: Deposit,
    gross_kg: Decimal,
    tare_kg: Decimal,
    reason: str,
    vehicle: str = "",
    weights: Mapping[int, Decimal | None] | None = None,
    confirmed: Collection[str] | None = None,
) -> Deposit:
    """For a mistyped gross, tare or vehicle number.

    `weights` gives, by lot id, the new weight with packaging of each lot that changes. A truck's
    only lot, or one given as none, takes the rest of the load.
    """
    user.require(WAREHOUSE, OFFICER)
    lock(
        "contract", *_contracts_of([lot for each in same_truck(deposit) for lot in each.lots.all()])
    )
    lock("warehouse", deposit.warehouse_id)
    deposit = Deposit.find(user, deposit.pk)
    reason = audit.given(reason)
    twins = same_truck(deposit)
    lots = [locked_lot(lot) for each in twins for lot in each.standing_lots()]
    if deposit.opening_stock or not deposit.standing_lots():
        raise Refused(f"Deposit {deposit} has no truck's weighing that stands.", "wrong_state")
    typed = deposit.vehicle, deposit.gross_kg, deposit.tare_kg
    deposit.vehicle = yard.vehicle_number(vehicle) or deposit.vehicle
    deposit.gross_kg = gross_kg
    deposit.tare_kg = tare_kg
    deposits.check_truck(deposit)
    shares = _new_shares(lots, typed[1] - typed[2], gross_kg - tare_kg, weights or {})
    if typed == (deposit.vehicle, gross_kg, tare_kg) and shares == [lot.gate_kg for lot in lots]:
        raise InputError("These are the figures that are already recorded.")
    planned = [
        (lot, _plan_on_truck(user, lot, deposit, share, reason))
        for lot, share in zip(lots, shares, strict=True)
    ]
    last_tare = yard.last_tare(deposit.warehouse, deposit.vehicle, twins)
    of_truck = list(weighbridge.odd_tare(tare_kg, last_tare))
    of_lots = [
        (lot.deposit_id, f"Lot {lot}: {text}")
        for lot, right in planned
        if right
        for text in right.warnings
    ]
    require_confirmed([*of_truck, *(text for _, text in of_lots)], confirmed)

    for each in twins:
        each.vehicle = deposit.vehicle
        each.warnings = [*of_truck, *(text for pk, text in of_lots if pk == each.pk)]
        each.gross_kg = to_kg(gross_kg)
        each.tare_kg = to_kg(tare_kg)
        each.save(update_fields=Deposit.may_change)
        withdraw_slip(user, each)
    corrected = {each.pk: each for each in twins}
    for lot, right in planned:
        lot.deposit = corrected[lot.deposit_id]
        was_kg = lot.net_kg
        with changing(
            user, lot, "lot.corrected", "The truck's weighing corrected", reason
        ) as details:
            details.update(
                deposit=lot.deposit_id, deposit_digest=deposits.deposit_digest(lot.deposit)
            )
            if right and right.corrects == lot.weighing:
                lot.gate_kg = to_kg(right.weighed_kg)
                _replace(lot, right, details)
            elif right:
                right.save()
                details.update(weighing=right.pk, weighing_digest=right.content_digest())
        _after_correction(user, lot, was_kg)
    return deposit


def strike_out(lot: Lot) -> None:
    """Reverse everything that put the lot on the books."""
    take_back_credit(lot)
    # Trims go back first, so that the balance never dips on the way.
    for entry in lot.ledger.filter(kind__in=FROM_WEIGHINGS, reversal=None).order_by("physical_kg"):
        reverse(lot, entry)
    lot.reversed = True


@transaction.atomic
def reverse_deposit(user: User, lot: Lot, reason: str) -> Lot:
    """For a lot that should never have been entered, or not as it was."""
    lot = locked_for(user, lot, "reverse")
    with changing(user, lot, "lot.reversed", "Deposit reversed", audit.given(reason)):
        strike_out(lot)
    withdraw_slip(user, lot.deposit)
    claim_shortfall(user, lot, lot.net_kg)
    return lot
