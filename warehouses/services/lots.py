"""The one way a lot changes.

Every lot, ledger and total of a warehouse is guarded by that warehouse's lock. `changing` then
keeps the lot's flags, the holdings, the audit trail, the event feed and the receipt in step.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from assaying.models import Sample
from assaying.services.samples import cancel_sample
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import News, announce_each
from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import attach, by_id, ids_of
from ncdex_delivery.db.rows import Row
from ncdex_delivery.db.saving import update_all
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import kilograms
from warehouses import standing
from warehouses.models import Lot
from warehouses.services.flags import restate_each
from warehouses.services.receipts import receipt_terms, renew_receipts
from warehouses.services.totals import Tallies, move_between_totals, tallies_of

R = TypeVar("R", bound=Row)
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


def locked_lot(lot: Lot, user: User | None = None) -> Lot:
    return locked_lots([lot], user)[0]


def locked_lots(lots: Sequence[Lot], user: User | None = None) -> list[Lot]:
    """The lots as they are now, and as they will stay. With a user, they must be theirs to see."""
    lock("warehouse", *(lot.warehouse_id for lot in lots))
    if user:
        Lot.objects.require_visible(user, *ids_of(lots))
    fresh = by_id(Lot, ids_of(lots), *RELATED)
    attach(fresh, "operator", [lot.warehouse.operator for lot in fresh])
    return fresh


def locked_for(user: User, lot: Lot, action: str) -> Lot:
    """The lot, locked, if its standing lets this user take the action."""
    user.require(*standing.ACTIONS[action].roles)
    lot = locked_lot(lot, user)
    standing.require(lot, action, user.role)
    return lot


def locked_with_lot(user: User, row: R, lot: Lot) -> tuple[R, Lot]:
    lot = locked_lot(lot)
    return type(row).find(user, row.pk), lot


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
    with changing_each(user, {lot: summary}, action, reason, new=new, also_tell=also_tell) as each:
        yield each[lot]


@contextmanager
def changing_each(
    user: User | None,
    summaries: Mapping[Lot, str],
    action: str,
    reason: str = "",
    *,
    new: bool = False,
    also_tell: int | None = None,
) -> Iterator[dict[Lot, dict[str, Any]]]:
    """`changing`, for lots that go through one act together. It yields each one's dict."""
    lots = list(summaries)
    was = {lot: _Before.of(lot) for lot in lots}
    details: dict[Lot, dict[str, Any]] = {lot: {} for lot in lots}
    yield details
    for lot in lots:
        if not lot.physical_kg:
            recall_samples(lot)
    restate_each(lots)
    update_all(lots)
    move_between_totals([(was[lot].tallies, tallies_of(lot)) for lot in lots])
    entries = []
    news = []
    for lot, named in details.items():
        before = {} if new else was[lot].state
        after = audit.state_of(lot) | ({"details": named} if named else {})
        summary = summaries[lot].format(outcome=lot.outcome, credited=kilograms(lot.credited_kg))
        entries.append((lot.chain, audit.change(action, lot, summary, before, after, reason)))
        ids = {name: value for name, value in named.items() if isinstance(value, int)}
        told = [lot.operator_id, was[lot].member_id, also_tell, lot.member_id]
        news.append(News(action, told, {"lot": lot.pk, **ids}))
    audit.record_each(user, entries)
    announce_each(news)
    renew_receipts(user, [lot for lot in lots if was[lot].receipt != receipt_terms(lot)])


class _Before(NamedTuple):
    state: dict[str, Any]
    tallies: Tallies
    receipt: tuple[object, ...] | None
    member_id: int

    @classmethod
    def of(cls, lot: Lot) -> "_Before":
        return cls(audit.state_of(lot), tallies_of(lot), receipt_terms(lot), lot.member_id)


def recall_samples(lot: Lot) -> None:
    for sample in Sample.objects.filter(draw__lot=lot, status__in=Sample.OPEN):
        cancel_sample(sample)
