import pytest
from django.db import connection
from django.http import Http404

from ncdex_delivery.accounts import clients
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.api import fields
from ncdex_delivery.db import saving, trigrams
from ncdex_delivery.db.among import among
from ncdex_delivery.db.prepared import attach, by_id, has_any, prepared
from tests.support import D, api, fresh, price_kadi, together
from warehouses.models import Holding, Lot


@prepared
def of_member(member, code):
    return Client.objects.select_related("member").filter(code=code, member=member, active=True)


@pytest.mark.django_db(transaction=True)
def test_a_prepared_query_gives_fresh_rows_for_each_caller_and_its_own_arguments(cast):
    wanted = list(cast.clients.values())

    def ask(client):
        return lambda: {of_member(client.member_id, client.code)[0] for _ in range(20)}

    assert together(*map(ask, wanted)) == [{client} for client in wanted]
    one = wanted[0]
    assert of_member(one.member_id, "' OR '1'='1") == []
    of_member(one.member_id, one.code)[0].member.name = "Changed in memory"
    Client.objects.filter(pk=one.pk).update(name="New")
    [again] = of_member(one.member_id, one.code)
    assert (again.name, again.member.name) == ("New", one.member.name)


@prepared
def with_codes(codes, *, active):
    return Client.objects.filter(among("code", codes), active=active).values_list("code", flat=True)


def test_a_prepared_query_takes_lists_of_any_length_and_a_shape(cast):
    assert sorted(with_codes(["C1", "C3", 'a "b", {c}'], active=True)) == ["C1", "C3"]
    assert with_codes(["C3"], active=True) == ["C3"]
    assert with_codes(["C3"], active=False) == with_codes([], active=True) == []
    assert with_codes(["C1", *map(str, range(40_000))], active=True) == ["C1"]


@pytest.mark.parametrize(
    "code", ["", " ", "NULL", "a\\", '\\"', 'C1","C3', "{C1}", "C1,C3", "a\nb", "%s", "'", "કડી"]
)
def test_each_value_of_a_list_stays_one_text(cast, code):
    Client.objects.filter(code="C2").update(code=code)
    assert with_codes([code, "none"], active=True) == [code]
    assert [each.code for each in Client.objects.filter(among("code", ["none", code]))] == [code]


def test_attach_reads_a_path_at_once_and_only_what_is_lacking(cast, django_assert_num_queries):
    first, second = cast.deposit(), cast.deposit(client="C3")
    lots = list(Lot.objects.order_by("pk"))
    with django_assert_num_queries(1):
        attach(lots, "holder__member")
        attach(lots, "holder__member")
        attach(lots, "split_from__holder")
        attach(lots, "warehouse", cast.warehouses.values())
        found = [(lot.holder.member.pk, lot.warehouse.code) for lot in lots]
    assert found == [(first.member_id, "DEESA"), (second.member_id, "DEESA")]


def test_rows_saved_together_read_back_as_they_were_given(cast, monkeypatch):
    monkeypatch.setattr(saving, "AT_ONCE", 2)
    place = {"client": cast.clients["C1"], "warehouse": cast.warehouses["KADI"]}
    rows = [Holding(commodity=f"%s'{n}", physical_kg=D(n) / 8, **place) for n in range(5)]
    saving.insert_all(rows)
    for row in rows:
        row.credited_kg, row.lots = row.physical_kg, 7
    saving.update_all(rows, ["credited_kg"])
    stored = [(each.commodity, each.credited_kg, each.lots) for each in map(fresh, rows)]
    assert stored == [(f"%s'{n}", D(n) / 8, 0) for n in range(5)]
    rows[0].credited_kg = D("0.0001")
    with pytest.raises(ValueError, match="more than 3 decimal places"):
        saving.update_all(rows)
    with pytest.raises(LookupError):
        saving.update_all([Holding(pk=0, **place)])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL in DATABASE_URL")
def test_a_search_for_a_part_can_use_its_indexes(db):
    trigrams.lay()
    trigrams.lay()
    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    assert "client_name_parts" in clients.matching(Client.objects.order_by(), "patel").explain()


def test_rows_by_id_come_in_the_order_asked(cast):
    wanted = [cast.clients[code] for code in ("C3", "C1", "C3", "C2")]
    assert by_id(Client, [client.pk for client in wanted], "member") == wanted


def test_a_row_is_found_only_by_those_who_may_see_it(cast):
    lot = cast.deposit()
    for user in cast.users.values():
        if Lot.objects.visible_to(user).exists():
            assert Lot.find(user, lot.pk) == lot
        else:
            with pytest.raises(Http404):
                Lot.find(user, lot.pk)
    with pytest.raises(Http404):
        Lot.find(cast.officer, None)
    assert (has_any(lot, "ledger"), has_any(lot, "draws")) == (True, False)


def test_columns_shown_as_stored_are_what_drf_would_show(cast, lot, monkeypatch):
    price_kadi(cast)
    cast.deliver(lot, "C3")
    officer = api(cast.officer)

    def answers():
        routes = ("lots", "deliveries", "deposits", "certificates", "holdings", "payments")
        return [officer.get(f"/api/v1/{route}/").content for route in routes]

    quick = answers()
    monkeypatch.setattr(fields, "_stored_as_shown", lambda model: [])
    assert quick == answers()
    assert all(b'"results":[{' in each for each in quick)
