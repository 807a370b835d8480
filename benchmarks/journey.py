"""A lot's journey by API, beside the first release's, each behind a gunicorn of its own."""

import json
import os
import subprocess
import sys
import time
import uuid
from collections import defaultdict
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from django.conf import settings

from benchmarks.measuring import medians, verdict
from benchmarks.world import DELIVERABLE, castor_readings, redis_server, web_server
from ncdex_delivery import clock
from tests.processes import ROOT, scratch_database, unpack_first_release

PAGE, ROUNDS = 20, 40
# Run by each release's own code.
SET_UP = """
import django, json
django.setup()
from benchmarks.world import set_up
cast = set_up()
ids = {name: row.pk for name, row in (cast.clients | cast.warehouses).items()}
print(json.dumps([cast.tokens, ids]))
"""


class BackOffice:
    """On `http.client`, whose own time is small beside the server's."""

    def __init__(self, url, tokens, ids):
        self.server = HTTPConnection(urlsplit(url).netloc)
        self.tokens = tokens
        self.ids = ids
        self.times = defaultdict(list)

    def close(self):
        self.server.close()

    def call(self, user, method, route, sent=None):
        headers = {"Authorization": f"Bearer {self.tokens[user]}"}
        if method == "POST":
            headers |= {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": "application/json"}
        body = None if sent is None else json.dumps(sent).encode()
        started = time.perf_counter()
        self.server.request(method, f"/api/v1/{route}", body, headers)
        answer = self.server.getresponse()
        text = answer.read()
        step = route.partition("?")[0].split("/")[-2]
        self.times[f"{method} {step}"].append(time.perf_counter() - started)
        assert answer.status < 300, (route, text)
        return text

    def write(self, user, route, **sent):
        answer = json.loads(self.call(user, "POST", f"{route}/", sent))
        self.call("member1", "GET", f"lots/?limit={PAGE}")
        self.call("member1", "GET", f"deliveries/?limit={PAGE}")
        return answer

    def journey(self):
        today = clock.today()
        started = time.perf_counter()
        [lot] = self.write(
            "warehouse1",
            "deposits",
            warehouse=self.ids["DEESA"],
            client=self.ids["C1"],
            commodity="CASTOR",
            vehicle=f"XX{uuid.uuid4().int % 10**8}",
            gross_kg=12067,
            tare_kg=7000,
            gate_facts={"small_seed": "yes"},
            lots=[{"packages": 67, "packaging_kg": 67, "stack": "A"}],
        )["lots"]
        code = self.write("warehouse1", f"lots/{lot}/sample", lab="LAB1")["code"]
        certificate = self.write(
            "assayer1",
            "certificates",
            sample=code,
            number=code,
            readings=castor_readings(DELIVERABLE),
            tested_on=str(today),
            valid_until=str(today + timedelta(90)),
            method="M",
            signatory="S",
        )
        self.write("warehouse1", f"certificates/{certificate['id']}/accept")
        [delivery] = self.write("member1", "tenders", lots=[lot])["results"]
        self.write("officer1", f"deliveries/{delivery['id']}/allocate", buyer=self.ids["C2"])
        assert self.write("officer1", f"deliveries/{delivery['id']}/settle")["status"] == "settled"
        return time.perf_counter() - started


@contextmanager
def installed(name, code, redis):
    """No worker runs, so the PDFs stay in the queue."""
    with scratch_database(f"ncdex_bench_{os.getpid()}_{name}") as database:
        home = Path(settings.DATA_DIR, name)
        env = {"PYTHONPATH": str(code), "DATABASE_URL": database, "NCDEX_HOME": str(home)}
        said = subprocess.check_output([sys.executable, "-P", "-c", SET_UP], env=os.environ | env)
        with (
            web_server(1, 2, **env, **redis) as url,
            closing(BackOffice(url, *json.loads(said))) as office,
        ):
            yield office


def run(cast):
    print(f"Seven writes, each followed by {PAGE} lots and {PAGE} deliveries", flush=True)
    released = unpack_first_release(Path(settings.DATA_DIR, "released"))
    with ExitStack() as stack:
        redis = stack.enter_context(redis_server())
        today = stack.enter_context(installed("today", ROOT, redis))
        first = stack.enter_context(installed("first", released, redis))
        medians(PAGE, today=today.journey, first=first.journey)  # until the pages are full
        today.times.clear()
        first.times.clear()
        taken = medians(ROUNDS, today=today.journey, first=first.journey)
    for step in today.times:
        ours, theirs = (median(office.times[step]) * 1000 for office in (today, first))
        print(f"  {step}: {ours:.1f} ms; the first release: {theirs:.1f}")
    print(
        f"  In all: {taken['today'] * 1000:.0f} ms; the first release: {taken['first'] * 1000:.0f}"
    )
    return verdict("Speed against the first release", taken["first"] / taken["today"], least=2)
