"""Keeping the clients' and members' totals in step with their lots."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import prepared
from ncdex_delivery.db.saving import insert_all, update_all
from ncdex_delivery.figures import ZERO
from warehouses import standing
from warehouses.models import Holding, Lot, MemberStock
from warehouses.models.stock import StockTotal

Tally = tuple[dict[str, Any], tuple[Decimal | int, ...]]
Tallies = dict[type[StockTotal], Tally]
OWNERS: dict[type[StockTotal], str] = {Holding: "client_id", MemberStock: "member_id"}


def tally_of(lot: Lot) -> Tally | None:
    """Which holding the lot counts in, and for how much."""
    if not lot.physical_kg:
        return None
    key = {
        "client_id": lot.holder_id,
        "warehouse_id": lot.warehouse_id,
        "commodity": lot.commodity,
        "outcome": lot.outcome,
    }
    deliverable = ZERO if standing.obstacle(lot, by_date=False) else lot.credited_kg
    return key, (1, lot.physical_kg, lot.credited_kg, lot.reserved_kg, deliverable)


def tallies_of(lot: Lot) -> Tallies:
    """The same for each kind of total."""
    tally = tally_of(lot)
    if tally is None:
        return {}
    key, amounts = tally
    place = {name: value for name, value in key.items() if name != "client_id"}
    return {Holding: tally, MemberStock: ({"member_id": lot.member_id, **place}, amounts)}


def move_between_totals(moves: Sequence[tuple[Tallies, Tallies]]) -> None:
    """Each is what a lot counted for, and what it counts for now."""
    for model in OWNERS:
        steps = [
            (tallies[model], sign)
            for old, new in moves
            for tallies, sign in ((old, -1), (new, 1))
            if tallies and old.get(model) != new.get(model)
        ]
        if steps:
            _add(model, steps)


@prepared
def _totals(owners: list[int], warehouses: list[int], *, model: Any) -> Any:
    return model.objects.filter(among(OWNERS[model], owners), among("warehouse", warehouses))


def _add(model: type[StockTotal], steps: Sequence[tuple[Tally, int]]) -> None:
    keys = [key for (key, _), _ in steps]
    owners = {key[OWNERS[model]] for key in keys}
    warehouses = {key["warehouse_id"] for key in keys}
    found = _totals(list(owners), list(warehouses), model=model)
    stored = {tuple(getattr(row, name) for name in keys[0]): row for row in found}
    changed: dict[tuple[Any, ...], StockTotal] = {}
    for (key, amounts), sign in steps:
        place = tuple(key.values())
        if place not in changed:
            changed[place] = stored.get(place) or model(**key)
        for name, amount in zip(model.TOTALS, amounts, strict=True):
            setattr(changed[place], name, getattr(changed[place], name) + sign * amount)
    update_all([row for row in changed.values() if row.pk], model.TOTALS)
    insert_all([row for row in changed.values() if not row.pk])
