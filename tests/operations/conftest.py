import shutil

import pytest

from tests.processes import cli, environment

KEEP_FILES = (
    "from ncdex_delivery.imports.models import StoredFile\n"
    "for n in range(3): StoredFile.keep('lab.csv', b'oil\\n47.%d\\n' % n)"
)


@pytest.fixture(scope="session")
def pristine(tmp_path_factory):
    """An installation with three stored files, and its backup. Tests work on copies."""
    folder = tmp_path_factory.mktemp("pristine")
    env = environment(folder / "home")
    cli(env, "init")
    cli(env, "shell", "-c", KEEP_FILES)
    cli(env, "backup", folder / "backup.zip")
    return folder


@pytest.fixture
def home(pristine, tmp_path):
    return shutil.copytree(pristine / "home", tmp_path / "home")
