import json
import os
import re
import zipfile

import pytest

from tests.main_job import gate_to_report
from tests.processes import cli, demo_site, environment, scratch_database, serving, session

ON_POSTGRES = os.environ.get("DATABASE_URL", "").startswith("postgres")


def shell(env, code):
    return cli(env, "shell", "--verbosity", "0", "--command", code).stdout.strip()


@pytest.mark.standalone
def test_init_and_serve_give_a_real_empty_installation(tmp_path):
    env = environment(tmp_path / "home")
    refused = cli(env, "serve", check=False)
    assert (refused.returncode, "ncdex-delivery init" in refused.stderr) == (2, True)
    password = re.search(r"Password: (\S+)", cli(env, "init").stdout)[1]
    secret = tmp_path / "home/keys/secret-key"
    key = secret.read_text()
    assert (len(key) >= 50, secret.stat().st_mode & 0o077) == (True, 0)
    assert "up to date" in cli(env, "init").stdout
    assert secret.read_text() == key
    assert (
        shell(
            env, "print(list(User.objects.values_list('username', flat=True)), Lot.objects.count())"
        )
        == "['officer'] 0"
    )
    with serving(env, tmp_path, "serve") as url:
        visitor = session()
        assert visitor.get(f"{url}/readyz").json() == {
            "status": "ok",
            "database": "ok",
            "storage": "ok",
        }
        assert "URLconf" not in visitor.get(f"{url}/nowhere/").text
        assert "Demo" not in visitor.get(f"{url}/login/").text
        sent = {
            "username": "officer",
            "password": password,
            "csrfmiddlewaretoken": visitor.cookies["csrftoken"],
        }
        assert "Set up an authenticator" in visitor.post(f"{url}/login/", sent).text
    logged = [
        json.loads(line)
        for line in (tmp_path / "serve.log").read_text().splitlines()
        if line.startswith("{")
    ]
    assert {"route": "readyz", "status": 200}.items() <= logged[0].items()
    deployed = cli(
        env | {"NCDEX_URL": "https://exchange.example"},
        "check",
        "--deploy",
        "--fail-level",
        "WARNING",
    )
    assert "no issues" in deployed.stdout


@pytest.mark.standalone
def test_a_backup_of_a_running_server_restores_whole(tmp_path):
    archive, elsewhere = tmp_path / "backup.zip", environment(tmp_path / "elsewhere")
    route = "/api/v1/deliveries/1/report/"
    with demo_site(tmp_path) as site:
        officer = session(site.logins["officer1"]["token"])
        report = officer.get(site.url + route).content
        cli(site.env, "backup", archive, "--demo")
        assert officer.post(
            f"{site.url}/api/v1/lots/5/hold/", json={"reason": "After the backup"}
        ).ok
        assert not (site.home / "ncdex.sqlite3").exists()
    assert "only with --demo" in cli(elsewhere, "restore", archive, check=False).stderr
    with zipfile.ZipFile(archive) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name) + b" " * name.endswith("_lot.jsonl"))
    assert (
        "does not match"
        in cli(elsewhere, "restore", tmp_path / "bad.zip", "--demo", check=False).stderr
    )
    assert not (tmp_path / "elsewhere").exists()

    cli(elsewhere, "restore", archive, "--demo")
    assert "FAILED" not in cli(elsewhere, "verify", "--demo").stdout
    assert (
        "already an installation"
        in cli(elsewhere, "restore", archive, "--demo", check=False).stderr
    )
    (tmp_path / "elsewhere/demo-logins.json").write_text(json.dumps(list(site.logins.values())))
    (tmp_path / "second").mkdir()
    with serving(elsewhere, tmp_path / "second", "demo") as url:
        assert officer.get(url + route).content == report
        assert officer.get(f"{url}/api/v1/lots/5/").json()["on_hold"] is False


@pytest.mark.skipif(not ON_POSTGRES, reason="needs a PostgreSQL server in DATABASE_URL")
def test_an_installation_moves_from_sqlite_to_postgresql(tmp_path):
    old = environment(tmp_path / "old")
    story = (
        "from django.conf import settings; settings.DEMO = True; from warehouses.demo.story "
        "import make_demo; make_demo()"
    )
    shell(old, f"from ncdex_delivery.installation import prepare; prepare(); {story}")
    cli(old, "backup", tmp_path / "move.zip")
    with scratch_database(f"ncdex_move_{os.getpid()}") as url:
        new = environment(tmp_path / "new", DATABASE_URL=url)
        cli(new, "restore", tmp_path / "move.zip")
        cli(new, "backup", tmp_path / "moved.zip")
        before, after = (
            json.loads(zipfile.ZipFile(tmp_path / name).read("manifest.json"))["sha256"]
            for name in ("move.zip", "moved.zip")
        )
        assert after == before
        work = (
            "from warehouses.services.encumbrances import place_hold; "
            "place_hold(User.objects.get(username='officer1'), Lot.objects.last(), 'Why')"
        )
        assert (
            shell(new, f"{work}; from django.db import connection; print(connection.vendor)")
            == "postgresql"
        )
        assert "FAILED" not in cli(new, "verify").stdout


@pytest.mark.standalone
def test_a_new_demo_runs_the_main_job_from_its_yard(tmp_path):
    with demo_site(tmp_path) as site:
        gate_to_report(site.url, {name: login["token"] for name, login in site.logins.items()})
    assert "FAILED" not in cli(site.env, "verify", "--demo").stdout
