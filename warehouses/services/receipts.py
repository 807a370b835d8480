"""The deposit receipt. A lot has one valid receipt, renewed whenever what it states changes."""

from collections.abc import Sequence
from typing import Any

from ncdex_delivery.accounts.models import User
from ncdex_delivery.contracts.rules.bands import rupee_adjustments_in
from ncdex_delivery.contracts.rules.valuation import worth
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import first, ids_of, prepared
from warehouses.models import Document, Encumbrance, Lot
from warehouses.services import documents, snapshots


def receipt_terms(lot: Lot) -> tuple[object, ...] | None:
    if lot.grading is None or not lot.physical_kg:
        return None
    grade = lot.grading.certificate_id, lot.outcome, lot.grading.discount_pct
    weights = lot.weighing_id, lot.physical_kg, lot.credited_kg
    return (
        lot.holder_id,
        lot.pledged,
        lot.enwr_number,
        lot.valid_until,
        lot.deliver_by,
        *grade,
        rupee_adjustments_in(lot.grading.result),
        *weights,
    )


@prepared
def _valid_receipts(lots: list[int]) -> Any:
    receipts = Document.objects.filter(among("lot", lots), kind=Document.Kind.RECEIPT)
    return receipts.filter(status=Document.Status.VALID).defer("snapshot")


@prepared
def _last_serial(warehouse: int) -> Any:
    numbered = Document.objects.filter(warehouse=warehouse, serial__isnull=False)
    return numbered.order_by("-serial").values_list("serial", flat=True)[:1]


def renew_receipt(user: User | None, lot: Lot) -> None:
    renew_receipts(user, [lot])


def renew_receipts(user: User | None, lots: Sequence[Lot]) -> None:
    if not lots:
        return
    old = {receipt.lot_id: receipt for receipt in _valid_receipts(ids_of(lots))}
    endings = {
        old[lot.pk]: Document.Status.SUPERSEDED if lot.physical_kg else Document.Status.CANCELLED
        for lot in lots
        if lot.pk in old
    }
    documents.end_each(user, endings)
    graded = [lot for lot in lots if lot.grading and lot.physical_kg]
    snapshots.read_gradings(graded)
    serials = {pk: first(_last_serial(pk)) or 0 for pk in {lot.warehouse_id for lot in graded}}
    drafts = []
    for lot in graded:
        serials[lot.warehouse_id] += 1
        drafts.append(_receipt(lot, serials[lot.warehouse_id], old.get(lot.pk)))
    documents.issue_each(user, drafts)


def _receipt(lot: Lot, serial: int, old: Document | None) -> Document:
    assert lot.grading is not None
    pledges = lot.encumbrances.filter(kind=Encumbrance.Kind.PLEDGE, released_at=None)
    pledge = pledges.first() if lot.pledged else None
    price = lot.deposit.market_price
    content = {
        **snapshots.about_lot(lot),
        **snapshots.about_grading(lot, lot.grading),
        "holder": snapshots.party(lot.holder),
        "holder_deposited": lot.holder_id == lot.deposit.client_id,
        "replaces": old.number if old else "",
        "market_price": price,
        "market_value": price and worth(lot.specification.spec, lot.physical_kg, price),
        "lien": pledge and {"lender": pledge.lender, "amount": pledge.amount},
        "assumed": lot.grading.result["assumed"],
    }
    if lot.broken:
        content["assumed"] = [*content["assumed"], lot.specification.spec.part_withdrawal.assumed]
    if lot.valid_until != lot.grading.certificate.valid_until:
        months = lot.specification.spec.custody.certificate_months
        ceiling = f"A certificate is good for at most {months} months from sampling."
        content["assumed"] = [*content["assumed"], ceiling]
    return documents.draft(
        Document.Kind.RECEIPT,
        f"{lot.warehouse.code}/R{serial:06}",
        content,
        lot.valid_until,
        lot=lot,
        warehouse=lot.warehouse,
        serial=serial,
        member_id=lot.member_id,
    )
