"""The one way a lot changes.

Every lot, ledger and total of a warehouse is guarded by that warehouse's lock. `changing` then
keeps the lot's flags, the holdings, the audit trail, the event feed and the receipt in step.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TypeVar

from assaying.models import Sample
from assaying.services.samples import cancel_sample
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import first, prepared
from ncdex_delivery.db.rows import Row
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, kilograms
from warehouses import standing
from warehouses.models import Holding, Lot
from warehouses.services.flags import restate
from warehouses.services.receipts import receipt_terms, renew_receipt

R = TypeVar("R", bound=Row)
Tally = tuple[dict[str, Any], tuple[Decimal | int, ...]]
RELATED = (
    "warehouse__operator",
    "holder__member",
    "contract",
    "specification",
    "deposit",
    "weighing",
    "grading__certificate__sample",
    "grading__weighed",
)


@prepared
def _lots(pk: int) -> Any:
    return Lot.objects.select_related(*RELATED).filter(pk=pk)


def locked_lot(lot: Lot, user: User | None = None) -> Lot:
    """The lot as it is now, and as it will stay. With a user, it must be theirs to see."""
    lock("warehouse", lot.warehouse_id)
    if user:
        Lot.objects.require_visible(user, lot.pk)
    fresh: Lot = _lots(lot.pk)[0]
    return fresh


def locked_for(user: User, lot: Lot, action: str) -> Lot:
    """The lot, locked, if its standing lets this user take the action."""
    user.require(*standing.ACTIONS[action].roles)
    lot = locked_lot(lot, user)
    standing.require(lot, action, user.role)
    return lot


def locked_with_lot(user: User, row: R, lot: Lot) -> tuple[R, Lot]:
    lot = locked_lot(lot)
    return type(row).objects.find(user, row.pk), lot


def refuse_if(obstacle: Refused | None) -> None:
    if obstacle:
        raise obstacle


@contextmanager
def changing(
    user: User | None,
    lot: Lot,
    action: str,
    summary: str,
    reason: str = "",
    *,
    new: bool = False,
    also_tell: int | None = None,
) -> Iterator[dict[str, Any]]:
    """Yields a dict for whatever else the audit entry and the event should name.

    `summary` may hold {outcome} and {credited}, which are filled in afterwards.
    """
    before, tally, receipt = audit.state_of(lot), tally_of(lot), receipt_terms(lot)
    told, details = [lot.member_id, also_tell], dict[str, Any]()
    yield details
    if not lot.physical_kg:
        recall_samples(lot)
    restate(lot)
    lot.save()
    if tally != (new_tally := tally_of(lot)):
        _move_between_holdings(tally, new_tally)
    after = audit.state_of(lot) | ({"details": details} if details else {})
    summary = summary.format(outcome=lot.outcome, credited=kilograms(lot.credited_kg))
    audit.record(user, lot.chain, action, lot, summary, {} if new else before, after, reason)
    ids = {name: value for name, value in details.items() if isinstance(value, int)}
    announce(action, [lot.operator_id, *told, lot.member_id], lot=lot.pk, **ids)
    if receipt != receipt_terms(lot):
        renew_receipt(user, lot)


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


@prepared
def _holdings(client: int, warehouse: int, commodity: str, outcome: str) -> Any:
    return Holding.objects.filter(
        client=client, warehouse=warehouse, commodity=commodity, outcome=outcome
    )


def _move_between_holdings(old: Tally | None, new: Tally | None) -> None:
    holdings: dict[tuple[Any, ...], Holding] = {}
    for tally, sign in ((old, -1), (new, 1)):
        if tally is None:
            continue
        if (key := tuple(tally[0].values())) not in holdings:
            holdings[key] = first(_holdings(*key)) or Holding(**tally[0])
        for name, amount in zip(Holding.TOTALS, tally[1], strict=True):
            setattr(holdings[key], name, getattr(holdings[key], name) + sign * amount)
    for holding in holdings.values():
        holding.save()


def recall_samples(lot: Lot) -> None:
    for sample in Sample.objects.filter(draw__lot=lot, status__in=Sample.OPEN):
        cancel_sample(sample)
