import io
from datetime import date, timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assaying import importers
from assaying.models import Certificate, Sample
from assaying.services import certificates
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import AuditEntry, Client
from ncdex_delivery.contracts.models import ClosingPrice, Holiday, SpotPrice
from ncdex_delivery.digests import sha256
from ncdex_delivery.imports import services, tasks
from ncdex_delivery.imports.models import Import
from tests.support import CASES, D, body, browser_of, command, contract, faults, fresh
from warehouses.clearing.models import Position
from warehouses.models import Deposit, Lot

DETAILS = {
    "commodity": "CASTOR",
    "number": "R1",
    "tested_on": "2024-04-15",
    "valid_until": "2024-09-01",
    "method": "M",
    "signatory": "S",
}
HEADINGS = "sample,oil,fotri,sand,moisture\n"


class Desk:
    """One user at the upload pages."""

    def __init__(self, user, kind="certificates"):
        self.page, self.kind = browser_of(user), kind

    def upload(self, content, answers=DETAILS, name="file.csv", **extra):
        file = SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())
        self.answers = answers
        self.address = self.page.post(
            f"/imports/new/{self.kind}/", {"file": file, **answers, **extra}
        ).url
        return self.page.get(self.address).content.decode()

    def press(self, button, tick=True, **changes):
        sent = {**self.answers, **changes, button: "", "revision": self.job.revision}
        if tick:
            sent |= {f"tick-{n}": "on" for n in range(len(self.job.report.get("warnings", ())))}
        self.answers = {
            name: value
            for name, value in sent.items()
            if name in self.answers or name.startswith("reading_")
        }
        return self.page.post(self.address, sent, follow=True).content.decode()

    @property
    def job(self):
        return Import.objects.latest("pk")


@pytest.fixture
def lab(cast):
    return Desk(cast.users["assayer1"])


@pytest.fixture
def samples(cast):
    return [cast.sample(cast.deposit()) for _ in range(2)]


def test_a_file_is_previewed_then_saved_with_its_original_and_its_cells(lab, samples):
    text = "Sample;Oil;Husk;Sand;Moisture;Colour\n"
    text += f"{samples[0]};47,5;2,8;ND;5,6;brown\n{samples[1]};46;1;0;4;brown\n"
    preview = lab.upload(text, attachment=SimpleUploadedFile("signed.html", b"<script>"))
    assert all(shown in preview for shown in ("Discounted", "Rejected", "Ignored: Colour"))
    assert not Certificate.objects.exists()
    assert "2 certificates submitted" in lab.press("save")
    certificate = samples[0].certificates.get()
    assert (certificate.number, certificate.source.sha256) == (f"R1/{samples[0]}", sha256(text))
    assert certificate.readings["oil"] == {
        "value": "47.5",
        "bound": "",
        "text": "47,5",
        "cell": "B2",
    }
    served = lab.page.get(f"/certificates/{certificate.pk}/attachment/")
    assert (served["Content-Type"], served["Content-Disposition"]) == (
        "application/octet-stream",
        'attachment; filename="signed.html"',
    )
    assert faults() == []


def test_an_original_that_covers_other_peoples_samples_is_kept_from_them(cast, lab, samples):
    elsewhere = cast.sample(cast.deposit(client="C3", at="KADI"))
    for number, together in enumerate((samples, [elsewhere, cast.sample(cast.deposit())])):
        rows = "".join(f"{sample},48,1,0,4\n" for sample in together)
        lab.upload(
            HEADINGS + rows,
            DETAILS | {"number": number + 1},
            attachment=SimpleUploadedFile("a.pdf", b"x"),
        )
        lab.press("save")

    def status(user, sample):
        return (
            browser_of(cast.users[user])
            .get(f"/certificates/{sample.certificates.get().pk}/attachment/")
            .status_code
        )

    assert [status(user, samples[0]) for user in ("warehouse1", "member1")] == [200, 404]
    assert [status(user, elsewhere) for user in ("warehouse2", "officer1")] == [404, 200]


def test_every_error_comes_at_once_and_nothing_is_saved(lab, samples):
    preview = lab.upload(f"{HEADINGS}{samples[0]},147,1,0,4\n{samples[1]},48,1,x,4\n")
    assert "Row 2, oil" in preview
    assert "Row 3, sand" in preview
    assert "No sample &#x27;S-NONE&#x27;" in lab.upload(
        f"{HEADINGS}{samples[0]},48,1,0,4\nS-NONE,48,1,0,4\n"
    )
    lab.press("save")
    assert not Certificate.objects.exists()


def test_the_same_file_twice_is_one_certificate_and_other_values_are_a_conflict(lab, samples):
    for name, oil in (("a.csv", "48"), ("renamed.csv", "48.0")):
        lab.upload(f"{HEADINGS}{samples[0]},{oil},1,0,4\n", name=name)
        lab.press("save")
    assert (Certificate.objects.count(), lab.job.status) == (1, "saved")
    shown = lab.upload(f"{HEADINGS}{samples[0]},49,1,0,5\n")
    assert (
        "already submitted with other values (Oil content, Moisture). To change it, recall" in shown
    )
    assert "already submitted for another sample" in lab.upload(f"{HEADINGS}{samples[1]},48,1,0,4")


BALES = "Bale,Mic,Remarks\n1,4.0,Sound\n2,4.2,Sound\n"


@pytest.mark.parametrize(
    ("first", "again", "status"),
    [
        (BALES, "Report\n\n" + BALES.replace("4.0", "4.00"), "saved"),
        ("Mic,Str\n4.0,29\n4.2,29\n", "Report\n\nStr,Mic\n29,4\n29,4.2\n", "saved"),
        (BALES, "Bale,Mic,Remarks\n2,4.2,Sound\n1,4.0,Sound\n", "saved"),
        (BALES, "Bale,Mic,Remarks\n2,4.0,Sound\n1,4.2,Sound\n", "failed"),
        (BALES, BALES.replace("4.0", "3.9").replace("4.2", "4.3"), "failed"),  # the same mean
        (BALES, BALES.replace("2,4.2", "3,4.2"), "failed"),
        (BALES, BALES.replace("Sound", "Mouldy"), "failed"),
    ],
)
def test_a_certificate_is_the_same_only_with_the_same_bales_and_remarks(
    cast, lab, first, again, status
):
    answers = DETAILS | {"commodity": "COTTON", "sample": cast.sample(cast.deposit("COTTON")).code}
    lab.upload(first, answers)
    lab.press("save")
    stored = list(Certificate.objects.values())
    shown = lab.upload(again, answers)
    lab.press("save")
    assert (lab.job.status, len(stored), list(Certificate.objects.values())) == (status, 1, stored)
    assert ("already submitted with other values" in shown) == (status == "failed")


def test_a_shared_number_is_noted_and_every_overruled_detail_is_counted(lab):
    rows = "".join(f"S-{n},48,1,0,4,N{n % 12}\n" for n in range(13))
    lab.upload("sample,oil,fotri,sand,moisture,number\n" + rows)
    report = lab.job.report
    assert "Where samples share a number, each one's code is added to it: N0." in report["notes"]
    assert report["warnings"][9:] == [
        "Row 11 gives number as N9, which is used instead of what you typed.",
        "And 3 more warnings.",
    ]


def test_saving_reviews_once_and_under_the_labs_lock(lab, samples, monkeypatch):
    lab.upload(f"{HEADINGS}{samples[0]},48,1,0,4\n")
    steps, review = [], certificates.review

    def noted(*arguments):
        steps.append("review")
        return review(*arguments)

    for module in (importers, certificates):
        monkeypatch.setattr(module, "lock", lambda kind, key: steps.append(kind))
        monkeypatch.setattr(module, "review", noted)
    lab.press("save")
    assert (steps, lab.job.status) == (["import", "lab", "review"], "saved")


def test_a_sample_that_was_certified_after_the_preview_stops_the_save(cast, lab, samples):
    lab.upload(f"{HEADINGS}{samples[0]},48,1,0,4\n{samples[1]},48,1,0,4\n")
    waiting = lab.job
    lab.upload(f"{HEADINGS}{samples[0]},49,1,0,4\n", DETAILS | {"number": "R2"})
    lab.press("save")
    refused = services.confirm(cast.users["assayer1"], waiting)
    assert (refused.status, Certificate.objects.count()) == ("failed", 1)
    assert "already has a certificate" in refused.report["problems"][0]["message"]


def test_a_long_file_is_stored_and_audited_row_for_row(lab, samples):
    like = {k: v for k, v in Sample.objects.values().first().items() if k not in ("id", "code")}
    codes = [f"S-{n}" for n in range(450)]
    Sample.objects.bulk_create(Sample(code=code, **like) for code in codes)
    lab.upload(HEADINGS + "".join(f"{code},48.{n:03}0,1,0,4\n" for n, code in enumerate(codes)))
    lab.press("save")
    stored = Certificate.objects.select_related("sample").order_by("pk")
    assert [(c.sample.code, c.readings["oil"]["value"]) for c in stored] == [
        (code, f"48.{n:03}0") for n, code in enumerate(codes)
    ]
    entries = AuditEntry.objects.filter(action="certificate.submitted").order_by("position")
    assert [entry.after["digest"] for entry in entries] == [c.content_digest() for c in stored]


def test_a_corrected_mapping_is_remembered_for_that_lab_alone(cast, lab, samples):
    odd = "sample,Tel,fotri,sand,moisture\n{},48,1,0,4\n"
    assert "missing: Oil" in lab.upload(odd.format(samples[0]))
    assert "nothing is saved yet" in lab.press("save", **{"column-1": "oil"})
    lab.press("save")
    assert "missing: Oil" not in lab.upload(odd.format(samples[1]), DETAILS | {"number": "R2"})
    assert "missing: Oil" in Desk(cast.users["assayer2"]).upload(
        odd.format(cast.sample(cast.deposit(), 2))
    )


def test_an_instrument_file_is_graded_before_its_details_are_typed_and_takes_added_readings(
    cast, lab
):
    sample = cast.sample(cast.deposit("COTTON"))
    preview = lab.upload(
        "UHML,Mic,Str,CG\n29.1,4,29,31-1\n29.5,4.2,30,31-1\n",
        {"commodity": "COTTON", "sample": sample.code},
    )
    assert all(
        shown in preview
        for shown in ("missing: Moisture; Trash", 'class="bale"', "needs its number")
    )
    lab.answers |= DETAILS | {"commodity": "COTTON"}
    lab.press("read", reading_trash="3.2", reading_moisture="8")
    lab.press("save")
    certificate = Certificate.objects.get()
    assert (certificate.outcome, len(certificate.bales), certificate.readings["trash"]["cell"]) == (
        "accepted",
        2,
        "supplied",
    )
    cast.accept(certificate)
    assert faults() == []


def test_a_file_for_another_of_the_labs_samples_is_refused(lab, samples):
    assert f"is for sample {samples[1]}" in lab.upload(
        f"{HEADINGS}{samples[1]},48,1,0,4\n", DETAILS | {"sample": samples[0].code}
    )


def test_a_scan_opens_beside_the_form_and_becomes_the_attachment(lab, samples):
    photo = io.BytesIO()
    Image.new("RGB", (60, 40)).save(photo, "PNG")
    address = f"/samples/{samples[0].pk}/certificate/?scan="
    assert address in lab.upload(
        photo.getvalue(), {"commodity": "CASTOR", "sample": samples[0].code}, "photo.png"
    )
    address += str(lab.job.pk)
    assert f"/imports/{lab.job.pk}/picture/" in lab.page.get(address).content.decode()
    assert lab.page.get(f"/imports/{lab.job.pk}/picture/").content[:2] == b"\xff\xd8"
    lab.page.post(address, DETAILS | {"reading_oil": "48"})
    assert Certificate.objects.get().attachment.name == "photo.png"


def test_a_typed_certificate_shows_its_grade_first_and_keeps_its_attachment(lab, samples):
    address = f"/samples/{samples[0].pk}/certificate/"
    typed = {
        "reading_oil": "47.5",
        "reading_fotri": "2.8",
        "reading_sand": "0",
        "reading_moisture": "5",
    }
    assert (
        b"impossible oil"
        in lab.page.post(address, typed | {"reading_oil": "147", "preview": ""}).content
    )
    preview = lab.page.post(
        address, typed | {"preview": "", "attachment": SimpleUploadedFile("signed.pdf", b"%PDF")}
    )
    assert b"by 0.80 %" in preview.content
    assert not Certificate.objects.exists()
    lab.page.post(address, typed | DETAILS | {"kept": preview.context["form"]["kept"].value()})
    assert Certificate.objects.get().attachment.name == "signed.pdf"


@pytest.mark.parametrize(
    ("first", "again", "refused"),
    [(None, b"A", True), (b"A", b"B", True), (b"A", b"A", False), (b"A", None, False)],
)
def test_a_certificate_typed_again_does_not_drop_a_new_attachment_unsaid(
    lab, samples, first, again, refused
):
    def send(content, remarks):
        file = {"attachment": SimpleUploadedFile("signed.pdf", content)} if content else {}
        typed = DETAILS | {"reading_oil": "48", "remarks": remarks} | file
        return lab.page.post(f"/samples/{samples[0].pk}/certificate/", typed)

    send(first, "Sound\r\nDry")
    stored = list(Certificate.objects.values())
    answer = send(again, "Sound\nDry")
    assert (answer.status_code != 302) == refused
    assert (b"this file was not attached" in answer.content) == refused
    assert (len(stored), list(Certificate.objects.values())) == (1, stored)


def test_an_accepted_certificate_sent_again_is_not_said_to_be_recallable(cast, lab, samples):
    lab.upload(f"{HEADINGS}{samples[0]},48,1,0,4\n")
    lab.press("save")
    cast.accept(Certificate.objects.get())
    assert "so tell the warehouse" in lab.upload(f"{HEADINGS}{samples[0]},49,1,0,4\n")


@pytest.mark.parametrize("signed", [True, False])
@pytest.mark.parametrize(("kind", "text"), [("COTTON", BALES), ("CASTOR", "Oil,Sand\n48,0.2\n")])
def test_form_and_upload_say_what_a_recall_leaves_behind(cast, lab, kind, text, signed):
    answers = DETAILS | {"commodity": kind, "sample": cast.sample(cast.deposit(kind)).code}
    files = {"attachment": SimpleUploadedFile("signed.pdf", b"%PDF")} if signed else {}
    lab.upload(text, answers, **files)
    lab.press("save")
    recall = f"/certificates/{Certificate.objects.get().pk}/recall/"
    page = lab.page.post(recall, {"reason": "Typo"}, follow=True).content
    assert (b"Its bales are not carried over" in page) == (text == BALES)
    assert (b"Its signed original is not carried over" in page) == signed
    answers["number"] = "SECOND"
    assert ("Its signed original is not carried over" in lab.upload(text, answers)) == signed
    again = SimpleUploadedFile("signed.pdf", b"%PDF")
    assert "not carried over" not in lab.upload(text, answers, attachment=again)
    lab.press("save")
    assert "not carried over" not in lab.upload(text, answers)  # it replaces nothing now


def test_the_template_lists_waiting_samples_and_reads_back(lab, samples):
    book = openpyxl.load_workbook(
        io.BytesIO(lab.page.get("/imports/new/certificates/template/?commodity=CASTOR").content)
    )
    for column in "BCDE":
        book.worksheets[0][f"{column}2"] = 48 if column == "B" else 1
    filled = io.BytesIO()
    book.save(filled)
    lab.upload(filled.getvalue(), name="filled.xlsx")
    lab.press("save")
    assert Certificate.objects.get().sample == samples[0]


def test_a_long_import_is_a_task_that_may_be_lost_or_doubled(lab, samples, monkeypatch, committing):
    monkeypatch.setattr(services, "AT_ONCE_BYTES", 0)
    assert "<progress" in lab.upload(f"{HEADINGS}{samples[0]},48,1,0,4\n")
    with clock.at(clock.now() + timedelta(minutes=2)), committing():
        tasks.sweep()
    assert lab.job.status == "ready"
    lab.press("save")
    for revision in (1, 2, 2):
        tasks.work_on_import(lab.job.pk, revision)
    assert (lab.job.status, lab.job.report["done"], Certificate.objects.count()) == (
        "saved",
        "1 certificate submitted.",
        1,
    )


def test_a_file_past_the_limit_is_refused_by_name(lab, monkeypatch):
    monkeypatch.setattr("ncdex_delivery.tables.limits.MAX_BYTES", 1024 * 1024)
    sent = {"file": SimpleUploadedFile("big.csv", b"x" * 1_100_000), **DETAILS}
    assert b"over the limit of 1 MB" in lab.page.post("/imports/new/certificates/", sent).content
    assert (
        lab.page.post("/imports/new/certificates/", CONTENT_LENGTH=str(200 * 2**20)).status_code
        == 413
    )


def test_deposits_are_imported_once_with_their_units(cast):
    desk, answers = (
        Desk(cast.users["warehouse1"], "deposits"),
        {"warehouse": cast.warehouses["DEESA"].pk, "commodity": "CASTOR"},
    )
    row = "7,03/04/2024,M1/C1,GJ 1,171.34,70,{},67,67,A,Y\n"
    text = (
        "Slip No,Date,Client,Truck,Gross (qtl),Tare (qtl),Lot weight,Packaging "
        "tare,Bags,Stack,Small seed\n" + row.format(5067) + row.format("")
    )
    for _ in range(2):
        desk.upload(text, answers)
        desk.press("save")
    assert (Deposit.objects.get().date, [lot.physical_kg for lot in Lot.objects.all()]) == (
        date(2024, 4, 3),
        [5000, 5000],
    )
    assert "already recorded, with other values" in desk.upload(
        text.replace("171.34", "171.35"), answers
    )
    assert "There is no client M1/C9" in desk.upload(text.replace("C1", "C9"), answers)


def test_opening_stock_enters_the_register_on_its_own_date(cast):
    desk = Desk(cast.users["warehouse2"], "opening-stock")
    text = (
        "Reference,Date,Client,Net (MT),Bales,Stack,West Bengal "
        "origin\nOLD/1,05-Aug-2023,C3,10,66,J,yes\n"
    )
    desk.upload(text, {"warehouse": cast.warehouses["KOLKATA"].pk, "commodity": "JUTE"})
    desk.press("save")
    lot = cast.grade(Lot.objects.get())
    assert (lot.ledger.get(position=1).date, lot.credited_kg, faults()) == (
        date(2023, 8, 5),
        10000,
        [],
    )


@pytest.mark.parametrize(
    ("kind", "commodity", "text", "stored", "expected"),
    [
        (
            "spot-prices",
            "CASTOR",
            'Date,Price\n12/04/2024,"₹ 5,812.35"\n',
            lambda: SpotPrice.objects.get().price,
            D("5812.35"),
        ),
        (
            "closing-prices",
            "JUTE",
            "Date,Close\n12-Apr-2024,6100\n",
            lambda: ClosingPrice.objects.get().price,
            6100,
        ),
        (
            "holidays",
            "",
            "Date,Holiday\n03/04/2024,Made up\n",
            lambda: Holiday.objects.get(name="Made up").date,
            date(2024, 4, 3),
        ),
        (
            "discount-schedule",
            "COTTON",
            (CASES / "cotton-schedule.csv").read_text(),
            lambda: len(contract("COTTON").schedule),
            7,
        ),
        (
            "positions",
            "CASTOR",
            "Member,Client,Qty,Side\nM1,C1,15,Sell\nM2,C3,15,buy\n",
            lambda: sorted(p.quantity for p in Position.objects.all()),
            [-15, 15],
        ),
    ],
)
def test_officers_files(cast, kind, commodity, text, stored, expected):
    desk = Desk(cast.officer, kind)
    answers = {"holidays": {}, "spot-prices": {"commodity": commodity}}.get(
        kind, {"commodity": commodity, "month": "2024-04"}
    )
    desk.upload(text, answers)
    desk.press("save")
    assert stored() == expected
    assert (
        desk.page.get(f"/imports/new/{kind}/template/?commodity={commodity}").content[:2] == b"PK"
    )


def test_the_command_line_imports_through_the_same_checks(cast, tmp_path, capsys):
    file, arguments = tmp_path / "spot.csv", ("--user", "officer1", "--answer", "commodity=CASTOR")
    file.write_text("date,price\n2024-04-12,5800\n")
    assert "Add --save" in command("import", "spot-prices", file, *arguments)
    command("import", "spot-prices", file, *arguments, "--save")
    file.write_text("date,price\n2024-04-12,5900\n")
    with pytest.raises(SystemExit):
        command("import", "spot-prices", file, *arguments, "--save")
    assert "give a reason" in capsys.readouterr().err
    assert SpotPrice.objects.get().price == 5800


@pytest.mark.parametrize("address", ["/lots/?export=", "/admin/accounts/client/export."])
def test_an_exported_name_is_never_a_formula(cast, lot, address):
    Client.objects.filter(code="C1").update(name="=HYPERLINK(1)")
    page = browser_of(cast.officer)
    assert "'=HYPERLINK(1)" in body(page.get(address + "csv")).decode()
    sheet = openpyxl.load_workbook(io.BytesIO(body(page.get(address + "xlsx")))).active
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=HYPERLINK(1)"] == [
        "s"
    ]
    assert fresh(lot).holder.name == "=HYPERLINK(1)"
