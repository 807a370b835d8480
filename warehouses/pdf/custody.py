"""The warehouse's documents: receipt, outbound report and gate pass."""

from decimal import Decimal

from reportlab.platypus import Spacer

from ncdex_delivery.pdf.blocks import SMALL, Story, facts, heading, headline, panels, table
from ncdex_delivery.pdf.text import Text
from warehouses.pdf import sections
from warehouses.pdf.sections import Snapshot, day, kg, marked, money

OUTCOMES = {
    "good_delivery": "Good delivery",
    "outside_tolerance": "Outside tolerance",
    "incomplete": "Incomplete",
}
STATUSES = {
    "within": "Within",
    "exceeded": "Exceeded",
    "missing": "No reading",
    "not_judged": "Not judged",
}


def _parties(snapshot: Snapshot, label: str) -> Story:
    holder = sections.party_panel(label, snapshot["holder"])
    return [Spacer(0, 7), panels(holder, sections.warehouse_panel(snapshot["warehouse"]))]


def receipt(snapshot: Snapshot) -> Story:
    lot, place, lien = snapshot["lot"], snapshot["warehouse"], snapshot["lien"]
    grading, value = snapshot["grading"], snapshot["market_value"]
    return [
        headline(
            ("Grade", sections.grade_in_words(grading["result"])),
            ("Physical weight held", kg(lot["physical_kg"])),
            ("Credited weight held", kg(lot["credited_kg"])),
            ("Shelf life, until", day(grading["certificate"]["valid_until"])),
        ),
        *_parties(snapshot, "Depositor, on whose behalf the goods are held"),
        *heading("Particulars"),
        facts(
            *sections.lot_facts(snapshot),
            ("Deliverable to", snapshot["holder"]["name"]),
            ("Contract", snapshot["contract"]),
            (
                "Market value at deposit",
                f"{money(value)}, at {money(snapshot['market_price'])}" if value else "Not stated",
            ),
            ("Private marks", lot["marks"] or "None"),
            ("Storage rate", place["storage_rate"]),
            ("Handling rate", place["handling_rate"]),
            ("Insurer", place["insurer"]),
            ("Lien", f"{money(lien['amount'])} to {lien['lender']}" if lien else "None recorded"),
            ("Negotiable", "No"),
            ("eNWR number", lot["enwr_number"] or "None"),
            ("Replaces receipt", snapshot["replaces"]),
        ),
        Text(
            "This receipt is not negotiable, and lapses with the shelf life above. A negotiable "
            "electronic receipt (eNWR) comes only from a registered repository.",
            SMALL,
        ),
        *sections.remarks("Remarks at the gate", lot["remarks"]),
        *sections.quality(snapshot),
        *sections.weight(snapshot),
    ]


def outbound_report(snapshot: Snapshot) -> Story:
    result, claim = snapshot["result"], snapshot["claim"]
    rows = [
        [
            c["label"] + (f", {c['unit']}" if c["unit"] else ""),
            c["before"],
            c["after"],
            c["change"],
            c["limit"],
            marked(STATUSES[c["status"]], c["status"]),
        ]
        for c in result["comparisons"]
    ]
    headings = ("Parameter", "Before", "Outbound", "Change", "Tolerance", "Result")
    story = [
        headline(
            ("Outcome", OUTCOMES[result["outcome"]]),
            (
                f"Withdrawal {snapshot['withdrawal']['number']}",
                kg(snapshot["withdrawal"]["quantity_kg"]),
            ),
            ("Claim", "Opened" if claim else "None"),
        ),
        *_parties(snapshot, "Holder"),
        Spacer(0, 7),
        facts(*sections.lot_facts(snapshot)),
        *heading(f"Comparison, under {sections.version(snapshot)}"),
        *sections.certificate_facts(snapshot["before"], "Preceding certificate"),
        *sections.certificate_facts(snapshot["after"], "Outbound certificate"),
        table(headings, (30, 13, 13, 10, 24, 13), rows, right=[1, 2, 3]),
        *sections.remarks("Assayer's remarks", snapshot["after"]["remarks"]),
    ]
    if claim:
        story += [
            *heading("Claim"),
            Text(f"{claim['working']} An officer of the exchange decides it."),
        ]
    return story


def gate_pass(snapshot: Snapshot) -> Story:
    truck, lot = snapshot["truck"], snapshot["lot"]
    rows = [
        ["Gross weight", kg(truck["gross_kg"])],
        ["Less vehicle tare", kg(truck["tare_kg"])],
        ["Less packaging tare", kg(truck["packaging_kg"])],
        ["Net weight released", kg(truck["net_kg"])],
        ["Credited weight released", kg(truck["credited_kg"])],
        ["Physical weight left in the lot", kg(lot["physical_kg"])],
    ]
    if Decimal(snapshot["variation_kg"]):
        rows.append(["Gain or loss in store", kg(snapshot["variation_kg"])])
    return [
        headline(
            ("Vehicle", truck["vehicle"]),
            ("Net weight", kg(truck["net_kg"])),
            ("Packages", f"{truck['packages']} {lot['package']}s"),
        ),
        *_parties(snapshot, "Released to"),
        Spacer(0, 7),
        facts(
            *sections.lot_facts(snapshot),
            (
                "Withdrawal",
                f"{snapshot['withdrawal']['number']}, {kg(snapshot['withdrawal']['quantity_kg'])}",
            ),
            ("Outbound check", snapshot["outbound"] or "None made"),
        ),
        *heading("Weight"),
        table(("Step", "Weight"), (3, 1), rows, right=[1], strong=[3]),
        *sections.remarks("Reason", snapshot["reason"]),
        Spacer(0, 45),
        facts(("Warehouse keeper", " "), ("Driver", " "), ("Gate", " "), columns=3),
    ]
