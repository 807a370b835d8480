"""What becomes of each position that is still open when a contract is closed."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.penalties import apportion
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.rules.terms import trading_terms
from ncdex_delivery.figures import PAISA, to_kg
from warehouses.clearing.models import (
    Delivery,
    Position,
)
from warehouses.clearing.services import positions

Share = tuple[Client, Decimal]  # kilograms


class Leftovers(NamedTuple):
    returned: list[Delivery]  # tendered, and no long can take them
    defaults: list[tuple[Client, list[Share]]]  # each short, with the longs that it let down
    cash: list[tuple[Position, Decimal]]  # in the trading measure


def _untakeable(
    contract: Contract, spec: Specification, short_lots: Mapping[int, int]
) -> list[Delivery]:
    if positions.takers(contract, spec).exists():
        return []
    waiting = contract.deliveries.filter(status=Delivery.Status.TENDERED).select_related(
        "lot", "seller"
    )
    return [each for each in waiting.order_by("pk") if short_lots.get(each.seller_id)]


def _undelivered(
    contract: Contract, short_lots: Mapping[int, int], returned: Sequence[Delivery]
) -> dict[int, int]:
    """Each short's whole lots, less those that it tendered and got back for want of a buyer."""
    offered = positions.excused_lots(contract) | {
        (each.seller_id, each.lot_id) for each in returned
    }
    excused = Counter(seller for seller, _ in offered)
    return {seller: max(0, lots - excused[seller]) for seller, lots in short_lots.items()}


def _cut_to(total: int, lots: dict[int, int]) -> dict[int, int]:
    """In proportion, and in whole lots."""
    if sum(lots.values()) <= total:
        return lots
    shares = apportion(total * PAISA, list(lots.values()))
    return {client: int(share / PAISA) for client, share in zip(lots, shares, strict=True)}


def leftovers(contract: Contract, spec: Specification) -> Leftovers:
    """A default is a whole lot that a short owed against a long's whole lot. The rest is cash."""
    held = positions.open_positions(contract)
    if not spec.deliverable:
        return Leftovers([], [], [(position, position.open_quantity) for position in held])
    unit = positions.delivery_unit(spec)
    clients = {p.client_id: p.client for p in held}
    whole = {p.client_id: int(p.open_quantity / unit) for p in held}
    short_lots = {client: -lots for client, lots in whole.items() if lots < 0}
    long_lots = {client: lots for client, lots in whole.items() if lots > 0}
    returned = _untakeable(contract, spec, short_lots)
    shorts = _cut_to(sum(long_lots.values()), _undelivered(contract, short_lots, returned))
    able = set(positions.takers(contract, spec).values_list("client", flat=True))
    longs: dict[int, int] = {}
    for group in (able, long_lots.keys() - able):  # a suspended long was let down last
        left = sum(shorts.values()) - sum(longs.values())
        longs |= _cut_to(left, {client: long_lots[client] for client in sorted(group)})

    lot_kg = unit * trading_terms(spec).unit_kg
    defaults = []
    let_down = deque((buyer, lots) for buyer, lots in longs.items() if lots)
    for seller, owed in shorts.items():
        shares = []
        while owed:
            buyer, wanted = let_down.popleft()
            if wanted > owed:
                let_down.appendleft((buyer, wanted - owed))
            shares.append((clients[buyer], to_kg(min(wanted, owed) * lot_kg)))
            owed -= min(wanted, owed)
        if shares:
            defaults.append((clients[seller], shares))
    rest = [
        (p, p.open_quantity + (shorts.get(p.client_id, 0) - longs.get(p.client_id, 0)) * unit)
        for p in held
    ]
    return Leftovers(
        returned, defaults, [(position, quantity) for position, quantity in rest if quantity]
    )
