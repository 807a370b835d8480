"""How often each write of a lot's journey asks the database."""

from django.db import connection

from tests.support import api, price_kadi

MOST = {
    "deposits": 29,
    "sample": 15,
    "certificates": 15,
    "accept": 35,
    "tenders": 29,
    "allocate": 34,
    "settle": 67,
}


def test_a_lots_journey(cast):
    price_kadi(cast)
    counts = {}

    def post(user, route, **sent):
        client, asked = api(cast.users[user]), []

        def count(execute, sql, *rest):
            if "SAVEPOINT" not in sql and "pg_advisory" not in sql:
                asked.append(sql)
            return execute(sql, *rest)

        with connection.execute_wrapper(count):
            answer = client.post(f"/api/v1/{route}/", sent)
        assert answer.status_code < 300, answer.content
        counts[route.rpartition("/")[2]] = len(asked)
        return answer.json()

    [lot] = post(
        "warehouse1",
        "deposits",
        warehouse=cast.warehouses["DEESA"].pk,
        client=cast.clients["C1"].pk,
        commodity="CASTOR",
        vehicle="X1",
        gross_kg=12067,
        tare_kg=7000,
        gate_facts={"small_seed": "yes"},
        lots=[{"packages": 67, "packaging_kg": 67, "stack": "A"}],
    )["lots"]
    certificate = post(
        "assayer1",
        "certificates",
        sample=post("warehouse1", f"lots/{lot}/sample", lab="LAB1")["code"],
        number="1",
        tested_on="2024-04-15",
        valid_until="2024-09-01",
        method="M",
        signatory="S",
        readings={"oil": 48, "fotri": 1, "sand": 0, "moisture": 4},
    )
    post("warehouse1", f"certificates/{certificate['id']}/accept")
    [delivery] = post("member1", "tenders", lots=[lot])["results"]
    post("officer1", f"deliveries/{delivery['id']}/allocate", buyer=cast.clients["C3"].pk)
    post("officer1", f"deliveries/{delivery['id']}/settle")
    assert {name: count for name, count in counts.items() if count > MOST[name]} == {}, counts
