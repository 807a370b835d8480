"""The API as a back-office meets it: over HTTP, on the demo."""

import json
import os
import re
import subprocess
import sys

import pytest

from ncdex_delivery.web.pages import XLSX
from tests.processes import ROOT, demo_site, session

pytestmark = pytest.mark.standalone


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with demo_site(tmp_path_factory.mktemp("demo")) as running:
        yield running


def test_the_client_in_the_docs_works(site, tmp_path):
    (tmp_path / "client.py").write_text(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)[1]
    )
    env = os.environ | {
        "API": f"{site.url}/api/v1",
        "TOKEN": site.logins["member1"]["token"],
        "no_proxy": "127.0.0.1",
    }
    done = subprocess.run(
        [sys.executable, "client.py"],
        cwd=tmp_path,
        env=env,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    assert "delivery.tendered" in done.stdout
    assert next(tmp_path.glob("DL-*.pdf")).read_bytes()[:4] == b"%PDF"


def test_a_client_generated_from_the_schema_takes_a_lot_to_delivery(site, tmp_path):
    files = ("application/pdf", "application/toml", XLSX)
    overrides = dict.fromkeys(files, "application/octet-stream")
    config = {"post_hooks": [], "content_type_overrides": overrides}
    (tmp_path / "config.json").write_text(json.dumps(config))
    generate = [
        *("-m", "openapi_python_client", "generate", "--path", ROOT / "docs/openapi.yaml"),
        *("--meta", "none", "--output-path", "generated", "--config", "config.json"),
        "--fail-on-warning",
    ]
    tokens = {username: login["token"] for username, login in site.logins.items()}
    env = os.environ | {
        "BASE_URL": site.url,
        "LOGINS": json.dumps(tokens),
        "PYTHONPATH": str(tmp_path),
        "no_proxy": "127.0.0.1",
    }
    for arguments in (generate, ["-P", ROOT / "tests/generated_journey.py"]):
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads(done.stdout) == ["settled", "%PDF", True]


@pytest.mark.parametrize(
    ("username", "paths"),
    [
        ("member1", "."),
        ("warehouse1", "deposits|/sample|gate-pass|accept|send-back|reweigh|correct"),
        ("assayer1", "certificates/$|imports"),
        ("officer1", "decide|allocate|retest|hold/|release"),
    ],
)
def test_schemathesis_finds_no_server_error(site, username, paths, tmp_path):
    token = site.logins[username]["token"]
    assert session(token).get(f"{site.url}/api/v1/lots/").ok
    command = [
        *(
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            ROOT / "docs/openapi.yaml",
            "--url",
            site.url,
        ),
        *("--header", f"Authorization: Bearer {token}", "--include-path-regex", paths),
        *(
            "--checks",
            "not_a_server_error,response_schema_conformance",
            "--phases",
            "examples,fuzzing",
        ),
        *(
            "--max-examples",
            "8",
            "--seed",
            "1",
            "--generation-database",
            "none",
            "--suppress-health-check",
            "all",
        ),
    ]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    assert re.search(r"[1-9]\d+ generated", done.stdout)
