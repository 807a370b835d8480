"""The one way a lot changes.

Every lot, ledger and total of a warehouse is guarded by that warehouse's lock. `changing` then
keeps the lot's status, the holdings, the audit trail, the event feed and the receipt in step.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from assaying.models import Certificate, Sample
from assaying.rules.inputs import grading_inputs
from assaying.services.samples import store_grading
from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.events import announce
from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.selectors import schedule_of
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.rows import Row
from ncdex_delivery.errors import Refused
from ncdex_delivery.figures import ZERO, kilograms, to_kg
from warehouses.models import Holding, LedgerEntry, Lot
from warehouses.services.receipts import receipt_terms, renew_receipt

R = TypeVar("R", bound=Row)
Kind = LedgerEntry.Kind
Tally = tuple[dict[str, Any], tuple[Decimal | int, ...]]
RELATED = ("warehouse", "holder__member", "contract", "specification", "deposit", "grading")


def locked_lot(lot: Lot, user: User | None = None) -> Lot:
    """The lot as it is now, and as it will stay. With a user, it must be theirs to see."""
    lock("warehouse", lot.warehouse_id)
    lots = Lot.objects.select_related(*RELATED)
    fresh: Lot = lots.find(user, lot.pk) if user else lots.get(pk=lot.pk)
    return fresh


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
    lot.lapsed = lot.expired
    lot.status = _status(lot)
    lot.save()
    if tally != tally_of(lot):
        _add_to_holding(tally, -1)
        _add_to_holding(tally_of(lot), 1)
    after = audit.state_of(lot) | ({"details": details} if details else {})
    summary = summary.format(outcome=lot.outcome, credited=kilograms(lot.credited_kg))
    audit.record(user, lot.chain, action, lot, summary, {} if new else before, after, reason)
    ids = {name: value for name, value in details.items() if isinstance(value, int)}
    announce(action, [lot.operator_id, *told, lot.member_id], lot=lot.pk, **ids)
    if receipt != receipt_terms(lot):
        renew_receipt(user, lot)


def _status(lot: Lot) -> str:
    if not lot.physical_kg:
        return Lot.Status.REVERSED if lot.reversed else Lot.Status.WITHDRAWN
    if lot.reserved_kg:
        return Lot.Status.TENDERED if lot.tendered else Lot.Status.WITHDRAWING
    if lot.grading_id:
        return Lot.Status.IN_STOCK
    return Lot.Status.SAMPLED if lot.sample_out else Lot.Status.DEPOSITED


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
    deliverable = ZERO if lot.obstacle(by_date=False) else lot.credited_kg
    return key, (1, lot.physical_kg, lot.credited_kg, lot.reserved_kg, deliverable)


def _add_to_holding(tally: Tally | None, sign: int) -> None:
    if tally:
        holding = Holding.objects.filter(**tally[0]).first() or Holding(**tally[0])
        for name, amount in zip(Holding.TOTALS, tally[1], strict=True):
            setattr(holding, name, getattr(holding, name) + sign * amount)
        holding.save()


def post(
    lot: Lot,
    kind: str,
    reference: object,
    physical: Decimal = ZERO,
    credited: Decimal = ZERO,
    *,
    on: date | None = None,
    reverses: LedgerEntry | None = None,
) -> None:
    """Append to the lot's ledger."""
    if lot.physical_kg + physical < 0 or lot.credited_kg + credited < 0:
        raise Refused(f"This would take the balance of lot {lot} below nil.", "negative_balance")
    lot.physical_kg = to_kg(lot.physical_kg + physical)
    lot.credited_kg = to_kg(lot.credited_kg + credited)
    lot.ledger_length += 1
    entry = LedgerEntry(
        lot=lot,
        position=lot.ledger_length,
        at=clock.now(),
        date=on or clock.today(),
        kind=kind,
        client_id=lot.holder_id,
        physical_kg=to_kg(physical),
        credited_kg=to_kg(credited),
        physical_balance=lot.physical_kg,
        credited_balance=lot.credited_kg,
        reference=str(reference)[:100],
        reverses=reverses,
    )
    entry.hash = lot.ledger_head = entry.hash_after(lot.ledger_head)
    entry.save()


def reverse(lot: Lot, entry: LedgerEntry) -> None:
    reference = f"Reverses entry {entry.position}"
    post(lot, Kind.REVERSAL, reference, -entry.physical_kg, -entry.credited_kg, reverses=entry)


def credit_due(lot: Lot, physical_kg: Decimal) -> Decimal:
    """Credited weight stays in the proportion to physical weight that the grading found."""
    if lot.grading is None or lot.grading.credited_kg is None:
        return ZERO
    return to_kg(lot.grading.credited_kg * physical_kg / lot.grading.net_kg)


def settle_credit(lot: Lot, reference: object) -> None:
    if change := credit_due(lot, lot.physical_kg) - lot.credited_kg:
        post(lot, Kind.REGRADE if lot.credited_kg else Kind.CREDIT, reference, credited=change)


def move_title(lot: Lot, to: Client, reference: object) -> None:
    physical, credited = lot.physical_kg, lot.credited_kg
    post(lot, Kind.TITLE_OUT, reference, -physical, -credited)
    lot.holder, lot.member_id = to, to.member_id
    post(lot, Kind.TITLE_IN, reference, physical, credited)


def inputs_for(
    lot: Lot, certificate: Certificate, contract: Contract, version: SpecificationVersion
) -> dict[str, Any]:
    spec, standing = version.spec, lot.grading
    weighed_with = standing.inputs["weighed_with"] if standing else None
    renewed = certificate.sample.purpose == Sample.Purpose.REVALIDATION
    if renewed and standing and standing.certificate_id != certificate.pk:
        weighed_with = weighed_with or standing.certificate.readings
    counts = {fact.name: str(lot.packages) for fact in spec.gate_facts if fact.kind == "count"}
    remainder = lot.broken and lot.physical_kg and spec.part_withdrawal.remainder_deliverable
    return grading_inputs(
        contract.month,
        clock.today(),
        lot.physical_kg if remainder else lot.net_kg,
        lot.gate_facts | counts,
        schedule_of(contract, spec),
        weighed_with,
    )


def regrade(
    lot: Lot,
    details: dict[str, Any],
    certificate: Certificate | None = None,
    *,
    reweighed: bool = False,
) -> None:
    """Grade the lot under its contract and version, and bring its credited weight into line."""
    certificate = certificate or (lot.grading.certificate if lot.grading else None)
    if certificate is None:
        return
    inputs = inputs_for(lot, certificate, lot.contract, lot.specification)
    if reweighed:  # so the latest readings go with the weight
        inputs["weighed_with"] = None
    grading = store_grading(certificate, lot.contract, lot.specification, inputs, lot.grading)
    if grading != lot.grading:
        details.update(grading=grading.pk, grading_digest=grading.content_digest())
    lot.grading, lot.outcome, lot.valid_until = grading, grading.outcome, certificate.valid_until
    settle_credit(lot, f"Grading {grading.pk}, {lot.specification}")
