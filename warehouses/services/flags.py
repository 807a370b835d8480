"""The one place where a lot's flags are set, from its records."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from assaying.models import Certificate, Outcome, Sample
from ncdex_delivery import clock
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import ids_of, prepared
from ncdex_delivery.months import months_after
from warehouses.models import (
    ClientCorrection,
    Encumbrance,
    GatePass,
    LedgerEntry,
    Loss,
    Lot,
    SampleOrder,
)
from warehouses.services.results import worse_results
from warehouses.standing import UNGRADED

Purpose = Sample.Purpose


def with_records(lots: QuerySet[Any]) -> QuerySet[Any]:
    """Each lot's id, with what its other tables say of it."""
    lot = OuterRef("pk")
    encumbrances = Encumbrance.objects.filter(lot=lot, released_at=None)
    samples = Sample.objects.filter(draw__lot=lot, status__in=Sample.OPEN)
    orders = SampleOrder.objects.filter(lot=lot, ended_at=None)
    questions = ClientCorrection.objects.filter(lot=lot, status=ClientCorrection.Status.ASKED)
    found: QuerySet[Any] = lots.values(
        "pk",
        held=Exists(encumbrances.filter(kind=Encumbrance.Kind.HOLD)),
        liened=Exists(encumbrances.filter(kind=Encumbrance.Kind.PLEDGE)),
        questioned=Exists(questions),
        loaded=Exists(GatePass.objects.filter(withdrawal__lot=lot, reversed=False)),
        lost=Exists(Loss.objects.filter(lot=lot, reversed=False)),
        other_results=Exists(Certificate.objects.filter(UNGRADED, sample__draw__lot=lot)),
        with_lab=Subquery(samples.values("purpose")[:1]),
        ordered=Subquery(orders.order_by("-pk").values("purpose")[:1]),
    )
    return found


@prepared
def _records(lots: list[int]) -> Any:
    return with_records(Lot.objects.filter(among("pk", lots)))


def restate_each(lots: Sequence[Lot]) -> None:
    records = {row["pk"]: row for row in _records(ids_of(lots))}
    for lot in lots:
        restate(lot, records[lot.pk])


def restate(lot: Lot, records: Mapping[str, Any] | None = None) -> None:
    """In memory; `changing` saves it. `records` is the lot's row of `with_records`."""
    records = records or _records([lot.pk])[0]
    lot.on_hold = records["held"]
    lot.pledged = records["liened"]
    lot.client_in_question = records["questioned"]
    lot.broken = records["loaded"] or records["lost"]
    lot.sample_out = records["with_lab"] or ""
    contested = records["ordered"] or (records["other_results"] and worse_results(lot))
    lot.doubted = bool(lot.physical_kg and contested)
    lot.outcome = lot.grading.outcome if lot.grading else ""
    lot.sample_wanted = _sample_wanted(lot, records["ordered"])
    _restate_dates(lot)
    lot.status = _status(lot)


def lacks_readings(lot: Lot) -> bool:
    if lot.grading is None:
        return True
    missing = lot.grading.result["missing"] if lot.grading.outcome == Outcome.INCOMPLETE else ()
    return any(name in lot.specification.spec.by_name for name in missing)


def _sample_wanted(lot: Lot, ordered: str | None) -> str:
    if lot.sample_out not in ("", Purpose.OUTBOUND) or not lot.physical_kg:
        return ""
    if lacks_readings(lot):
        return Purpose.INBOUND
    # What the holder asked for stays in the queue until a sample is drawn.
    return ordered or ("" if lot.sample_wanted == Purpose.INBOUND else lot.sample_wanted)


def _restate_dates(lot: Lot) -> None:
    custody = lot.specification.spec.custody
    if lot.grading:
        certificate = lot.grading.certificate
        ceiling = months_after(certificate.sample.drawn_on, custody.certificate_months)
        lot.valid_until = min(certificate.valid_until, ceiling)
    months = custody.delivery_months
    lot.deliver_by = months_after(lot.deposit.date, months) if months else None
    lot.lapsed = lot.expired
    lot.time_barred = lot.deliver_by is not None and lot.deliver_by < clock.today()


def _status(lot: Lot) -> str:
    if lot.reversed:
        return Lot.Status.REVERSED
    if not lot.physical_kg:
        last = lot.ledger.filter(physical_kg__lt=0).latest("position")
        written_off = last.kind == LedgerEntry.Kind.WRITE_OFF
        return Lot.Status.WRITTEN_OFF if written_off else Lot.Status.WITHDRAWN
    if lot.reserved_kg:
        return Lot.Status.TENDERED if lot.tendered else Lot.Status.WITHDRAWING
    if lot.grading_id:
        return Lot.Status.IN_STOCK
    return Lot.Status.SAMPLED if lot.sample_out else Lot.Status.DEPOSITED
