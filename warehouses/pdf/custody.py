"""The warehouse's documents: receipt and outbound report."""

from reportlab.platypus import Spacer

from ncdex_delivery.pdf.blocks import SMALL, Story, banner, facts, heading, headline, table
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


def _rejection(result: Snapshot) -> Story:
    """A receipt proves that goods are held, and must not be taken to say that they are good."""
    if result["outcome"] not in ("rejected", "incomplete"):
        return []
    faults = result["failed"] or result["missing"]
    labels = "; ".join(f["label"] for f in result["findings"] if f["parameter"] in faults)
    cause = f"Rejected on: {labels}." if result["failed"] else f"Not yet graded on: {labels}."
    return [banner(f"{result['outcome'].upper()}: NOT DELIVERABLE", cause), Spacer(0, 4)]


def receipt(snapshot: Snapshot) -> Story:
    lot = snapshot["lot"]
    place = snapshot["warehouse"]
    lien = snapshot["lien"]
    grading = snapshot["grading"]
    value = snapshot["market_value"]
    # A receipt that was issued before they were told apart names only the holder.
    is_depositor = snapshot.get("holder_deposited", False)
    return [
        *_rejection(grading["result"]),
        headline(
            ("Grade", sections.grade_in_words(grading["result"])),
            ("Physical weight held", kg(lot["physical_kg"])),
            ("Credited weight held", kg(lot["credited_kg"])),
            (
                "Shelf life, until",
                day(lot.get("valid_until") or grading["certificate"]["valid_until"]),
            ),
        ),
        *sections.parties(
            snapshot,
            f"{'Depositor' if is_depositor else 'Holder'}, on whose behalf the goods are held",
        ),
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
            ("Last delivery date", lot.get("deliver_by") and day(lot["deliver_by"])),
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


def _claim_in_words(snapshot: Snapshot) -> str:
    if snapshot["claim"]:
        return "Opened"
    return "Already made" if snapshot["result"]["claim"] else "None"


def outbound_report(snapshot: Snapshot) -> Story:
    result = snapshot["result"]
    claim = snapshot["claim"]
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
            ("Claim", _claim_in_words(snapshot)),
        ),
        *sections.parties(snapshot, "Holder"),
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
