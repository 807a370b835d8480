"""Tendering lots, and finding their buyers."""

import secrets
from collections.abc import Sequence
from datetime import date

from django.conf import settings
from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import MEMBER, OFFICER, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.allocation import draw_buyers
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.figures import ZERO
from warehouses import standing
from warehouses.clearing.models import Allocation, Delivery
from warehouses.clearing.services import positions
from warehouses.models import Lot
from warehouses.services.flags import lacks_readings, restate
from warehouses.services.grading import regrade
from warehouses.services.lots import changing, locked_lot, locked_with_lot, refuse_if
from warehouses.services.yard import require_centre

Status = Delivery.Status


@transaction.atomic
def tender_lots(user: User, lots: Sequence[Lot], month: str = "") -> list[Delivery]:
    """All or none. With no month, each goes into its commodity's nearest contract."""
    user.require(MEMBER)
    rules, today = Rules(), clock.today()
    contracts = {
        commodity: rules.contract(commodity, month or rules.nearest_month(commodity, today))
        for commodity in sorted({lot.commodity for lot in lots})
    }
    lock("contract", *(contract.pk for contract in contracts.values()))
    lock("warehouse", *(lot.warehouse_id for lot in lots))
    contracts = {commodity: locked_contract(c) for commodity, c in contracts.items()}
    return [_tender(user, locked_lot(lot, user), contracts[lot.commodity], rules) for lot in lots]


def tender(user: User, lot: Lot, month: str = "") -> Delivery:
    return tender_lots(user, [lot], month)[0]


def _tender(user: User, lot: Lot, contract: Contract, rules: Rules) -> Delivery:
    today = clock.today()
    version = rules.version(contract, today)
    spec = version.spec
    if not spec.deliverable:
        raise Refused(f"{spec.name} is settled in cash, so it cannot be tendered.", "cash_settled")
    dates = rules.dates(contract, spec)
    if today not in dates.tender_days and not (settings.DEMO and today <= dates.expiry):
        days = ", ".join(f"{day:%d %b}" for day in dates.tender_days)
        raise Refused(
            f"Today is not a tender day of {contract}. Those are {days}.", "not_a_tender_day"
        )
    positions.require_unclosed(contract)
    refuse_if(standing.commitment(lot) or standing.restraint(lot))
    require_centre(spec, lot.warehouse)
    with changing(user, lot, "delivery.tendered", f"Tendered into {contract}") as details:
        lot.contract, lot.specification = contract, version
        regrade(lot, details)
        restate(lot)  # its standing under this contract's version
        if lot.grading and lot.grading.credited_kg is None:
            faults = ", ".join(lot.grading.result["failed"] or lot.grading.result["missing"])
            remedy = ""
            if lot.outcome == "incomplete" and not lacks_readings(lot):
                remedy = " Ask the warehouse to answer the gate checks."
            raise Refused(
                f"Lot {lot} is not deliverable: under {version} it is {lot.outcome} "
                f"({faults}).{remedy}",
                "not_deliverable",
            )
        standing.require(lot, "tender", user.role)
        lot.tendered, lot.reserved_kg = True, lot.physical_kg
        delivery: Delivery = Delivery.objects.create(
            lot=lot,
            contract=contract,
            specification=version,
            weighing_id=lot.weighing_id or 0,
            tender_date=today,
            seller=lot.holder,
            selling_member_id=lot.member_id,
        )
        details.update(delivery=delivery.pk)
    return delivery


def locked_delivery(user: User, delivery: Delivery) -> tuple[Delivery, Lot]:
    contract = locked_contract(delivery.contract)
    delivery, lot = locked_with_lot(user, delivery, delivery.lot)
    delivery.contract, delivery.lot = contract, lot
    return delivery, lot


def require_status(delivery: Delivery, *statuses: str) -> None:
    if delivery.status not in statuses:
        state = (
            "not yet allocated to a buyer"
            if delivery.status == Status.TENDERED
            else f"already {delivery.status}"
        )
        raise Refused(f"Delivery {delivery} is {state}.", "wrong_state")


def lock_day(contract: Contract, day: date, status: str) -> list[Delivery]:
    """A tender day's deliveries, with every warehouse that they touch locked at once."""
    found = contract.deliveries.filter(tender_date=day, status=status).select_related(
        "lot", "seller"
    )
    deliveries = list(found.order_by("pk"))
    lock("warehouse", *(delivery.lot.warehouse_id for delivery in deliveries))
    return deliveries


def end_unsettled(
    user: User, delivery: Delivery, lot: Lot, status: Delivery.Status, reason: str
) -> None:
    summary = f"Delivery {delivery} {status.value}"
    with changing(
        user, lot, f"delivery.{status.value}", summary, reason, also_tell=delivery.buying_member_id
    ) as details:
        lot.tendered, lot.reserved_kg = False, ZERO
        delivery.status = status
        delivery.save(update_fields=["status"])
        details.update(delivery=delivery.pk)


@transaction.atomic
def cancel_tender(user: User, delivery: Delivery, reason: str) -> Delivery:
    """The seller may take back a tender until it has a buyer; an officer, until it is settled."""
    user.require(MEMBER, OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    require_status(delivery, *(Delivery.OPEN if user.role == OFFICER else [Status.TENDERED]))
    if delivery.buyer:
        positions.count_delivery(delivery, -1)
    end_unsettled(user, delivery, lot, Status.CANCELLED, audit.given(reason))
    return delivery


@transaction.atomic
def allocate(user: User, delivery: Delivery, buyer: Client) -> Delivery:
    """By hand. Once positions are imported, seller and buyer must each have one open."""
    user.require(OFFICER)
    delivery, _ = locked_delivery(user, delivery)
    require_status(delivery, Status.TENDERED)
    require_active(buyer, "buyer")
    _allocate(user, delivery, buyer, None)
    return delivery


def _allocate(user: User, delivery: Delivery, buyer: Client, allocation: Allocation | None) -> None:
    if buyer.pk == delivery.seller_id:
        raise InputError("The buyer cannot be the seller.", "buyer")
    delivery.buyer, delivery.buying_member_id = buyer, buyer.member_id
    delivery.status, delivery.allocation = Status.ALLOCATED, allocation
    positions.count_delivery(delivery, 1)
    delivery.save(update_fields=Delivery.may_change)
    summary = f"Delivery {delivery} allocated " + (
        f"by draw {allocation}" if allocation else "by hand"
    )
    after = {"details": {"delivery": delivery.pk, "buyer": buyer.pk}}
    audit.record(user, delivery.lot.chain, "delivery.allocated", delivery.lot, summary, after=after)
    members = [delivery.selling_member_id, buyer.member_id]
    announce("delivery.allocated", members, delivery=delivery.pk, lot=delivery.lot_id)


@transaction.atomic
def allocate_day(user: User, contract: Contract, day: date, seed: str = "") -> Allocation:
    """Draw a buyer for each of the day's tenders from the open long positions."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    deliveries = lock_day(contract, day, Status.TENDERED)
    if not deliveries:
        raise Refused(f"No tender of {day} is waiting for a buyer.", "wrong_state")
    unit = positions.delivery_unit(deliveries[0].specification.spec)
    longs = list(
        contract.positions.filter(
            open_quantity__gte=unit, client__active=True, client__member__active=True
        )
        .select_related("client")
        .order_by("client_id")
    )
    tickets = [[long.client_id, int(long.open_quantity // unit)] for long in longs]
    seed = seed.strip() or secrets.token_hex(16)
    buyers = draw_buyers(seed, tickets, len(deliveries))
    if len(buyers) < len(deliveries):
        raise Refused(
            f"{len(deliveries)} lots are tendered, but open long positions take only "
            f"{len(buyers)}. "
            "Import the contract's positions, or allocate by hand.",
            "no_position",
        )
    allocation = Allocation(
        contract=contract,
        tender_date=day,
        seed=seed,
        deliveries=[delivery.pk for delivery in deliveries],
        longs=tickets,
        buyers=buyers,
        drawn_by=user,
    )
    save_valid(allocation)
    after = audit.state_of(allocation)
    audit.record(user, contract.chain, "allocation.drawn", allocation, "Buyers drawn", after=after)
    clients = {long.client_id: long.client for long in longs}
    for delivery, buyer in zip(deliveries, buyers, strict=True):
        positions.require_open(delivery, delivery.seller, -1)
        _allocate(user, delivery, clients[buyer], allocation)
    return allocation


def replays(allocation: Allocation) -> bool:
    drawn = draw_buyers(allocation.seed, allocation.longs, len(allocation.deliveries))
    return bool(drawn == allocation.buyers)
