import os
import shutil
from collections import Counter

import pytest

from tests.main_job import gate_to_report
from tests.processes import cli, demo_site, environment, scratch_database, session, wait_for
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
        reviewed = f"{site.url}/api/v1/deliveries/?supplement_due=true"
        wait_for(lambda: len(site.officer.get(reviewed).json()["results"]) == 1, "the review")
        site.answers = every_answer(site.officer, site.url, released.answers)
        yield site


def named(site, name):
    return next(lot for lot in site.answers["lots"] if lot["enwr_number"] == name)


def test_its_database_opens_whole(released, upgraded):
    def rows(route, fields, **match):
        found = [row for row in released.answers[route] if match.items() <= row.items()]
        return {(route, row["id"], field) for row in found for field in fields.split()}

    capped = named(upgraded, "long certificate")["id"]
    corrected = {
        *rows("lots", "valid_until", id=capped),
        *rows("documents", "status", lot=capped, status="valid"),
        *rows("deliveries", "supplement_due", lot=named(upgraded, "buyer's top-up")["id"]),
        *rows(
            "holdings",
            "deliverable_kg",
            client_reference="M1/C1",
            commodity="CASTOR",
            outcome="accepted",
            centre="Deesa",
        ),
    }
    # Today's code may by now have drawn the one PDF that was left undrawn.
    changed = set(changes(released.answers, upgraded.answers)) - rows(
        "documents", "sha256", sha256=None
    )
    assert {path for path in changed if path[-1] != "obstacle"} == corrected
    now_refused = {
        lot["enwr_number"]
        for lot, was in zip(upgraded.answers["lots"], released.answers["lots"], strict=True)
        if bool(lot["obstacle"]) != bool(was["obstacle"])
    }
    assert now_refused == {"sandy", "buried", "officer's retest"}
    assert_verifies(upgraded.env)


def test_its_lots_get_their_weighings_holds_and_losses(upgraded):
    def read(route, name):
        address = f"{upgraded.url}/api/v1/{route}/?lot={named(upgraded, name)['id']}"
        return upgraded.officer.get(address).json()["results"][::-1]

    def weighings(name):
        return [
            (row["kind"], row["net_kg"], bool(row["corrects"])) for row in read("weighings", name)
        ]

    assert weighings("buyer's top-up") == [
        ("gate", "4920.000", False),
        ("again", "4990.000", False),
        ("again", "5090.000", True),
    ]
    assert read("weighings", "second of two")[0]["others_kg"] == "5067.000"
    assert (
        read("weighings", "dried")[0]["moisture_from"]
        == read("gradings", "dried")[0]["certificate"]
    )
    assert [
        read("encumbrances", f"{whose}'s hold")[0]["owner"] for whose in ("exchange", "warehouse")
    ] == ["EXCHANGE", "WH1"]
    assert [row["lost_kg"] for row in read("losses", "written off")] == ["4975.000"]


def test_its_settled_deliveries_are_paid_and_its_other_dues_open(upgraded):
    def read(route):
        return upgraded.officer.get(f"{upgraded.url}/api/v1/{route}/?limit=500").json()["results"]

    dues, settled = read("obligations"), [row for row in read("deliveries") if row["settlements"]]
    assert {row["reference"] for row in dues if row["paid"] != "0.00"} == {
        row["number"] for row in settled
    }
    assert Counter(row["source"] for row in read("payments")) == dict.fromkeys(
        ("stated", "pay_out"), len(settled)
    )
    assert any(row["open_amount"] != "0.00" and row["delivery"] is None for row in dues)


def test_the_main_job_runs_on_it_from_gate_to_report(released, upgraded):
    gate_to_report(upgraded.url, released.tokens)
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
