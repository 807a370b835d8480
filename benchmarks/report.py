"""A signed delivery report, beside a bare ReportLab page in the same font."""

import io

from reportlab.platypus import SimpleDocTemplate, Table

from benchmarks.measuring import medians, seconds, verdict
from benchmarks.world import deliverable_lot, tasks_left_for_workers
from ncdex_delivery.pdf.signing import open_seal
from ncdex_delivery.pdf.text import REGULAR, font
from warehouses.pdf import signed_pdf

REPORTS = 41


def bare_page():
    rows = [[f"Parameter {n}", f"{n * 1.37:.2f} %", "max 3.5", f"₹{n * 1234:,}"] for n in range(25)]
    SimpleDocTemplate(io.BytesIO()).build(
        [Table(rows, style=[("FONTNAME", (0, 0), (-1, -1), REGULAR)])]
    )


def run(cast):
    print("A signed one-lot delivery report")
    with tasks_left_for_workers():
        snapshots = [
            cast.deliver(
                deliverable_lot(cast), ("C2", "C3", "C4")[n % 3]
            ).settlement.report.snapshot
            for n in range(REPORTS + 1)
        ]
    font(REGULAR)
    assert open_seal(signed_pdf(snapshots.pop())).data
    taken = medians(
        REPORTS,
        ours=lambda: seconds(lambda: signed_pdf(snapshots.pop()))[0],
        bare=lambda: seconds(bare_page)[0],
    )
    print(
        f"  ours {taken['ours'] * 1000:.1f} ms; a bare page with a 25-row table "
        f"{taken['bare'] * 1000:.1f} ms"
    )
    return verdict("our time against its", taken["ours"] / taken["bare"], most=5)
