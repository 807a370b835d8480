import random
import threading
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.db import connection, transaction
from django.db.models.sql import compiler

from ncdex_delivery import clock
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import AuditEntry
from ncdex_delivery.db import guards
from ncdex_delivery.imports.models import StoredFile
from ncdex_delivery.pdf import keys
from tests.operations.signers import PASSWORD, write_key
from tests.support import D, arrive, attempt, command, contract, faults, price_kadi, spot
from tests.walk.clearing import ClearingWalk
from tests.walk.custody import CustodyWalk
from tests.warehouses import test_proof
from tests.warehouses.test_proof import long_history, tamper
from tests.warehouses.week import allocated
from warehouses.clearing.models import Balance, Delivery, Payment, Settlement
from warehouses.clearing.services import payments
from warehouses.models import Claim, Deposit, Document, Lot, Weighing
from warehouses.proof import changes, checkpoint, marks
from warehouses.proof.nightly import Night
from warehouses.services import encumbrances, gate_slips, splits, title
from warehouses.services.deposits import LotEntry
from warehouses.services.documents import end, pdf_of

[TAMPERINGS] = [mark.args[1] for mark in test_proof.test_verify_names_the_first_bad_row.pytestmark]


@pytest.fixture(autouse=True)
def _own_checkpoint(monkeypatch, tmp_path):
    monkeypatch.setattr(checkpoint, "path", lambda: tmp_path / "checkpoint")


def nightly():
    return command("verify", "--since-checkpoint")


def passes_narrowly():
    return "Checking what changed" in nightly()


def fails(said):
    before = checkpoint.path().read_bytes()
    with pytest.raises(CommandError, match=said):
        nightly()
    assert checkpoint.path().read_bytes() == before


def found_narrowly():
    night = Night()
    assert "Checking what changed" in night.extent, night.fault
    return [fault for _, check in night.examination.checks() for fault in check()]


def sold(cast):
    lot = cast.grade(cast.deposit(at="KADI"), oil="47.5", fotri="2.8", sand="0.5", moisture="5.6")
    return cast.deliver(lot, "C3")


def test_only_the_flag_writes_a_checkpoint_and_the_output_says_what_is_not_seen(cast, lot):
    assert "heckpoint" not in command("verify")
    assert not checkpoint.path().exists()
    assert "There is no checkpoint. Checking everything." in nightly()
    cast.deposit()
    said = nightly()
    assert "Lots: 1." in said and "are not read" in said and "Checkpoint signed" in said
    assert set(command("verify").splitlines()) < set(said.splitlines())
    assert "New audit entries: 0. Lots: 0." in nightly()
    assert attempt("verify", "report.pdf", "--since-checkpoint")[0] == 2


@pytest.mark.parametrize(("sql", "said"), TAMPERINGS)
@pytest.mark.exhaustive
def test_whatever_the_full_run_finds_in_the_days_rows_is_found(cast, sql, said):
    price_kadi(cast)
    nightly()
    long_history(cast)
    tamper(sql)
    fails(said)
    assert found_narrowly() == faults()


@pytest.mark.parametrize(
    "sql", [sql for sql, _ in TAMPERINGS if not sql.startswith("DELETE")] + [
        "UPDATE warehouses_balance SET paid = 0, open_amount = amount",
        "UPDATE accounts_auditentry SET after = '{}' WHERE action = 'certificate.submitted'",
    ]
)  # fmt: skip
@pytest.mark.exhaustive
def test_an_old_lot_is_checked_whole_on_a_day_that_touches_it(cast, sql):
    price_kadi(cast)
    lot = long_history(cast)
    nightly()
    encumbrances.place_hold(cast.officer, lot, "Why")
    tamper(sql)
    fails("FAILED")


def test_an_old_untouched_row_needs_the_full_run(cast, lot):
    nightly()
    cast.deposit(client="C2")
    tamper(f"UPDATE warehouses_lot SET stack = 'moved' WHERE id = {lot.pk}")
    assert passes_narrowly()
    assert faults() == [f"lot {lot} differs from its audit trail"]


def test_the_days_files_and_the_guards_are_checked(cast):
    nightly()
    upload = StoredFile.keep("lab.csv", b"oil\n47.5\n")
    Path(default_storage.path(upload.path)).write_bytes(b"oil\n49.5\n")
    fails("no longer matches its SHA-256")
    Path(default_storage.path(upload.path)).write_bytes(b"oil\n47.5\n")
    tamper("SELECT 1")
    guards.lift()
    fails("trigger .* is missing")


def test_a_fault_in_the_services_own_arithmetic_is_found(cast, monkeypatch):
    nightly()
    monkeypatch.setattr("warehouses.services.ledger.credit_due", lambda lot, kg: kg)
    cast.grade(cast.deposit(), moisture="5.6")
    assert any("credited with other than" in fault for fault in found_narrowly())


def test_the_days_only_entry_deleted_from_the_end_of_a_lots_chain(cast, lot):
    nightly()
    last = AuditEntry.objects.latest("pk").pk
    encumbrances.place_hold(cast.officer, lot, "Why")
    tamper(f"DELETE FROM accounts_auditentry WHERE id > {last}")
    fails(f"lot {lot} differs from its audit trail")


@pytest.mark.parametrize("how", ["DELETE FROM {}", "UPDATE {} SET hash = 'another'"])
def test_the_end_of_a_long_chain_is_held_by_the_checkpoint(cast, how):
    spot(cast)
    head = audit.head("rules")
    cast.deposit()
    nightly()
    tamper(how.format("accounts_auditentry") + f" WHERE hash = '{head.hash}'")
    fails(f"saw entry {head.position} of the rules chain")


def test_a_long_chain_is_followed_on_from_its_head(cast):
    nightly()
    spot(cast)
    tamper(f"UPDATE accounts_auditentry SET actor = 'x' WHERE hash = '{audit.head('rules').hash}'")
    fails("rules, entry .* does not match its hash")


def test_a_certificate_altered_between_its_submission_and_its_grading(cast, monkeypatch):
    monkeypatch.setattr(changes, "STRIDE", 1)
    certificate = cast.certify(cast.sample(cast.deposit()))
    cast.grade(cast.deposit())
    nightly()
    cast.accept(certificate)
    assert found_narrowly() == []
    certificate.valid_until = date(2030, 1, 1)
    tamper(
        "UPDATE assaying_certificate SET valid_until = '2030-01-01', "
        f"digest = '{certificate.content_digest()}' WHERE id = {certificate.pk}"
    )
    fails("not what the lab submitted")


def test_the_holding_that_a_lot_left_is_checked(cast, lot):
    cast.grade(cast.deposit(at="KADI"), fotri="2.8")
    nightly()
    title.transfer(cast.officer, lot, cast.clients["C2"], "Why")
    assert found_narrowly() == []
    tamper(f"UPDATE warehouses_holding SET lots = 2 WHERE client_id = {lot.holder_id}")
    fails("not the sum of its lots")


def test_the_rest_of_a_deposit_is_checked_with_a_lot(cast):
    first, second = arrive(cast).lots.order_by("pk")
    [part, _] = splits.split(
        cast.users["warehouse1"], second, [LotEntry(20, D(18), "C", D(1500))], "Why"
    )
    nightly()
    encumbrances.place_hold(cast.officer, first, "Why")
    assert found_narrowly() == []
    tamper(f"UPDATE warehouses_weighing SET gross_kg = 1400000 WHERE lot_id = {part.pk}")
    assert any("split" in fault for fault in found_narrowly())
    assert found_narrowly() == faults()


def test_an_old_document_on_a_long_chain_is_checked_when_it_ends_or_is_drawn(cast, lot):
    slip = gate_slips.gate_slip(cast.officer, lot.deposit)
    nightly()
    end(cast.officer, slip, Document.Status.CANCELLED)
    with transaction.atomic():
        tamper(f"UPDATE warehouses_document SET status = 'valid' WHERE id = {slip.pk}")
        fails("has a status")
        transaction.set_rollback(True)
    assert passes_narrowly()
    pdf_of(slip.pk)
    assert found_narrowly() == []
    tamper(f"UPDATE warehouses_document SET file_id = NULL WHERE id = {slip.pk}")
    fails("points to a PDF other than")


def test_a_new_claim_that_no_act_opened_is_found(cast, lot):
    nightly()
    Claim.objects.create(kind="weight", lot=lot, client=lot.holder, quantity_kg=D(50))
    fails("claim .* is not in the audit trail")


def test_the_balances_of_an_old_payment_are_checked_when_it_is_reversed(cast):
    allocated(cast)
    payment = cast.pay("M2")
    nightly()
    payments.reverse_payment(cast.officer, payment, "Bounced")
    assert found_narrowly() == []
    tamper("UPDATE warehouses_balance SET paid = amount, open_amount = 0 WHERE amount < 0")
    fails("is not its obligations and payments")


@pytest.mark.parametrize(
    "alter",
    [
        lambda content: content.replace(b'"highest":', b'"highest":1'),
        lambda content: content[:-9],
        lambda content: content.partition(b"\n")[2],
        lambda content: b"\n" + content.partition(b"\n")[2],
        lambda content: b"\xff" + content,
        lambda content: b"",
    ],
)
def test_a_damaged_checkpoint_is_named_and_everything_is_checked(cast, lot, alter):
    nightly()
    checkpoint.path().write_bytes(alter(checkpoint.path().read_bytes()))
    fails("the checkpoint .* is damaged.* not trusted")
    tamper("UPDATE warehouses_lot SET stack = 'moved'")
    assert [fault for _, check in Night().examination.checks() for fault in check()] == faults()


def test_another_installations_checkpoint_is_not_trusted(cast, settings, tmp_path):
    ours, settings.KEYS_DIR = settings.KEYS_DIR, tmp_path / "other"
    keys.make_signing_key()
    nightly()
    settings.KEYS_DIR = ours
    fails("signed by no key of this installation")


def test_a_checkpoint_outlives_a_change_of_key_and_an_unfit_key_signs_none(
    cast, settings, tmp_path
):
    settings.KEYS_DIR, own = tmp_path / "keys", tmp_path / "own.p12"
    keys.make_signing_key()
    nightly()
    settings.SIGNING_PKCS12, settings.SIGNING_PASSWORD = str(own), PASSWORD
    write_key(own, key=rsa.generate_private_key(65537, 2048))
    assert passes_narrowly()
    write_key(own, starts=-9, ends=-1)
    status, said, errors = attempt("verify", "--since-checkpoint")
    assert status == 2 and "Checking what changed" in said and "expired on" in errors


@pytest.mark.parametrize("upgraded", [False, True])
@pytest.mark.parametrize("goes_on", [False, True])
def test_a_checkpoint_from_after_a_restored_state_is_not_trusted(
    cast, lot, monkeypatch, goes_on, upgraded
):
    with transaction.atomic():
        encumbrances.place_hold(cast.officer, lot, "Why")
        nightly()
        transaction.set_rollback(True)
    if goes_on:
        encumbrances.place_hold(cast.officer, lot, "Another reason")
    if upgraded:
        monkeypatch.setattr("warehouses.proof.nightly.program", lambda: "later")
    fails("restored to an earlier state")
    checkpoint.path().unlink()
    assert "Checkpoint signed" in nightly()


def test_the_first_run_after_an_upgrade_checks_everything(cast, lot, monkeypatch):
    nightly()
    monkeypatch.setattr("warehouses.proof.nightly.program", lambda: "later")
    with transaction.atomic():
        tamper("UPDATE warehouses_lot SET stack = 'moved'")
        fails("differs from its audit trail")
        transaction.set_rollback(True)
    assert "from another release. Checking everything" in nightly()
    assert passes_narrowly()


def test_an_entry_that_cannot_be_placed_makes_it_check_everything(cast):
    nightly()
    audit.record(None, "lot:none", "lot.held", "", "")
    fails("a row that cannot be read")


def test_ids_with_no_row_are_watched_until_no_writer_can_hold_them(cast):
    mark = marks.advanced(Lot, marks.Mark(2), [3, 6, 8], keep_gaps=False)
    assert (mark.highest, mark.gaps) == (8, [(4, 5), (7, 7)])
    assert marks.advanced(Lot, mark, [5, 10], keep_gaps=True).gaps == [(4, 4), (7, 7), (9, 9)]
    assert marks.advanced(Lot, mark, [5, 10], keep_gaps=False).gaps == [(9, 9)]
    pk = cast.deposit().pk
    many = [(n, n) for n in range(pk - 1500, pk + 1)]
    assert marks.new_ids(Lot, marks.Mark(pk + 1, many)) == [pk]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_a_row_that_commits_after_checkpoints_with_a_lower_id(cast):
    contract()
    written, may_commit, late = threading.Event(), threading.Event(), []
    now = clock.now()

    def slow():
        try:
            with clock.at(now), transaction.atomic():
                late.append(cast.deposit(at="KADI"))
                written.set()
                may_commit.wait(120)
        finally:
            connection.close()

    cast.deposit()
    thread = threading.Thread(target=slow)
    thread.start()
    try:
        assert written.wait(120)
        assert cast.deposit(client="C3").pk > late[0].pk
        nightly()
        assert passes_narrowly()
    finally:
        may_commit.set()
        thread.join()
    with transaction.atomic():
        tamper(f"UPDATE warehouses_lot SET stack = 'moved' WHERE id = {late[0].pk}")
        fails(f"lot {late[0]} differs from its audit trail")
        transaction.set_rollback(True)
    assert "Lots: 1." in nightly()
    assert "Lots: 0." in nightly()


@contextmanager
def counting():
    counts, chunks = {"queries": 0, "rows": 0}, compiler.cursor_iter

    def query(execute, *arguments):
        counts["queries"] += 1
        return execute(*arguments)

    def counted(*arguments):
        for rows in chunks(*arguments):
            counts["rows"] += len(rows)
            yield rows

    with connection.execute_wrapper(query), pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "cursor_iter", counted)
        yield counts


def test_what_is_read_does_not_grow_with_history(cast, monkeypatch):
    # PostgreSQL's own vacuum counts as a writer, for whose sake gaps in the ids are read again.
    monkeypatch.setattr("warehouses.management.commands.verify.others_are_writing", lambda: False)

    def cost_of_a_day(history):
        for _ in range(history):
            sold(cast)
            cast.grade(cast.deposit(at="KADI"))  # stays, in a holding that the day changes
        waiting = cast.certify(cast.sample(cast.deposit(at="KADI")))
        nightly()
        cast.load(cast.withdraw(cast.accept(waiting)), 5000)
        sold(cast)
        with counting() as night:
            assert found_narrowly() == []
        with counting() as full:
            assert faults() == []
        return night, full

    price_kadi(cast)
    # PostgreSQL's ids go on from earlier tests, so each table's first row leaves a gap to look in.
    cost_of_a_day(1)
    nightly()
    (night, full), (later_night, later_full) = cost_of_a_day(0), cost_of_a_day(5)
    assert later_night == night
    assert later_full["rows"] > 2 * full["rows"]


def changeable_rows():
    tables = (Lot, Deposit, Weighing, Document, Delivery, Settlement, Balance, Payment)
    rows = ((table, row) for table in tables for row in table.objects.values())
    # No check reads whether a supplement is due.
    return {(table, row["id"], repr(row | {"stale": None})) for table, row in rows}


@pytest.mark.parametrize(
    ("kind", "days", "steps_a_day"),
    [(CustodyWalk, (15, 16, 18), 90), (ClearingWalk, (15, 16, 18, 19, 22, 24, 25, 26), 28)],
)
@pytest.mark.exhaustive
def test_in_any_order_of_actions_all_that_changed_is_in_scope_and_passes(
    cast, kind, days, steps_a_day
):
    walk, steps = kind(cast, random.Random(1)), kind.steps()
    nightly()
    before = changeable_rows()
    for day in days:
        with clock.at(date(2024, 4, day)):
            spot(cast, reason="Why")
            names = walk.chance.choices(list(steps), list(steps.values()), k=steps_a_day)
            for count, name in enumerate(names, 1):
                walk.take(name)
                if count % 14 == 0:
                    scope, after = Night().examination.scope, changeable_rows()
                    for table, pk, _ in after - before:
                        assert pk in scope.ids[table], (table, name)
                    before = after
                    assert passes_narrowly()
    assert passes_narrowly()
    carried = checkpoint.read().known
    checkpoint.path().unlink()
    nightly()
    assert checkpoint.read().known == carried
