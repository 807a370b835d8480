import re
import tomllib

import pytest
from django.core.management import get_commands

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
