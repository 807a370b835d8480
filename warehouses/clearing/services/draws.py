"""Buyers' intentions, and the random draw that gives a day's tenders their buyers."""

import secrets
from collections.abc import Sequence
from datetime import date

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import MEMBER, OFFICER, Client, User
from ncdex_delivery.accounts.services import require_active
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.allocation import Long, Pick, draw
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services.announcements import locked_contract
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.tables.reading import listed
from warehouses import standing
from warehouses.clearing.models import Allocation, Delivery, Intention
from warehouses.clearing.services import positions
from warehouses.clearing.services.pricing import members_of
from warehouses.clearing.services.statements import renew_statements
from warehouses.clearing.services.tenders import give_to, lock_day

NO_LONG = "No open long position can take a whole lot."


@transaction.atomic
def state_intention(
    user: User, contract: Contract, client: Client, lots: int, centre: str = ""
) -> Intention:
    """It replaces the client's last, and 0 lots withdraws it. It binds nobody to find the lots."""
    user.require(MEMBER)
    contract = locked_contract(contract)
    client = Client.find(user, client.pk)
    rules = Rules()
    spec = rules.spec(contract)
    if not spec.deliverable:
        raise Refused(f"{spec.name} is settled in cash.", "cash_settled")
    if clock.today() > rules.dates(contract, spec).final_pay_in:
        raise Refused(f"The deliveries of {contract} are over.", "closed")
    require_active(client, "client")
    centres = {name.casefold(): name for name in ("", *spec.centres.names)}
    if centre.strip().casefold() not in centres:
        raise InputError(f"{spec.name} is delivered at {', '.join(spec.centres.names)}.", "centre")
    if lots and contract.positions.exists():
        long = positions.takers(contract, spec).filter(client=client).first()
        most = int(long.open_quantity // positions.delivery_unit(spec)) if long else 0
        if lots > most:
            raise InputError(f"The open long position of {client} takes at most {most}.", "lots")
    intention = contract.intentions.filter(client=client).first() or Intention(
        contract=contract, client=client
    )
    before = audit.state_of(intention) if intention.pk else {}
    intention.lots = lots
    intention.centre = centres[centre.strip().casefold()]
    save_valid(intention)
    audit.record(
        user,
        contract.chain,
        "intention.stated",
        client,
        "Intention stated",
        before,
        audit.state_of(intention),
    )
    announce("intention.stated", [client.member_id], intention=intention.pk)
    return intention


def awaiting_buyers(contract: Contract, day: date) -> Refused | None:
    """Names the day's tenders that have no buyer, other than those that a draw passed over."""
    draws = contract.allocations.filter(tender_date=day)
    explained = [pk for each in draws for pk, _ in each.passed_over]
    waiting = contract.deliveries.filter(tender_date=day, status=Delivery.Status.TENDERED)
    if names := listed(waiting.exclude(pk__in=explained).order_by("pk")):
        why = f"Tenders with no buyer yet: {names}. Draw or allocate their buyers first."
        return Refused(why, "wrong_state")
    return None


def passed_over(deliveries: Sequence[Delivery]) -> dict[int, str]:
    """Why each that cannot go into the draw is left out. A seller's earliest go first."""
    reasons = {}
    short_lots = dict[int, int]()
    for delivery in deliveries:
        seller = delivery.seller_id
        spec = delivery.specification.spec
        if seller not in short_lots:
            held = delivery.contract.positions.filter(client=seller).first()
            short_lots[seller] = (
                int(-held.open_quantity // positions.delivery_unit(spec)) if held else 0
            )
        if refusal := standing.why_not(delivery.lot, "settle"):
            reasons[delivery.pk] = str(refusal)
        elif short_lots[seller] < 1:
            reasons[delivery.pk] = f"{delivery.seller} has no open short position behind it."
        else:
            short_lots[seller] -= 1
    return reasons


def longs_of(contract: Contract, spec: Specification) -> list[Long]:
    unit = positions.delivery_unit(spec)
    wished = {
        each.client_id: (each.lots, each.centre) for each in contract.intentions.filter(lots__gt=0)
    }
    return [
        Long(long.client_id, int(long.open_quantity // unit), *wished.get(long.client_id, (0, "")))
        for long in positions.takers(contract, spec)
    ]


@transaction.atomic
def allocate_day(user: User, contract: Contract, day: date, seed: str = "") -> Allocation:
    """Draw buyers for as many of the day's tenders as can have one, and say why not the rest."""
    user.require(OFFICER)
    contract = locked_contract(contract)
    rules = Rules()
    waiting = lock_day(contract, day, Delivery.Status.TENDERED)
    if not waiting:
        raise Refused(f"No tender of {day} is waiting for a buyer.", "wrong_state")
    longs = longs_of(contract, waiting[0].specification.spec)
    left_out = passed_over(waiting)
    if not longs:
        raise Refused(
            f"{len(waiting)} lots are tendered, but open long positions take only 0. Import the "
            "contract's positions, or allocate by hand. If no long can take a whole lot, closing "
            "the contract returns the lots, and their sellers are not in default.",
            "no_position",
        )
    drawn = [delivery for delivery in waiting if delivery.pk not in left_out]
    if not drawn:
        raise Refused(" ".join(dict.fromkeys(left_out.values())), "no_position")
    seed = seed.strip() or secrets.token_hex(16)
    centres = [each.lot.warehouse.centre for each in drawn]
    buyers = [pick and pick.buyer for pick in draw(seed, longs, centres)]
    left_out |= {each.pk: NO_LONG for each, buyer in zip(drawn, buyers, strict=True) if not buyer}
    allocation = Allocation(
        contract=contract,
        tender_date=day,
        seed=seed,
        deliveries=[delivery.pk for delivery in drawn],
        centres=centres,
        longs=jsonable(longs),
        buyers=buyers,
        passed_over=jsonable(sorted(left_out.items())),
        drawn_by=user,
    )
    save_valid(allocation)
    clients = Client.objects.in_bulk([long.buyer for long in longs])
    allocation.members.set(
        {each.member_id for each in (*clients.values(), *(d.seller for d in waiting))}
    )
    after = audit.state_of(allocation)
    audit.record(user, contract.chain, "allocation.drawn", allocation, "Buyers drawn", after=after)
    for delivery, buyer in zip(drawn, buyers, strict=True):
        if buyer:
            give_to(user, delivery, clients[buyer], allocation, rules)
    renew_statements(user, contract, members_of(drawn))
    return allocation


def picks_of(allocation: Allocation) -> list[Pick | None]:
    centres = allocation.centres or [""] * len(allocation.deliveries)
    return draw(allocation.seed, allocation.longs, centres)


def replays(allocation: Allocation) -> bool:
    return bool([pick and pick.buyer for pick in picks_of(allocation)] == allocation.buyers)
