"""The first release, taken from git, and the data that it makes."""

import json
from types import SimpleNamespace

import pytest

from tests.processes import cli, environment, serving, session, unpack_first_release
from tests.upgrade.answers import STORY, every_answer


@pytest.fixture(scope="session")
def released_code(tmp_path_factory):
    return unpack_first_release(tmp_path_factory.mktemp("released"))


@pytest.fixture(scope="session")
def released(released_code, tmp_path_factory):
    folder = tmp_path_factory.mktemp("format-1")
    home = folder / "home"
    env = environment(home, PYTHONPATH=str(released_code), NCDEX_RATE_LIMIT="1000000")
    where = cli(env, "shell", "-v0", "-c", "import warehouses; print(warehouses.__file__)")
    assert where.stdout.startswith(str(released_code))
    with serving(env, folder, "demo"):
        logins = json.loads((home / "demo-logins.json").read_text())
        tokens = {login["username"]: login["token"] for login in logins}
    cli(env, "shell", "--demo", "-c", f"import runpy; runpy.run_path({str(STORY)!r})")
    cli(env, "backup", folder / "backup.zip", "--demo")
    # Read from a copy, since a running server draws whatever PDF is undrawn.
    copy = env | {"NCDEX_HOME": str(folder / "copy")}
    cli(copy, "restore", folder / "backup.zip", "--demo")
    (folder / "copy/demo-logins.json").write_text(json.dumps(logins))
    with serving(copy, folder / "copy", "demo") as url:
        officer = session(tokens["officer1"])
        answers = every_answer(
            officer, url, officer.get(f"{url}/api/v1/").json().keys() - {"tenders"}
        )
        pdfs = {
            row["id"]: officer.get(f"{url}/api/v1/documents/{row['id']}/pdf/").content
            for row in answers["documents"][1:]
        }
    return SimpleNamespace(
        home=home, backup=folder / "backup.zip", tokens=tokens, answers=answers, pdfs=pdfs
    )
