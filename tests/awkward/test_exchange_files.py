"""An exchange's download in one go; warnings that are ticked off; headings that officers add."""

from datetime import date

import pytest

from assaying.models import Certificate
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.contracts.models import ClosingPrice, SpotPrice
from ncdex_delivery.contracts.price_files import read_spot_prices
from ncdex_delivery.imports.models import Heading
from tests.ncdex_delivery.imports.test_flow import DETAILS, Desk
from tests.support import attempt, browser_of, shipped
from warehouses.models import Lot

SPOT = """Symbol,Center,Price Date,Price Time,Spot Price,Unit
CASTOR,Deesa,01-Feb-2024,15:10,5600,Rs/Quintal
CASTOR,Kadi,01-Feb-2024,15:25,5690,Rs/Quintal
COTTON,Rajkot,01-Feb-2024,15:20,27000,Rs/Bale
COTTON,Rajkot,02-Feb-2024,N/A,N/A,Rs/Bale
JUTERAW,Kolkata,01-Feb-2024,15:20,6100,Rs/Quintal
"""
BHAVCOPY = """TradDt,TckrSymb,XpryDt,OptnTp,ClsPric,UndrlygPric
2024-02-01,CASTOR,2024-04-19,,5610,5600
2024-02-01,CASTOR,2024-05-20,,5660,5600
2024-02-01,CASTOR,2024-05-20,CE,41,5660
2024-02-01,CASTOR,2024-06-20,,0,5600
2024-02-01,COTTON,2024-04-19,,27100,27000
2024-02-01,GOLD,2024-04-05,,64000,63900
"""
DAY = date(2024, 2, 1)


def spots():
    return sorted(SpotPrice.objects.filter(date__month=2).values_list("commodity", "price"))


def teach(cast, text, meaning):
    sent = {"text": text, "meaning": meaning, "active": "on"}
    return browser_of(cast.users["officer1"]).post("/admin/imports/heading/add/", sent)


@pytest.fixture
def officer(cast):
    return lambda kind: Desk(cast.users["officer1"], kind)


def test_spot_prices_of_many_commodities(cast, officer):
    desk = officer("spot-prices")
    preview = desk.upload(SPOT, {})
    assert all(noted in preview for noted in ("JUTERAW", "Deesa: Kadi", "02-Feb-2024"))
    assert teach(cast, "JUTERAW", "symbols/JUTE").status_code == 302
    desk.press("read")
    desk.press("save")
    assert spots() == [("CASTOR", 5600), ("COTTON", 27000), ("JUTE", 6100)]


def test_a_chosen_commodity_takes_only_its_own_rows(officer):
    desk = officer("spot-prices")
    desk.upload(BHAVCOPY, {"commodity": "CASTOR"})
    desk.press("save")
    assert spots() == [("CASTOR", 5600)]


def test_closing_prices_go_each_to_its_contract(officer):
    desk = officer("closing-prices")
    desk.upload(BHAVCOPY, {})
    desk.press("save")
    closes = ClosingPrice.objects.filter(date=DAY)
    assert sorted(closes.values_list("contract__commodity", "contract__month", "price")) == [
        ("CASTOR", "2024-04", 5610),
        ("CASTOR", "2024-05", 5660),
        ("COTTON", "2024-04", 27100),
    ]


@pytest.mark.parametrize(
    ("kind", "text", "answers", "cause"),
    [
        ("spot-prices", "Date,Price\n01/02/2024,5600\n", {}, "Choose the commodity"),
        (
            "closing-prices",
            "Date,Close\n01/02/2024,5600\n",
            {"commodity": "CASTOR"},
            "Choose the contract month",
        ),
        (
            "spot-prices",
            "Symbol: GOLD\nDate,Price\n01/02/2024,5600\n",
            {"commodity": "CASTOR"},
            "GOLD",
        ),
        ("spot-prices", SPOT.replace("5600,Rs/Quintal", "1120,20 kg"), {}, "quoted per 100 kg"),
        (
            "spot-prices",
            "Date,Centre,Price\n01/02/2024,Kadi,5600\n",
            {"commodity": "CASTOR"},
            "basis centre",
        ),
        (
            "closing-prices",
            BHAVCOPY,
            {"commodity": "COTTON", "month": "2024-05"},
            "not of the 2024-05",
        ),
        ("payments", "Date,Member,Amount,UTR,Status\n01/02/2024,M1,500,U1,Failed\n", {}, "Failed"),
    ],
)
def test_what_is_not_ours_is_refused(officer, kind, text, answers, cause):
    desk = officer(kind)
    desk.upload(text, answers)
    assert desk.job.status == "failed"
    assert cause.lower() in str(desk.job.report["problems"]).lower()


@pytest.fixture
def lab(cast):
    desk = Desk(cast.users["assayer1"])
    desk.text = f"Sample,Oil,Fotri,Sand,Nami\n{cast.sample(cast.deposit())},47.5,1,0.5,4.5\n"
    return desk


def test_a_warning_is_ticked_off_before_a_page_saves(lab):
    preview = lab.upload(lab.text, DETAILS | {"reading_moisture": "4.5"})
    assert 'name="tick-0"' in preview
    assert "tick it off" in lab.press("save", tick=False)
    assert not Certificate.objects.exists()
    assert "1 certificate submitted" in lab.press("save")
    (warning,) = AuditEntry.objects.filter(action="import.saved").get().after["ticked"]
    assert "Nami" in warning


def test_a_warning_that_arises_after_the_preview_stops_the_save(cast, officer):
    desk, text = officer("spot-prices"), "Date,Price\n01/02/2024,5600\n"
    desk.upload(text, {"commodity": "CASTOR", "reason": "Late poll"})
    SpotPrice.objects.create(commodity="CASTOR", date=DAY, price=5590)
    assert "There is a new warning" in desk.press("save")
    assert spots() == [("CASTOR", 5590)]


def test_the_preview_asks_only_for_what_the_file_lacks(lab):
    preview = lab.upload(lab.text)
    assert [
        name for name in ("oil", "sand", "moisture") if f'name="reading_{name}"' in preview
    ] == ["moisture"]
    assert "Readings that the file lacks" in preview


def test_an_officers_heading_needs_no_new_version(cast, lab, tmp_path):
    assert teach(cast, "NAMI", "certificates:CASTOR/moisture").status_code == 302
    assert (
        "already read as Oil" in teach(cast, "Oil %", "certificates:CASTOR/sand").content.decode()
    )
    assert "already listed" in teach(cast, "Nami", "certificates:CASTOR/sand").content.decode()
    assert "tick-0" not in lab.upload(lab.text)
    (tmp_path / "lab.csv").write_text(lab.text)
    grade = (
        "grade",
        tmp_path / "lab.csv",
        "--commodity",
        "CASTOR",
        "--contract",
        "2024-04",
        "--strict",
    )
    assert "accepted" in attempt(*grade)[1]
    Heading.objects.update(active=False)
    assert attempt(*grade)[0] == 2


def test_a_choice_made_for_an_earlier_file_never_hides_a_reading_silently(cast, lab):
    lab.upload(lab.text.replace("Nami", "Moisture"), DETAILS | {"reading_moisture": "4.5"})
    lab.press("read", **{"column-4": ""})
    lab.press("save")
    lab.upload(f"Sample,Oil,Fotri,Sand,Moisture\n{cast.sample(cast.deposit())},47,1,0.5,6.5\n")
    assert (
        "Moisture is not read as Moisture, as chosen for an earlier file."
        in lab.job.report["warnings"]
    )


POLLS = "18-Jun-2024,{0}600\n19-Jun-2024,{0}572\n20-Jun-2024,{0}575\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"Date,Price\nCASTOR\n{POLLS.format(5)}CHANA\n{POLLS.format(6)}", "5582.35"),
        (
            f"Castor - Kadi\nDate,Price\n{POLLS.format(6)}\nCastor - "
            f"Deesa\nDate,Price\n{POLLS.format(5)}",
            "5582.35",
        ),
        (f"Guar Seed (Jodhpur)\nDate,Price\n{POLLS.format(5)}", "title names 'Guar'"),
        ("Commodity,Date,Price\nCastor (Kadi),20-Jun-2024,5665\n", "away from its basis centre"),
        ("Castor Cake prices\nDate,Price\n20-Jun-2024,5665\n", "title names 'Castor Cake'"),
        ("Castor seed, Rajkot\nDate,Price\n20-Jun-2024,5665\n", "title names 'Rajkot'"),
        ("Castor futures\nDate,Price\n20-Jun-2024,5665\n", "title names 'futures'"),
        ("Date,Expiry,Price\n20-Jun-2024,19-Jul-2024,5665\n", "as futures do"),
        ("Date,Price,Remarks\n20-Jun-2024,5665,Carried forward\n", "Remarks may bear"),
        ("Date,Yard,Price\n20-Jun-2024,Kadi,5575\n", "away from its basis centre"),
        ("Date,Market,Price\n20-Jun-2024,Palanpur,5575\n", "though Market is Palanpur"),
        (
            "Date,Variety,Price\n19-Jun-2024,Bold,5575\n20-Jun-2024,Small,5575\n",
            "Variety is not read",
        ),
        ("Date,Time,Price\n20-Jun-2024,11:30,5600\n20-Jun-2024,3:30,5575\n", "03:30 is too early"),
    ],
)
def test_titles_and_values_also_say_whose_a_price_is(db, tmp_path, text, said):
    (tmp_path / "spot.csv").write_text(text)
    _, out, err = attempt(
        "fsp", tmp_path / "spot.csv", "--commodity", "CASTOR", "--contract", "2024-06", "--strict"
    )
    assert said in out + err


def test_a_contracts_name_gives_its_symbol_and_expiry(officer):
    desk = officer("closing-prices")
    text = "Date,Contract,Close\n01/02/2024,CASTOR19APR2024,5610\n01/02/2024,CASTOR20MAY2024,5660\n"
    desk.upload(text, {"commodity": "CASTOR", "month": "2024-05"})
    assert [row[2] for row in desk.job.report["rows"]] == ["5660"]


TRUCKS = """Ticket No,Date,Client,Vehicle,Gross Wt,Tare Wt,Bags,{}
1,03/04/2024,M1/C1,GJ 1,12317,7250,67,{}
2,03/04/2024,M1/C1,GJ 2,12317,7250,67,{}

Printed on 03/04/2024 18:00
"""


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("Load", "Castor", "Mustard"), "not CASTOR but 'Mustard'"),
        (("Type", "IN", "OUT"), "trucks that took goods away: row 3"),
        (("Void", "N", "Y"), "marked 'Void'"),
    ],
)
def test_a_weighbridge_also_weighs_what_is_no_deposit(cast, cells, said):
    desk = Desk(cast.users["warehouse1"], "deposits")
    lacking = {"stack": "B-1", "package_tare_kg": "1", "gate_small_seed": "yes"}
    desk.upload(TRUCKS.format(*cells), {"warehouse": "DEESA", "commodity": "CASTOR"} | lacking)
    assert said in str([desk.job.report.get("warnings"), desk.job.report["problems"]])
    desk.press("save")
    lots = [(lot.stack, lot.net_kg) for lot in Lot.objects.all()]
    assert lots == ([] if cells[0] == "Void" else [("B-1", 5000)])


def test_a_debit_under_any_heading_is_not_money_received(officer):
    desk = officer("payments")
    desk.upload("Date,Member,Amount,UTR,Type\n01/02/2024,M1,500,U1,Debit\n", {})
    assert desk.job.report["survey"]["columns"][4]["field"] == "direction"


def test_a_file_with_a_slip_is_not_asked_for_readings_that_it_has(lab):
    preview = lab.upload(lab.text.replace("47.5", "47.5.1"))
    assert ('name="reading_oil"' in preview, 'name="reading_moisture"' in preview) == (False, True)


def test_an_outward_register_is_not_taken_for_deposits_silently(cast):
    desk = Desk(cast.users["warehouse1"], "deposits")
    answers = {"warehouse": "DEESA", "commodity": "CASTOR", "stack": "B", "package_tare_kg": "1"}
    assert "title names &#x27;outward" in desk.upload(
        "Outward Register\n" + TRUCKS.format("", "", ""), answers
    )


def test_a_misspelt_basis_centre_is_a_warning():
    text = b"Date,Centre,Price\n1-Feb-24,Deesa,5600\n2-Feb-24,Disa,5610\n2-Feb-24,Kadi,5700\n"
    (warning,) = read_spot_prices(text, "spot.csv", specs=[shipped()]).warnings
    assert warning == "Left out, though it may be Deesa spelt otherwise: 'Disa'."


@pytest.mark.parametrize("line", ["Unit: Rs/20 kg", "All prices are in Rs./20kg", "INR/MT"])
def test_another_unit_outside_the_table_is_a_warning(line):
    text = f"{line}\n\nDate,Price\n1-Feb-24,1164\n".encode()
    assert line in " ".join(read_spot_prices(text, "spot.csv", specs=[shipped()]).warnings)
