"""Withdrawal ("re-mat"): from the holder's request to the last truck's gate pass."""

from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum

from assaying.models import Sample
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses.models import Document, GatePass, Lot, Withdrawal
from warehouses.services import documents, snapshots
from warehouses.services.deposits import vehicle_number
from warehouses.services.lots import (
    Kind,
    changing,
    credit_due,
    locked_lot,
    locked_with_lot,
    post,
    refuse_if,
    reverse,
    settle_credit,
)
from warehouses.services.outbound import move, recall_samples

Status = Withdrawal.Status


@transaction.atomic
def request_withdrawal(
    user: User, lot: Lot, quantity_kg: Decimal | None = None, outbound_assay: bool = False
) -> Withdrawal:
    """Reserves physical weight: all that is free, unless a quantity is given.

    The warehouse may record a request that the holder made at its counter.
    """
    user.require(MEMBER, WAREHOUSE)
    lot = locked_lot(lot, user)
    refuse_if(lot.restraint() or (None if lot.free_kg else lot.commitment()))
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


def _open(user: User, withdrawal: Withdrawal) -> tuple[Withdrawal, Lot]:
    withdrawal, lot = locked_with_lot(user, withdrawal, withdrawal.lot)
    if withdrawal.status not in Withdrawal.OPEN:
        raise Refused(f"Withdrawal {withdrawal} is already {withdrawal.status}.", "wrong_state")
    return withdrawal, lot


@transaction.atomic
def cancel_withdrawal(user: User, withdrawal: Withdrawal, reason: str) -> Withdrawal:
    """Frees what has not left. Trucks that have left stay gone."""
    user.require(MEMBER, WAREHOUSE, OFFICER)
    withdrawal, lot = _open(user, withdrawal)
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
    withdrawal, lot = _open(user, withdrawal)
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


def _standing_passes(lot: Lot) -> QuerySet[GatePass]:
    passes: QuerySet[GatePass] = GatePass.objects.filter(withdrawal__lot=lot, reversed=False)
    return passes


def packages_left(lot: Lot) -> int:
    return lot.packages - int(
        _standing_passes(lot).aggregate(out=Sum("packages", default=0))["out"]
    )


@transaction.atomic
def issue_gate_pass(
    user: User,
    withdrawal: Withdrawal,
    vehicle: str,
    gross_kg: Decimal,
    tare_kg: Decimal,
    packaging_kg: Decimal,
    packages: int,
    last: bool = False,
    reason: str = "",
) -> GatePass:
    """One truck leaves. On a lot's `last`, any difference is a loss or gain in store."""
    user.require(WAREHOUSE)
    withdrawal, lot = _open(user, withdrawal)
    refuse_if(lot.restraint())
    if withdrawal.status != Status.READY:
        raise Refused(f"Withdrawal {withdrawal} is waiting for its outbound check.", "wrong_state")
    truck = GatePass(
        withdrawal=withdrawal,
        vehicle=vehicle_number(vehicle),
        gross_kg=gross_kg,
        tare_kg=tare_kg,
        packaging_kg=packaging_kg,
        packages=packages,
    )
    if problems := field_problems(truck):
        raise InputError(problems)
    net, remaining = to_kg(truck.net_kg), withdrawal.remaining_kg
    if net <= 0:
        raise InputError("The tares leave no net weight.", "tare_kg")
    if packages > (left := packages_left(lot)):
        raise InputError(f"Only {left} are left in lot {lot}.", "packages")
    variation = net - remaining if last and remaining == lot.physical_kg else ZERO
    if net > remaining + variation:
        raise Refused(
            f"The truck carries {kilograms(net)}, but only {kilograms(remaining)} is "
            "left to release.",
            "over_release",
        )
    if variation and not reason.strip():
        what = f"{'gain' if variation > 0 else 'loss'} of {kilograms(abs(variation))}"
        raise InputError(f"This empties the lot with a {what} in store. Give a reason.", "reason")
    truck.save()
    summary = f"Gate pass {truck}: {kilograms(net)} left"
    with changing(user, lot, "withdrawal.released", summary, reason) as details:
        if variation:
            shed = credit_due(lot, min(net, remaining)) - lot.credited_kg
            post(lot, Kind.STORAGE, truck, variation, shed)
        credited = lot.credited_kg - credit_due(lot, lot.physical_kg - net)
        post(lot, Kind.WITHDRAWAL, truck, -net, -credited)
        done = last or net == remaining
        lot.reserved_kg -= remaining if done else net
        lot.broken, withdrawal.released_kg = True, withdrawal.released_kg + net
        move(withdrawal, Status.COMPLETED if done else Status.READY)
        if not lot.physical_kg:
            recall_samples(lot)
            lot.sample_wanted = ""
        details.update(withdrawal=withdrawal.pk, gate_pass=truck.pk)
    weights = {
        name: to_kg(getattr(truck, name))
        for name in ("gross_kg", "tare_kg", "packaging_kg", "net_kg")
    }
    content = {
        **snapshots.about_lot(lot),
        "holder": snapshots.party(withdrawal.client),
        "withdrawal": {"number": str(withdrawal), "quantity_kg": withdrawal.quantity_kg},
        "truck": {
            **weights,
            "vehicle": truck.vehicle,
            "packages": packages,
            "credited_kg": credited,
        },
        "variation_kg": variation,
        "reason": reason,
        "outbound": withdrawal.outbound.get_outcome_display() if withdrawal.outbound else "",
        "assumed": [lot.specification.spec.part_withdrawal.assumed] if lot.physical_kg else [],
    }
    owners = {"lot": lot, "warehouse": lot.warehouse, "member_id": withdrawal.member_id}
    truck.document = documents.issue(
        user, Document.Kind.GATE_PASS, str(truck), content, None, **owners
    )
    truck.save(update_fields=["document"])
    return truck


@transaction.atomic
def reverse_gate_pass(user: User, truck: GatePass, reason: str) -> GatePass:
    """For a pass entered wrongly. The stock returns, and the withdrawal is open again."""
    user.require(WAREHOUSE, OFFICER)
    truck, lot = locked_with_lot(user, truck, truck.withdrawal.lot)
    withdrawal = truck.withdrawal
    if truck != _standing_passes(lot).order_by("pk").last():
        raise Refused("Only a lot's latest standing gate pass can be reversed.", "wrong_state")
    if lot.holder_id != withdrawal.client_id or lot.tendered:
        raise Refused(f"Lot {lot} has been tendered or has changed hands since.", "wrong_state")
    with changing(
        user, lot, "withdrawal.reversed", f"Gate pass {truck} reversed", audit.given(reason)
    ) as details:
        lot.reserved_kg -= withdrawal.remaining_kg
        for entry in lot.ledger.filter(reference=str(truck)).order_by("-position"):
            reverse(lot, entry)
        truck.reversed = True
        truck.save(update_fields=["reversed"])
        withdrawal.released_kg -= truck.net_kg
        move(withdrawal, Status.READY)
        if withdrawal.remaining_kg > lot.free_kg:
            raise Refused(
                f"The rest of lot {lot} has been promised to another withdrawal.", "reserved"
            )
        lot.reserved_kg += withdrawal.remaining_kg
        lot.broken = _standing_passes(lot).exists()
        if lot.outcome in ("", "incomplete") and not lot.sample_out:
            lot.sample_wanted = Sample.Purpose.INBOUND
        settle_credit(lot, f"After reversing {truck}")
        details.update(withdrawal=withdrawal.pk, gate_pass=truck.pk)
    if truck.document:
        documents.end(user, truck.document, Document.Status.CANCELLED)
    return truck
