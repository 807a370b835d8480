import re
import sys
from contextlib import ExitStack
from datetime import date, timedelta

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink

from ncdex_delivery import clock, doctor
from ncdex_delivery.backups import back_up
from ncdex_delivery.contracts.models import Holiday
from tests.operations.servers import redis, silent_server
from tests.operations.signers import PASSWORD, write_key
from tests.processes import Process, cli, environment, free_port, serving, wait_for

standalone = pytest.mark.standalone


def examine(env):
    done = cli(env, "doctor", check=False)
    verdicts = dict(re.findall(r"^(\w+): +(\w+)", done.stdout, re.M))
    assert len(verdicts) == 9, done.stdout + done.stderr
    assert done.returncode == ("FAILED" in verdicts.values())
    return verdicts, done.stdout


def failed(verdicts):
    return {name for name, verdict in verdicts.items() if verdict == "FAILED"}


@standalone
def test_a_sound_installation_passes(home, tmp_path):
    mail = Controller(Sink(), "127.0.0.1", free_port(), server_hostname="localhost")
    mail.start()
    try:
        env = environment(
            home, EMAIL_URL=f"smtp://127.0.0.1:{mail.port}", NCDEX_FROM_EMAIL="desk@a.example"
        )
        with serving(env, tmp_path, "serve") as url:
            wait_for((home / "heartbeat").exists, "the first sweep")
            verdicts, said = examine(env | {"NCDEX_URL": url})
    finally:
        mail.stop()
    assert "answers, but only on this machine" in said
    assert verdicts.pop("address") == "warning"
    assert verdicts.pop("holidays") != "FAILED"  # they may be estimates, by the day that this runs
    assert set(verdicts.values()) == {"ok"}


@standalone
def test_with_no_installation_it_says_so_and_writes_nothing(tmp_path):
    verdicts, said = examine(environment(tmp_path / "home"))
    assert (failed(verdicts), verdicts["storage"]) == ({"keys", "database"}, "skipped")
    assert "ncdex-delivery init" in said and not (tmp_path / "home").exists()


@standalone
def test_each_dead_service_is_named_with_its_remedy(home):
    dead = f"me:hunter2@127.0.0.1:{free_port()}"
    verdicts, said = examine(
        environment(
            home,
            NCDEX_URL=f"http://127.0.0.1:{free_port()}",
            DATABASE_URL=f"postgres://{dead}/ncdex",
            REDIS_URL=f"redis://{dead}/0",
            EMAIL_URL=f"smtp://{dead}",
        )
    )
    assert failed(verdicts) == {"address", "database", "broker", "mail"}
    assert all(name in said for name in ("NCDEX_URL", "DATABASE_URL", "REDIS_URL", "EMAIL_URL"))
    assert "hunter2" not in said


@standalone
def test_a_silent_mail_server_is_given_up_on(home):
    with silent_server() as port:
        verdicts, said = examine(environment(home, EMAIL_URL=f"smtp://127.0.0.1:{port}"))
    assert (verdicts["mail"], "timed out" in said) == ("FAILED", True)


@standalone
def test_it_tells_a_missing_beat_from_a_missing_worker(home, tmp_path):
    with redis(tmp_path) as port, ExitStack() as processes:
        env = environment(home, REDIS_URL=f"redis://127.0.0.1:{port}/0", NCDEX_JOB_PATIENCE="4")

        def start(*role):
            celery = (sys.executable, "-m", "celery", "--app", "ncdex_delivery", *role)
            processes.callback(Process(env, tmp_path / f"{role[0]}.log", *celery).start().kill)

        assert "ncdex_delivery beat" in examine(env)[1]
        start("beat")
        wait_for(lambda: "ncdex_delivery worker" in examine(env)[1], "jobs to wait")
        start("worker", "--concurrency", 1)
        wait_for(lambda: examine(env)[0]["worker"] == "ok", "a sweep")


def test_https_needs_a_trusted_proxy(settings):
    settings.PUBLIC_URL, settings.PUBLIC_URL_GIVEN = f"https://127.0.0.1:{free_port()}", True
    assert "NCDEX_PROXIES=1" in doctor.check_address().remedy


@pytest.mark.parametrize(("days", "verdict"), [(31, "ok"), (29, "warning"), (-1, "FAILED")])
def test_the_key_is_warned_of_thirty_days_ahead(settings, tmp_path, days, verdict):
    settings.SIGNING_PKCS12, settings.SIGNING_PASSWORD = str(tmp_path / "own.p12"), PASSWORD
    write_key(tmp_path / "own.p12", starts=-9, ends=days)
    assert doctor.check_keys().verdict == verdict


def test_holidays_that_are_absent_few_or_estimated(db):
    def add(*days, name="A holiday"):
        Holiday.objects.bulk_create(Holiday(date=date(2090, 6, day), name=name) for day in days)
        return doctor.check_holidays()

    with clock.at(date(2090, 3, 1)):
        assert add().verdict == "FAILED"
        assert add(1, 2).found == "Only 2 are listed for 2090."
        assert add(*range(3, 15)).verdict == "ok"
        assert "estimates, from 2090-06-20" in add(20, name="Eid (estimated)").found
    with clock.at(date(2090, 12, 1)):
        assert doctor.check_holidays().found == "No holiday is listed for 2091."


def test_a_backup_goes_stale(db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    assert doctor.check_backup().verdict == "warning"
    back_up(tmp_path / "backup.zip")
    assert doctor.check_backup().verdict == "ok"
    with clock.at(clock.now() + timedelta(3)):
        assert "over 2 days old" in doctor.check_backup().found
