"""The parts that documents' snapshots share."""

from decimal import Decimal
from typing import Any

from assaying.models import Grading
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.contracts.models import SpecificationVersion
from ncdex_delivery.figures import Step, to_kg
from warehouses.models import Lot, Warehouse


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


def weighing_steps(lot: Lot, net_kg: Decimal | None = None) -> list[Step]:
    """From the weighbridge down to the net weight that was graded."""
    deposit = lot.deposit
    first = "Opening stock, with packaging" if deposit.opening_stock else "Gross weight"
    steps = [
        Step(
            "gross",
            first,
            f"Vehicle {deposit.vehicle}" if deposit.vehicle else "",
            deposit.gross_kg,
        ),
        Step("tare", "Vehicle tare", "", -deposit.tare_kg),
        Step(
            "others",
            "Other lots on the truck",
            "",
            lot.gate_kg - deposit.gross_kg + deposit.tare_kg,
        ),
        Step("reweighed", "Weighed again or corrected", "", lot.weighed_kg - lot.gate_kg),
        Step("packaging", "Packaging tare", "", -lot.packaging_kg),
        Step("withdrawn", "Withdrawn earlier", "", (net_kg or lot.net_kg) - lot.net_kg),
    ]
    return [s._replace(value=to_kg(s.value)) for s in steps if s.value or s.name == "packaging"]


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
        },
    }


def about_grading(lot: Lot, grading: Grading) -> dict[str, Any]:
    return {
        "contract": str(grading.contract),
        "specification": specification(grading.specification),
        "grading": grading.as_json(),
        "weighing": [step.as_json() for step in weighing_steps(lot, grading.net_kg)],
    }
