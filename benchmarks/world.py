"""Made-up data, varied and seeded, and servers to put it behind."""

import os
import random
import sys
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

from django.conf import settings

from assaying.models import Sample
from assaying.services.samples import new_code
from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts.services import create_token
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.installation import prepare
from tests.processes import ROOT, Process, free_port, session, wait_for
from warehouses.demo.cast import Cast
from warehouses.demo.prices import enter_prices

chance = random.Random(2024)
RANGES = {"oil": (4670, 5000), "fotri": (50, 365), "sand": (0, 105), "moisture": (380, 610)}
DELIVERABLE = {"oil": (4700, 5000), "fotri": (50, 350), "sand": (0, 100), "moisture": (380, 600)}


def set_up():
    prepare()
    cast = Cast().assemble()
    enter_prices(cast.officer, clock.today() - timedelta(30))
    cast.tokens = {
        name: create_token(user, "Benchmark", 1, False) for name, user in cast.users.items()
    }
    return cast


def castor_readings(ranges=RANGES):
    return {name: str(Decimal(chance.randint(*ends)).scaleb(-2)) for name, ends in ranges.items()}


def deliverable_lot(cast, client="C1"):
    lot = cast.deposit(
        client=client, net=chance.randint(4960, 5090), at=chance.choice(["DEESA", "KADI"])
    )
    return cast.grade(
        lot, chance.randint(1, 2), days=chance.randint(5, 300), **castor_readings(DELIVERABLE)
    )


@contextmanager
def tasks_left_for_workers():
    """As with a real queue, the PDFs that an act asks for are not part of the act."""
    run, jobs._run = jobs._run, lambda task, ids: None
    try:
        yield
    finally:
        jobs._run = run


def waiting_samples(cast, count):
    rules, today = Rules(), clock.today()
    contract = rules.contract("CASTOR", rules.nearest_month("CASTOR", today))
    shared = {
        "lab": cast.lab(1),
        "sender": cast.warehouses["DEESA"].operator,
        "contract": contract,
        "purpose": "inbound",
    }
    shared |= {"specification": rules.version(contract, today), "drawn_on": today, "sent_on": today}
    codes = list({new_code() for _ in range(count)})
    Sample.objects.bulk_create(
        (Sample(code=code, **shared) for code in codes), batch_size=5000, ignore_conflicts=True
    )
    return codes


def lab_file(codes):
    today = clock.today()
    details = f"{today},{today + timedelta(180)},Made-up method,Made-up signatory"
    rows = (f"{code},N-{code},{','.join(castor_readings().values())},{details}" for code in codes)
    return "\n".join(
        ["sample,number,oil,fotri,sand,moisture,tested_on,valid_until,method,signatory", *rows]
    ).encode()


@contextmanager
def running(name, *command, **extra):
    env = os.environ | {"PYTHONPATH": str(ROOT), **extra}
    process = Process(env, Path(settings.DATA_DIR, f"{name}.log"), *command).start()
    try:
        yield process
    finally:
        process.kill()


@contextmanager
def redis_server():
    """Gives the setting that points at it."""
    port = free_port()
    with running("redis", "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""):
        yield {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}


@contextmanager
def web_server(workers, threads, **extra):
    port = free_port()
    command = (
        sys.executable,
        "-m",
        "gunicorn",
        "ncdex_delivery.wsgi",
        "--bind",
        f"127.0.0.1:{port}",
    )
    with running(
        f"web-{port}",
        *command,
        "--workers",
        workers,
        "--threads",
        threads,
        "--keep-alive",
        75,
        **extra,
    ):
        wait_for(lambda: session().get(f"http://127.0.0.1:{port}/readyz").ok, "the server")
        yield f"http://127.0.0.1:{port}"


def signed_in(cast, url, username):
    visitor = session()
    visitor.get(f"{url}/login/")
    sent = {
        "username": username,
        "password": cast.passwords[username],
        "csrfmiddlewaretoken": visitor.cookies["csrftoken"],
    }
    assert visitor.post(f"{url}/login/", sent).url == f"{url}/"
    return visitor
