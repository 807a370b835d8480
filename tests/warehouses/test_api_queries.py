"""A request is never answered as if it had asked something else."""

import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile
from jsonschema import Draft4Validator

from tests.access.routes import LISTS
from tests.processes import ROOT
from tests.support import api, contract, hold, price_kadi
from warehouses.clearing.services import statements
from warehouses.models import Withdrawal

STRICT = {"Prefer": "return=minimal, handling=strict"}


def test_every_list_names_a_parameter_that_it_does_not_know(cast):
    client = api(cast.officer)
    for name in LISTS.split():
        assert client.get(f"/api/v1/{name}/", headers=STRICT).json()["warnings"] == [], name
        [warning] = client.get(f"/api/v1/{name}/?comodity=JUTE").json()["warnings"]
        assert warning.startswith("comodity: Not a parameter here"), name
        refused = client.get(f"/api/v1/{name}/?comodity=JUTE", headers=STRICT)
        assert refused.status_code == 400, name
        assert refused.json()["error"]["problems"][0]["field"] == "comodity"


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("comodity=JUTE", "Did you mean commodity?"),
        ("in_doubt=1", "'1' filters nothing. Write true or false."),
        ("commodity=JUTE&commodity=CASTOR", "only the last is used"),
        ("commodity=JUT", "There is no such commodity"),
        ("contract=April", "Write the month like 2026-12."),
        ("number=", "It is empty"),
        ("limit=all", "Give a whole number"),
        ("page=2", "Not a parameter here"),
    ],
)
def test_a_filter_that_does_not_do_what_was_meant_says_so(cast, query, said):
    [warning] = api(cast.officer).get(f"/api/v1/lots/?{query}").json()["warnings"]
    assert said in warning


def test_a_good_query_passes_strictly_and_its_next_page_too(cast):
    client, lots = api(cast.officer), [cast.deposit(), cast.deposit()]
    query = "commodity=castor&contract=2024-04&in_doubt=false&limit=1&format=json"
    first = client.get(f"/api/v1/lots/?{query}", headers=STRICT)
    assert first["Preference-Applied"] == "handling=strict"
    second = client.get(first.json()["next"], headers=STRICT).json()
    assert (second["results"][0]["id"], second["warnings"]) == (lots[0].pk, [])


def test_a_strict_write_with_a_stray_query_is_not_done(cast, lot):
    client, route = api(cast.users["member1"]), "/api/v1/withdrawals/?dry_run=true"
    assert client.post(route, {"lot": lot.pk}, headers=STRICT).status_code == 400
    assert not Withdrawal.objects.exists()
    assert "dry_run" in client.post(route, {"lot": lot.pk}).json()["warnings"][0]


def test_a_write_needs_no_final_slash_and_is_never_turned_into_a_read(cast, lot, settings):
    client, key = api(cast.users["member1"]), {"Idempotency-Key": "1"}
    assert client.post("/api/v1/tenders", {"lots": [lot.pk]}, headers=key).status_code == 201
    assert "Idempotent-Replayed" in client.post("/api/v1/tenders/", {"lots": [lot.pk]}, headers=key)
    settings.SECURE_SSL_REDIRECT = True
    assert api(cast.users["member1"]).post("/api/v1/tenders/").status_code == 308


def test_each_default_in_the_schema_is_a_value_that_the_schema_allows(cast, lot):
    schemas = yaml.safe_load((ROOT / "docs/openapi.yaml").read_text())["components"]["schemas"]
    fields = [field for each in schemas.values() for field in each.get("properties", {}).values()]
    defaulted = [field for field in fields if "default" in field]
    assert defaulted
    for field in defaulted:
        null = field["default"] is None and field.get("nullable")
        assert null or Draft4Validator(field).is_valid(field["default"]), field
    sent = {"lots": [lot.pk], "contract": ""}  # as a client from an earlier schema sends it
    assert api(cast.users["member1"]).post("/api/v1/tenders/", sent).status_code == 201


def test_a_member_reads_prices_holidays_and_a_statements_lines(cast, lot):
    price_kadi(cast)
    hold(cast, contract(), C1=-5, C3=5)
    cast.deliver(lot, "C3")
    statements.issue_statements(cast.officer, contract())
    member = api(cast.users["member2"])

    def rows(route):
        return member.get(f"/api/v1/{route}", headers=STRICT).json()["results"]

    assert [row["price"] for row in rows("spot-prices/?commodity=CASTOR")] == ["5812.35"]
    assert rows("spot-prices/?since=2024-04-16") == rows("closing-prices/?contract=2024-04") == []
    [differential] = rows("differentials/?commodity=CASTOR&contract=2024-04")
    assert (differential["centre"], differential["amount"]) == ("Kadi", "-20.00")
    assert "2024-04-17" in [
        row["date"] for row in rows("holidays/?since=2024-04-01&until=2024-04-30")
    ]
    [statement] = rows("documents/?kind=statement")
    [line], [day] = rows(f"documents/{statement['id']}/lines/"), rows("funds/")
    assert line["amount"] == day["pays"] == "-299847.25"


def test_lots_by_number_and_documents_by_contract(cast, lot):
    price_kadi(cast)
    jute, client = cast.grade(cast.deposit(commodity="JUTE")), api(cast.officer)
    cast.deliver(lot, "C3")

    def rows(route, key):
        return sorted(row[key] for row in client.get(f"/api/v1/{route}").json()["results"])

    assert rows(f"lots/?number={jute}", "id") == [jute.pk]
    assert rows("lots/?number=none", "id") == []
    castor = "documents/?commodity=CASTOR&contract=2024-04"
    assert rows(castor, "kind") == ["delivery", "receipt", "receipt"]
    assert rows("documents/?commodity=JUTE", "lot") == [jute.pk]
    type(lot).objects.filter(pk=lot.pk).update(contract=contract(month="2024-05"))
    assert rows(castor, "kind") == ["delivery"]


def test_samples_are_sent_labelled_marked_and_found(cast):
    keeper, lab = api(cast.users["warehouse1"]), api(cast.users["assayer1"])
    sample = cast.sample(lot := cast.deposit())
    [note] = keeper.post("/api/v1/dispatches/", {"samples": [sample.pk]}).json()["results"]
    labels = keeper.get(f"/api/v1/printing/labels/?samples={sample.pk}&paper=roll")
    assert labels.content[:4] == b"%PDF"
    damage = {"damaged": True, "remark": "Torn"}
    marked = lab.post(f"/api/v1/packets/{note['packets'][0]['id']}/mark/", damage).json()
    assert (marked["code"], marked["state"]) == (sample.code, "damaged")
    [hit] = lab.get(f"/api/v1/find/?q={sample.code}").json()["results"]
    assert (hit["kind"], hit["id"]) == ("sample", sample.pk)
    assert lab.get(f"/api/v1/find/?q={lot}").json()["results"] == []
    number = {"enwr_number": "E1"}
    assert keeper.post(f"/api/v1/lots/{lot.pk}/enwr/", number).json()["enwr_number"] == "E1"


def test_a_client_is_corrected_in_part(cast):
    client = cast.clients["C1"]
    route = f"/api/v1/clients/{client.pk}/change/"
    changed = api(cast.users["member1"]).post(route, {"address": "New"}).json()
    assert (changed["name"], changed["address"]) == (client.name, "New")


def test_a_file_is_read_again_with_a_column_named(cast):
    lab, sample = api(cast.users["assayer1"]), cast.sample(cast.deposit())
    text = "sample,xq,fotri,sand,moisture,number,tested_on,valid_until,method,signatory\n"
    text += f"{sample},48,1,0,4,N1,2024-04-15,2024-09-01,M,S\n"
    sent = {
        "kind": "certificates",
        "file": SimpleUploadedFile("lab.csv", text.encode()),
        "answers": '{"commodity": "CASTOR"}',
    }
    route = f"/api/v1/imports/{lab.post('/api/v1/imports/', sent, format='multipart').json()['id']}"
    assert lab.post(f"{route}/read-again/", {"mapping": {"xq": "oil"}}).json()["status"] == "ready"
    assert lab.post(f"{route}/save/").json()["status"] == "saved"
    assert lab.get("/api/v1/certificates/").json()["results"][0]["readings"]["oil"] == "48.00"
    assert lab.get(f"{route}/original/").content == text.encode()
