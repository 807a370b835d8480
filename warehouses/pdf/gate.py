"""What a driver carries out of the gate: a gate slip, or a gate pass."""

from decimal import Decimal

from reportlab.platypus import Spacer

from ncdex_delivery.pdf.blocks import SMALL, Story, facts, heading, headline, table
from ncdex_delivery.pdf.text import Text
from warehouses.pdf import sections
from warehouses.pdf.sections import Snapshot, day, kg, moment, weight_figure

WEIGHTS = ("weighed_kg", "packaging_kg", "net_kg")
WEIGHT_HEADINGS = ("With packaging, kg", "Packaging, kg", "Net, kg")


def _slip_notes(lot: Snapshot) -> list[str]:
    notes = [f"Marks: {lot['marks']}"] if lot["marks"] else []
    notes += [f"Not met: {label}" for label in lot["not_met"]]
    if lot["restated"]:
        notes.append("Weight corrected apart from the truck's")
    if lot["for_another"]:
        notes.append("Now entered for another client")
    return notes


def gate_slip(snapshot: Snapshot) -> Story:
    deposit = snapshot["deposit"]
    lots = snapshot["lots"]
    rows = [
        [
            lot["number"],
            "\n".join([lot["stack"], *_slip_notes(lot)]),
            lot["packages"],
            *(weight_figure(lot[key]) for key in WEIGHTS),
        ]
        for lot in lots
    ]
    weighed = [
        ("Vehicle", deposit["vehicle"]),
        ("Gross", kg(deposit["gross_kg"])),
        ("Tare", kg(deposit["tare_kg"])),
    ]
    if deposit["opening_stock"]:
        weighed = [("Received as", "Opening stock")]
    return [
        headline(*weighed, ("Load", kg(deposit["load_kg"]))),
        *sections.parties(snapshot, "Depositor"),
        Spacer(0, 7),
        facts(
            ("Goods", deposit["goods"]),
            ("Deposit", f"{deposit['number']}, {day(deposit['date'])}"),
            ("Weighbridge slip", deposit["slip"]),
            ("Weighed in", deposit["weighed_in_at"] and moment(deposit["weighed_in_at"])),
            (
                "Weighed out" if deposit["weighed_in_at"] else "Recorded",
                moment(deposit["recorded_at"]),
            ),
            ("Recorded by", deposit["recorded_by"]),
            ("Replaces slip", snapshot["replaces"]),
        ),
        *heading("Lots"),
        table(
            ("Lot", "Stack", f"{deposit['package'].capitalize()}s", *WEIGHT_HEADINGS),
            (13, 28, 9, 19, 15, 15),
            rows,
            right=[2, 3, 4, 5],
        ),
        *sections.remarks("Remarks", deposit["remarks"]),
        Spacer(0, 5),
        Text(
            "This acknowledges weight alone, and is not a warehouse receipt. Each lot gets its "
            "receipt once it is assayed, and its credited weight may then be less.",
            SMALL,
        ),
        *sections.signatures("Warehouse keeper", "Depositor or driver"),
    ]


def _loads(snapshot: Snapshot) -> list[Snapshot]:
    """A pass of snapshot format 1 has one lot, and no list of them."""
    if "loads" in snapshot:
        return list(snapshot["loads"])
    truck = snapshot["truck"]
    return [
        snapshot
        | truck
        | {"weighed_kg": Decimal(truck["gross_kg"]) - Decimal(truck["tare_kg"]), "claim": ""}
    ]


def _load_notes(load: Snapshot) -> str:
    withdrawal = load["withdrawal"]
    variation = Decimal(load["variation_kg"])
    notes = [
        f"Lot {load['lot']['number']}: withdrawal {withdrawal['number']} of "
        f"{kg(withdrawal['quantity_kg'])}",
        f"outbound check: {(load['outbound'] or 'none made').lower()}",
        f"credited weight released {kg(load['credited_kg'])}",
        f"left in the lot {kg(load['lot']['physical_kg'])}",
    ]
    if variation:
        notes.append(f"{'gain' if variation > 0 else 'loss'} in store {kg(str(abs(variation)))}")
    if load["claim"]:
        notes.append(f"weight claim {load['claim']} opened")
    return "; ".join(notes) + "."


def gate_pass(snapshot: Snapshot) -> Story:
    truck = snapshot["truck"]
    loads = _loads(snapshot)
    weights = [
        ["Gross weight", kg(truck["gross_kg"])],
        ["Less vehicle tare", kg(truck["tare_kg"])],
        ["Less packaging tare", kg(truck["packaging_kg"])],
        ["Net weight released", kg(truck["net_kg"])],
    ]
    rows = [
        [
            load["lot"]["number"],
            f"{load['lot']['goods']}, stack {load['lot']['stack']}",
            f"{load['packages']} {load['lot']['package']}s",
            *(weight_figure(load[key]) for key in WEIGHTS),
        ]
        for load in loads
    ]
    return [
        headline(
            ("Vehicle", truck["vehicle"]),
            ("Net weight", kg(truck["net_kg"])),
            ("Packages", str(truck["packages"])),
            ("Lots", str(len(loads))),
        ),
        *sections.parties(snapshot, "Released to"),
        *heading("Weight"),
        table(("Step", "Weight"), (3, 1), weights, right=[1], strong=[3]),
        *heading("Lots"),
        table(
            ("Lot", "Goods", "Packages", *WEIGHT_HEADINGS),
            (13, 26, 12, 19, 15, 15),
            rows,
            right=[2, 3, 4, 5],
        ),
        *(part for load in loads for part in (Spacer(0, 3), Text(_load_notes(load)))),
        *sections.remarks("Reason", snapshot["reason"]),
        *sections.signatures("Warehouse keeper", "Driver", "Gate"),
    ]
