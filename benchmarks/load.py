"""32 clients reading and writing for a minute, against gunicorn, a worker and Redis."""

import io
import random
import sys
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.core.management import call_command

from benchmarks.measuring import p95
from benchmarks.world import DELIVERABLE, castor_readings, redis_server, running, web_server
from ncdex_delivery import clock
from tests.processes import session

CLIENTS, SECONDS = 32, 60
READS = ("lots/?limit=20", "holdings/", "deliveries/?limit=20", "events/", "certificates/?limit=20")


def client(cast, url, number, until, log):
    """Takes lots from the gate to a buyer or out again, reading twice after each write."""
    chance, today = random.Random(number), clock.today()
    place, keeper = (("DEESA", "warehouse1"), ("KADI", "warehouse2"))[number % 2]
    sessions = {name: session(token) for name, token in cast.tokens.items()}

    def call(user, method, route, **options):
        if time.monotonic() > until:
            raise TimeoutError
        started = time.perf_counter()
        answer = sessions[user].request(method, f"{url}/api/v1/{route}", timeout=60, **options)
        log.append((method, answer.status_code, time.perf_counter() - started))
        return answer.json()

    def post(user, route, **sent):
        answer = call(
            user, "POST", f"{route}/", json=sent, headers={"Idempotency-Key": uuid.uuid4().hex}
        )
        for _ in range(2):
            call(chance.choice(["member1", "member2"]), "GET", chance.choice(READS))
        return answer

    truck = {"vehicle": f"XX{number}", "gross_kg": 12067, "tare_kg": 7000}
    bags = {"packages": 67, "packaging_kg": 67}
    whose = {
        "warehouse": cast.warehouses[place].pk,
        "client": cast.clients["C1"].pk,
        "commodity": "CASTOR",
    }
    details = {
        "tested_on": str(today),
        "valid_until": str(today + timedelta(90)),
        "method": "M",
        "signatory": "S",
    }
    try:
        while True:
            [lot] = post(
                keeper,
                "deposits",
                **whose,
                **truck,
                gate_facts={"small_seed": "yes"},
                lots=[bags | {"stack": "A"}],
            )["lots"]
            code = post(keeper, f"lots/{lot}/sample", lab="LAB1")["code"]
            certificate = post(
                "assayer1",
                "certificates",
                sample=code,
                number=code,
                readings=castor_readings(DELIVERABLE),
                **details,
            )
            post(keeper, f"certificates/{certificate['id']}/accept")
            if chance.random() < 0.5:
                [delivery] = post("member1", "tenders", lots=[lot])["results"]
                post(
                    "officer1", f"deliveries/{delivery['id']}/allocate", buyer=cast.clients["C3"].pk
                )
                post("officer1", f"deliveries/{delivery['id']}/settle")
            else:
                post(
                    keeper,
                    f"withdrawals/{post('member1', 'withdrawals', lot=lot)['id']}/gate-pass",
                    **truck,
                    **bags,
                )
    except TimeoutError:
        return


def run(cast):
    print(f"{CLIENTS} clients for {SECONDS} s", flush=True)
    log = []
    with (
        redis_server() as redis,
        running(
            "worker",
            sys.executable,
            "-m",
            "celery",
            "--app",
            "ncdex_delivery",
            "worker",
            "--concurrency",
            1,
            **redis,
        ),
        web_server(2, 4, **redis) as url,
        ThreadPoolExecutor(CLIENTS) as clients,
    ):
        until = time.monotonic() + SECONDS
        list(clients.map(lambda number: client(cast, url, number, until, log), range(CLIENTS)))
    statuses = Counter(status for _, status, _ in log)
    print(
        f"  {len(log) / SECONDS:.1f} requests a second; statuses {dict(statuses)}; p95 "
        f"{p95([t for *_, t in log]) * 1000:.0f} ms"
    )
    for method in ("GET", "POST"):
        times = [taken for each, _, taken in log if each == method]
        print(f"  {method}: {len(times):,} requests, p95 {p95(times) * 1000:.0f} ms")
    call_command("verify", stdout=io.StringIO())
    print("  verify passes")
    return max(statuses) < 500
