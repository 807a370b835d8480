"""Sections that several documents share."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from reportlab.platypus import Spacer

from ncdex_delivery.clock import IST
from ncdex_delivery.figures import grouped, kilograms, rupees
from ncdex_delivery.pdf.blocks import (
    AMBER,
    BODY,
    GREY,
    NAVY,
    RED,
    Story,
    facts,
    heading,
    panels,
    table,
)
from ncdex_delivery.pdf.text import Style, Text

Snapshot = dict[str, Any]
FINE = Style(6.3, colour=GREY)
FINE_HEADING = FINE._replace(bold=True, colour=NAVY)
MARKED = {"reject": RED, "exceeded": RED, "missing": RED, "discount": AMBER, "premium": NAVY}


def day(text: str) -> str:
    return f"{date.fromisoformat(text):%d %b %Y}"


def moment(text: str) -> str:
    return f"{datetime.fromisoformat(text).astimezone(IST):%d %b %Y, %H:%M}"


def kg(text: str) -> str:
    return kilograms(Decimal(text))


def weight_figure(text: str | None) -> str:
    return "" if text is None else grouped(Decimal(text), 3)


def signatures(*who: str) -> Story:
    return [Spacer(0, 45), facts(*((each, " ") for each in who), columns=len(who))]


def money(text: str) -> str:
    return rupees(Decimal(text))


def marked(text: str, verdict: str) -> Text:
    return Text(text, Style(bold=True, colour=MARKED[verdict]) if verdict in MARKED else BODY)


def party_panel(label: str, party: Snapshot) -> tuple[str, str, str]:
    lines = [party["address"], party["gstin"] and f"GSTIN {party['gstin']}"]
    return label, party["name"], "\n".join([*lines, f"Client {party['code']} of {party['member']}"])


def warehouse_panel(place: Snapshot) -> tuple[str, str, str]:
    valid = day(place["registration_valid_until"])
    registration = f"Registration {place['registration_number']}, valid until {valid}"
    return (
        f"Warehouse, {place['centre']} centre",
        place["name"],
        f"{place['address']}\n{registration}",
    )


def lot_facts(snapshot: Snapshot) -> list[tuple[str, object]]:
    lot = snapshot["lot"]
    return [
        ("Goods", lot["goods"]),
        ("Lot", f"{lot['number']}, stack {lot['stack']}"),
        ("Deposited", f"{day(lot['deposited_on'])}, {lot['deposit']}"),
        ("Packages deposited", f"{lot['packages']} {lot['package']}s"),
    ]


def version(snapshot: Snapshot) -> str:
    return "{commodity} version {version}".format(**snapshot["specification"])


def grade_in_words(result: Snapshot) -> str:
    if result.get("rupee_adjustments") and result["price_terms"]:  # the table has the figures
        return "At a premium" if result["outcome"] == "accepted" else "Discounted"
    if result.get("price_terms"):
        return str(result["price_terms"][0])
    if result["outcome"] != "discounted":
        return "At par" if result["outcome"] == "accepted" else str(result["outcome"]).capitalize()
    return f"Discounted {result['discount_pct']} %" if result["discount_pct"] else "Discount due"


def certificate_facts(certificate: Snapshot, title: str = "Certificate") -> Story:
    dates = (("Sampled", "sampled_on"), ("Tested", "tested_on"), ("Valid until", "valid_until"))
    particulars = facts(
        (title, certificate["number"]),
        ("Assayer", certificate["lab"]),
        ("Signatory", certificate["signatory"]),
        ("Method", certificate["method"]),
        ("Sample", certificate["sample"]),
        *((label, day(certificate[key])) for label, key in dates),
    )
    return [particulars, Spacer(0, 3)]


def remarks(label: str, *texts: str) -> Story:
    return [part for text in texts if text for part in (Spacer(0, 3), Text(f"{label}: {text}"))]


def quality(snapshot: Snapshot) -> Story:
    certificate = snapshot["grading"]["certificate"]
    result = snapshot["grading"]["result"]
    gate = [f for f in result["findings"] if f["parameter"] not in result["readings"]]
    met = [f for f in gate if f["reading"] == "yes" and f["band"] == "par"]
    rows = [
        [
            f["label"],
            f"{f['reading']} {f['unit']}" if f["reading"] else "none",
            f["limit"],
            marked(f["effect"], f["band"]),
        ]
        for f in result["findings"]
        if f not in met
    ]
    return [
        *heading(f"Quality, under {version(snapshot)}"),
        *certificate_facts(certificate),
        table(("Parameter", "Reading", "Limit", "Effect"), (24, 14, 35, 30), rows),
        *remarks("Gate checks met", "; ".join(f["label"] for f in met)),
        *remarks("Note", *certificate["warnings"]),
        *remarks("Assayer's remarks", certificate["remarks"]),
    ]


def working(steps: Sequence[Snapshot], unit: str, places: int, totals: Sequence[str]) -> Story:
    rows = [[s["label"], s["working"], grouped(Decimal(s["value"]), places)] for s in steps]
    strong = [index for index, step in enumerate(steps) if step["name"] in totals]
    return [table(("Step", "Working", unit), (28, 57, 18), rows, right=[2], strong=strong)]


def weight(snapshot: Snapshot) -> Story:
    steps = [*snapshot["weighing"], *snapshot["grading"]["result"]["weight_steps"]]
    return [*heading("Weight", 30 + 14 * len(steps)), *working(steps, "kg", 3, ("net", "credited"))]


def closing(snapshot: Snapshot) -> Story:
    story: Story = [Spacer(0, 6)]
    if assumed := list(dict.fromkeys(filter(None, snapshot["assumed"]))):
        numbered = " ".join(f"({number}) {text}" for number, text in enumerate(assumed, 1))
        caution = (
            "The published specification leaves these points open. They are this system's "
            "reading, not the exchange's wording."
        )
        story += [Text("Assumed rules used", FINE_HEADING), Text(f"{caution} {numbered}", FINE)]
    by = f" by {snapshot['issued_by']}" if snapshot["issued_by"] else ""
    proof = [
        f"Issued{by} and signed digitally. Its inputs are attached as inputs.json: "
        "“ncdex-delivery verify FILE.pdf” checks the signature and works every figure again, "
        "and the QR code tells whether it still stands."
    ]
    proof += [
        f"{name.capitalize()} chain at entry {head['position']}: {head['hash']}"
        for name, head in sorted(snapshot["heads"].items())
        if head["hash"]
    ]
    if snapshot.get("specification"):
        proof.append(f"Specification SHA-256: {snapshot['specification']['sha256']}")
    return [
        *story,
        Spacer(0, 2),
        Text("Signature and proof", FINE_HEADING),
        Text("\n".join(proof), FINE),
    ]


def parties(snapshot: Snapshot, label: str) -> Story:
    holder = party_panel(label, snapshot["holder"])
    return [Spacer(0, 7), panels(holder, warehouse_panel(snapshot["warehouse"]))]
