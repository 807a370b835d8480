from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ncdex_delivery import clock
from ncdex_delivery.errors import Refused
from ncdex_delivery.imports import services as imports
from tests.support import api, browser_of, faults, fresh, pdf_text
from warehouses.home import dashboard
from warehouses.services import audits, encumbrances
from warehouses.services.audits import Found


@pytest.fixture
def lots(cast):
    return [cast.grade(cast.deposit()) for _ in range(4)]


def start(cast):
    return audits.open_audit(cast.officer, cast.warehouses["DEESA"])


def test_differences_are_reported_and_held(cast, lots):
    audit = start(cast)
    sheet = pdf_text(audit.sheet)
    assert (all(str(lot) in sheet for lot in lots), "5,000" in sheet) == (True, False)
    form = {f"packages{lot.pk}": count for lot, count in zip(lots[:3], (67, 66, 67), strict=True)}
    browser_of(cast.officer).post(
        f"/audits/{audit.pk}/count/", form | {f"net_kg{lots[2].pk}": "4,950"}
    )
    with pytest.raises(Refused, match="not counted yet: 1"):
        audits.complete_audit(cast.officer, audit, "Auditors")
    assert (
        api(cast.users["warehouse1"]).get(f"/api/v1/audits/{audit.pk}/lines/").json()["results"]
        == []
    )
    rows = f"Lot no,Bags,Net weight (qtl),Remarks\n{lots[3]},67,49.49,Damp <floor>\n{lots[0]},,,\n"
    job = imports.start(
        cast.officer, "stock-count", ("c.csv", rows.encode()), {"audit": str(audit.pk)}, save=True
    )
    assert job.status == "saved", job.report

    audit = audits.complete_audit(cast.officer, audit, "Auditors")
    assert [fresh(lot).on_hold for lot in lots] == [False, True, False, True]
    text = pdf_text(audit.report)
    for shown in ("51.000", "<floor>", "within 1 %"):
        assert shown in text
    with pytest.raises(PermissionDenied):
        encumbrances.release(cast.users["warehouse1"], lots[1].encumbrances.get(), "Found it")
    with pytest.raises(Refused, match="already completed"):
        audits.record_counts(cast.officer, audit, [Found(lots[1].pk, 67)])
    assert (
        api(cast.users["member1"]).get(f"/api/v1/documents/{audit.report_id}/").status_code == 404
    )
    assert (sum(fresh(lot).physical_kg for lot in lots), faults()) == (20000, [])


def test_the_completion_page_says_beforehand_what_is_uncounted_or_held(cast, lots):
    audit = start(cast)
    officer, address = browser_of(cast.officer), f"/audits/{audit.pk}/complete/"
    page = officer.get(address).text
    assert "Lots not counted yet: 4" in page and "under a hold" not in page
    audits.record_counts(cast.officer, audit, [Found(lot.pk, 66) for lot in lots])
    page = officer.get(address).text
    assert "the books: 4. Each stays under a hold" in page and "not counted" not in page


def test_stock_that_moves_during_the_count_is_no_difference(cast, lots):
    audit = start(cast)
    for lot, kg in zip(lots, (3000, 3000, 5000, 3000), strict=True):
        cast.load(cast.withdraw(lot, kg), kg)
    audits.record_counts(
        cast.officer, audit, [Found(lots[0].pk, 67), Found(lots[1].pk, 27), Found(lots[3].pk, 20)]
    )
    report = audits.complete_audit(cast.officer, audit, "Auditors").report.snapshot
    assert [(line["book_packages"], line["differs"]) for line in report["lines"]] == [
        (67, False),
        (27, False),
        (27, True),
    ]


def test_a_page_left_open_does_not_erase_anothers_count(cast, lots):
    audit = start(cast)
    audits.record_counts(cast.officer, audit, [Found(lots[0].pk, 67)])
    form = {
        f"packages{lots[1].pk}": 60,
        f"packages{lots[0].pk}": "",
        f"initial-packages{lots[0].pk}": "",
    }
    browser_of(cast.officer).post(f"/audits/{audit.pk}/count/", form)
    assert [line.found_packages for line in audits.lines_of(audit)] == [67, 60, None, None]


def test_a_faulty_count_file_names_its_rows(cast, lots):
    audit, elsewhere = start(cast), cast.deposit(at="KADI")
    rows = (
        f"Lot,Bags,Net\n{lots[0]},67,50\n{elsewhere},67,\nA-1,67,\n{lots[1]},67,\n{lots[1]},66,\n"
    )
    job = imports.start(
        cast.officer, "stock-count", ("c.csv", rows.encode()), {"audit": str(audit.pk)}, save=True
    )
    for said in ("kg is usual", "was never in", "not a lot's number", "given twice"):
        assert said in str(job.report).replace("\\'", "'")
    assert len(audits.uncounted(audits.lines_of(audit))) == 4


def test_an_audit_falls_due_six_months_after_the_last(cast):
    lot = cast.deposit()

    def due(*day):
        with clock.at(date(*day)):
            return [(row["due"], row["overdue"]) for row in dashboard.audits_due()]

    assert (due(2024, 9, 14), due(2024, 10, 16)) == ([], [(date(2024, 10, 15), True)])
    with clock.at(date(2024, 10, 16)):
        audits.cancel_audit(cast.officer, start(cast), "Rain")
        assert due(2024, 10, 16)
        audit = audits.record_counts(cast.officer, start(cast), [Found(lot.pk, 67)])
        audits.complete_audit(cast.officer, audit, "Auditors")
    assert (due(2024, 10, 17), due(2025, 4, 1)) == ([], [(date(2025, 4, 16), False)])
