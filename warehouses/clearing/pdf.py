"""The clearing side's documents: delivery reports and statements."""

from decimal import Decimal

from reportlab.platypus import Spacer

from ncdex_delivery.figures import grouped
from ncdex_delivery.pdf.blocks import Story, facts, heading, headline, panels, table
from ncdex_delivery.pdf.text import Text
from warehouses.pdf import sections
from warehouses.pdf.sections import Snapshot, day, kg, money


def delivery_report(snapshot: Snapshot) -> Story:
    result, earlier, draw = (
        snapshot["grading"]["result"],
        snapshot["earlier"],
        snapshot["allocation"],
    )
    story: Story = [
        headline(
            ("Grade", sections.grade_in_words(result)),
            ("Credited weight", kg(result["credited_kg"])),
            (f"Price per {snapshot['lot']['quotation_unit']}", money(snapshot["price"]["price"])),
            ("Total with GST", money(snapshot["value"]["total"])),
        ),
        Spacer(0, 7),
        panels(
            sections.party_panel("Seller", snapshot["seller"]),
            sections.party_panel("Buyer", snapshot["buyer"]),
            sections.warehouse_panel(snapshot["warehouse"]),
        ),
        Spacer(0, 7),
        facts(
            ("Contract", f"{snapshot['contract']}\nexpires {day(snapshot['expiry'])}"),
            ("Tendered", day(snapshot["tender_date"])),
            ("Pay-in and pay-out", day(snapshot["pay_in"])),
            ("Allocation", f"Random draw {draw['number']}" if draw else "By an officer"),
            *sections.lot_facts(snapshot),
        ),
    ]
    if earlier:
        payable = Decimal(snapshot["payable"])
        payer = "Now payable by the seller" if payable < 0 else "Now payable by the buyer"
        rows = [
            ["Total as restated below", money(snapshot["value"]["total"])],
            [f"Less the total of report {earlier['number']}", money(earlier["total"])],
            [payer, money(str(abs(payable)))],
        ]
        story += heading("Supplementary settlement")
        story.append(table(("Line", "Amount"), (3, 1), rows, right=[1], strong=[2]))
        story += sections.remarks("Reason", earlier["reason"])
    return [
        *story,
        *sections.quality(snapshot),
        *sections.weight(snapshot),
        *heading("Value", 150),
        *sections.working(snapshot["value"]["lines"], "₹", 2, ("taxable", "total")),
        *sections.remarks("Price", snapshot["price"]["source"]),
    ]


def statement(snapshot: Snapshot) -> Story:
    member, net, terms = snapshot["member"], Decimal(snapshot["net"]), snapshot["terms"] or {}
    rows = [
        [
            day(line["due_on"]),
            line["reference"],
            line["client"],
            line["description"],
            grouped(Decimal(line["amount"]), 2),
        ]
        for line in snapshot["lines"]
    ]
    rows.append(["Net", "", "", "", grouped(net, 2)])
    headings = ("Due on", "Reference", "Client", "Particulars", "₹ (− pays)")
    story: Story = [
        headline(
            ("Contract", snapshot["contract"]),
            ("To receive", money(snapshot["receivable"])),
            ("To pay", money(snapshot["payable"])),
            ("Net to pay" if net < 0 else "Net to receive", money(str(abs(net)))),
        ),
        Spacer(0, 7),
        panels(
            (
                f"Member {member['code']}",
                member["name"],
                f"{member['address']}\n{member['gstin'] and 'GSTIN ' + member['gstin']}",
            )
        ),
        *sections.remarks("Replaces", snapshot["replaces"]),
        *heading("Obligations"),
        table(headings, (12, 14, 24, 36, 15), rows, right=[4], strong=[len(rows) - 1]),
    ]
    if price := terms.get("price"):
        story += [*heading(f"Settlement price: {money(price['price'])}"), Text(price["source"])]
    if spots := terms.get("spots"):
        listed = (
            f"{day(on)} {money(spot) if spot else 'no price'}" for on, spot in sorted(spots.items())
        )
        story += sections.remarks("Spot prices after pay-out", "; ".join(listed))
    for default in snapshot["defaults"]:
        story += heading(f"Default {default['number']}, by a {default['side']}")
        story += sections.working(default["lines"], "₹", 2, ("total",))
    return story
