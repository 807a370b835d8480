"""Deliveries, withdrawals, claims and certificates' statuses, against the acts that made them.

Rows are read by lot, as only a lot that is in scope has had its chain read.
"""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import F

from assaying.models import Certificate
from ncdex_delivery.db.rows import Row
from warehouses.clearing.models import Delivery
from warehouses.models import Claim, Withdrawal
from warehouses.proof.acts import Acts, Columns, Decision
from warehouses.proof.scope import Scope


def _against_trail(row: Row, said: Columns | None) -> Iterator[str]:
    name = f"{row._meta.verbose_name} {row}"
    if said is None:
        yield f"{name} is not in the audit trail"
    elif wrong := [column for column, value in said.items() if getattr(row, column) != value]:
        yield f"{name} differs from its audit trail in {', '.join(wrong)}"


def _has_its_settlements(row: Delivery, reversals: list[bool]) -> bool:
    settlements = row.settlements.all()
    standing = [each.pk for each in settlements if not each.reversed]
    ends = (standing[0], standing[-1]) if standing else (None, None)
    stated = [each.reversed for each in settlements]
    return stated == reversals and (row.settlement_id, row.latest_id) == ends


def deliveries(acts: Acts, scope: Scope) -> Iterator[str]:
    rows = Delivery.objects.select_related("pay_in_balance").prefetch_related("settlements")
    # A client never changes its member.
    rows = rows.annotate(buyers_member=F("buyer__member"))
    for row in scope.by("lot", rows.order_by("lot_id", "pk")):
        yield from _against_trail(row, acts.deliveries.pop(row.pk, None))
        if row.buying_member_id != row.buyers_member:
            yield f"delivery {row} has a buying member that is not its buyer's"
        if not _has_its_settlements(row, acts.settlements.pop(row.pk, [])):
            yield f"delivery {row} has other settlements than its audit trail gives it"
        owed = row.pay_in_balance
        if owed and (owed.reference, owed.client_id) != (str(row), row.buyer_id):
            yield f"delivery {row} is paid for from a balance that is not its buyer's"


def withdrawals(acts: Acts, scope: Scope) -> Iterator[str]:
    for row in scope.by("lot", Withdrawal.objects.order_by("lot_id", "pk")):
        yield from _against_trail(row, acts.withdrawals.pop(row.pk, None))


def _is_as_reported(row: Claim) -> bool:
    if row.outbound is None:  # a weight claim has no report, and the rules put no sum on it
        return row.kind == Claim.Kind.WEIGHT and row.difference is None
    report = row.outbound.report.snapshot
    claim = report["claim"]
    if claim is None or row.kind != Claim.Kind.QUALITY:
        return False
    difference = None if claim["difference"] is None else Decimal(claim["difference"])
    # The first release's claims were for the whole withdrawal.
    kg = Decimal(claim.get("quantity_kg", report["withdrawal"]["quantity_kg"]))
    return (row.difference, row.quantity_kg) == (difference, kg)


def claims(acts: Acts, scope: Scope) -> Iterator[str]:
    rows = Claim.objects.select_related("outbound__report")
    for row in scope.by("lot", rows.order_by("lot_id", "pk")):
        yield from _against_trail(row, acts.claims.pop(row.pk, None))
        if not _is_as_reported(row):
            yield f"claim {row} differs from what opened it"


def has_its_status(acts: Acts, row: Certificate) -> bool:
    """One that nobody decided on waits for as long as its sample is out, and is then returned."""
    undecided = Decision("returned" if row.sample_id in acts.ended_samples else "submitted")
    said = acts.decisions.pop(row.pk, undecided)
    if said.shared:
        return row.status == ("superseded" if row.superseded_by_id else "accepted")
    return (row.status, row.superseded_by_id) == (said.status, said.superseded_by)
