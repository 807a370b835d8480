"""Keeping stored flags up with the date, and with an upgrade's rules."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.reminders import not_reminded, note_reminder, tell_of_each
from ncdex_delivery.db.bulk import batches
from ncdex_delivery.db.schema import migrations_pending
from warehouses.models import Lot
from warehouses.services.flags import restate, with_records
from warehouses.services.lots import RELATED, changing, locked_lot

LAPSE_NOTICE_DAYS = 15


def _differs(lot: Lot, records: Mapping[str, Any] | None = None) -> bool:
    before = audit.state_of(lot)
    restate(lot, records)
    return audit.state_of(lot) != before


@transaction.atomic
def _restate(found: Lot, action: str, summary: str) -> None:
    if _differs(locked_lot(found)):
        with changing(None, locked_lot(found), action, summary):
            pass


def mark_lapses() -> None:
    """Tenders go by the date itself; this keeps totals and the event feed up with it."""
    stock = Lot.objects.filter(physical_kg__gt=0).only("warehouse")
    today = clock.today()
    for lot in list(stock.filter(lapsed=False, valid_until__lt=today)):
        _restate(lot, "lot.lapsed", "Certificate lapsed")
    for lot in list(stock.filter(time_barred=False, deliver_by__lt=today)):
        _restate(lot, "lot.time_barred", "Last delivery date passed")


def warn_of_lapses() -> None:
    today = clock.today()
    soon = Lot.objects.filter(
        not_reminded("lot.lapsing", day="valid_until"),
        lapsed=False,
        physical_kg__gt=0,
        valid_until__range=(today, today + timedelta(LAPSE_NOTICE_DAYS)),
    ).order_by("valid_until", "pk")
    tell_of_each(soon, _warn_of_lapse)


def _warn_of_lapse(lot: Lot) -> None:
    note_reminder("lot.lapsing", lot, day=lot.valid_until)
    told = [lot.operator_id, lot.member_id]
    announce("lot.lapsing", told, lot=lot.pk, valid_until=lot.valid_until)


def restate_after_migrating(**_: Any) -> None:
    """A corrected rule applies to the stock in store, and each lot's trail says so."""
    if migrations_pending():
        return
    mark_lapses()
    stock = Lot.objects.filter(physical_kg__gt=0).order_by("pk")
    for ids in batches(list(stock.values_list("pk", flat=True)), 500):
        records = {row["pk"]: row for row in with_records(stock.filter(pk__in=ids))}
        for lot in list(stock.filter(pk__in=records).select_related(*RELATED)):
            if _differs(lot, records[lot.pk]):
                _restate(lot, "lot.restated", "Standing worked out again after an upgrade")
