"""The clearing side's documents: delivery reports and statements."""

from decimal import Decimal

from reportlab.platypus import Spacer

from ncdex_delivery.figures import grouped
from ncdex_delivery.pdf.blocks import Story, facts, heading, headline, panels, table
from ncdex_delivery.pdf.text import Text
from warehouses.pdf import sections
from warehouses.pdf.sections import Snapshot, day, kg, money


def delivery_report(snapshot: Snapshot) -> Story:
    result = snapshot["grading"]["result"]
    earlier = snapshot["earlier"]
    draw = snapshot["allocation"]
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
        if payable and "due_on" in snapshot:
            rows.append(["That difference is due on", day(snapshot["due_on"])])
        story += heading("Supplementary settlement")
        story.append(table(("Line", "Amount"), (3, 1), rows, right=[1], strong=[2]))
        story += sections.remarks("Reason", earlier["reason"])
    return [
        *story,
        *sections.quality(snapshot),
        *sections.weight(snapshot),
        *heading("Value", 115),
        *sections.working(snapshot["value"]["lines"], "₹", 2, ("taxable", "total")),
        *sections.remarks("Price", snapshot["price"]["source"]),
    ]


def _figures(row: Snapshot, *names: str) -> list[str]:
    return [grouped(Decimal(row[name]), 2) for name in names]


def _due_next(snapshot: Snapshot) -> Story:
    if "open" not in snapshot:  # snapshot format 1 knew no payments
        return []
    dated = ("Statement date", day(snapshot["date"]))
    days = snapshot["open"]
    if not days:
        return [headline(("Due next", "Nothing is open"), dated), Spacer(0, 7)]
    first = days[0]
    when = (
        "Overdue since"
        if first["due_on"] < snapshot["date"] and Decimal(first["to_pay"])
        else "Due next, on"
    )
    story: Story = [
        headline(
            (when, day(first["due_on"])),
            ("You pay", money(first["to_pay"])),
            ("You receive", money(first["to_receive"])),
            dated,
        )
    ]
    if days[1:]:
        rows = [[day(each["due_on"]), *_figures(each, "to_pay", "to_receive")] for each in days[1:]]
        story += [
            Spacer(0, 4),
            table(("Then, on", "You pay, ₹", "You receive, ₹"), (2, 1, 1), rows, right=[1, 2]),
        ]
    return [*story, Spacer(0, 7)]


def _subtotals(snapshot: Snapshot) -> Story:
    rows = [
        [each["client"], *_figures(each, "amount", "paid", "open_amount")]
        for each in snapshot.get("clients", ())
    ]
    headings = ("Client", "₹ (− pays)", "Paid, ₹", "Still open, ₹")
    return (
        [*heading("Subtotals"), table(headings, (46, 18, 18, 18), rows, right=[1, 2, 3])]
        if rows
        else []
    )


def statement(snapshot: Snapshot) -> Story:
    member = snapshot["member"]
    net = Decimal(snapshot["net"])
    terms = snapshot["terms"] or {}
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
        *_due_next(snapshot),
        facts(
            ("Contract", snapshot["contract"]),
            ("To receive, in all", money(snapshot["receivable"])),
            ("To pay, in all", money(snapshot["payable"])),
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
        *_subtotals(snapshot),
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
