import re
import subprocess
import sys
import tomllib

import pytest
from django.core.management import get_commands
from django.db.migrations.loader import MigrationLoader

from ncdex_delivery.db.schema import shipped_migrations
from tests.processes import ROOT, cli, environment

pytestmark = pytest.mark.standalone


@pytest.mark.parametrize("arguments", ["--version", "version", "grade --version"])
def test_the_version_is_ours(tmp_path, arguments):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert cli(environment(tmp_path), *arguments.split()).stdout == f"ncdex-delivery {version}\n"


@pytest.mark.parametrize("arguments", ["", "help", "--help", "-h"])
def test_help_lists_our_commands_and_no_others(tmp_path, arguments):
    packages = ("ncdex_delivery", "assaying", "warehouses")
    ours = {name for name, app in get_commands().items() if app.startswith(packages)}
    said = cli(environment(tmp_path), *arguments.split()).stdout
    assert set(re.findall(r"^  (\w+) ", said, re.M)) == ours


def test_the_rest_can_still_be_found_and_called(tmp_path):
    assert "check" in cli(environment(tmp_path), "help", "--commands").stdout.split()
    assert "no issues" in cli(environment(tmp_path), "check").stdout


def test_a_bad_setting_is_one_line_and_writes_nothing(tmp_path):
    done = cli(environment(tmp_path / "home", NCDEX_URL="delivery.example"), "init", check=False)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "NCDEX_URL" in done.stderr and not (tmp_path / "home").exists()


def test_a_file_command_loads_nothing_that_only_a_server_needs(tmp_path):
    env = environment(tmp_path, PYTHONPROFILEIMPORTTIME="1")
    said = cli(env, "calendar", "--commodity", "CASTOR", "--contract", "2024-04").stderr
    loaded = set(re.findall(r"\| +(\w+)[\w.]*$", said, re.M))
    assert "pydantic" in loaded
    assert not loaded & {"celery", "psycopg", "reportlab", "django_tables2", "axes", "warehouses"}


def test_the_file_commands_know_of_every_migration(settings):
    settings.MIGRATION_MODULES = {}
    assert shipped_migrations() == set(MigrationLoader(None).disk_migrations)


def test_a_file_command_notices_an_earlier_release_in_an_app_that_it_does_not_load(tmp_path):
    env = environment(tmp_path)
    calendar = ("calendar", "--commodity", "CASTOR", "--contract", "2024-04")
    cli(env, "init")
    assert "expiry" in cli(env, *calendar).stdout.lower()
    cli(env, "migrate", "sessions", "zero")
    done = cli(env, *calendar, check=False)
    assert done.returncode == 2 and "earlier release" in done.stderr


def test_a_reader_may_stop_early(tmp_path):
    lots = tmp_path / "lots.csv"
    lots.write_text("sample,oil\n" + "".join(f"S{n},48\n" for n in range(500)))
    grade = ["grade", lots, "--commodity", "CASTOR", "--contract", "2024-04", "--format", "json"]
    with subprocess.Popen(
        [sys.executable, "-m", "ncdex_delivery", *grade],
        env=environment(tmp_path, PYTHONUNBUFFERED=""),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
