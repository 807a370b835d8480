"""What PostgreSQL keeps of the statements that come again and again."""

import psycopg
import pytest
from django.db import ProgrammingError, connection, transaction

from ncdex_delivery.accounts.models import Client
from ncdex_delivery.db import statements
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import prepared
from tests.support import api
from warehouses.services import yard

pytestmark = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="needs PostgreSQL in DATABASE_URL"
)


def run(sql, *values):
    with connection.cursor() as cursor:
        cursor.execute(sql, values or None)
        return cursor.fetchall() if cursor.description else None


def kept(part):
    return run("SELECT name FROM pg_prepared_statements WHERE strpos(statement, %s) > 0", part)


def plan_of(part, arguments):
    [(name,)] = kept(part)
    return " ".join(line for (line,) in run(f"EXPLAIN EXECUTE {name}({arguments})"))


@prepared
def named_oddly(codes):
    found = Client.objects.filter(among("code", codes), name__in=["100% 'pure' %s"])
    return found.filter(name__contains="% '").values_list("code", flat=True)


def test_a_short_list_keeps_its_plan_and_a_long_one_gets_its_own(cast):
    Client.objects.filter(code="C1").update(name="100% 'pure' %s")
    assert named_oddly(["C1", *map(str, range(statements.MOST_VALUES))]) == ["C1"]
    assert kept("pure") == []
    assert named_oddly(["C1", "C2"]) == named_oddly(["C1"]) == ["C1"]
    assert len(kept("pure")) == 1


def test_a_kept_plan_can_use_an_index_on_the_rows_of_one_status(cast):
    run("SET LOCAL enable_seqscan = off")
    yard.vehicle_warnings(cast.warehouses["KADI"], "GJ1", 7000, None)
    assert "in_yard_once" in plan_of('FROM "warehouses_truck"', "'GJ1', 1")


def test_a_plan_for_a_small_table_does_not_outlast_it(db, monkeypatch):
    run("CREATE TEMP TABLE growing (id int PRIMARY KEY, other int)")
    run("INSERT INTO growing VALUES (0, 7); ANALYZE growing")
    asked = "SELECT other FROM growing WHERE id = %s"
    assert statements.read(asked, [0]) == [(7,)]
    run("INSERT INTO growing SELECT n, n FROM generate_series(1, 20000) n")
    assert "Seq Scan" in plan_of("FROM growing", "0")
    monkeypatch.setattr(statements, "REPLAN_AFTER", 3)
    assert [statements.read(asked, [5]) for _ in range(3)] == [[(5,)]] * 3
    assert "Index Scan" in plan_of("FROM growing", "0")


def test_statements_work_after_a_rollback_and_fail_as_djangos_do(cast):
    with pytest.raises(ProgrammingError), transaction.atomic():
        assert statements.read("SELECT %s + 1", [1]) == [(2,)]
        statements.read("SELECT nothing FROM nowhere WHERE id = %s", [1])
    assert statements.read("SELECT %s + 1", [2]) == [(3,)]


@pytest.mark.django_db(transaction=True)
def test_a_request_is_answered_though_the_database_ended_its_connection(cast):
    member = api(cast.users["member1"])
    assert member.get("/api/v1/lots/").status_code == 200
    [(before,)] = run("SELECT pg_backend_pid()")
    with psycopg.connect(**connection.get_connection_params()) as other:
        other.execute("SELECT pg_terminate_backend(%s, 5000)", [before])
    connection.health_check_done = False  # as between a server's requests
    assert member.get("/api/v1/lots/").status_code == 200
    assert run("SELECT pg_backend_pid()") != [(before,)]
