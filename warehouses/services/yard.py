"""Trucks between their two weighings, and what is known of a vehicle."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import (
    WAREHOUSE,
    Client,
    User,
)
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.among import among
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, ids_of, prepared
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import kilograms, to_kg
from warehouses import weighbridge
from warehouses.models import (
    Deposit,
    GatePass,
    Lot,
    Truck,
    Warehouse,
)

Status = Truck.Status


def vehicle_number(text: str) -> str:
    """GJ 08-ab 1234 is GJ08AB1234, so that a search finds it however it was typed."""
    return re.sub(r"[\s.-]+", "", text).upper()


def slip_number(text: str) -> str:
    return " ".join(text.upper().split())


def require_takeable(spec: Specification, warehouse: Warehouse, day: date) -> None:
    if not spec.deliverable:
        raise Refused(f"{spec.name} is settled in cash, so it cannot be deposited.", "cash_settled")
    require_centre(spec, warehouse)
    if warehouse.registration_valid_until < day:
        raise Refused(
            f"The registration of {warehouse} lapsed after {warehouse.registration_valid_until}.",
            "unregistered",
        )


def require_centre(spec: Specification, warehouse: Warehouse) -> None:
    if warehouse.centre not in spec.centres.names:
        centres = ", ".join(spec.centres.names)
        raise Refused(
            f"{warehouse} is in {warehouse.centre}; {spec.name} is delivered at {centres}.",
            "wrong_centre",
        )


@prepared
def _last_in(vehicle: str, operator: int, but_for: list[int]) -> Any:
    standing = Lot.objects.filter(deposit=OuterRef("pk"), reversed=False)
    deposits = Deposit.objects.filter(
        Exists(standing), vehicle=vehicle, tare_kg__gt=0, warehouse__operator=operator
    ).exclude(among("pk", but_for))
    return deposits.order_by("-recorded_at", "-pk").values_list("recorded_at", "tare_kg")[:1]


@prepared
def _last_out(vehicle: str, operator: int) -> Any:
    passes = GatePass.objects.filter(
        vehicle=vehicle, tare_kg__gt=0, withdrawal__lot__operator=operator, reversed=False
    )
    return passes.order_by("-at", "-pk").values_list("at", "tare_kg")[:1]


def last_tare(
    warehouse: Warehouse, vehicle: str, but_for: Sequence[Deposit] = ()
) -> Decimal | None:
    """At any of this operator's gates, in or out.

    The latest is found by time: for the highest id, PostgreSQL may walk back through them all.
    """
    operator = warehouse.operator_id
    latest = _last_in(vehicle, operator, ids_of(but_for)) + _last_out(vehicle, operator)
    return max(latest)[1] if latest else None


@prepared
def _in_yard(warehouse: int, vehicle: str) -> Any:
    """One at most."""
    return Truck.objects.filter(warehouse=warehouse, vehicle=vehicle, status=Status.IN_YARD)


def vehicle_warnings(
    warehouse: Warehouse, vehicle: str, tare_kg: Decimal, truck: Truck | None
) -> list[str]:
    """For a pair of weighings. `truck` is the one being weighed out, if any."""
    warnings: list[str] = []
    if truck is None or truck.purpose == Truck.Purpose.DEPOSIT:  # else it was asked on the way in
        warnings += weighbridge.odd_tare(tare_kg, last_tare(warehouse, vehicle))
    if truck is None and (waiting := first(_in_yard(warehouse.pk, vehicle))):
        warnings.append(
            f"{vehicle} is in the yard as truck {waiting}, and would stay listed there."
        )
    return warnings


def _check(truck: Truck, confirmed: Collection[str] | None) -> None:
    if problems := field_problems(truck):
        raise InputError(problems)
    if truck.first_kg < weighbridge.LIGHTEST_VEHICLE_KG:
        light = f"No vehicle weighs {kilograms(truck.first_kg)}. Check that the weight is in kg."
        raise InputError(light, "first_kg")
    other = first(_in_yard(truck.warehouse_id, truck.vehicle))
    if other and other != truck:
        raise Refused(f"{truck.vehicle} is already in the yard, as truck {other}.", "conflict")
    waiting = truck.warehouse.trucks.filter(status=Status.IN_YARD).exclude(pk=truck.pk or 0)
    if truck.slip and (other := waiting.filter(slip=truck.slip).first()):
        raise InputError(f"Slip {truck.slip} is that of {other.vehicle}, in the yard.", "slip")
    truck.first_kg = to_kg(truck.first_kg)
    truck.warnings = []
    last = last_tare(truck.warehouse, truck.vehicle)
    if truck.purpose == Truck.Purpose.COLLECT:
        truck.warnings += weighbridge.odd_tare(truck.first_kg, last)
    elif last and truck.first_kg <= last:
        truck.warnings.append(f"Loaded, it weighs no more than its last tare, {kilograms(last)}.")
    require_confirmed(truck.warnings, confirmed)


def _save(user: User, truck: Truck, action: str, summary: str, reason: str = "") -> None:
    before = audit.state_of(Truck.objects.filter(pk=truck.pk or 0).first())
    truck.save()
    audit.record(
        user, truck.warehouse.chain, action, truck, summary, before, audit.state_of(truck), reason
    )
    announce(action, [truck.warehouse.operator_id], truck=truck.pk)


@transaction.atomic
def weigh_in(
    user: User,
    warehouse: Warehouse,
    purpose: str,
    client: Client,
    vehicle: str,
    first_kg: Decimal,
    commodity: str = "",
    slip: str = "",
    confirmed: Collection[str] | None = None,
) -> Truck:
    """Loaded if it brings goods, and empty if it collects them. No stock moves yet."""
    user.require(WAREHOUSE)
    lock("warehouse", warehouse.pk)
    truck = Truck(
        warehouse=Warehouse.find(user, warehouse.pk),
        purpose=purpose,
        client=client,
        vehicle=vehicle_number(vehicle),
        slip=slip_number(slip),
        first_kg=first_kg,
        weighed_in_by=user,
    )
    if purpose == Truck.Purpose.DEPOSIT:
        if not commodity:
            raise InputError("Say what the truck brings.", "commodity")
        spec = Rules().rulebook.newest(commodity)
        require_takeable(spec, truck.warehouse, clock.today())
        require_active(client, "client")
        truck.commodity = spec.commodity
    _check(truck, confirmed)
    _save(user, truck, "truck.weighed_in", f"Weighed in at {kilograms(truck.first_kg)}")
    return truck


def waiting_truck(user: User, truck: Truck, purpose: str = "") -> Truck:
    user.require(WAREHOUSE)
    lock("warehouse", truck.warehouse_id)
    truck = Truck.find(user, truck.pk)
    if truck.status != Status.IN_YARD:
        state = truck.get_status_display().lower()
        raise Refused(f"Truck {truck} was already {state}.", "wrong_state")
    if purpose not in ("", truck.purpose):
        came = truck.get_purpose_display().lower()
        raise Refused(f"Truck {truck} was weighed in as {came}.", "wrong_state")
    return truck


@transaction.atomic
def correct_first_weighing(
    user: User,
    truck: Truck,
    vehicle: str,
    first_kg: Decimal,
    reason: str,
    confirmed: Collection[str] | None = None,
) -> Truck:
    truck = waiting_truck(user, truck)
    reason = audit.given(reason)
    truck.vehicle = vehicle_number(vehicle)
    truck.first_kg = first_kg
    _check(truck, confirmed)
    _save(user, truck, "truck.corrected", "First weighing corrected", reason)
    return truck


@transaction.atomic
def send_away(user: User, truck: Truck, reason: str) -> Truck:
    """It leaves as it came, or was entered by mistake."""
    truck = waiting_truck(user, truck)
    truck.status = Status.SENT_AWAY
    truck.left_at = clock.now()
    _save(user, truck, "truck.sent_away", "Sent away", audit.given(reason))
    return truck


def require_as_weighed_in(
    user: User, truck: Truck, purpose: str, warehouse_id: int, vehicle: str, first_kg: Decimal
) -> Truck:
    if truck.warehouse_id != warehouse_id:
        raise Refused(f"Truck {truck} was weighed in at {truck.warehouse}.", "wrong_state")
    truck = waiting_truck(user, truck, purpose)
    if (truck.vehicle, truck.first_kg) != (vehicle_number(vehicle), first_kg):
        raise Refused(
            f"Truck {truck} was weighed in as {truck.vehicle}, at {kilograms(truck.first_kg)}.",
            "conflict",
        )
    return truck


def weighed_out(user: User, truck: Truck) -> None:
    truck.status = Status.LEFT
    truck.left_at = clock.now()
    _save(user, truck, "truck.weighed_out", "Weighed out")
