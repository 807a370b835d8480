"""The busiest pages at 1,000,000 lots and 100,000 clients, beside a hundredth of each.

Two hundred lots of twenty clients are made through the services and copied by SQL, with all their
rows but the documents' snapshots. The copies' hashes are not their own, so `verify` would not pass
on them. Money falls due on 10,000 lots a fortnight, so the large one has four years of it.
"""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import median

import psycopg
from django.apps import apps
from django.db import connection, transaction
from django.db.models import Max

from assaying.models import Sample
from benchmarks.journey import BackOffice
from benchmarks.measuring import p95, verdict
from benchmarks.world import (
    castor_readings,
    chance,
    deliverable_lot,
    redis_server,
    signed_in,
    tasks_left_for_workers,
    web_server,
)
from ncdex_delivery.accounts.events import feed
from ncdex_delivery.accounts.models import Event
from ncdex_delivery.accounts.services import add_client
from ncdex_delivery.months import add_months
from tests.processes import scratch_database, session
from tests.support import contract, hold
from warehouses.models import Lot, MemberStock

ORIGINALS, CLIENTS, SMALL, REQUESTS = 200, 20, 10_000, 100
JOURNEYS = 20
LARGE = int(os.environ.get("BENCH_LOTS", 1_000_000))
COPIED = [
    apps.get_model(label)
    for app, names in {
        "warehouses": "Deposit Lot Draw LedgerEntry Document Delivery Settlement Withdrawal "
        "OutboundCheck Holding "
        "Balance GatePass Claim Loss Weighing GradedWeighing",
        "assaying": "Sample Certificate Grading",
        "accounts": "Client AuditEntry Event",
    }.items()
    for label in (f"{app}.{name}" for name in names.split())
]
INDEXES = (
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = %s AND indexname !~ '_pkey$'"
)
FOREIGN_KEYS = "SELECT conrelid::regclass::text, conname FROM pg_constraint WHERE contype = 'f'"


def make_originals(cast):
    for n in range(len(cast.clients), CLIENTS):
        member = cast.users[f"member{n % 2 + 1}"]
        cast.clients[f"B{n}"] = add_client(member, f"B{n}", f"Made-up Traders {n}")
    for n in range(ORIGINALS):
        client, stage = chance.choice(list(cast.clients)), n % 20
        if stage == 0:
            cast.sample(cast.deposit(client=client))
        elif stage in (1, 2):
            cast.grade(cast.deposit(("COTTON", "JUTE")[stage - 1], client), 2)
        elif stage < 12:
            cast.grade(
                cast.deposit(client=client), days=chance.randint(5, 300), **castor_readings()
            )
        elif stage < 16:
            cast.deliver(deliverable_lot(cast, "C1"), chance.choice(["C2", "C3", "C4"]))
        elif n % 100 == 16:
            cast.tender(deliverable_lot(cast, client))
        else:
            withdrawal = cast.withdraw(deliverable_lot(cast, client), assay=stage == 19)
            cast.load(cast.check(withdrawal) if stage == 19 else withdrawal, withdrawal.quantity_kg)
    hold(
        cast,
        contract(
            month=add_months(Lot.objects.filter(commodity="CASTOR").first().contract.month, 1)
        ),
        C1=-500,
        C3=500,
    )
    feed(cast.officer, 0, 1)


def copy(database, spans, lots):
    """Copy k of a row has its id, and those that it points to, raised by k spans."""
    last_position = spans["position"]

    def scrambled(length):
        return f"upper(substr(md5(id || '-' || k), 1, {length}))"

    special = {
        "accounts_client.code": "code || '-' || k",
        "accounts_client.name": f"{scrambled(7)} || ' ' || name",
        "warehouses_deposit.vehicle": f"'GJ' || {scrambled(8)}",
        "warehouses_gatepass.vehicle": f"'GJ' || {scrambled(8)}",
        "warehouses_balance.due_on": f"due_on - k / {SMALL // ORIGINALS} * 14",
        "accounts_auditentry.chain": f"'lot:' || (substr(chain, 5)::int + k * {spans[Lot]})",
        "accounts_event.position": f"position + k * {last_position}",
        "assaying_sample.code": f"'S-' || {scrambled(4)} || '-' || (id + k * {spans[Sample]})",
        "assaying_certificate.number": "number || '-' || k",
        "warehouses_balance.reference": "reference || '-' || k",
        "warehouses_document.number": "number || '-' || k",
        "warehouses_document.token": "token || k",
        "warehouses_document.serial": "serial + k * 10000",
        "warehouses_document.snapshot": "'{}'::jsonb",
    }
    times = lots // ORIGINALS

    def value(model, field):
        target = model if field.primary_key else field.related_model
        raised = f" + k * {spans[target]}" if target in spans else ""
        return special.get(f"{model._meta.db_table}.{field.column}", f'"{field.column}"{raised}')

    def fill(model):
        """Indexes are built afterwards and nothing is logged, or this would take an hour."""
        table, fields = model._meta.db_table, model._meta.fields
        columns = ", ".join(f'"{field.column}"' for field in fields)
        values = ", ".join(value(model, field) for field in fields)
        own = " WHERE chain LIKE 'lot:%'" if table == "accounts_auditentry" else ""
        with psycopg.connect(database, autocommit=True) as server:
            indexes = server.execute(INDEXES, [table]).fetchall()
            for name, _ in indexes:
                server.execute(f"ALTER TABLE {table} DROP CONSTRAINT IF EXISTS {name}")
                server.execute(f"DROP INDEX IF EXISTS {name}")
            server.execute(f"ALTER TABLE {table} SET UNLOGGED; SET maintenance_work_mem = '1GB'")
            server.execute(f"CREATE TEMP TABLE originals AS SELECT * FROM {table}{own}")
            server.execute(
                f"INSERT INTO {table} ({columns}) SELECT copies.* "
                f"FROM generate_series(1, {times - 1}) k, "
                f"LATERAL (SELECT {values} FROM originals OFFSET 0) copies"
            )
            for _, definition in indexes:
                server.execute(definition)
            sequence = f"pg_get_serial_sequence('{table}', 'id')"
            server.execute(f"SELECT setval({sequence}, max(id)) FROM {table}")
            server.execute(f"VACUUM ANALYZE {table}")

    with psycopg.connect(database, autocommit=True) as server, ThreadPoolExecutor(2) as pool:
        for table, name in server.execute(FOREIGN_KEYS).fetchall():
            server.execute(f'ALTER TABLE {table} DROP CONSTRAINT "{name}"')
        list(pool.map(fill, COPIED[::-1]))
        multiplied = ", ".join(f"{name} = {name} * {times}" for name in MemberStock.TOTALS)
        server.execute(f"UPDATE warehouses_memberstock SET {multiplied}")
        assert server.execute("SELECT count(*) FROM warehouses_lot").fetchone()[0] == lots
    os.sync()


def visits(cast, url, lots, spans):
    """For each page, a visitor and a way to make its next address."""
    officer, member, keeper = (
        signed_in(cast, url, name) for name in ("officer1", "member1", "warehouse1")
    )
    api = session(cast.tokens["member1"])
    events = spans["position"] * lots // ORIGINALS

    def letters(count):
        return "".join(chance.choices("0123456789ABCDEF", k=count))

    return {
        "gate form": (keeper, lambda: "/deposits/new/?commodity=CASTOR"),
        "its search for a client": (keeper, lambda: f"/clients/search/?q={letters(4)}"),
        "search, by a part": (keeper, lambda: f"/find/?q={letters(5)}"),
        "search, by a lot's number": (
            officer,
            lambda: f"/find/?q={Lot.number_of(chance.randint(1, lots))}",
        ),
        "search, by a member": (member, lambda: f"/find/?q={letters(5)}"),
        "stock register": (officer, lambda: "/register/"),
        "stock register, member": (member, lambda: "/register/"),
        "funds": (officer, lambda: "/funds/"),
        "funds, member": (member, lambda: "/funds/"),
        "member's overview": (member, lambda: "/"),
        "lot list, officer": (officer, lambda: "/lots/"),
        "lot list, member": (
            member,
            lambda: (
                "/lots/?" + chance.choice(["", "status=in_stock", "commodity=COTTON", "page=3"])
            ),
        ),
        "lot list, API": (api, lambda: "/api/v1/lots/"),
        "lot page": (officer, lambda: f"/lots/{chance.randint(1, lots)}/"),
        "holdings": (member, lambda: "/holdings/"),
        "dashboard": (officer, lambda: "/"),
        "warehouse queue": (keeper, lambda: "/"),
        "event feed": (api, lambda: f"/api/v1/events/?cursor={chance.randrange(events * 9 // 10)}"),
    }


def prepare_originals(cast):
    """Gives the last id of each table, and the feed's last position."""
    with tasks_left_for_workers(), transaction.atomic():
        make_originals(cast)
    spans = {model: model.objects.aggregate(last=Max("pk", default=0))["last"] for model in COPIED}
    return spans | Event.objects.aggregate(position=Max("position"))


def compare(cast, databases, spans):
    met = []
    with ExitStack() as stack:
        redis = stack.enter_context(redis_server())
        sites = {}
        for lots, database in databases.items():
            url = stack.enter_context(web_server(1, 2, DATABASE_URL=database, **redis))
            sites[lots] = url, visits(cast, url, lots, spans)
        for page in sites[SMALL][1]:
            times = {lots: [] for lots in sites}
            for _ in range(REQUESTS + 5):
                for lots, (url, pages) in sites.items():
                    visitor, address = pages[page]
                    started = time.perf_counter()
                    answer = visitor.get(url + address(), allow_redirects=False)
                    times[lots].append(time.perf_counter() - started)
                    found = (
                        answer.status_code == 302 and "/login/" not in answer.headers["Location"]
                    )
                    assert answer.status_code == 200 or found, answer.url
            small, large = (p95(each[5:]) * 1000 for each in times.values())
            met.append(
                verdict(f"{page}, p95 {small:.0f} ms and {large:.0f} ms", large / small, most=2)
            )
        met.append(compare_journeys(cast, [url for url, _ in sites.values()]))
    return all(met)


def compare_journeys(cast, urls):
    """Writes keep their plans, so one that cannot use an index would show here."""
    ids = {name: row.pk for name, row in (cast.clients | cast.warehouses).items()}
    offices = [BackOffice(url, cast.tokens, ids) for url in urls]
    for _ in range(JOURNEYS):
        for office in offices:
            office.journey()
    met = []
    for step in offices[0].times:
        small, large = (median(office.times[step]) * 1000 for office in offices)
        met.append(
            verdict(f"{step}, median {small:.0f} ms and {large:.0f} ms", large / small, most=2)
        )
    return all(met)


def run(cast):
    print(f"Pages at {LARGE:,} lots and at {SMALL:,}", flush=True)
    spans, template = prepare_originals(cast), connection.settings_dict["NAME"]
    server = os.environ["DATABASE_URL"].rpartition("/")[0] + "/postgres"
    connection.close()
    with ExitStack() as stack:
        databases = {
            lots: stack.enter_context(scratch_database(f"{template}_{lots}", server, template))
            for lots in (SMALL, LARGE)
        }
        for lots, database in databases.items():
            copy(database, spans, lots)
        return compare(cast, databases, spans)
