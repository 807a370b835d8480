import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.processes import ROOT
from tests.support import api, browser_of, command, contract, faults, hold, price_kadi
from warehouses.models import Withdrawal
from warehouses.services import encumbrances, title


def post(client, route, sent=None, status=200, key=""):
    response = client.post(f"/api/v1/{route}/", sent, headers={"Idempotency-Key": key})
    assert response.status_code == status, response.content
    return response.json()


def test_the_main_job_by_api(cast):
    keeper, lab, seller, buyer, officer = (
        api(cast.users[n]) for n in ("warehouse2", "assayer1", "member1", "member2", "officer1")
    )
    arrival = {
        "warehouse": cast.warehouses["KADI"].pk,
        "client": cast.clients["C1"].pk,
        "commodity": "CASTOR",
        "vehicle": "X1",
        "gross_kg": 12067.1,
        "tare_kg": "7000",
        "gate_facts": {"small_seed": "yes"},
        "lots": [{"packages": 67, "packaging_kg": 67.1, "stack": "A"}],
    }
    [lot] = post(keeper, "deposits", arrival, 201)["lots"]
    code = post(keeper, f"lots/{lot}/sample", {"lab": "LAB1"}, 201)["code"]
    results = {
        "sample": code,
        "number": "1",
        "tested_on": "2024-04-15",
        "valid_until": "2024-09-01",
        "method": "M",
        "signatory": "S",
        "readings": {"oil": 46.995, "fotri": "2.8", "sand": "<0.1", "moisture": "5.6"},
    }
    certificate = post(lab, "certificates", results, 201)
    assert certificate["readings"] == {
        "oil": "47.00",
        "fotri": "2.80",
        "sand": "<0.1",
        "moisture": "5.60",
    }
    assert post(lab, "certificates", results, 201)["id"] == certificate["id"]
    assert (
        post(lab, "certificates", results | {"readings": {"oil": "49"}}, 409)["error"]["code"]
        == "conflict"
    )
    post(keeper, f"certificates/{certificate['id']}/accept")
    [held] = seller.get("/api/v1/holdings/").json()["results"]
    assert (held["credited_kg"], held["deliverable_kg"]) == ("4970.000", "4970.000")
    [delivery] = post(seller, "tenders", {"lots": [lot]}, 201)["results"]
    price_kadi(cast)
    post(officer, f"deliveries/{delivery['id']}/allocate", {"buyer": cast.clients["C3"].pk})
    assert post(officer, f"deliveries/{delivery['id']}/settle")["total"] == "299847.25"
    assert (
        buyer.get(
            f"/api/v1/deliveries/{delivery['id']}/report/", headers={"Accept": "application/pdf"}
        ).content[:4]
        == b"%PDF"
    )
    assert [client.get(f"/api/v1/lots/{lot}/").status_code for client in (seller, buyer)] == [
        404,
        200,
    ]
    withdrawal = post(buyer, "withdrawals", {"lot": lot}, 201)["id"]
    truck = {
        "vehicle": "X2",
        "gross_kg": "12067",
        "tare_kg": "7000",
        "packaging_kg": "67",
        "packages": 67,
    }
    assert post(keeper, f"withdrawals/{withdrawal}/gate-pass", truck, 201)["net_kg"] == "5000.000"
    assert (buyer.get("/api/v1/lots/").json()["results"], faults()) == ([], [])


def test_what_if_stores_nothing(cast):
    asked = {
        "commodity": "castor",
        "contract": "2024-04",
        "on": "2023-12-15",
        "net_kg": "5000",
        "readings": {"oil": "48", "fotri": "2.8", "sand": "0", "moisture": "4.8"},
    }
    client = api(cast.users["member1"])
    with CaptureQueriesContext(connection) as queries:
        grade = post(client, "gradings/what-if", asked)
    assert (grade["specification_version"], grade["outcome"], grade["credited_kg"]) == (
        1,
        "accepted",
        "4985.000",
    )
    assert all(query["sql"].startswith("SELECT") for query in queries)
    assert (
        b"4,970 kg credited"
        in browser_of(cast.users["member1"])
        .get(
            "/what-if/?commodity=CASTOR&grade=&net_kg=5000&reading_oil=48&reading_fotri=1&reading_sand=0&reading_moisture=5.6"
        )
        .content
    )


@pytest.mark.parametrize(
    ("route", "sent", "status", "code", "field"),
    [
        ("withdrawals", '{"lot": LOT, "quantity": "10"}', 400, "invalid", "quantity"),
        ("withdrawals", '{"lot": LOT, "quantity_kg": 1.0001}', 400, "invalid", "quantity_kg"),
        ("withdrawals", '{"lot": LOT, "quantity_kg": 0}', 400, "invalid", "quantity_kg"),
        ("withdrawals", '{"lot": LOT, "quantity_kg": NaN}', 400, "parse_error", None),
        ("withdrawals", '{"lot": LOT, "quantity_kg": 5001}', 409, "reserved", None),
        ("withdrawals", '{"lot": 99999999999999999999}', 404, "not_found", None),
        (
            "gradings/what-if",
            '{"commodity": "CASTOR", "readings": {"oil": "147"}}',
            400,
            "invalid",
            "oil",
        ),
        (
            "gradings/what-if",
            '{"commodity": "CASTOR", "readings": {"\\ud800": "1"}}',
            400,
            "parse_error",
            None,
        ),
        ("deposits", "{}", 403, "forbidden", None),
        ("nowhere", "{}", 404, "not_found", None),
    ],
)
def test_errors_have_one_shape(cast, lot, route, sent, status, code, field):
    response = api(cast.users["member1"]).post(
        f"/api/v1/{route}/", sent.replace("LOT", str(lot.pk)), content_type="application/json"
    )
    error = response.json()["error"]
    assert (response.status_code, error["code"], bool(error["message"])) == (status, code, True)
    assert [problem["field"] for problem in error["problems"]] == [field] * bool(field)


def test_a_key_replays_its_answer_and_refuses_another_body(cast, lot):
    member, asked = api(cast.users["member1"]), {"lot": lot.pk, "quantity_kg": "10"}
    first = post(member, "withdrawals", asked, 201, "k")
    again = member.post(
        "/api/v1/withdrawals/", dict(reversed(asked.items())), headers={"Idempotency-Key": "k"}
    )
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first, "true")
    for route, sent in (
        ("withdrawals", asked | {"quantity_kg": "11"}),
        (f"withdrawals/{first['id']}/cancel", asked),
    ):
        assert post(member, route, sent, 409, "k")["error"]["code"] == "idempotency_conflict"
    assert Withdrawal.objects.count() == 1
    assert post(api(cast.users["warehouse2"]), "withdrawals", asked, 201, "k")["id"] != first["id"]


def test_a_refusal_replays_too(cast, lot):
    member, hold_ = api(cast.users["member1"]), encumbrances.place_hold(cast.officer, lot, "Why")
    refused = post(member, "tenders", {"lots": [lot.pk]}, 409, "k")
    encumbrances.release(cast.officer, hold_, "Done")
    assert post(member, "tenders", {"lots": [lot.pk]}, 409, "k") == refused


def test_paging_filters_and_search(cast, lot):
    others = [cast.deposit() for _ in range(4)]
    client, seen, address = api(cast.users["member1"]), [], "/api/v1/lots/?limit=2"
    while address:
        page = client.get(address).json()
        seen, address = seen + [row["id"] for row in page["results"]], page["next"]
    assert seen == [row.pk for row in reversed([lot, *others])]
    for query in (
        "outcome=discounted",
        f"q={lot}",
        f"q={lot.draws.get().sample.code.lower()}",
        "q=xx00 dm-1001",
    ):
        assert [row["id"] for row in client.get(f"/api/v1/lots/?{query}").json()["results"]] == [
            lot.pk
        ]
    assert client.get("/api/v1/lots/?outcome=splendid").status_code == 400


def test_the_feed_resumes_from_its_cursor_and_tells_only_those_concerned(cast, lot):
    def events(user, query=""):
        return api(cast.users[user]).get(f"/api/v1/events/?{query}").json()

    first = events("member1", "limit=3")
    assert [event["kind"] for event in first["results"]] == [
        "lot.deposited",
        "lot.sampled",
        "lot.graded",
    ]
    rest = events("member1", f"cursor={first['cursor']}")
    assert (bool(first["next"]), rest["next"], len(rest["results"])) == (True, None, 1)
    assert events("member2")["results"] == []
    assert all("lot" not in event["data"] for event in events("assayer1")["results"])


def test_a_buyer_reads_the_history_without_the_sellers_reasons(cast, lot):
    encumbrances.release(
        cast.officer,
        encumbrances.place_hold(cast.officer, lot, "Seller's secret"),
        "Seller's secret",
    )
    title.transfer(cast.users["member1"], lot, cast.clients["C3"], "Seller's secret")
    for answer in (
        api(cast.users["member2"]).get(f"/api/v1/lots/{lot.pk}/history/"),
        browser_of(cast.users["member2"]).get(f"/lots/{lot.pk}/"),
    ):
        assert b"Hold placed" in answer.content
        assert b"secret" not in answer.content
        assert b"Demo Seed Traders" not in answer.content


def test_trading_terms_as_checks(cast):
    client, route = api(cast.users["member1"], read_only=True), f"contracts/{contract().pk}"
    assert (
        post(client, f"{route}/check-order", {"quantity": 5, "price": 6000}, 400)["error"][
            "problems"
        ][0]["field"]
        == "previous_close"
    )
    assert (
        post(
            client, f"{route}/check-order", {"quantity": 5, "price": 6241, "previous_close": 6000}
        )["valid"]
        is False
    )
    assert (
        post(client, f"{route}/check-position", {"level": "client", "overall": 18500})["valid"]
        is True
    )
    assert (
        post(client, f"{route}/margins", {"quantity": 5, "price": 6000, "var_pct": 12})["lines"][1][
            "value"
        ]
        == "36000.00"
    )


def test_the_committed_schema_is_current_and_has_no_warnings(db, tmp_path):
    command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert (tmp_path / "schema.yaml").read_text() == (ROOT / "docs/openapi.yaml").read_text(), (
        "run `make schema`"
    )


def test_query_counts_do_not_grow_with_the_stock(cast, lot):
    from warehouses.api_root import ROUTES

    def add_business():
        sold = cast.deliver(cast.grade(cast.deposit(at="KADI")), "C2").lot
        cast.load(cast.check(cast.withdraw(sold, 100, assay=True), fotri="2.5"), 100)
        cast.tender(cast.grade(cast.deposit(at="KADI"), 2, days=3))
        cast.certify(cast.sample(cast.deposit(at="KADI")))
        cast.sample(cast.deposit(at="KADI"))
        cast.withdraw(cast.deposit(at="KADI"))
        encumbrances.place_hold(cast.officer, lot, "Why")

    pages = [
        "",
        "lots/",
        f"lots/{lot.pk}/",
        "holdings/",
        "deposits/",
        "withdrawals/",
        "claims/",
        "documents/",
        "ledger/",
        "register/",
        "certificates/",
        "gradings/",
    ]
    visits = [
        (browser_of(cast.users[name]), f"/{page}")
        for name in ("officer1", "member1", "warehouse2")
        for page in pages
    ]
    visits += [
        (browser_of(cast.users["assayer1"]), "/"),
        (browser_of(cast.officer), "/deliveries/"),
    ]
    client = api(cast.officer)
    visits += [
        (client, f"/api/v1/{route}/") for route in ROUTES if route not in ("tenders", "printing")
    ]

    def counts():
        found = []
        for visitor, address in visits:
            with CaptureQueriesContext(connection) as queries:
                assert visitor.get(address).status_code == 200
            found.append((address, len(queries)))
        return found

    price_kadi(cast)
    hold(cast, contract(month="2024-05"), C1=-5, C3=5)
    add_business()
    before = counts()
    for _ in range(3):
        add_business()
    assert counts() == before
    assert max(count for _, count in before) <= 35
