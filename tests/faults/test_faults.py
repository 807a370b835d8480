import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import requests
from celery import Celery

from ncdex_delivery import clock
from tests.processes import session, wait_for


def allocated(exchange):
    [delivery] = exchange.post("member1", "tenders", json={"lots": [exchange.lots.pop()]}).json()[
        "results"
    ]
    assert exchange.post(
        "officer1", f"deliveries/{delivery['id']}/allocate", json={"buyer": exchange.buyer}
    ).ok
    return delivery["id"]


def upload(exchange, count):
    """Long remarks make the file big enough to go to the worker."""
    rows = [f"{exchange.samples.pop()},48,1,0,4,{'remark ' * 800}" for _ in range(count)]
    today = clock.today()
    answers = {
        "commodity": "CASTOR",
        "number": rows[0][:11],
        "tested_on": str(today),
        "valid_until": str(today + timedelta(9)),
        "method": "M",
        "signatory": "S",
    }
    file = ("lab.csv", "\n".join(["sample,oil,fotri,sand,moisture,remarks", *rows]))
    job = exchange.post(
        "assayer1",
        "imports",
        data={"kind": "certificates", "answers": json.dumps(answers), "save": True},
        files={"file": file},
    ).json()
    assert job["status"] == "saving", job
    return job["id"]


def test_the_worker_is_killed_during_an_import(exchange):
    before = exchange.count("assaying_certificate")
    with exchange.stalled_at(
        "accounts_event"
    ) as reached:  # after the certificates and their audit rows
        upload(exchange, 13)
        reached()
        exchange.kill("worker")
    assert exchange.count("assaying_certificate") == before
    exchange.start("worker")
    exchange.settles_down()
    assert exchange.count("assaying_certificate") == before + 13


def test_the_worker_is_killed_during_a_report(exchange):
    delivery = allocated(exchange)
    with exchange.stalled_at("imports_storedfile") as reached:
        assert exchange.post("officer1", f"deliveries/{delivery}/settle").ok
        reached()
        exchange.kill("worker")
    assert exchange.count("warehouses_document WHERE file_id IS NULL")
    exchange.start("worker")
    exchange.settles_down()


def test_redis_stops_while_users_work(exchange):
    before = exchange.count("assaying_certificate")
    exchange.kill("redis")
    assert exchange.post("officer1", f"deliveries/{allocated(exchange)}/settle").ok
    upload(exchange, 13)
    assert (
        session().get(f"{exchange.url}/readyz").json() | {"status": "ok", "redis": "down"}
        == session().get(f"{exchange.url}/readyz").json()
    )
    assert exchange.count("warehouses_document WHERE file_id IS NULL")
    exchange.start("redis")
    exchange.settles_down()
    assert exchange.count("assaying_certificate") == before + 13


def test_tasks_are_delivered_twice(exchange):
    before = exchange.count("assaying_certificate")
    exchange.kill("worker")
    job = upload(exchange, 13)
    report = exchange.post("officer1", f"deliveries/{allocated(exchange)}/settle").json()[
        "settlements"
    ][0]["report"]
    with (
        Celery(set_as_current=False) as app,
        app.connection_for_write(exchange.env["REDIS_URL"]) as broker,
    ):
        for task, ids in [
            ("ncdex_delivery.imports.tasks.work_on_import", (job, 1)),
            ("warehouses.tasks.draw_document", (report,)),
        ] * 2:
            app.send_task(task, ids, connection=broker)
        exchange.start("worker")
        wait_for(lambda: not broker.default_channel.client.llen("celery"), "the queue to empty")
    exchange.settles_down()
    assert exchange.count("assaying_certificate") == before + 13


def test_the_server_is_killed_during_a_settlement(exchange):
    delivery = allocated(exchange)
    settlements = f"warehouses_settlement WHERE delivery_id = {delivery}"
    with (
        ThreadPoolExecutor(1) as client,
        exchange.stalled_at("warehouses_settlement") as reached,
    ):  # once title has moved
        asked = client.submit(exchange.post, "officer1", f"deliveries/{delivery}/settle", "once")
        reached()
        exchange.kill("web")
        with pytest.raises(requests.ConnectionError):
            asked.result()
    assert (
        exchange.count(settlements)
        == exchange.count(f"warehouses_ledgerentry WHERE reference = 'DL-{delivery:06}'")
        == 0
    )
    exchange.start("web")
    assert [
        exchange.post("officer1", f"deliveries/{delivery}/settle", "once").status_code
        for _ in range(2)
    ] == [200, 200]
    exchange.settles_down()
    assert exchange.count(settlements) == 1


def test_sixteen_clients_race_for_the_same_lots(exchange):
    lots = [exchange.lots.pop() for _ in range(8)]

    def client(number):
        won = []
        for lot in lots[:: 1 if number % 4 < 2 else -1]:
            route, sent = (
                ("tenders", {"lots": [lot]})
                if number % 2
                else ("withdrawals", {"lot": lot, "quantity_kg": 3000})
            )
            status = exchange.post("member1", route, json=sent).status_code
            assert status in (201, 409)
            won += [lot] * (status == 201)
        return won

    with ThreadPoolExecutor(16) as clients:
        assert sorted(lot for won in clients.map(client, range(16)) for lot in won) == sorted(lots)
    exchange.settles_down()
