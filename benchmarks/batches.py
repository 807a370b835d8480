"""Accepting and settling many lots at once, beside the same one request at a time."""

from django.db import connection, transaction
from django.test import Client

from benchmarks.measuring import seconds, verdict
from benchmarks.world import DELIVERABLE, castor_readings, deliverable_lot, tasks_left_for_workers
from warehouses.clearing.services import settlements, tenders

ACCEPTED, SETTLED, SINGLY = 150, 500, 30


def compare(what, rows, singly, together):
    connection.cursor().execute("ANALYZE")
    each = seconds(lambda: [singly(row) for row in rows[:SINGLY]])[0] / SINGLY
    batched = seconds(lambda: together(rows[SINGLY:]))[0] / len(rows[SINGLY:])
    print(f"  {what}: {each * 1000:.0f} ms a lot one by one; {batched * 1000:.0f} ms in a batch")
    return verdict(what, batched / each, most=0.2)


def run(cast):
    print("Batches")
    page = Client(SERVER_NAME="127.0.0.1")
    page.force_login(cast.users["warehouse1"], "django.contrib.auth.backends.ModelBackend")

    def post(user, route):
        token = {"Authorization": f"Bearer {cast.tokens[user]}"}
        assert (
            page.post(f"/api/v1/{route}/", {}, "application/json", headers=token).status_code == 200
        )

    def accept_all(certificates):
        ids = [each.pk for each in certificates]
        assert page.post("/certificates/review/", {"shown": ids, "rows": ids}).status_code == 302

    def settle_all(deliveries):
        assert settlements.settle_all(cast.officer, deliveries) == SETTLED

    with tasks_left_for_workers():
        with transaction.atomic():
            certificates = [
                cast.certify(cast.sample(cast.deposit()), **castor_readings(DELIVERABLE))
                for _ in range(SINGLY + ACCEPTED)
            ]
            deliveries = [
                tenders.allocate(
                    cast.officer, cast.tender(deliverable_lot(cast)), cast.clients["C3"]
                )
                for _ in range(SINGLY + SETTLED)
            ]
        accepting = compare(
            f"accepting {ACCEPTED}",
            certificates,
            lambda each: post("warehouse1", f"certificates/{each.pk}/accept"),
            accept_all,
        )
        settling = compare(
            f"settling {SETTLED}",
            deliveries,
            lambda each: post("officer1", f"deliveries/{each.pk}/settle"),
            settle_all,
        )
    return accepting and settling
