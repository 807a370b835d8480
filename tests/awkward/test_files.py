"""Made-up files that imitate what labs, exchanges and weighbridges send, each with its result."""

import json
from datetime import date
from pathlib import Path

import pytest

from ncdex_delivery import clock
from ncdex_delivery.contracts.models import ClosingPrice
from tests.assaying.labfiles.labs import COTTON, read
from tests.support import TENDER_DAY, D, attempt
from warehouses.models import Deposit

pytestmark = pytest.mark.django_db
FILES = Path(__file__).parent / "files"
GOOD = {"S1": "accepted"}
TWO = {"S1": "accepted", "S2": "rejected"}


def run(name, commodity="CASTOR", *more, verb="grade"):
    month = "2026-12" if commodity == "SUNOIL" else "2024-06"
    chosen = ("--commodity", commodity, "--contract", month, "--on", "2026-11-01")
    return attempt(verb, FILES / name, *chosen, "--format", "json", *more)


def graded(*args):
    status, out, err = run(*args)
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize(
    ("name", "outcomes"),
    [
        ("limits_as_results.csv", {"S1": "incomplete"}),
        ("limits_as_results.pdf", {"S1": "incomplete"}),
        ("qualifier_column.csv", {"S1": "rejected"}),
        ("bound_in_number_format.xlsx", {"S1": "rejected"}),
        ("two_samples_merged_heading.csv", TWO),
        ("column_per_sample.csv", TWO),
        *(
            (name, GOOD)
            for name in (
                "filled_form.pdf",
                "sideways.pdf",
                "html_table.xls",
                "plus_minus.csv",
                "footnote_mark.csv",
                "label_value.csv",
                "certificate.docx",
                "backslash_paths.xlsx",
                "strict_ooxml.xlsx",
            )
        ),
    ],
)
def test_castor_files_are_graded_with_no_warning(name, outcomes):
    lots = graded(name, "CASTOR", "--strict")["lots"]
    assert {lot["sample"]: lot["outcome"] for lot in lots} == outcomes
    if outcomes == GOOD:
        assert list(lots[0]["readings"].values()) == ["47.50", "1.50", "0.50", "4.50"]


@pytest.mark.parametrize(
    ("name", "commodity", "rows", "readings"),
    [
        ("page2_sideways.pdf", "COTTON", 6, {"staple": "27.70"}),
        ("vertical_headings.pdf", "COTTON", 3, {"staple": "29.40"}),
        ("premier_wrapped_id.txt", "COTTON", 2, {"staple": "29.30", "strength": "29.90"}),
        ("quoted_headings.csv", "COTTON", 2, {"micronaire": "4.20", "strength": "30.20"}),
        ("oil_units_in_heading.csv", "SUNOIL", 1, {"iodine": "130.00", "saponification": "191.00"}),
    ],
)
def test_readings(name, commodity, rows, readings):
    result = graded(name, commodity)
    (lot,) = result["lots"]
    assert (lot["rows"], result["warnings"]) == (rows, [])
    assert lot["readings"].items() >= readings.items()


def test_premiers_wrapped_numbers_and_fused_date():
    (lot,) = read((FILES / "premier_wrapped_id.txt").read_bytes(), COTTON).lots
    assert [bale.label for bale in lot.bales] == ["24-101-07-000481", "24-101-07-000482"]
    file = read((FILES / "premier_fused_date.txt").read_bytes(), COTTON)
    assert file.lots[0].details == {"tested_on": date(2025, 5, 23)}
    assert file.warnings == file.lots[0].warnings == []


@pytest.mark.parametrize(
    ("name", "commodity", "cause", "outcomes"),
    [
        ("superscript.xlsx", "CASTOR", "raised digit", ["accepted"]),
        ("superscript.pdf", "CASTOR", "raised digit", ["accepted"]),
        ("merged_reading.xlsx", "CASTOR", "merged cell", ["accepted", "accepted"]),
        ("map_ignored.csv", "CASTOR", "Oil retest (46.2) is not read", ["accepted"]),
        ("staple_32nds.csv", "COTTON", "32nds of an inch", ["accepted"]),
        ("merged_lot.xlsx", "COTTON", "L2: Staple length", ["accepted", "rejected"]),
    ],
)
def test_a_warning_is_printed_and_strict_makes_it_an_error(name, commodity, cause, outcomes):
    status, out, err = run(name, commodity)
    assert (status, [lot["outcome"] for lot in json.loads(out)["lots"]]) == (0, outcomes)
    assert cause in err
    status, out, err = run(name, commodity, "--strict")
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("name", "commodity", "cause"),
    [
        ("struck_cell.xlsx", "CASTOR", "row 2, column Oil: '47.5' is struck out"),
        ("struck_line.pdf", "CASTOR", "'47.5' is struck out"),
        ("struck_annotation.pdf", "CASTOR", "'47.5' is struck out"),
        ("struck_row.xlsx", "COTTON", "row 4, column UHML: '24' is struck out"),
        ("hidden_column.xlsx", "CASTOR", "column B is hidden"),
        ("hidden_row.xlsx", "COTTON", "row 4: the row is hidden"),
        ("lots_pooled.csv", "COTTON", "--map 'P.R. No.=sample'"),
        ("text_with_logo.pdf", "COTTON", "the headings are Paca, Micros, Resistencia"),
        ("usda_codes.csv", "COTTON", "look like coded values"),
    ],
)
def test_a_stop_names_its_cause(name, commodity, cause):
    status, _, err = run(name, commodity)
    assert status == 2
    assert cause in err


def test_a_heading_is_mapped_as_it_is_written():
    (lot,) = graded("map_ignored.csv", "CASTOR", "--map", "Oil=", "--map", "Oil retest=oil")["lots"]
    assert (lot["readings"]["oil"], lot["failed"]) == ("46.20", ["oil"])
    lots = graded("lots_pooled.csv", "COTTON", "--map", "P.R. No.=sample")["lots"]
    assert [lot["outcome"] for lot in lots] == ["accepted", "rejected"]
    (lot,) = graded("text_with_logo.pdf", "COTTON", "--map", "Micros=Mic", "--map", "Paca=bale")[
        "lots"
    ]
    assert (lot["rows"], lot["readings"]) == (3, {"micronaire": "4.20"})


@pytest.mark.parametrize(
    ("name", "option", "cause"),
    [
        ("plus_minus.csv", ("--map", "Fat=oil"), "'Fat' is mapped, but is not one of the headings"),
        ("plus_minus.csv", ("--sheet", "May"), "this is not a workbook"),
        ("strict_ooxml.xlsx", ("--encoding", "cp1252"), "this is not a text file"),
    ],
)
def test_an_option_that_matches_nothing_is_an_error(name, option, cause):
    status, _, err = run(name, "CASTOR", *option)
    assert status == 2
    assert cause in err


def test_an_option_need_fit_only_one_of_outbounds_two_files():

    chosen = ("--commodity", "CASTOR", "--contract", "2024-06")
    files = (FILES / "map_ignored.csv", FILES / "plus_minus.csv")
    assert attempt("outbound", *files, *chosen, "--map", "Oil retest=", "--strict")[0] == 0
    assert attempt("outbound", *files, *chosen, "--map", "Fat=")[0] == 2


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("spot_two_symbols.csv", "as not CASTOR: COCUDAKL"),
        ("spot_two_centres.csv", "away from its basis centre, Deesa: Kadi"),
        ("spot_na_row.csv", "no poll or price: 15-Jun-2024"),
        ("spot_computed_price.csv", "Row 2 is of a day that is not needed"),
        ("bhavcopy_udiff.csv", "Ignored: ClsPric"),
        ("agmarknet_html.xls", ""),
    ],
)
def test_final_settlement_price(name, note):
    status, out, err = run(name, "CASTOR", "--strict", verb="fsp")
    assert status == 0, err
    assert json.loads(out)["fsp"] == "5582.35"
    assert note in " ".join(json.loads(out)["notes"])


def test_a_mandis_price_is_read_only_when_mapped():
    assert "--map 'Modal Price (Rs./Quintal)=price'" in run("agmarknet.csv", verb="fsp")[2]
    out = run("agmarknet.csv", "CASTOR", "--map", "Modal Price=price", verb="fsp")[1]
    assert json.loads(out)["fsp"] == "5582.35"


@pytest.fixture
def importing(cast):
    def importing(kind, name, user, *answers):
        asked = [part for answer in answers for part in ("--answer", answer)]
        with clock.at(TENDER_DAY.replace(year=2026, month=12, day=18)):
            return attempt("import", kind, FILES / name, "--user", user, "--save", *asked)

    return importing


@pytest.mark.parametrize("answers", [(), ("commodity=CASTOR", "month=2026-12")])
def test_closing_prices(importing, answers):
    before = ClosingPrice.objects.count()
    status, _, err = importing("closing-prices", "close_other_symbol.csv", "officer1", *answers)
    assert (status, ClosingPrice.objects.count()) == (2, before)
    assert "the file is for 'GOLD'" in err
    assert importing("closing-prices", "bhavcopy_legacy.csv", "officer1", *answers)[::2] == (0, "")
    close = ClosingPrice.objects.latest("pk")
    assert (close.contract.month, close.date, close.price) == ("2026-12", date(2026, 12, 16), 6510)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("weighbridge_net_differs.csv", "4567 kg, is not gross less tare"),
        ("weighbridge_tonnes.csv", "67 bags"),
        ("weighbridge_zero_tare.csv", "The tare is nil"),
    ],
)
def test_weights_that_cannot_be_right(importing, name, cause):
    status, _, err = importing(
        "deposits", name, "warehouse1", "warehouse=DEESA", "commodity=CASTOR"
    )
    assert (status, Deposit.objects.count()) == (2, 0)
    assert cause in err


def test_a_weighbridges_own_headings(importing):
    answers = ("weighbridge_headings.csv", "warehouse1", "warehouse=DEESA", "commodity=CASTOR")
    assert "'centre' is not asked" in importing("deposits", *answers, "centre=Deesa")[2]
    status, out, err = importing("deposits", *answers)
    assert (status, "Warning" in out) == (0, False), err
    deposit = Deposit.objects.get()
    assert (deposit.slip, deposit.gross_kg - deposit.tare_kg) == ("W-5", D(5067))
