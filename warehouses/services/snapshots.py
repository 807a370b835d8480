"""The parts that documents' snapshots share."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from assaying.models import Grading
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.db.prepared import attach
from ncdex_delivery.figures import ZERO, Step, to_kg
from warehouses.models import Lot, Warehouse, Weighing

FIRST_STEP: dict[str, str] = {
    Weighing.Kind.GATE: "Gross weight",
    Weighing.Kind.OPENING: "Opening stock, with packaging",
    Weighing.Kind.AGAIN: "Weighed again, with packaging",
    Weighing.Kind.PART: "Split off, with packaging",
    Weighing.Kind.REMAINDER: "Before the split, with packaging",
}


def party(client: Client) -> dict[str, str]:
    return {
        "name": client.name,
        "code": client.reference,
        "address": client.address,
        "gstin": client.gstin,
        "member": client.member.name,
    }


def place(warehouse: Warehouse) -> dict[str, Any]:
    names = ("name", "code", "address", "centre", "registration_number", "registration_valid_until")
    rates = ("storage_rate", "handling_rate", "insurer")
    return {"operator": warehouse.operator.name} | {n: getattr(warehouse, n) for n in names + rates}


def specification(version: SpecificationVersion) -> dict[str, Any]:
    return {name: getattr(version, name) for name in ("commodity", "version", "sha256", "source")}


def steps_of(weighing: Weighing, gone_kg: Decimal = ZERO) -> list[Step]:
    """From the scale down to the net weight. Every line is a figure that was recorded."""
    first = FIRST_STEP[weighing.kind]
    about = f"{weighing}, {clock.date_of(weighing.at):%d %b %Y}"
    if weighing.vehicle:
        about = f"Vehicle {weighing.vehicle}; {about}"
    elif weighing.kind == Weighing.Kind.GATE:
        first = "Weight with packaging"
    if weighing.kind == Weighing.Kind.PART:
        about = f"From lot {weighing.lot.split_from}; {about}"
    if weighing.corrects_id:
        about += f", correcting {Weighing.number_of(weighing.corrects_id)}"
    others = "Other lots on the truck" if weighing.vehicle else "Split off as other lots"
    steps = [
        Step("gross", first, about, weighing.gross_kg),
        Step("tare", "Vehicle tare", "", -weighing.tare_kg),
        Step("others", others, "", -weighing.others_kg),
        Step("packaging", "Packaging tare", "", -weighing.packaging_kg),
        Step("withdrawn", "Withdrawn or lost earlier", "", -gone_kg),
    ]
    return [s._replace(value=to_kg(s.value)) for s in steps if s.value or s.name == "packaging"]


def weighing_steps(lot: Lot, net_kg: Decimal | None = None) -> list[Step]:
    """Of the lot's weighing or, given a net weight, of the latest that was graded at it."""
    assert lot.weighing is not None
    graded = lot.graded.filter(grading__net_kg=net_kg).order_by("pk").last() if net_kg else None
    return steps_of(graded.weighing, graded.gone_kg) if graded else steps_of(lot.weighing)


def graded_steps(grading: Grading) -> list[dict[str, str]]:
    return [step.as_json() for step in steps_of(grading.weighed.weighing, grading.weighed.gone_kg)]


def about_lot(lot: Lot) -> dict[str, Any]:
    spec = lot.specification.spec
    return {
        "warehouse": place(lot.warehouse),
        "lot": {
            "number": str(lot),
            "goods": spec.name,
            "deposit": str(lot.deposit),
            "deposited_on": lot.deposit.date,
            "remarks": lot.deposit.remarks,
            "stack": lot.stack,
            "marks": lot.marks,
            "packages": lot.packages,
            "package": spec.quantity.package if spec.quantity else "",
            "quotation_unit": spec.valuation.quotation_unit,
            "enwr_number": lot.enwr_number,
            "physical_kg": lot.physical_kg,
            "credited_kg": lot.credited_kg,
            "valid_until": lot.valid_until,
            "deliver_by": lot.deliver_by,
        },
    }


def read_gradings(lots: Sequence[Lot]) -> None:
    """Reads for all the lots at once what `about_grading` needs of their own gradings."""
    gradings = [lot.grading for lot in lots if lot.grading]
    attach(gradings, "contract", [lot.contract for lot in lots])
    attach(gradings, "specification", [lot.specification for lot in lots])
    attach([grading.certificate for grading in gradings], "lab")
    attach([grading.weighed for grading in gradings], "weighing", [lot.weighing for lot in lots])


def about_grading(lot: Lot, grading: Grading) -> dict[str, Any]:
    return {
        "contract": str(grading.contract),
        "specification": specification(grading.specification),
        "grading": grading.as_json(),
        "weighing": graded_steps(grading),
    }
