"""A draw as its reader may see it: all of it, or one member's own part."""

from collections.abc import Mapping, Sequence
from typing import Any

from ncdex_delivery.accounts.models import Client, User
from warehouses.clearing.models import Allocation, Delivery
from warehouses.clearing.services.draws import picks_of


def _ranges(pool: Sequence[tuple[int, int]], clients: Mapping[int, Client]) -> list[dict[str, Any]]:
    ranges = []
    first = 0
    for buyer, count in pool:
        if buyer in clients:
            ranges.append(
                {"client": clients[buyer].reference, "first": first, "last": first + count - 1}
            )
        first += count
    return ranges


def replay(allocation: Allocation, user: User) -> dict[str, Any]:
    """A member gets each pick's number of tickets and its own among them, and no other's name."""
    longs = Client.objects.visible_to(user).select_related("member")
    clients = longs.in_bulk([long[0] for long in allocation.longs])
    ids = [*allocation.deliveries, *(pk for pk, _ in allocation.passed_over)]
    own = Delivery.objects.visible_to(user).in_bulk(ids)
    picks = [
        {
            "n": n,
            "delivery": own.get(pk),
            "round": pick.round,
            "tickets": sum(count for _, count in pick.pool),
            "ticket": pick.ticket,
            "own": _ranges(pick.pool, clients),
            "buyer": clients.get(pick.buyer),
        }
        for n, (pk, pick) in enumerate(
            zip(allocation.deliveries, picks_of(allocation), strict=True)
        )
        if pick
    ]
    passed_over = [
        {"delivery": own[pk], "reason": why} for pk, why in allocation.passed_over if pk in own
    ]
    return {"picks": picks, "passed_over": passed_over}
