"""Each settlement against the frozen snapshot of its report."""

from collections.abc import Iterator
from decimal import Decimal

from warehouses.clearing.models import Allocation, Settlement
from warehouses.proof.scope import Scope


def _differences(row: Settlement) -> list[str]:
    report = row.report.snapshot
    delivery = row.delivery
    draw = Allocation.number_of(delivery.allocation_id) if delivery.allocation_id else None
    pairs = {
        "price": (row.price, Decimal(report["price"]["price"])),
        "differential": (row.differential, Decimal(report["differential"])),
        "total": (row.total, Decimal(report["value"]["total"])),
        "payable": (row.payable, Decimal(report["payable"])),
        "pay_in": (row.pay_in.isoformat(), report["pay_in"]),
        "grading": (row.grading.result, report["grading"]["result"]),
        "delivery": (str(delivery), report["delivery"]),
        "tender_date": (delivery.tender_date.isoformat(), report["tender_date"]),
        "allocation": (draw, report["allocation"] and report["allocation"]["number"]),
    }
    if "due_on" in report:  # the first release's reports have none
        pairs["due_on"] = row.due_on.isoformat(), report["due_on"]
    return [name for name, (stored, reported) in pairs.items() if stored != reported]


def reports(scope: Scope) -> Iterator[str]:
    rows = Settlement.objects.select_related("report", "delivery", "grading")
    for row in scope.rows(rows.order_by("pk")):
        if wrong := _differences(row):
            yield f"settlement {row.pk} differs from its report {row.report} in {', '.join(wrong)}"
