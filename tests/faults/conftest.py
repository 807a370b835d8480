import json
import os
import sys
from contextlib import contextmanager

import psycopg
import pytest

from tests.processes import (
    Process,
    cli,
    environment,
    free_port,
    need,
    scratch_database,
    session,
    wait_for,
)

SEED = """
import json
from ncdex_delivery.installation import prepare
prepare()
from ncdex_delivery import clock
from ncdex_delivery.accounts.services import create_token
from warehouses.demo.cast import Cast
from warehouses.demo.prices import enter_prices
from datetime import timedelta
cast = Cast().assemble()
enter_prices(cast.officer, clock.today() - timedelta(7))
print(json.dumps({
    "tokens": {name: create_token(user, "test", 1, False) for name, user in cast.users.items()},
    "lots": [cast.grade(cast.deposit(at=("DEESA", "KADI")[n % 2])).pk for n in range(14)],
    "samples": [cast.sample(cast.deposit()).code for _ in range(40)],
    "buyer": cast.clients["C3"].pk,
}))
"""


class Exchange:
    """Two web processes, a worker, beat and a Redis, all our own."""

    def __init__(self, folder, database):
        redis_port, port = free_port(), free_port()
        self.database, self.url = database, f"http://127.0.0.1:{port}"
        self.env = environment(
            folder / "home",
            DATABASE_URL=database,
            DJANGO_SETTINGS_MODULE="tests.faults.settings",
            NCDEX_JOB_PATIENCE="2",
            NCDEX_RATE_LIMIT="1000000",
        )
        seeded = json.loads(cli(self.env, "shell", "--verbosity", "0", "--command", SEED).stdout)
        self.tokens, self.lots, self.samples, self.buyer = seeded.values()
        self.env["REDIS_URL"] = f"redis://127.0.0.1:{redis_port}/0"
        celery = (sys.executable, "-m", "celery", "--app", "ncdex_delivery")
        commands = {
            "redis": (
                need("redis-server"),
                "--bind",
                "127.0.0.1",
                "--port",
                redis_port,
                "--save",
                "",
            ),
            "web": (
                sys.executable,
                "-m",
                "gunicorn",
                "ncdex_delivery.wsgi",
                "--bind",
                f"127.0.0.1:{port}",
                "--workers",
                2,
                "--threads",
                8,
            ),
            "worker": (*celery, "worker", "--concurrency", 1),
            "beat": (*celery, "beat"),
        }
        self.processes = {
            name: Process(self.env, folder / f"{name}.log", *command)
            for name, command in commands.items()
        }

    def start(self, *names):
        for name in names:
            self.processes[name].start()
        wait_for(
            lambda: session().get(f"{self.url}/readyz").json()["redis"] == "ok",
            "the server and Redis",
        )

    def kill(self, name):
        self.processes[name].kill()

    def post(self, user, route, key="", **sent):
        return session(self.tokens[user]).post(
            f"{self.url}/api/v1/{route}/", headers={"Idempotency-Key": key}, timeout=60, **sent
        )

    def count(self, rows):
        with psycopg.connect(self.database) as connection:
            return connection.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]

    @contextmanager
    def stalled_at(self, table):
        """Whoever writes to this table stops there, mid-transaction, until the block ends."""
        with psycopg.connect(self.database) as connection:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            waiting = f"pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
            yield lambda: wait_for(lambda: self.count(waiting), f"a write to {table}")

    def settles_down(self):
        """With no help, every job finishes, once, and the records verify."""
        wait_for(
            lambda: not self.count("warehouses_document WHERE file_id IS NULL"), "the documents"
        )
        wait_for(
            lambda: not self.count("imports_import WHERE status IN ('reading', 'saving')"),
            "the imports",
        )
        assert self.count("accounts_auditentry WHERE action = 'document.drawn'") == self.count(
            "warehouses_document"
        )
        assert "FAILED" not in cli(self.env, "verify").stdout


@pytest.fixture(scope="module")
def exchange(tmp_path_factory):
    if not os.environ.get("DATABASE_URL", "").startswith("postgres"):
        pytest.skip("needs a PostgreSQL server in DATABASE_URL")
    with scratch_database(f"ncdex_faults_{os.getpid()}") as database:
        running = Exchange(tmp_path_factory.mktemp("faults"), database)
        try:
            running.start(*running.processes)
            yield running
        finally:
            for name in running.processes:
                running.kill(name)
