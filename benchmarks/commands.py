"""`grade` as a whole process, beside a short script with the csv module and zen-engine."""

import csv
import os
import subprocess
import sys
import tempfile
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.grading import EXPRESSION, net_weight
from benchmarks.measuring import medians, verdict
from benchmarks.world import RANGES, castor_readings
from tests.processes import ROOT

FEW, MANY, MOST = 3, 100_000, 500_000
MOST_MEGABYTES = {MANY: 250, MOST: 1000}
SCRIPT = """
import csv, sys, zen

expression = zen.compile_expression(sys.argv[1])
names = ("oil", "fotri", "sand", "moisture")
with open(sys.argv[2], newline="") as source, open(sys.argv[3], "w", newline="") as target:
    writer = csv.writer(target)
    writer.writerow(["sample", "outcome", "discount_pct", "credited_kg", *names])
    for row in csv.DictReader(source):
        lot = {name: float(row[name]) for name in names}
        answer = expression.evaluate(lot | {"net": float(row["net_kg"])})
        figures = [f"{answer['discount']:.2f}", f"{answer['credited']:.3f}"]
        if answer["outcome"] == "rejected":
            figures = ["", ""]
        writer.writerow([row["sample"], answer["outcome"], *figures, *lot.values()])
"""
# A child's peak memory starts at its parent's, so a small process stands between it and us.
METER = """
import resource, subprocess, sys

subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6)
"""


class Usage(NamedTuple):
    seconds: float  # of processor time
    megabytes: float


def python(folder, *arguments):
    """With no installation, and with its bytecode kept, as a user's would be."""
    env = {
        "PYTHONPATH": str(ROOT),
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
        "NCDEX_HOME": str(folder / "home"),
        "PATH": os.environ["PATH"],
    }
    command = [sys.executable, "-c", METER, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return Usage(*map(float, done.stdout.split()))


def ours(folder, rows, form="csv"):
    contract = ("--commodity", "CASTOR", "--contract", "2024-06")
    output = ("--format", form, "--output", folder / f"ours.{form}")
    return python(
        folder, "-m", "ncdex_delivery", "grade", folder / f"{rows}.csv", *contract, *output
    )


def script(folder, rows):
    return python(folder, "-c", SCRIPT, EXPRESSION, folder / f"{rows}.csv", folder / "script.csv")


def bare_django(folder):
    return python(folder, "-c", "import django.core.management, django.db.models")


def write_lots(folder, rows):
    with (folder / f"{rows}.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["sample", *RANGES, "net_kg"])
        writer.writerows([f"S{n}", *castor_readings().values(), net_weight()] for n in range(rows))


def results(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file)
    return [(*row[:2], *(cell and Decimal(cell) for cell in row[2:8])) for row in rows]


def in_turns(rounds, **works):
    return medians(rounds, **{name: lambda w=work: w().seconds for name, work in works.items()})


def starting(folder):
    ours(folder, FEW)  # this writes the bytecode
    taken = in_turns(9, ours=partial(ours, folder, FEW), bare=partial(bare_django, folder))
    print(
        f"  {FEW} rows: ours {taken['ours']:.2f} s; only importing Django's models and commands "
        f"{taken['bare']:.2f} s; ours is {taken['ours'] / taken['bare']:.2f} times that"
    )


def to_csv(folder):
    taken = in_turns(3, ours=partial(ours, folder, MANY), script=partial(script, folder, MANY))
    assert results(folder / "ours.csv") == results(folder / "script.csv")
    print(
        f"  {MANY:,} rows to CSV: ours {taken['ours']:.2f} s; the script {taken['script']:.2f} s; "
        "results equal"
    )
    return verdict("our time against its", taken["ours"] / taken["script"], most=2)


def within_memory(folder, rows, form):
    used, limit = ours(folder, rows, form), MOST_MEGABYTES[rows]
    print(f"  {rows:,} rows to {form.upper()}: {used.seconds:.1f} s; {used.megabytes:,.0f} MB")
    return verdict(f"its peak against {limit:,} MB", used.megabytes / limit, most=1)


def run(cast):
    print("`grade` on castor lots, as a whole process")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for rows in (FEW, MANY, MOST):
            write_lots(folder, rows)
        starting(folder)
        met = [to_csv(folder)]
        met += [within_memory(folder, n, form) for n in (MANY, MOST) for form in ("json", "xlsx")]
    return all(met)
