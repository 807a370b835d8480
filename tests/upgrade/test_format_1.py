import os
import shutil

import pytest

from tests.processes import cli, demo_site, environment, scratch_database, session
from tests.upgrade.answers import STORY, changes, every_answer

pytestmark = pytest.mark.upgrade


def assert_verifies(env):
    said = cli(env, "verify", "--demo").stdout
    assert "documents: ok" in said and "FAILED" not in said


@pytest.fixture(scope="module")
def upgraded(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    shutil.copytree(released.home, folder / "home")
    with demo_site(folder) as site:
        site.officer = session(released.tokens["officer1"])
        site.answers = every_answer(site.officer, site.url, released.answers)
        yield site


def test_its_database_opens_whole(released, upgraded):
    # Today's code draws and signs the one PDF that was left undrawn.
    undrawn = ("documents", released.answers["documents"][0]["id"], "sha256")
    assert set(changes(released.answers, upgraded.answers)) - {undrawn} == set()
    assert_verifies(upgraded.env)


def test_its_documents_are_the_same_bytes_and_verify_as_issued(released, upgraded, tmp_path):
    for pk, content in released.pdfs.items():
        assert upgraded.officer.get(f"{upgraded.url}/api/v1/documents/{pk}/pdf/").content == content
    newest_of_each_kind = {row["kind"]: row["id"] for row in released.answers["documents"][::-1]}
    for pk in newest_of_each_kind.values():
        pdf = upgraded.officer.get(f"{upgraded.url}/api/v1/documents/{pk}/pdf/").content
        (tmp_path / "old.pdf").write_bytes(pdf)
        assert "Signature: intact" in cli(upgraded.env, "verify", tmp_path / "old.pdf").stdout


def test_its_backup_restores(released, tmp_path):
    env = environment(tmp_path / "home")
    cli(env, "restore", released.backup, "--demo")
    assert_verifies(env)


@pytest.mark.skipif("DATABASE_URL" not in os.environ, reason="needs PostgreSQL in DATABASE_URL")
def test_its_installation_on_postgresql_upgrades_and_restores(released_code, tmp_path):
    story = (
        "from django.conf import settings; from ncdex_delivery.installation import prepare; "
        "prepare(); settings.DEMO = True; from warehouses.demo.story import make_demo; "
        f"make_demo(); import runpy; runpy.run_path({str(STORY)!r})"
    )
    with (
        scratch_database(f"ncdex_old_{os.getpid()}") as first,
        scratch_database(f"ncdex_restored_{os.getpid()}") as second,
    ):
        new = environment(tmp_path / "home", DATABASE_URL=first)
        old = new | {"PYTHONPATH": str(released_code)}
        cli(old, "shell", "-c", story)
        cli(old, "backup", tmp_path / "backup.zip")
        assert "earlier release" in cli(new, "verify", check=False).stderr
        cli(new, "init")
        restored = environment(tmp_path / "restored", DATABASE_URL=second)
        cli(restored, "restore", tmp_path / "backup.zip")
        for env in (new, restored):
            assert "FAILED" not in cli(env, "verify").stdout
