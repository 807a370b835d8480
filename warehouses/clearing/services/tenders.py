"""Tendering lots, taking a tender back, and giving one its buyer."""

from collections.abc import Collection, Sequence
from datetime import date

from django.conf import settings
from django.db import transaction
from django.db.models import F

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import MEMBER, OFFICER, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.calendar import ContractDates
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import ask_for_review, locked_contract
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import attach, by_id, has_any, ids_of
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.errors import InputError, Refused, require_confirmed
from ncdex_delivery.figures import ZERO
from warehouses import standing
from warehouses.clearing.models import Allocation, Delivery, Position
from warehouses.clearing.services import positions
from warehouses.clearing.services.dues import withdraw_dues
from warehouses.clearing.services.pricing import EXAMINED, call_for_payment, members_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.models import Lot
from warehouses.services.flags import lacks_readings, restate
from warehouses.services.grading import regrade
from warehouses.services.lots import changing, locked_lot, locked_lots, refuse_if
from warehouses.services.yard import require_centre

Status = Delivery.Status


@transaction.atomic
def tender_lots(
    user: User, lots: Sequence[Lot], month: str = "", confirmed: Collection[str] | None = None
) -> list[Delivery]:
    """All or none. With no month, each goes into the first contract still open to its holder."""
    user.require(MEMBER)
    rules = Rules()
    late = late_contracts(lots, rules)

    def contract_for(lot: Lot) -> Contract:
        if not month and (lot.holder_id, lot.commodity) in late:
            return late[lot.holder_id, lot.commodity]
        return rules.launched(
            lot.commodity, month or rules.nearest_month(lot.commodity, clock.today())
        )

    chosen = {(lot.holder_id, lot.commodity): lot for lot in lots}
    contracts = {key: contract_for(lot) for key, lot in chosen.items()}
    lock("contract", *(contract.pk for contract in contracts.values()))
    lock("warehouse", *(lot.warehouse_id for lot in lots))
    contracts = {key: locked_contract(contract) for key, contract in contracts.items()}
    return [
        _tender(
            user, locked_lot(lot, user), contracts[lot.holder_id, lot.commodity], rules, confirmed
        )
        for lot in lots
    ]


def late_contracts(lots: Sequence[Lot], rules: Rules) -> dict[tuple[int, str], Contract]:
    """By holder and commodity, an expired contract in which it may still deliver."""
    held = Position.objects.filter(client__in={lot.holder_id for lot in lots})
    shorts = [short.position for short in positions.open_shorts(held, rules)]
    return {(short.client_id, short.contract.commodity): short.contract for short in shorts}


def tender(
    user: User, lot: Lot, month: str = "", confirmed: Collection[str] | None = None
) -> Delivery:
    return tender_lots(user, [lot], month, confirmed)[0]


def _require_tender_day(contract: Contract, dates: ContractDates, short_lots: int) -> None:
    today = clock.today()
    if today in dates.tender_days or (settings.DEMO and today <= dates.expiry):
        return
    if dates.expiry < today <= dates.final_pay_in and short_lots > 0:
        return
    days = ", ".join(f"{day:%d %b}" for day in dates.tender_days)
    why = f"Today is not a tender day of {contract}. Those are {days}."
    if today > dates.expiry:
        why += (
            " Only a short that is still open may deliver after them, until "
            f"{dates.final_pay_in:%d %b}."
        )
    raise Refused(why, "not_a_tender_day")


def _tender(
    user: User, lot: Lot, contract: Contract, rules: Rules, confirmed: Collection[str] | None
) -> Delivery:
    today = clock.today()
    version = rules.current_version(contract)
    spec = version.spec.for_month(contract.month)
    if not spec.deliverable:
        raise Refused(f"{spec.name} is settled in cash, so it cannot be tendered.", "cash_settled")
    short_lots = positions.untendered_short(contract, spec, lot.holder_id)
    warnings = []
    _require_tender_day(contract, rules.dates(contract, spec), short_lots)
    if short_lots < 1 and has_any(contract, "positions"):
        warnings.append(
            f"{lot.holder} has no open short position in {contract} behind this lot, so it will "
            "get no buyer unless the exchange's positions change."
        )
    positions.require_unclosed(contract)
    refuse_if(standing.commitment(lot) or standing.restraint(lot))
    require_centre(spec, lot.warehouse)
    with changing(user, lot, "delivery.tendered", f"Tendered into {contract}") as details:
        lot.contract = contract
        lot.specification = version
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
        require_confirmed(warnings, confirmed)
        lot.tendered = True
        lot.reserved_kg = lot.physical_kg
        delivery = Delivery(
            lot=lot,
            contract=contract,
            specification=version,
            weighing_id=lot.weighing_id or 0,
            tender_date=today,
            seller=lot.holder,
            selling_member_id=lot.member_id,
            warnings=warnings,
        )
        insert_all([delivery])
        details.update(delivery=delivery.pk)
    return delivery


def locked_delivery(user: User, delivery: Delivery) -> tuple[Delivery, Lot]:
    [delivery] = locked_deliveries(user, [delivery])
    return delivery, delivery.lot


def locked_deliveries(user: User, deliveries: Sequence[Delivery]) -> list[Delivery]:
    """As they are now, and as they will stay, with their lots."""
    lock("contract", *(delivery.contract_id for delivery in deliveries))
    attach(deliveries, "lot")
    lots = locked_lots([delivery.lot for delivery in deliveries])
    Delivery.objects.require_visible(user, *ids_of(deliveries))
    related = ("seller__member", "buyer__member", "pay_in_balance", "weighing__correction")
    fresh = by_id(Delivery, ids_of(deliveries), *related)
    attach(fresh, "lot", lots)
    attach(fresh, "contract", [lot.contract for lot in lots])
    attach(fresh, "specification", [lot.specification for lot in lots])
    return fresh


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
    found = contract.deliveries.filter(tender_date=day, status=status)
    lock("warehouse", *found.values_list("lot__warehouse", flat=True))
    return list(found.select_related(*EXAMINED).order_by("pk"))


def end_unsettled(
    user: User, delivery: Delivery, lot: Lot, status: Delivery.Status, reason: str
) -> None:
    summary = f"Delivery {delivery} {status.value}"
    with changing(
        user, lot, f"delivery.{status.value}", summary, reason, also_tell=delivery.buying_member_id
    ) as details:
        lot.tendered = False
        lot.reserved_kg = ZERO
        delivery.status = status
        delivery.save(update_fields=["status", "untaken"])
        details.update(delivery=delivery.pk)
    withdraw_dues(delivery.contract, str(delivery), f"the delivery is {status.value}")


def wants_a_buyer(delivery: Delivery) -> bool:
    """Its buyer is suspended; or its seller is short, and no long can take a whole lot."""
    if delivery.buyer:
        return standing.inactive(delivery.buyer) is not None
    contract = delivery.contract
    spec = delivery.specification.spec
    covered = contract.positions.filter(
        client=delivery.seller_id, open_quantity__lte=-positions.delivery_unit(spec)
    )
    return covered.exists() and not positions.takers(contract, spec).exists()


@transaction.atomic
def cancel_tender(user: User, delivery: Delivery, reason: str) -> Delivery:
    """The seller may take back a tender until it has a buyer; an officer, until it is settled."""
    user.require(MEMBER, OFFICER)
    delivery, lot = locked_delivery(user, delivery)
    require_status(delivery, *(Delivery.OPEN if user.role == OFFICER else [Status.TENDERED]))
    if delivery.buyer:
        positions.count_delivery(delivery, -1)
    if user.role == OFFICER and wants_a_buyer(delivery):
        delivery.untaken = not standing.why_not(lot, "settle")
    end_unsettled(user, delivery, lot, Status.CANCELLED, audit.given(reason))
    if delivery.buyer:
        renew_statements(user, delivery.contract, members_of([delivery]))
        ask_for_review(delivery.contract_id)  # a closing rests on the positions
    return delivery


@transaction.atomic
def allocate(user: User, delivery: Delivery, buyer: Client) -> Delivery:
    """By hand. Once positions are imported, seller and buyer must each have one open."""
    user.require(OFFICER)
    delivery, _ = locked_delivery(user, delivery)
    require_status(delivery, Status.TENDERED)
    require_active(buyer, "buyer")
    give_to(user, delivery, buyer, None, Rules())
    renew_statements(user, delivery.contract, members_of([delivery]))
    return delivery


def give_to(
    user: User, delivery: Delivery, buyer: Client, allocation: Allocation | None, rules: Rules
) -> None:
    if buyer.pk == delivery.seller_id:
        raise InputError("The buyer cannot be the seller.", "buyer")
    delivery.buyer = buyer
    delivery.buying_member_id = buyer.member_id
    delivery.status = Status.ALLOCATED
    delivery.allocation = allocation
    positions.count_delivery(delivery, 1)
    update_all([delivery], Delivery.may_change)
    summary = f"Delivery {delivery} allocated " + (
        f"by draw {allocation}" if allocation else "by hand"
    )
    after = {"details": {"delivery": delivery.pk, "buyer": buyer.pk}}
    audit.record(user, delivery.lot.chain, "delivery.allocated", delivery.lot, summary, after=after)
    members = [delivery.selling_member_id, buyer.member_id]
    announce("delivery.allocated", members, delivery=delivery.pk, lot=delivery.lot_id)
    delivery.contract.intentions.filter(client=buyer, lots__gt=0).update(lots=F("lots") - 1)
    call_for_payment(user, delivery, rules)
