import json
import os
import sqlite3
import zipfile
from contextlib import closing

import pytest

from ncdex_delivery.digests import sha256
from tests.operations.signers import PASSWORD, write_key
from tests.processes import cli, environment, scratch_database

standalone = pytest.mark.standalone


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refusal(env, *arguments):
    done = cli(env, *arguments, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    return done.stderr


def rewritten(source, target, migrations=(), members=None):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        found = {name: old.read(name) for name in manifest["sha256"]} | (members or {})
        manifest["migrations"] += migrations
        manifest["sha256"] = {name: sha256(content) for name, content in found.items()}
        for name, content in (found | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, content)
    return target


@standalone
@pytest.mark.parametrize("name", ["signing.p12", "secret-key"])
def test_restore_never_overwrites_a_key(pristine, tmp_path, name):
    (tmp_path / "keys").mkdir()
    (tmp_path / "keys" / name).write_text("another installation's")
    before = contents(tmp_path)
    assert "never overwritten" in refusal(environment(tmp_path), "restore", pristine / "backup.zip")
    assert contents(tmp_path) == before


@standalone
def test_a_missing_key_file_stops_restore_before_it_writes(pristine, tmp_path):
    env = environment(tmp_path / "new", NCDEX_SIGNING_PKCS12=str(tmp_path / "absent.p12"))
    assert "absent.p12" in refusal(env, "restore", pristine / "backup.zip")
    assert not (tmp_path / "new").exists()


@standalone
@pytest.mark.parametrize("step", ["restoring._load_table", "installation.call_command"])
def test_a_killed_restore_is_finished_by_running_it_again(pristine, tmp_path, step):
    env, backup = environment(tmp_path / "new"), pristine / "backup.zip"
    killed = (
        "import os, pathlib; from ncdex_delivery import installation\n"
        "from ncdex_delivery.backups import restoring\n"
        f"{step} = lambda *_, **__: os._exit(9)\n"
        f"restoring.restore(pathlib.Path({str(backup)!r}))"
    )
    assert cli(env, "shell", "-c", killed, check=False).returncode == 9
    if step == "installation.call_command":  # the rows are in, with no triggers yet
        assert "cut short" in refusal(env, "serve")
        assert "cut short" in refusal(env, "init")
        other = rewritten(backup, tmp_path / "other.zip")
        assert "part of another backup" in refusal(env, "restore", other)
    cli(env, "restore", backup)
    assert "database guards: ok" in cli(env, "verify").stdout


@standalone
def test_ctrl_c_in_a_restore_says_how_to_go_on(pristine, tmp_path):
    env = environment(tmp_path / "new")
    backup = pristine / "backup.zip"
    interrupted = (
        "from unittest.mock import Mock\n"
        "from django.core.management import execute_from_command_line\n"
        "from ncdex_delivery.backups import restoring\n"
        "restoring._load_table = Mock(side_effect=KeyboardInterrupt)\n"
        f"execute_from_command_line(['ncdex-delivery', 'restore', {str(backup)!r}])"
    )
    done = cli(env, "shell", "-c", interrupted, check=False)
    assert done.returncode == 130
    assert "Traceback" not in done.stderr
    assert "Run `ncdex-delivery restore` again" in done.stderr
    assert "Restored into" in cli(env, "restore", backup).stdout


@standalone
def test_an_own_key_still_signs_after_a_restore(home, tmp_path):
    ours, backup = write_key(tmp_path / "own.p12"), tmp_path / "own.zip"
    password = {"NCDEX_SIGNING_PASSWORD": PASSWORD}
    cli(environment(home, NCDEX_SIGNING_PKCS12=str(tmp_path / "own.p12"), **password), "init")
    cli(environment(home), "backup", backup)  # as cron would, with neither variable
    (tmp_path / "own.p12").unlink()
    lacking = cli(environment(home), "backup", tmp_path / "lacking.zip", check=False)
    assert (lacking.returncode, "own.p12 could not be read" in lacking.stderr) == (1, True)

    env = environment(tmp_path / "new")
    assert "NCDEX_SIGNING_PASSWORD is needed" in refusal(env, "restore", backup)
    assert not (tmp_path / "new").exists()
    assert ours in cli(env | password, "restore", backup).stdout
    assert ours in cli(env | password, "init").stdout
    lost = env | password | {"NCDEX_SIGNING_PKCS12": str(tmp_path / "own.p12")}
    assert cli(lost, "backup", tmp_path / "stale.zip", check=False).returncode == 1
    forgotten = environment(tmp_path / "forgotten")
    assert "self-made" in cli(forgotten, "restore", backup, "--new-signer").stdout


@standalone
@pytest.mark.parametrize("kept", [0, 300])
def test_a_damaged_key_fails_the_backup_and_can_be_given_up(home, tmp_path, kept):
    key, backup = home / "keys/signing.p12", tmp_path / "damaged.zip"
    key.write_bytes(remains := key.read_bytes()[:kept])
    made = cli(environment(home), "backup", backup, check=False)
    assert (made.returncode, "signing.p12 could not be read" in made.stderr) == (1, True)

    env = environment(tmp_path / "new")
    assert "cut short, or not a PKCS#12 file" in refusal(env, "restore", backup)
    assert "self-made" in cli(env, "restore", backup, "--new-signer").stdout
    cli(env, "verify")
    cli(environment(home), "init", "--new-signer")
    assert [path.read_bytes() for path in home.glob("keys/unusable-*")] == [remains]


@standalone
def test_a_half_copied_key_fails_a_backup_that_lacks_its_password(home, tmp_path):
    write_key(own := tmp_path / "own.p12")
    cli(environment(home, NCDEX_SIGNING_PKCS12=str(own), NCDEX_SIGNING_PASSWORD=PASSWORD), "init")
    own.write_bytes(own.read_bytes()[:500])
    assert cli(environment(home), "backup", tmp_path / "half.zip", check=False).returncode == 1
    own.unlink()
    assert cli(environment(home), "backup", tmp_path / "none.zip", check=False).returncode == 1
    said = refusal(environment(tmp_path / "new"), "restore", tmp_path / "none.zip")
    assert "could not be read when this backup was made" in said


@standalone
def test_an_expired_key_does_not_keep_the_records_from_being_restored(home, tmp_path):
    write_key(tmp_path / "own.p12", starts=-9, ends=-1)
    env = environment(
        home, NCDEX_SIGNING_PKCS12=str(tmp_path / "own.p12"), NCDEX_SIGNING_PASSWORD=PASSWORD
    )
    cli(env, "backup", tmp_path / "own.zip")
    new = tmp_path / "new"
    env |= {"NCDEX_HOME": str(new), "NCDEX_SIGNING_PKCS12": str(new / "keys/operator.p12")}
    assert "until you renew the key" in cli(env, "restore", tmp_path / "own.zip").stderr


@standalone
def test_a_truncated_file_fails_the_backup_and_never_replaces_a_good_one(home, tmp_path):
    env, file = environment(home), next(home.glob("files/*/*"))
    whole = file.read_bytes()
    file.write_bytes(whole[:3])
    done = cli(env, "backup", tmp_path / "backup.zip", check=False)
    assert (done.returncode, file.name in done.stderr) == (1, True)
    assert "is not whole" in cli(env, "doctor", check=False).stdout
    file.write_bytes(whole)
    for path in home.glob("ncdex.sqlite3*"):
        path.unlink()
    cli(env, "restore", tmp_path / "backup.zip")
    assert file.read_bytes() == whole
    elsewhere = environment(tmp_path / "new")
    assert file.name in cli(elsewhere, "restore", tmp_path / "backup.zip").stderr


@standalone
def test_only_our_own_migrations_make_a_later_release(home, tmp_path):
    cli(environment(home), "shell", "-c", "TOTPDevice.objects.create(user=User.objects.get())")
    later = [[app, "9999_later"] for app in ("axes", "otp_totp", "unheard_of")]
    with closing(sqlite3.connect(home / "ncdex.sqlite3")) as database, database:
        database.executemany(
            "INSERT INTO django_migrations VALUES (NULL, ?, ?, '2030-01-01')", later
        )
    cli(environment(home), "backup", backup := tmp_path / "backup.zip")
    env, devices = environment(tmp_path / "new"), "tables/otp_totp_totpdevice.jsonl"
    ours = rewritten(backup, tmp_path / "ours.zip", [["warehouses", "9999_later"]])
    assert "later release" in refusal(env, "restore", ours)
    with zipfile.ZipFile(backup) as archive:
        device = archive.read(devices)
    renamed = {devices: device.replace(b'"drift"', b'"skew"')}
    assert "django-otp" in refusal(
        env, "restore", rewritten(backup, tmp_path / "renamed.zip", later, renamed)
    )
    added = {devices: device.replace(b'"drift"', b'"colour":"red","drift"')}
    done = cli(env, "restore", rewritten(backup, tmp_path / "added.zip", later, added))
    assert "otp_totp_totpdevice.colour" in done.stderr
    assert cli(env, "shell", "-v0", "-c", "print(TOTPDevice.objects.count())").stdout == "1\n"


@standalone
def test_a_mistyped_file_is_named(home, tmp_path):
    env = environment(home)
    assert "no such folder" in refusal(env, "backup", tmp_path / "nowhere/backup.zip")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as other:
        other.writestr("manifest.json", '{"name": "some other program"}')
    assert "other.zip: not a whole backup" in refusal(env, "restore", tmp_path / "other.zip")


@pytest.mark.skipif("DATABASE_URL" not in os.environ, reason="needs PostgreSQL in DATABASE_URL")
def test_after_a_move_to_postgresql_a_shell_without_the_address_is_stopped(pristine, home):
    backup, forgetful = pristine / "backup.zip", environment(home)
    with scratch_database(f"ncdex_same_home_{os.getpid()}") as url:
        moved = environment(home, DATABASE_URL=url)
        assert "PostgreSQL" in cli(moved, "restore", backup).stdout
        assert "FAILED" not in cli(moved, "verify").stdout
    before = contents(home)
    for command in (["backup", home / "stale.zip"], ["restore", backup], ["init"], ["serve"]):
        assert "Set DATABASE_URL" in refusal(forgetful, *command)
    assert contents(home) == before
    (home / "on-postgresql").unlink()
    assert "up to date" in cli(forgetful, "init").stdout


@standalone
def test_a_damaged_page_of_the_database_is_named(home, tmp_path):
    with closing(sqlite3.connect(home / "ncdex.sqlite3")) as database:
        ((page, size),) = database.execute(
            "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size "
            "WHERE name = 'warehouses_document'"
        )
    with open(home / "ncdex.sqlite3", "r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
    for arguments in (["doctor"], ["init"], ["backup", tmp_path / "b.zip"]):
        done = cli(environment(home), *arguments, check=False)
        assert done.returncode and "restore a backup" in done.stdout + done.stderr


@standalone
def test_a_lost_database_is_not_replaced_by_an_empty_one(home):
    for path in home.glob("ncdex.sqlite3*"):
        path.unlink()
    (home / "files").mkdir(exist_ok=True)
    (home / "files/receipt.pdf").write_bytes(b"%PDF")
    for name in ("init", "verify"):
        assert "`ncdex-delivery restore`" in refusal(environment(home), name)
