"""Made-up files to try the uploads with, for the samples that are waiting."""

from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from assaying.models import Sample
from ncdex_delivery import clock
from ncdex_delivery.tables import write_csv, write_xlsx
from warehouses.demo.cast import PAR
from warehouses.demo.story import made_up_bales

SCHEDULE = [
    ("staple", "28.00", "28.99", "2", ""),
    ("micronaire", "3.50", "3.59", "0.5", ""),
    ("micronaire", "4.81", "4.90", "0.5", ""),
    ("colour_grade", "31-4", "41-4", "4", ""),
    ("trash", "3.51", "5.00", "", "1"),
    ("moisture", "9.01", "10.00", "", "1"),
]
README = """Every figure in these files is made up. None is the exchange's.

assayer1-*, assayer2-*  As that assayer: Upload a file, and choose the commodity.
                        The cotton files lack trash and moisture; add them in the preview.
deposits-deesa.csv      As warehouse1: Deposits, Import deposits, for Deesa and castor seed.
cotton-schedule.csv     As an officer: the nearest cotton contract, Discount schedule.
castor-positions.csv    As an officer: a castor contract, Import positions.
"""


def write_sample_files(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    today = clock.today()

    def write(name: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        with (folder / name).open("wb") as file:
            if name.endswith(".xlsx"):
                write_xlsx(file, [("Results", headings, rows)])
            else:
                file.writelines(write_csv(headings, rows))

    detail_headings = ("Certificate number", "Tested on", "Valid until", "Method", "Signatory")
    for lab in (1, 2):
        for commodity, readings in PAR.items():
            waiting = Sample.objects.filter(
                lab__code=f"LAB{lab}", status=Sample.Status.WAITING, contract__commodity=commodity
            )
            results = made_up_bales(lab, count=100) if commodity == "COTTON" else [readings]
            rows = [
                (
                    sample.code,
                    *result.values(),
                    f"FILE-{sample.pk}",
                    today,
                    today + timedelta(180),
                    "Demo method",
                    "Demo signatory",
                )
                for sample in waiting.order_by("pk")
                for result in results
            ]
            headings = ("UHML", "Mic", "Str", "CGrd") if commodity == "COTTON" else tuple(readings)
            name = f"assayer{lab}-{commodity.lower()}.{'xlsx' if commodity == 'JUTE' else 'csv'}"
            if rows:
                write(name, ("Sample", *headings, *detail_headings), rows)
    write(
        "deposits-deesa.csv",
        (
            "Slip",
            "Date",
            "Client",
            "Vehicle",
            "Gross",
            "Tare",
            "Lot weight",
            "Packaging tare",
            "Bags",
            "Stack",
            "Small seed",
        ),
        [
            ("DEMO-1", today, "M1/C1", "XX00DM0001", 17384, 7250, 5067, 67, 67, stack, "yes")
            for stack in ("B-1", "B-2")
        ],
    )
    write("cotton-schedule.csv", ("parameter", "from", "to", "discount_pct", "per_point"), SCHEDULE)
    write(
        "castor-positions.csv",
        ("Client", "Quantity"),
        [("M1/C1", -15), ("M2/C3", 10), ("M2/C4", 5)],
    )
    (folder / "README.txt").write_text(README, encoding="utf-8")
