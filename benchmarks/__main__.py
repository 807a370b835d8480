"""`make bench`, or `make bench ARGS="grading report"` for some. See docs/performance.md."""

import importlib
import os
import platform
import sys
import tempfile

from tests.processes import scratch_database

# Those that copy the database come first, while it holds only their own lots.
NAMES = (
    "scale", "load", "journey", "verifying", "commands", "grading", "report", "batches",
    "importing", "growth",
)  # fmt: skip


def main():
    chosen = sys.argv[1:] or NAMES
    if unknown := set(chosen) - set(NAMES):
        sys.exit(f"No benchmark {unknown.pop()}; there are {', '.join(NAMES)}.")
    server = os.environ.get("DATABASE_URL") or "postgres://postgres@127.0.0.1/postgres"
    with (
        scratch_database(f"ncdex_bench_{os.getpid()}", server) as url,
        tempfile.TemporaryDirectory() as home,
    ):
        for name in [name for name in os.environ if name.startswith(("NCDEX_", "REDIS_URL"))]:
            del os.environ[name]
        os.environ.update(
            DATABASE_URL=url,
            NCDEX_HOME=home,
            DJANGO_SETTINGS_MODULE="benchmarks.settings",
            NCDEX_LOG_LEVEL="WARNING",
            NCDEX_RATE_LIMIT="10000000",
        )
        importlib.import_module("django").setup()
        cast = importlib.import_module("benchmarks.world").set_up()
        print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
        met = [
            importlib.import_module(f"benchmarks.{name}").run(cast)
            for name in NAMES
            if name in chosen
        ]
    sys.exit(0 if all(met) else "A target was missed.")


main()
