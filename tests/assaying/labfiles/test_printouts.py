import io
from datetime import date

import pytest
from PIL import Image
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Preformatted

from ncdex_delivery.tables import NoTextError
from tests.assaying.labfiles.labs import COTTON, FIXTURES, read, readings, refusal
from tests.ncdex_delivery.tables.makers import GRID, pdf

LOT = {"colour_grade": "31-1", "staple": "29.65", "micronaire": "4.11", "strength": "29.60"}
ART, HFT, USTER = (
    (FIXTURES / f"{name}.txt").read_bytes() for name in ("premier_art", "premier_hft", "uster_hvi")
)


def test_premier_art():
    (lot,) = read(ART, COTTON).lots
    assert (lot.sample, lot.rows, readings(lot, COTTON), lot.warnings) == ("", 12, LOT, [])
    assert [bale.label for bale in lot.bales[8:10]] == ["070108", "070109"]
    assert lot.bales[0].readings["staple"].cell == "line 9, UHML (mm)"
    assert lot.details == {"tested_on": date(2026, 11, 3)}


def test_premier_hft_with_a_wrong_printed_average():
    (lot,) = read(HFT, COTTON).lots
    assert (lot.rows, readings(lot, COTTON)) == (12, LOT)
    (warning,) = lot.warnings
    assert "29.56" in warning
    assert "29.65" in warning


def test_uster_in_inches_with_a_mostly_blank_column():
    (lot,) = read(USTER, COTTON).lots
    assert (lot.sample, lot.rows, lot.warnings) == ("CT-0042", 12, [])
    assert readings(lot, COTTON) == LOT | {"moisture": "7.60"}


def test_a_lost_line_shows_against_the_printed_count():
    shorter = b"\n".join(line for line in USTER.split(b"\n") if not line.startswith(b"B007"))
    assert "printed count" in read(shorter, COTTON).lots[0].warnings[0]


@pytest.mark.parametrize("number", [6, 9, 17])
@pytest.mark.parametrize(
    "damage",
    [
        lambda line: line[:24],
        lambda line: line[:21] + b"JAMMED, no reading taken",
        lambda line: b" ".join(line.split()),
        lambda line: line[:21] + b" " + line[22:],
        lambda line: line[:26] + b"00" + line[28:],
    ],
)
def test_a_damaged_line_is_an_error_and_never_skipped(number, damage):
    lines = HFT.split(b"\n")
    lines[number - 1] = damage(lines[number - 1])
    assert {problem.row for problem in refusal(b"\n".join(lines), COTTON).problems} == {number}


def test_a_line_without_its_last_value_is_pointed_out():
    assert "line 6" in read(HFT.replace(b"   0.88", b"", 1), COTTON).warnings[0]


def test_two_runs_in_one_report_are_not_averaged_together():
    assert "more than one Lot ID" in str(refusal(USTER + USTER.replace(b"G-17", b"G-18"), COTTON))


def test_a_later_page_may_be_set_further_in():
    first, second = ART.rstrip(b"\0\r\n").split(b"\f")
    moved = first + b"".join(b"   " + line for line in second.splitlines(keepends=True))
    assert readings(read(moved, COTTON).lots[0], COTTON) == LOT


@pytest.mark.parametrize("text", [ART, HFT, USTER], ids=["art", "hft", "uster"])
def test_a_report_printed_to_pdf(text):
    page = text.decode("cp1252").replace("\f", "").replace("\r", "").replace("\0", "")
    (lot,) = read(pdf(Preformatted(page, getSampleStyleSheet()["Code"])), COTTON).lots
    assert lot.rows == 12
    assert readings(lot, COTTON).items() >= LOT.items()


@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize(
    "style", [GRID, [], [("ALIGN", (0, 1), (-1, -1), "RIGHT")]], ids=["ruled", "plain", "right"]
)
def test_a_pdf_table_over_two_pages(style, repeat):
    rows = [[f"B{n}", "29.0" if n % 2 else "30.0", "4.1", "0.4", "31-1"] for n in range(30)]
    table = [
        ["Bale No", "UHML (mm)", "Mic", "Trash Area", "Colour grade"],
        *rows,
        ["Average", "29.5", "4.1", "", ""],
    ]
    data = pdf(
        "Sample code: CT-9", table, "End of report", style=style, repeatRows=repeat, colWidths=90
    )
    (lot,) = read(data, COTTON).lots
    assert (lot.sample, lot.rows, lot.warnings) == ("CT-9", 30, [])
    assert readings(lot, COTTON) == {
        "colour_grade": "31-1",
        "staple": "29.50",
        "micronaire": "4.10",
    }
    assert lot.bales[-1].readings["staple"].cell.startswith("page 2, ")


def test_a_scanned_pdf_has_no_text():
    target = io.BytesIO()
    Image.new("L", (60, 80), "white").save(target, "PDF")
    assert isinstance(refusal(target.getvalue(), COTTON), NoTextError)
