"""Install exactly the lowest version that pyproject.toml allows of each library, and test on it.

Exact pins, since a resolver asked for the lowest would quietly step over a false bound.
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ["pytest", "pytest-django", "pytest-xdist", "hypothesis", "requests", "trustme"]
# Between them these put nearly every library to work: files, PDFs, sign-in, pages, API and Redis.
TESTS = [
    "tests/ncdex_delivery/tables",
    "tests/ncdex_delivery/imports/test_flow.py",
    "tests/ncdex_delivery/accounts/test_signing_in.py",
    "tests/assaying/labfiles/test_printouts.py",
    "tests/warehouses/test_api.py::test_the_main_job_by_api",
    "tests/warehouses/test_api.py::test_paging_filters_and_search",
    "tests/warehouses/test_proof.py::test_a_report_verifies_with_no_database",
    "tests/warehouses/test_proof.py::test_the_qr_code_leads_to_the_public_page",
    "tests/ncdex_delivery/webhooks/test_sending.py::test_both_secrets_sign_until_the_overlap_ends",
    "tests/operations/test_settings.py",
    "tests/operations/test_services.py::test_rediss_checks_the_certificate",
]


def lowest(line):
    requirement = Requirement(line)
    bounds = [each.version for each in requirement.specifier if each.operator == ">="]
    if len(bounds) != 1:
        sys.exit(f"pyproject.toml: give {requirement.name} one lower bound, with >=")
    requirement.specifier = SpecifierSet(f"=={bounds[0]}")
    return str(requirement)


project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
pins = [lowest(line) for line in project["dependencies"] + project["optional-dependencies"]["s3"]]
tested = (ROOT / "constraints.txt").read_text().splitlines()
tools = [line for line in tested if line.partition("==")[0] in TOOLS]
with tempfile.TemporaryDirectory() as folder:
    python = Path(folder, "bin/python")
    venv.create(folder)
    pip = [sys.executable, "-m", "pip", "--python", python, "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--quiet", "--no-compile", *pins, *tools], check=True)
    pytest = [python, "-m", "pytest", "--quiet", "--numprocesses", "2", "--dist", "loadfile"]
    sys.exit(subprocess.run([*pytest, *TESTS], cwd=ROOT).returncode)
