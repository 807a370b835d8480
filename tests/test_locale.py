"""The result does not depend on the machine's own encoding."""

import os
import subprocess
import sys

from tests.support import CASES


def test_a_file_is_graded_alike_under_an_ascii_locale(tmp_path):
    def grade(**locale):
        contract = ("--commodity", "CASTOR", "--contract", "2024-04", "--on", "2024-04-15")
        command = (sys.executable, "-m", "ncdex_delivery", "grade", CASES / "castor.csv", *contract)
        env = {"PATH": os.environ["PATH"], "NCDEX_HOME": str(tmp_path), **locale}
        done = subprocess.run([*command, "--format", "csv"], env=env, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert grade(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0") == grade(PYTHONUTF8="1")
