"""A stock audit's count sheet and report."""

from decimal import Decimal

from reportlab.platypus import Spacer

from ncdex_delivery.figures import grouped
from ncdex_delivery.pdf.blocks import RULE, SMALL, Story, facts, heading, headline, panels, table
from ncdex_delivery.pdf.text import Text
from warehouses.pdf import sections
from warehouses.pdf.sections import Snapshot, moment, weight_figure


def _place(snapshot: Snapshot) -> Story:
    return [Spacer(0, 7), panels(sections.warehouse_panel(snapshot["warehouse"]))]


def count_sheet(snapshot: Snapshot) -> Story:
    lines = snapshot["lines"]
    blank = "\u00a0\n\u00a0"  # two lines high, to write in
    rows = [
        [line["stack"], line["lot"], line["goods"], line["marks"], blank, "", ""] for line in lines
    ]
    headings = ("Stack", "Lot", "Goods", "Marks", "Packages found", "Net kg, if weighed", "Remarks")
    sheet = table(headings, (10, 12, 16, 14, 15, 16, 20), rows)
    sheet.setStyle([("LINEBEFORE", (4, 0), (-1, -1), 0.4, RULE)])
    return [
        headline(("Lots in the books", str(len(lines))), ("As at", moment(snapshot["opened_at"]))),
        *_place(snapshot),
        *heading("Count"),
        sheet,
        Spacer(0, 5),
        Text(
            "Write 0 for a lot that is missing, and list overleaf any goods that belong to no lot.",
            SMALL,
        ),
        *sections.signatures("Counted by", "For the warehouse", "Date"),
    ]


def _lines(lines: list[Snapshot]) -> Story:
    rows = []
    for line in lines:
        found_kg = line["found_kg"]
        out_kg = None if found_kg is None else str(Decimal(found_kg) - Decimal(line["book_kg"]))
        notes = [f"Hold {line['hold']}"] if line["hold"] else []
        rows.append(
            [
                f"{line['lot']}\n{line['goods']}, {line['stack']}",
                line["book_packages"],
                line["found_packages"],
                grouped(Decimal(line["found_packages"] - line["book_packages"]), 0),
                *map(weight_figure, (line["book_kg"], found_kg, out_kg)),
                "\n".join(filter(None, [*notes, line["remarks"]])),
            ]
        )
    headings = (
        "Lot",
        "Packages in books",
        "Found",
        "Out by",
        "Kg in books",
        "Found",
        "Out by",
        "Notes",
    )
    return [table(headings, (20, 10, 7, 7, 13, 13, 12, 20), rows, right=range(1, 7))]


def audit_report(snapshot: Snapshot) -> Story:
    lines = snapshot["lines"]
    different = [line for line in lines if line["differs"]]
    same = [line for line in lines if not line["differs"]]
    return [
        headline(
            ("Lots counted", str(len(lines))), ("Lots that differ", str(snapshot["differences"]))
        ),
        *_place(snapshot),
        Spacer(0, 7),
        facts(
            ("Counted by", snapshot["auditor"]), ("Count sheet of", moment(snapshot["opened_at"]))
        ),
        *sections.remarks("Remarks", snapshot["remarks"]),
        *heading("Differences"),
        *(_lines(different) if different else [Text("None.")]),
        *([*heading("Found as in the books"), *_lines(same)] if same else []),
    ]
