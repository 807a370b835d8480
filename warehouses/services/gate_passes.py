"""Goods leaving: one truck, one pair of weighings and one pass, for one or more lots."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, User
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses import standing, weighbridge
from warehouses.models import Document, GatePass, Loss, Lot, Truck, Withdrawal
from warehouses.services import claims, documents, losses, snapshots, yard
from warehouses.services.ledger import Kind, credit_due, post, put_back, take_out
from warehouses.services.lots import changing, locked_lot, locked_with_lot
from warehouses.services.outbound import move
from warehouses.services.packages import packages_left
from warehouses.services.withdrawals import open_withdrawal

Status = Withdrawal.Status


@dataclass
class Load:
    """One lot on the truck. One of them may leave `weighed_kg` out, and takes the rest."""

    withdrawal: Withdrawal
    packages: int
    packaging_kg: Decimal
    weighed_kg: Decimal | None = None
    last: bool = False  # closes the withdrawal


class Planned(NamedTuple):
    row: GatePass
    lot: Lot
    last: bool
    variation_kg: Decimal  # gained in store, or lost if negative


def _plan(row: GatePass, lot: Lot, last: bool, reason: str) -> Planned:
    if problems := field_problems(row):
        raise InputError(problems)
    spec = lot.specification.spec
    net = to_kg(row.net_kg)
    remaining = row.withdrawal.remaining_kg
    if net <= 0:
        raise InputError("The tares leave no net weight.", "tare_kg")
    left = packages_left(lot)
    if row.packages > left:
        raise InputError(f"Only {left} are left in lot {lot}.", "packages")
    empties = remaining == lot.physical_kg and (last or net == remaining)
    variation = net - remaining if empties else ZERO
    if net > remaining + variation:
        raise Refused(
            f"The truck carries {kilograms(net)} of lot {lot}, but only {kilograms(remaining)} is "
            "left to release.",
            "over_release",
        )
    if variation * 100 > lot.net_kg * spec.custody.trim_pct:
        raise Refused(
            f"The truck carries {kilograms(net)} of lot {lot}, which cannot have gained "
            f"{kilograms(variation)} in store. Check the weights, or correct the lot's.",
            "over_release",
        )
    # A lone package may be a part-filled one.
    part_filled = row.packages == 1 and net < (weighbridge.usual_package_kg(spec) or 0)
    if not part_filled and (fault := weighbridge.impossible(spec, net, row.packages)):
        raise InputError(f"Lot {lot}: {fault}", "packages")
    if row.packages == left and not empties:
        raise InputError(
            f"These are all the packages of lot {lot}, yet {kilograms(lot.physical_kg - net)} "
            "would "
            "stay on the books. Check the count, or mark this as the last truck of a withdrawal "
            "for the whole lot.",
            "packages",
        )
    what = f"{'gain' if variation > 0 else 'loss'} of {kilograms(abs(variation))}"
    if variation and not reason.strip():
        raise InputError(f"This empties lot {lot} with a {what} in store. Give a reason.", "reason")
    warnings = (
        []
        if part_filled
        else list(weighbridge.odd_packages(spec, net, row.packaging_kg, row.packages))
    )
    if variation < 0 and claims.beyond_allowance(
        lot, losses.lost_so_far(lot) - variation, lot.net_kg
    ):
        warnings.append(f"A {what} in store is beyond the allowance, and opens a weight claim.")
    elif claims.beyond_allowance(lot, variation, lot.net_kg):
        warnings.append(f"A {what} in store is unusual.")
    if empties and row.packages < left:
        warnings.append(f"It is emptied with {left - row.packages} of its packages not loaded.")
    row.warnings = [f"Lot {lot}: {warning}" for warning in warnings]
    return Planned(row, lot, last, variation)


def _release(user: User, planned: Planned, reason: str) -> dict[str, Any]:
    """Takes one lot's load off the books, and gives its part of the pass."""
    row, lot, last, variation = planned
    withdrawal = row.withdrawal
    net = to_kg(row.net_kg)
    loss = None
    remaining = withdrawal.remaining_kg
    summary = f"Gate pass {row}: {kilograms(net)} left"
    with changing(user, lot, "withdrawal.released", summary, reason) as details:
        if variation:
            shed = credit_due(lot, min(net, remaining)) - lot.credited_kg
            post(lot, Kind.STORAGE, row, variation, shed)
            loss = Loss.objects.create(
                lot=lot, member_id=lot.member_id, gate_pass=row, lost_kg=-variation, reason=reason
            )
        credited = take_out(lot, Kind.WITHDRAWAL, row, net)
        done = last or net == remaining
        lot.reserved_kg -= remaining if done else net
        withdrawal.released_kg += net
        move(withdrawal, Status.COMPLETED if done else Status.READY)
        details.update(withdrawal=withdrawal.pk, gate_pass=row.pk)
    claim = loss and losses.claim_if_due(user, lot, loss)
    assumed = [lot.specification.spec.part_withdrawal.assumed] if lot.physical_kg else []
    return {
        "lot": snapshots.about_lot(lot)["lot"],
        "withdrawal": {"number": str(withdrawal), "quantity_kg": withdrawal.quantity_kg},
        "packages": row.packages,
        "weighed_kg": to_kg(net + row.packaging_kg),
        "packaging_kg": to_kg(row.packaging_kg),
        "net_kg": net,
        "credited_kg": credited,
        "variation_kg": variation,
        "claim": str(claim or ""),
        "outbound": withdrawal.outbound.get_outcome_display() if withdrawal.outbound else "",
        "assumed": [claims.allowance_rule(lot)] if variation < 0 else assumed,
    }


def _taken_back_kg(withdrawal: Withdrawal) -> Decimal:
    return sum(
        (row.net_kg for row in GatePass.objects.filter(withdrawal=withdrawal, reversed=True)), ZERO
    )


def _ready(user: User, loads: Sequence[Load]) -> list[tuple[Withdrawal, Lot]]:
    if len({load.withdrawal.lot.warehouse_id for load in loads}) > 1:
        raise InputError("A truck is loaded at one warehouse.", "loads")
    ready = [open_withdrawal(user, load.withdrawal) for load in loads]
    if len({withdrawal.client_id for withdrawal, _ in ready}) > 1:
        raise InputError("One pass is for the lots of one holder.", "loads")
    if len({lot.pk for _, lot in ready}) < len(ready):
        raise InputError("A lot is on a pass once.", "loads")
    for withdrawal, lot in ready:
        standing.require(lot, "load", user.role)
        if lot.pledged and withdrawal.remaining_kg > _taken_back_kg(withdrawal):
            raise Refused(f"Lot {lot} is pledged, so no more may leave than had left.", "pledged")
        if withdrawal.status != Status.READY:
            raise Refused(
                f"Withdrawal {withdrawal} is waiting for its outbound check.", "wrong_state"
            )
    return ready


@transaction.atomic
def release_truck(
    user: User,
    loads: Sequence[Load],
    vehicle: str,
    gross_kg: Decimal,
    tare_kg: Decimal,
    reason: str = "",
    truck: Truck | None = None,
    confirmed: Collection[str] | None = None,
) -> list[GatePass]:
    """A row for each load. Where a last load empties its lot, any difference is a loss or gain."""
    user.require(WAREHOUSE)
    if gross_kg <= tare_kg:
        raise InputError("The tares leave no net weight.", "tare_kg")
    shares = weighbridge.shares_of(gross_kg - tare_kg, [load.weighed_kg for load in loads], "loads")
    ready = _ready(user, loads)
    vehicle = yard.vehicle_number(vehicle)
    planned = []
    warehouse = ready[0][1].warehouse
    client = ready[0][0].client
    if truck:
        truck = yard.require_as_weighed_in(
            user, truck, Truck.Purpose.COLLECT, warehouse.pk, vehicle, tare_kg
        )
        if truck.client_id != client.pk:
            raise Refused(f"Truck {truck} came to collect for {truck.client}.", "conflict")
    for load, share, (withdrawal, lot) in zip(loads, shares, ready, strict=True):
        row = GatePass(
            withdrawal=withdrawal,
            vehicle=vehicle,
            gross_kg=gross_kg,
            tare_kg=tare_kg,
            others_kg=gross_kg - tare_kg - share,
            packaging_kg=load.packaging_kg,
            packages=load.packages,
        )
        try:
            planned.append(_plan(row, lot, load.last, reason))
        except InputError as error:
            if len(loads) == 1 or error.problems[0].column not in ("packages", "packaging_kg"):
                raise
            said = error.problems[0].message.removeprefix(f"Lot {lot}: ")
            raise InputError(f"Lot {lot}: {said}", "loads") from None
    rows = [each.row for each in planned]
    first = rows[0]
    first.warnings = yard.vehicle_warnings(warehouse, vehicle, tare_kg, truck) + first.warnings
    same = {name: getattr(first, name) for name in ("withdrawal", "vehicle", "gross_kg", "tare_kg")}
    if earlier := GatePass.objects.filter(reversed=False, **same).first():
        first.warnings.append(
            f"This truck has already left, with these weights, on pass {earlier}."
        )
    require_confirmed([warning for row in rows for warning in row.warnings], confirmed)

    for row in rows:
        row.first = None if row is first else first
        row.save()
    lines = [_release(user, each, reason) for each in planned]
    totals = ("packaging_kg", "net_kg", "credited_kg", "packages")
    content = {
        "warehouse": snapshots.place(warehouse),
        "holder": snapshots.party(client),
        **{key: lines[0][key] for key in ("lot", "withdrawal", "variation_kg", "outbound")},
        "truck": {
            "vehicle": vehicle,
            "gross_kg": to_kg(gross_kg),
            "tare_kg": to_kg(tare_kg),
            **{key: sum(line[key] for line in lines) for key in totals},
        },
        "loads": lines,
        "reason": reason,
        "assumed": [text for line in lines for text in line["assumed"]],
    }
    owners = {"lot": planned[0].lot, "warehouse": warehouse, "member_id": client.member_id}
    document = documents.issue(user, Document.Kind.GATE_PASS, str(first), content, None, **owners)
    for row in rows:
        row.document = document
        row.save(update_fields=["document"])
    if truck:
        truck.gate_pass = first
        yard.weighed_out(user, truck)
    return rows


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
    """For a truck with one lot."""
    load = Load(withdrawal, packages, packaging_kg, last=last)
    return release_truck(user, [load], vehicle, gross_kg, tare_kg, reason)[0]


def _take_back(user: User, row: GatePass, reason: str) -> None:
    withdrawal = row.withdrawal
    lot = locked_lot(withdrawal.lot)
    standing.require(lot, "reverse_pass", user.role)
    if row != GatePass.objects.filter(withdrawal__lot=lot, reversed=False).order_by("pk").last():
        raise Refused(f"Only lot {lot}'s latest standing gate pass can be reversed.", "wrong_state")
    if lot.holder_id != withdrawal.client_id:
        raise Refused(f"Lot {lot} has changed hands since.", "wrong_state")
    with changing(user, lot, "withdrawal.reversed", f"Gate pass {row} reversed", reason) as details:
        to_reload = withdrawal.remaining_kg + row.net_kg
        lot.reserved_kg -= withdrawal.remaining_kg
        put_back(lot, row)
        if hasattr(row, "loss"):
            row.loss.reversed = True
            row.loss.save(update_fields=["reversed"])
        row.reversed = True
        row.save(update_fields=["reversed"])
        withdrawal.released_kg -= row.net_kg
        if lot.pledged:  # the lender has the rest, so no more may leave than had left
            withdrawal.cancelled_kg = withdrawal.quantity_kg - withdrawal.released_kg - to_reload
        move(withdrawal, Status.READY)
        if withdrawal.remaining_kg > lot.free_kg:
            raise Refused(
                f"The rest of lot {lot} has been promised to another withdrawal.", "reserved"
            )
        lot.reserved_kg += withdrawal.remaining_kg
        details.update(withdrawal=withdrawal.pk, gate_pass=row.pk)
    if hasattr(row, "loss"):
        losses.restate_claims(user, lot, row.loss, reason)


@transaction.atomic
def reverse_gate_pass(user: User, truck: GatePass, reason: str) -> GatePass:
    """For a pass entered wrongly. Each lot gets its stock back, and its withdrawal reopens."""
    user.require(WAREHOUSE, OFFICER)
    truck, _ = locked_with_lot(user, truck, truck.withdrawal.lot)
    for row in truck.whole_truck():
        _take_back(user, row, audit.given(reason))
    if truck.document:
        documents.end(user, truck.document, Document.Status.CANCELLED)
    truck.refresh_from_db()
    return truck
