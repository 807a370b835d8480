"""A lot from the gate to its report, by a client that was generated from the schema alone.

It runs as a program: BASE_URL is the demo's address, and LOGINS its tokens as JSON.
"""

import json
import os
from datetime import timedelta
from importlib import import_module

from generated import AuthenticatedClient, models

TOKENS = json.loads(os.environ["LOGINS"])


def call(user, operation, *ids, **arguments):
    group, _, _ = operation.partition("_")
    client = AuthenticatedClient(os.environ["BASE_URL"], TOKENS[user], timeout=60)
    module = import_module(f"generated.api.{group}.{operation}")
    answer = module.sync_detailed(*ids, client=client, **arguments)
    assert answer.status_code < 300, (operation, answer.content)
    return answer.parsed


warehouse = next(w for w in call("warehouse1", "warehouses_list").results if w.centre == "Deesa")
[seller], [buyer] = (
    call(user, "clients_list", code=code).results
    for user, code in (("member1", "C1"), ("member2", "C3"))
)
arrival = models.ArrivalRequest(
    warehouse=warehouse.id,
    client=seller.id,
    commodity="CASTOR",
    vehicle="GJ01ZZ0001",
    gross_kg="12067",
    tare_kg="7000",
    gate_facts=models.ArrivalRequestGateFacts.from_dict({"small_seed": "yes"}),
    lots=[models.LotEntryRequest(packages=67, packaging_kg="67", stack="Z")],
)
[lot] = call("warehouse1", "deposits_create", body=arrival).lots
sample = call("warehouse1", "lots_sample_create", lot, body=models.DrawRequest(lab="LAB1"))
readings = {"oil": "47.5", "fotri": "2.8", "sand": "0.5", "moisture": "4"}
results = models.NewCertificateRequest(
    sample=sample.code,
    number="GENERATED-1",
    tested_on=sample.drawn_on,
    valid_until=sample.drawn_on + timedelta(120),
    method="M",
    signatory="S",
    readings=models.NewCertificateRequestReadings.from_dict(readings),
)
certificate = call("assayer1", "certificates_create", body=results)
call("warehouse1", "certificates_accept_create", certificate.id)
assert call("member1", "lots_retrieve", lot).credited_kg == "5000.000"
[delivery] = call("member1", "tenders_create", body=models.TenderRequest(lots=[lot])).results
call("officer1", "deliveries_allocate_create", delivery.id, body=models.BuyerRequest(buyer.id))
settled = call("officer1", "deliveries_settle_create", delivery.id)
report = call("member2", "deliveries_report_retrieve", delivery.id)
kinds = {event.kind for event in call("member2", "events_list", limit=500).results}
print(json.dumps([settled.status, report.payload.read(4).decode(), "delivery.settled" in kinds]))
