import pytest
from django.db import connection

from ncdex_delivery.accounts import clients
from ncdex_delivery.accounts.models import Client
from ncdex_delivery.db import trigrams
from ncdex_delivery.db.prepared import prepared
from tests.support import together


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


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL in DATABASE_URL")
def test_a_search_for_a_part_can_use_its_indexes(db):
    trigrams.lay()
    trigrams.lay()
    connection.cursor().execute("SET LOCAL enable_seqscan = off")
    assert "client_name_parts" in clients.matching(Client.objects.order_by(), "patel").explain()
