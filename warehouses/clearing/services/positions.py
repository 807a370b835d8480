"""Open positions: importing them, flagging those over a limit, and counting deliveries off."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Count, QuerySet

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import (
    OFFICER,
    Client,
    User,
)
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import check_position, trading_terms
from ncdex_delivery.contracts.selectors import Rules, exemptions
from ncdex_delivery.contracts.services.announcements import ask_for_review, locked_contract
from ncdex_delivery.db.fields import field_problems
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, has_any, prepared
from ncdex_delivery.digests import digest
from ncdex_delivery.errors import InputError, Problem, Refused
from ncdex_delivery.figures import ZERO, plain
from warehouses.clearing.models import Delivery, Expiry, Position

# A buyer who defaults has been dealt with, so that delivery still counts against both positions.
COUNTED = (Delivery.Status.ALLOCATED, Delivery.Status.SETTLED, Delivery.Status.DEFAULTED)

ODD_LOT = "Odd lot"


def delivery_unit(spec: Specification) -> Decimal:
    """One lot, in the measure that positions are kept in."""
    assert spec.quantity is not None
    return spec.quantity.lot_kg / trading_terms(spec).unit_kg


def open_positions(contract: Contract) -> list[Position]:
    held = contract.positions.exclude(open_quantity=0).select_related("client")
    return list(held.order_by("client_id"))


@prepared
def _held(contract: int, client: int) -> Any:
    return Position.objects.filter(contract=contract, client=client)


@prepared
def _closed() -> Any:
    return Expiry.objects.filter(current=True, stale=False).values_list("contract", flat=True)


def require_unclosed(contract: Contract) -> None:
    if contract.pk in _closed():
        raise Refused(f"{contract} is closed.", "closed")


def require_open(delivery: Delivery, client: Client, side: int) -> None:
    held = first(_held(delivery.contract_id, client.pk))
    spec = delivery.specification.spec
    if held is None or side * held.open_quantity < delivery_unit(spec):
        size = f"{plain(delivery_unit(spec))} {trading_terms(spec).unit}"
        raise Refused(
            f"{client} has no open {'long' if side > 0 else 'short'} position of {size} for "
            f"delivery {delivery}.",
            "no_position",
        )


def count_delivery(delivery: Delivery, sign: int) -> None:
    """Take a lot off its seller's and buyer's open positions, or with -1 put it back."""
    if delivery.buyer is None or not has_any(delivery.contract, "positions"):
        return
    unit = delivery_unit(delivery.specification.spec)
    for client, side in ((delivery.seller, -1), (delivery.buyer, 1)):
        if sign > 0:
            require_open(delivery, client, side)
        position = first(_held(delivery.contract_id, client.pk)) or Position(
            contract_id=delivery.contract_id, client=client, quantity=ZERO, open_quantity=ZERO
        )
        position.open_quantity -= sign * side * unit
        position.save()


def position_problems(spec: Specification, position: Position) -> list[Problem]:
    terms = trading_terms(spec)
    if problems := field_problems(position, "open_quantity"):
        return problems
    if position.quantity % terms.trading_unit:
        step = f"{plain(terms.trading_unit)} {terms.unit}"
        return [Problem(f"{plain(position.quantity)} is not a multiple of {step}.", "quantity")]
    return []


def plan_positions(
    contract: Contract, positions: Sequence[Position], net_of_deliveries: bool | None, rules: Rules
) -> None:
    """Fill in each position's open quantity and flags."""
    spec = rules.spec(contract)
    problems = [problem for position in positions for problem in position_problems(spec, position)]
    by_client = {position.client_id: position for position in positions}
    if len(by_client) < len(positions):
        problems.append(Problem("A client has one net position in a contract.", "client"))
    allocated = list(
        contract.deliveries.filter(status__in=COUNTED).select_related("seller", "buyer")
    )
    if allocated and net_of_deliveries is None:
        question = (
            f"{len(allocated)} lots are already allocated. Say whether these positions "
            "leave them out."
        )
        problems.append(Problem(question, "net_of_deliveries"))
    for position in positions:
        position.contract = contract
        position.open_quantity = position.quantity
    for delivery in allocated if net_of_deliveries is False else ():
        for client, side in ((delivery.seller, -1), (delivery.buyer, 1)):
            held = by_client.get(client.pk) if client else None
            if held is None or side * held.open_quantity < delivery_unit(spec):
                problems.append(Problem(f"{client} has no position to cover delivery {delivery}."))
            else:
                held.open_quantity -= side * delivery_unit(spec)
    if problems:
        raise InputError(problems)
    _flag(contract, positions, rules)


def _flag(contract: Contract, positions: Sequence[Position], rules: Rules) -> None:
    """Positions add up across the commodity's unexpired contracts, longs and shorts alike."""
    spec = rules.spec(contract)
    today = clock.today()
    near = today >= rules.dates(contract, spec).near_month_from
    others = Position.objects.filter(
        contract__commodity=contract.commodity,
        contract__month__gte=rules.nearest_month(contract.commodity, today),
    ).exclude(contract=contract)
    rows = [(p.client_id, p.client.member_id, p.open_quantity, near) for p in positions]
    rows += [
        (*row, False) for row in others.values_list("client", "client__member", "open_quantity")
    ]
    overall: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    near_month: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    for client, member, quantity, is_near in rows:
        for key in (("client", client), ("member", member)):
            overall[key] += abs(quantity)
            near_month[key] += abs(quantity) if is_near else ZERO
    hedgers = exemptions(contract.commodity, today)
    open_interest = sum((quantity for _, _, quantity, _ in rows if quantity > 0), ZERO)
    for position in positions:
        own = ("client", position.client_id)
        house = ("member", position.client.member_id)
        exempt = hedgers.get(position.client_id, (ZERO, ZERO))
        checks = check_position(spec, "client", overall[own], near_month[own], exempt=exempt)
        checks += check_position(spec, "member", overall[house], near_month[house], open_interest)
        position.flags = [
            f"{check.name.replace('_', ' ').capitalize()}: {check.working}"
            for check in checks
            if not check.passed
        ]
        if spec.deliverable and (odd := abs(position.open_quantity) % delivery_unit(spec)):
            size = f"{plain(odd)} {trading_terms(spec).unit}"
            position.flags.append(
                f"{ODD_LOT}: {size} make no whole lot, and would be closed in cash"
            )


@transaction.atomic
def set_positions(
    user: User,
    contract: Contract,
    positions: Sequence[Position],
    net_of_deliveries: bool | None = None,
) -> None:
    """Replace the contract's open positions. After a closing, that flags it to be done again."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    plan_positions(contract, positions, net_of_deliveries, Rules())

    def book() -> dict[str, object]:
        rows = contract.positions.values_list("client", "quantity", "open_quantity", "last_price")
        return {f"client {client}": figures for client, *figures in rows}

    before = book()
    contract.positions.all().delete()
    Position.objects.bulk_create(positions, batch_size=1000)
    audit.record(
        user, contract.chain, "positions.imported", contract, "Positions imported", before, book()
    )
    announce("positions.imported", (p.client.member_id for p in positions), contract=contract.pk)
    if closing := contract.expiries.filter(current=True).first():
        closing.stale = closing.stale or closing.book != book_digest(contract)
        closing.save(update_fields=["stale"])
        ask_for_review(contract.pk)


def book_digest(contract: Contract) -> str:
    held = contract.positions.exclude(open_quantity=0).order_by("client_id")
    return digest(list(held.values_list("client", "open_quantity", "last_price")))


@prepared
def _tendered(contract: int, seller: int) -> Any:
    own = Delivery.objects.filter(contract=contract, seller=seller, status=Delivery.Status.TENDERED)
    return own.order_by().values("seller").annotate(lots=Count("pk")).values_list("lots", flat=True)


def untendered_short(contract: Contract, spec: Specification, seller_id: int) -> int:
    """How many whole lots it has still to tender. Negative if it has tendered too many."""
    held = first(_held(contract.pk, seller_id))
    short_lots = 0
    if held and held.open_quantity < 0:
        short_lots = int(-held.open_quantity // delivery_unit(spec))
    return short_lots - int(sum(_tendered(contract.pk, seller_id)))


def takers(contract: Contract, spec: Specification) -> QuerySet[Position]:
    """The longs that can be given a lot."""
    able = contract.positions.filter(client__active=True, client__member__active=True)
    return able.filter(open_quantity__gte=delivery_unit(spec)).order_by("client_id")


def excused_lots(contract: Contract) -> set[tuple[int, int]]:
    """By seller and lot: returned for want of a buyer, and not delivered since."""
    returned = contract.deliveries.filter(untaken=True)
    taken_later = contract.deliveries.filter(status__in=COUNTED, lot__in=returned.values("lot"))
    return set(returned.values_list("seller", "lot")) - set(
        taken_later.values_list("seller", "lot")
    )


class OpenShort(NamedTuple):
    position: Position
    lots: int
    deliver_by: date


def open_shorts(positions: QuerySet[Position], rules: Rules) -> list[OpenShort]:
    """Those among these that are open at expiry, and can still deliver."""
    today = clock.today()
    found = []
    closed = Expiry.objects.filter(current=True, stale=False).values("contract")
    shorts = positions.filter(open_quantity__lt=0).exclude(contract__in=closed)
    for contract in Contract.objects.filter(pk__in=shorts.values("contract")):
        spec = rules.spec(contract)
        dates = rules.dates(contract)
        if spec.deliverable and dates.expiry <= today <= dates.final_pay_in:
            tendered = contract.deliveries.filter(status=Delivery.Status.TENDERED)
            waiting = Counter(tendered.values_list("seller", flat=True))
            waiting.update(
                seller
                for seller, _ in excused_lots(contract) - set(tendered.values_list("seller", "lot"))
            )
            for position in shorts.filter(contract=contract).select_related(
                "client__member", "contract"
            ):
                lots = (
                    int(-position.open_quantity // delivery_unit(spec))
                    - waiting[position.client_id]
                )
                if lots > 0:
                    found.append(OpenShort(position, lots, dates.final_pay_in))
    return found


def tell_open_shorts() -> None:
    for position, lots, deliver_by in open_shorts(
        Position.objects.filter(told_to_deliver=False), Rules()
    ):
        with transaction.atomic():
            lock("contract", position.contract_id)
            if Position.objects.filter(pk=position.pk, told_to_deliver=False).update(
                told_to_deliver=True
            ):
                about = {"contract": position.contract_id, "client": position.client_id}
                announce(
                    "position.short_open",
                    [position.client.member_id],
                    lots=lots,
                    deliver_by=deliver_by,
                    **about,
                )
