import io
import json
import subprocess
from datetime import date
from pathlib import Path

import pdfplumber
import pypdfium2
import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.test import Client

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.db import guards
from ncdex_delivery.imports.models import StoredFile
from ncdex_delivery.pdf import keys
from ncdex_delivery.pdf.signing import open_seal
from tests.processes import need
from tests.support import D, browser_of, command, faults, fresh, price_kadi
from warehouses.clearing.services import tenders
from warehouses.models import Document
from warehouses.pdf import signed_pdf
from warehouses.proof.records import Examination
from warehouses.services import claims, corrections, sampling, splits, withdrawals
from warehouses.services.deposits import LotEntry
from warehouses.services.documents import pdf_of


@pytest.fixture
def report(cast, lot):
    price_kadi(cast)
    return cast.deliver(lot, "C3").settlement.report


def long_history(cast):
    """One lot that is claimed on, graded again, delivered, and allocated once more."""
    readings = {"oil": "47.5", "fotri": "2.8", "sand": "0.5", "moisture": "5.6"}
    lot = cast.grade(cast.deposit(at="KADI"), **readings)
    withdrawal = cast.check(cast.withdraw(lot, assay=True), **readings | {"oil": "41"})
    claims.decide_claim(cast.officer, lot.claims.get(), True, "Worse", D(900))
    withdrawals.cancel_withdrawal(cast.officer, withdrawal, "Stays")
    cast.deliver(cast.grade(lot, **readings), "C3")
    tenders.allocate(cast.officer, cast.tender(lot), cast.clients["C2"])
    return lot


def verify_pdf(tmp_path, content, *arguments):
    (tmp_path / "report.pdf").write_bytes(content)
    return command("verify", tmp_path / "report.pdf", *arguments)


def tamper(sql):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        guards.lift()
        cursor.execute(sql)
    guards.install()


STRANGER = "(SELECT id FROM accounts_client WHERE code = 'C4')"
NO_MEMBER = "(SELECT MIN(id) FROM accounts_organisation WHERE role = 'warehouse')"


def test_a_report_verifies_with_no_database(report, tmp_path, django_assert_num_queries):
    content = pdf_of(report.pk).read()
    assert json.loads(open_seal(content).data) == report.snapshot
    with django_assert_num_queries(0):
        said = verify_pdf(tmp_path, content)
    assert "Signer: this machine's own key" in said
    assert "Figures: 23 worked again" in said


def test_another_reader_finds_the_signature_valid(report, tmp_path):
    (tmp_path / "r.pdf").write_bytes(pdf_of(report.pk).read())
    said = subprocess.run(
        [need("pdfsig"), "-no-ocsp", tmp_path / "r.pdf"], capture_output=True, text=True
    ).stdout
    for line in ("ETSI.CAdES.detached", "Total document signed", "Signature is Valid"):
        assert line in said


@pytest.mark.parametrize(
    "alter",
    [
        lambda pdf: pdf.replace(b"Delivery report DL", b"Delivery report XL"),
        lambda pdf: pdf[:3000] + bytes([pdf[3000] ^ 1]) + pdf[3001:],
        lambda pdf: pdf + b"\n% added later\n",
        lambda pdf: pdf[: pdf.index(b"%%EOF") + 6],
        lambda pdf: pdf[:-2000],
        lambda pdf: b"not a PDF",
    ],
)
def test_an_altered_pdf_is_caught(report, tmp_path, alter):
    with pytest.raises(CommandError, match="FAILED"):
        verify_pdf(tmp_path, alter(pdf_of(report.pk).read()))


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (
            ("value", "lines", 5, "value"),
            "399847.25",
            "Total is stated as 399847.25, but comes to 299847.25",
        ),
        (("grading", "result", "credited_kg"), "5000.000", "credited_kg is stated as"),
        (("weighing", 0, "value"), "13000.000", "net weight from the weighbridge"),
    ],
)
def test_wrong_arithmetic_is_caught_even_when_properly_signed(report, tmp_path, path, value, said):
    place = report.snapshot
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(CommandError, match=said):
        verify_pdf(tmp_path, signed_pdf(report.snapshot))


def test_a_forgers_own_key_is_not_taken_for_ours(report, tmp_path, settings):
    ours, folder = keys.fingerprint(keys.signing_certificate()), settings.KEYS_DIR
    settings.KEYS_DIR = tmp_path / "forger"
    keys.make_signing_key()
    forged = signed_pdf(report.snapshot)
    settings.KEYS_DIR = tmp_path / "bank"
    assert "NOT CONFIRMED" in verify_pdf(tmp_path, forged)
    with pytest.raises(CommandError, match="another key"):
        verify_pdf(tmp_path, forged, "--signer", ours)
    settings.KEYS_DIR = folder
    with pytest.raises(CommandError, match="another key"):
        verify_pdf(tmp_path, forged)


@pytest.mark.parametrize(
    "table",
    ["warehouses_ledgerentry", "accounts_auditentry", "assaying_grading", "warehouses_settlement"],
)
@pytest.mark.parametrize("sql", ["UPDATE {} SET id = id + 1000000", "DELETE FROM {}"])
def test_the_database_itself_refuses(report, table, sql):
    with pytest.raises(DatabaseError, match="cannot be changed or deleted"), transaction.atomic():
        connection.cursor().execute(sql.format(table))


@pytest.mark.parametrize(
    ("sql", "said"),
    [
        (
            "UPDATE warehouses_ledgerentry SET credited_kg = 5000000 WHERE position = 2",
            r"ledger row \d+ \(lot L-\d+, entry 2\) does not match its hash",
        ),
        (
            "DELETE FROM warehouses_ledgerentry WHERE position = 2",
            "entry 3.* follows a missing entry",
        ),
        ("DELETE FROM warehouses_ledgerentry WHERE position = 4", "differs from its ledger"),
        (
            "UPDATE accounts_auditentry SET actor = 'nobody' WHERE action = 'lot.graded'",
            r"audit row \d+ .* does not match its hash",
        ),
        ("DELETE FROM accounts_auditentry WHERE action = 'lot.sampled'", "follows a missing entry"),
        ("UPDATE warehouses_lot SET valid_until = '2030-01-01'", "differs from its audit trail"),
        ("UPDATE warehouses_holding SET credited_kg = 1", "not the sum of its lots"),
        ("UPDATE warehouses_memberstock SET credited_kg = 1", "not the sum of its clients'"),
        ("DELETE FROM warehouses_memberstock", "not the sum of its clients'"),
        ("UPDATE warehouses_deposit SET tare_kg = 1", "deposit D-.* differs"),
        (
            "UPDATE assaying_certificate SET valid_until = '2030-01-01'",
            "not what the lab submitted",
        ),
        ("UPDATE assaying_grading SET discount_pct = 0", "differs from its own working"),
        (
            "UPDATE warehouses_document SET status = 'cancelled' WHERE kind = 'delivery'",
            "has a status",
        ),
        (
            "UPDATE warehouses_weighing SET packaging_kg = 1",
            "weighing WG-.* differs from its audit",
        ),
        ("UPDATE warehouses_gradedweighing SET gone_kg = 1000", "weighing"),
        ("UPDATE warehouses_settlement SET total = 1", "differs from its report"),
        ("UPDATE warehouses_obligation SET amount = amount * 2", "obligations of DL"),
        (
            "UPDATE contracts_specificationversion SET source = source || ' '",
            "not the text that was published",
        ),
        (
            f"UPDATE warehouses_delivery SET buyer_id = {STRANGER} WHERE status = 'allocated'",
            "delivery DL-.* in buyer_id",
        ),
        (f"UPDATE warehouses_delivery SET seller_id = {STRANGER}", "delivery DL-.* in seller_id"),
        (f"UPDATE warehouses_delivery SET selling_member_id = {NO_MEMBER}", "in selling_member_id"),
        (f"UPDATE warehouses_delivery SET buying_member_id = {NO_MEMBER}", "a buying member"),
        (
            "UPDATE warehouses_delivery SET status = 'cancelled' WHERE status = 'settled'",
            "delivery DL-.* in status",
        ),
        ("UPDATE warehouses_delivery SET tender_date = '2024-04-12'", "report .* in tender_date"),
        ("UPDATE warehouses_settlement SET reversed = TRUE", "has other settlements"),
        ("UPDATE warehouses_settlement SET differential = 0", "report .* in differential"),
        (
            "UPDATE warehouses_settlement SET pay_in = '2024-05-01', due_on = '2024-05-01'",
            "report .* in pay_in, due_on",
        ),
        (
            f"UPDATE warehouses_balance SET client_id = {STRANGER} WHERE amount > 0",
            "has another client's",
        ),
        (f"UPDATE warehouses_balance SET member_id = {NO_MEMBER}", "not its client's"),
        ("UPDATE warehouses_balance SET delivery_id = NULL WHERE amount > 0", "party to its"),
        (
            f"UPDATE warehouses_withdrawal SET client_id = {STRANGER}",
            "withdrawal W-.* in client_id",
        ),
        (
            f"UPDATE warehouses_withdrawal SET member_id = {NO_MEMBER}, quantity_kg = 1",
            "in member_id, quantity_kg",
        ),
        ("UPDATE warehouses_claim SET awarded = 1", "claim CL-.* in awarded"),
        (
            f"UPDATE warehouses_claim SET client_id = {STRANGER}, status = 'open'",
            "in client_id, status",
        ),
        ("UPDATE warehouses_claim SET difference = 1", "differs from what opened it"),
        ("DELETE FROM warehouses_claim", "claim .* but not in its table"),
        (
            "UPDATE assaying_certificate SET status = 'returned' WHERE status = 'accepted'",
            "certificate .* has a status",
        ),
        (
            "UPDATE assaying_certificate SET status = 'accepted', superseded_by_id = NULL",
            "certificate .* has a status",
        ),
    ],
)
def test_verify_names_the_first_bad_row(cast, sql, said):
    price_kadi(cast)
    long_history(cast)
    assert "FAILED" not in command("verify")
    tamper(sql)
    with pytest.raises(CommandError, match=said):
        command("verify")


@pytest.mark.parametrize("end", ["waits", "returned", "recalled", "cancelled"])
def test_a_certificate_that_was_not_accepted_has_one_status(cast, end):
    certificate = cast.certify(cast.sample(cast.deposit()))
    if end == "returned":
        sampling.return_certificate(cast.users["warehouse1"], certificate, "Why")
    elif end == "recalled":
        sampling.recall_certificate(cast.users["assayer1"], certificate, "Why")
    elif end == "cancelled":
        sampling.cancel_sample(cast.officer, certificate.sample, "Why")
    assert faults() == []
    for status in {"submitted", "accepted", "returned", "superseded"} - {fresh(certificate).status}:
        tamper(f"UPDATE assaying_certificate SET status = '{status}'")
        [fault] = faults()
        assert "has a status" in fault


def test_a_certificate_that_a_split_shared_may_outlast_its_own_lots_grade(cast):
    lot = cast.grade(cast.deposit(net=10000))
    shared = lot.grading.certificate
    entry = LotEntry(33, D(33), "C", D(5033))
    part, rest = splits.split(cast.users["warehouse1"], lot, [entry], "Why")
    cast.grade(rest)
    assert (fresh(shared).status, faults()) == ("accepted", [])
    cast.grade(part)
    assert (fresh(shared).status, faults()) == ("superseded", [])
    tamper(f"UPDATE assaying_certificate SET status = 'returned' WHERE id = {shared.pk}")
    [fault] = faults()
    assert "has a status" in fault


def test_a_sum_moved_to_a_stranger_with_its_obligations_is_caught(cast, report):
    for table in ("warehouses_balance", "warehouses_obligation"):
        tamper(f"UPDATE {table} SET client_id = {STRANGER} WHERE amount > 0")
    tamper(f"UPDATE warehouses_balance SET member_id = {cast.clients['C4'].member_id}")
    [fault] = faults()
    assert "not that of a party to its delivery" in fault


def test_a_fault_in_the_services_tally_of_holdings_is_caught(cast, monkeypatch):
    monkeypatch.setattr("warehouses.standing.obstacle", lambda lot, by_date=True: None)
    cast.withdraw(cast.grade(cast.deposit()))
    [fault] = faults()
    assert "not the sum of its lots" in fault


def test_an_altered_specification_is_not_also_called_missing(report):
    tamper("UPDATE contracts_specificationversion SET source = source || ' '")
    examination = Examination()
    assert not list(examination.audit_chains())
    faults = list(examination.specifications())
    assert faults
    assert all(fault.endswith("is not the text that was published") for fault in faults)


@pytest.mark.parametrize(("count", "last_line"), [(20, "  fault 20"), (23, "  and 3 more")])
def test_verify_lists_twenty_faults_and_counts_the_rest(cast, monkeypatch, count, last_line):
    faults = [f"fault {n}" for n in range(1, count + 1)]
    monkeypatch.setattr(Examination, "database_guards", lambda self: iter(faults))
    said = io.StringIO()
    with pytest.raises(CommandError, match=r"FAILED: fault 1$"):
        call_command("verify", stdout=said)
    lines = said.getvalue().splitlines()
    assert sum(line.startswith("  fault") for line in lines) == 20
    assert lines[-1] == last_line


def test_an_altered_or_lost_upload_is_caught_and_not_served(cast, report):
    upload = StoredFile.keep("lab.csv", b"oil\n47.5\n")
    Path(default_storage.path(upload.path)).write_bytes(b"oil\n49.5\n")
    with pytest.raises(CommandError, match=r"lab\.csv .* no longer matches its SHA-256"):
        command("verify")
    default_storage.delete(pdf_of(report.pk).path)
    assert browser_of(cast.officer).get(report.get_absolute_url()).status_code == 409


def test_lifted_guards_are_reported(cast):
    if connection.vendor == "postgresql":
        connection.cursor().execute("SET CONSTRAINTS ALL IMMEDIATE")
    guards.lift()
    with pytest.raises(CommandError, match=r"trigger .* is missing"):
        command("verify")


def test_the_audit_trail_has_who_when_before_after_and_why(cast, lot):
    corrections.correct_weight(cast.users["warehouse2"], lot, D(5017), D(67), 67, "Misread")
    entry = AuditEntry.objects.get(action="lot.corrected")
    assert (entry.actor, entry.at, entry.reason) == ("warehouse2", clock.now(), "Misread")
    assert (entry.before["physical_kg"], entry.after["physical_kg"]) == ("5000.000", "4950.000")


def test_the_public_page_gives_the_standing_and_nothing_else(cast, report):
    def page(document):
        return Client().get(document.snapshot["check_url"]).content.decode()

    old, new = Document.objects.filter(kind="receipt").order_by("pk")
    assert "Valid." in page(report)
    assert "Superseded" in page(old)
    assert not any(
        secret in page(report)
        for secret in ("Demo Seed", "Demo Oil", "Demo Comm", "5,812", "2,99", "₹")
    )
    with clock.at(date(2025, 1, 1)):
        assert "Lapsed." in page(new)
    cast.load(cast.withdraw(report.lot), 5000)
    assert "Cancelled" in page(new)
    assert Client().get(f"/check/{report.token[:-1]}/").status_code == 404


def test_the_qr_code_leads_to_the_public_page(report):
    import segno

    address = report.snapshot["check_url"]
    with pdfplumber.open(io.BytesIO(pdf_of(report.pk).read())) as pdf:
        [link] = pdf.pages[0].hyperlinks
    picture = pypdfium2.PdfDocument(pdf_of(report.pk).read())[0].render(4).to_pil().convert("L")
    matrix = segno.make(address, error="m", micro=False, mask=4).matrix
    step = (link["x1"] - link["x0"]) / len(matrix)

    def dark(x, y):
        return int(
            picture.getpixel(
                (4 * (link["x0"] + (x + 0.5) * step), 4 * (link["top"] + (y + 0.5) * step))
            )
            < 128
        )

    assert link["uri"] == address
    assert [[dark(x, y) for x in range(len(matrix))] for y in range(len(matrix))] == [
        list(row) for row in matrix
    ]


@pytest.mark.parametrize(
    ("helper", "said"),
    [
        ("ledger.credit_due", "credited with other than its weighing"),
        ("ledger.to_kg", "holds other than"),
    ],
)
def test_verify_catches_a_fault_in_the_services_own_arithmetic(cast, monkeypatch, helper, said):
    faulty = {
        "ledger.credit_due": lambda lot, physical_kg: physical_kg,
        "ledger.to_kg": lambda kg: kg.quantize(D(1)) + D("0.000"),
    }
    monkeypatch.setattr(f"warehouses.services.{helper}", faulty[helper])
    cast.grade(cast.deposit(net="5000.4"), moisture="5.6")
    assert any(said in fault for fault in faults())
