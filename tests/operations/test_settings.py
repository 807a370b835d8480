import re
import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.processes import ROOT

SETTINGS = ROOT / "ncdex_delivery/settings.py"


@pytest.fixture
def load(monkeypatch):
    def settings(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(str(SETTINGS))

    return settings


def passed_by_compose():
    return re.findall(r"^    ([A-Z_0-9]+): ", (ROOT / "compose.yaml").read_text(), re.M)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("NCDEX_URL", "delivery.example"),
        ("NCDEX_URL", "delivery.example:8000"),
        ("NCDEX_URL", "htps://delivery.example"),
        ("NCDEX_URL", "https:/delivery.example"),
        ("NCDEX_URL", "https://"),
        ("NCDEX_URL", "https://delivery example"),
        ("NCDEX_URL", "https://delivery.example:port"),
        ("NCDEX_URL", "https://delivery.example/login/"),
        ("NCDEX_URL", "https://me@delivery.example"),
        ("NCDEX_PROXIES", "yes"),
        ("NCDEX_SECOND_OFFICER", "ture"),
        ("NCDEX_RATE_LIMIT", "-1"),
        ("NCDEX_LOG_LEVEL", "loud"),
        ("NCDEX_STORAGE", "s3://files"),
        ("NCDEX_STORAGE", '{"BACKEND": "a.B", "options": {}}'),
        ("NCDEX_STORAGE", '{"BACKEND": "django.core.files.storage.FileSystemStorage"}'),
        ("DATABASE_URL", "me:hunter2@localhost/ncdex"),
        ("DATABASE_URL", "postgres://me:hunter2/x@localhost/ncdex"),
        ("REDIS_URL", "localhost:6379"),
        ("REDIS_URL", "rediss://:hunter2@localhost?ssl_cert_reqs=yes"),
        ("EMAIL_URL", "me:hunter2@localhost:587"),
    ],
)
def test_a_slip_is_refused_by_name(load, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        load(**{name: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (" HTTPS://Delivery.Example/ ", "https://delivery.example"),
        ("http://[::1]:8000", "http://[::1]:8000"),
    ],
)
def test_an_address_is_tidied(load, typed, meant):
    assert load(NCDEX_URL=typed)["PUBLIC_URL"] == meant


def test_a_folder_named_as_the_storage_is_synced_too(load):
    named = (
        '{"BACKEND": "django.core.files.storage.FileSystemStorage", "OPTIONS": {"location": "/f"}}'
    )
    assert load(NCDEX_STORAGE=named)["STORAGES"]["default"]["BACKEND"].endswith("SyncedStorage")


def test_compose_passes_every_setting_in_the_manual():
    manual = (ROOT / "docs/operations.md").read_text().partition("## Settings")[2]
    rows = [
        line.split("|")[1] for line in manual.partition("\n## ")[0].splitlines() if "| " in line
    ]
    listed = set(re.findall(r"`(\w+)`", " ".join(rows)))
    assert listed - set(passed_by_compose()) == {"NCDEX_HOME"}


def test_a_variable_that_compose_leaves_empty_takes_its_default(load):
    settings = load(**dict.fromkeys(passed_by_compose(), ""))
    assert settings["DEFAULT_FROM_EMAIL"] == "ncdex-delivery@localhost"
    assert (settings["JOB_PATIENCE_SECONDS"], settings["HAS_EMAIL"]) == (60, False)
