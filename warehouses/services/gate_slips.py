"""The depositor's gate slip. It is issued when first asked for, and again after a correction."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from ncdex_delivery.accounts.models import User
from ncdex_delivery.db.locks import lock
from ncdex_delivery.errors import Refused
from warehouses.models import ClientCorrection, Deposit, Document, Lot, Truck
from warehouses.services import documents, snapshots


def _valid(deposit: Deposit) -> QuerySet[Document]:
    return deposit.slips.filter(status=Document.Status.VALID)


def withdraw_slip(user: User, deposit: Deposit) -> None:
    """What it states has been corrected."""
    for slip in _valid(deposit):
        stands = deposit.standing_lots().exists()
        documents.end(
            user, slip, Document.Status.SUPERSEDED if stands else Document.Status.CANCELLED
        )


def _line(lot: Lot, deposit: Deposit) -> dict[str, Any]:
    weighing = lot.weighings.earliest("pk").as_corrected()
    renamed = (
        lot.client_corrections.filter(status=ClientCorrection.Status.AGREED).order_by("pk").last()
    )
    return {
        "number": str(lot),
        "stack": lot.stack,
        "marks": lot.marks,
        "packages": weighing.packages,
        "weighed_kg": weighing.weighed_kg,
        "packaging_kg": weighing.packaging_kg,
        "net_kg": weighing.net_kg,
        "restated": bool(weighing.corrects_id and not weighing.vehicle),
        "for_another": renamed is not None and renamed.right_id != deposit.client_id,
        "not_met": [
            fact.label
            for fact in lot.specification.spec.gate_facts
            if lot.gate_facts.get(fact.name) == "no"
        ],
    }


@transaction.atomic
def gate_slip(user: User, deposit: Deposit) -> Document:
    lock("warehouse", deposit.warehouse_id)
    deposit = Deposit.find(user, deposit.pk)
    if slip := _valid(deposit).first():
        return slip
    lots = list(deposit.standing_lots().select_related("specification"))
    if not lots:
        raise Refused(f"Deposit {deposit} was reversed, so it has no gate slip.", "wrong_state")
    spec = lots[0].specification.spec
    earlier = deposit.slips.order_by("pk")
    truck = Truck.objects.filter(deposit=deposit).first()
    facts = (
        "date",
        "opening_stock",
        "vehicle",
        "slip",
        "gross_kg",
        "tare_kg",
        "remarks",
        "recorded_at",
    )
    content = {
        "warehouse": snapshots.place(deposit.warehouse),
        "holder": snapshots.party(deposit.client),
        "deposit": {
            **{name: getattr(deposit, name) for name in facts},
            "number": str(deposit),
            "goods": spec.name,
            "package": spec.quantity.package if spec.quantity else "package",
            "load_kg": deposit.gross_kg - deposit.tare_kg,
            "weighed_in_at": truck and truck.weighed_in_at,
            "recorded_by": deposit.recorded_by.get_full_name() or deposit.recorded_by.username,
        },
        "lots": [_line(lot, deposit) for lot in lots],
        "replaces": str(earlier.last() or ""),
        "assumed": [],
    }
    return documents.issue(
        None,
        Document.Kind.GATE_SLIP,
        f"{deposit}/G{earlier.count() + 1}",
        content,
        deposit=deposit,
        warehouse=deposit.warehouse,
        member_id=deposit.client.member_id,
    )
