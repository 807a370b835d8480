"""A lot's journey through a running demo, by API."""

import io
from datetime import timedelta

import pdfplumber

from ncdex_delivery import clock
from tests.processes import session


def gate_to_report(url, tokens):
    """With the truck that waits in the demo's yard."""

    def get(user, route):
        answer = session(tokens[user]).get(f"{url}/api/v1/{route}")
        assert answer.ok, answer.text
        return answer

    def post(user, route, **body):
        answer = session(tokens[user]).post(f"{url}/api/v1/{route}/", json=body)
        assert answer.ok, answer.text
        return answer.json()

    def ids(route):
        return {row["code"]: row["id"] for row in get("officer1", route).json()["results"]}

    clients, today = ids("clients/"), clock.today()
    [truck] = get("warehouse1", "trucks/?status=in_yard").json()["results"]
    lots = [{"packages": 67, "packaging_kg": 67, "stack": "Z"}]
    deposit = post(
        "warehouse1",
        f"trucks/{truck['id']}/unload",
        tare_kg=7250,
        lots=lots,
        gate_facts={"small_seed": "yes"},
    )
    assert get("member1", f"deposits/{deposit['id']}/slip/").content.startswith(b"%PDF")
    [lot] = deposit["lots"]
    certificate = post(
        "assayer1",
        "certificates",
        sample=post("warehouse1", f"lots/{lot}/sample", lab="LAB1")["code"],
        readings={"oil": "47.5", "fotri": "2.8", "sand": "0.5", "moisture": "5.6"},
        number="MAIN-1",
        tested_on=str(today),
        valid_until=str(today + timedelta(90)),
        method="Made up",
        signatory="Lab",
    )
    post("warehouse1", f"certificates/{certificate['id']}/accept")
    delivery = f"deliveries/{post('member1', 'tenders', lots=[lot])['results'][0]['id']}"
    post("officer1", f"{delivery}/allocate", buyer=clients["C3"])
    post("officer1", f"{delivery}/settle")
    with pdfplumber.open(io.BytesIO(get("member2", f"{delivery}/report/").content)) as pdf:
        text = pdf.pages[0].extract_text()
    for shown in ("12,317.000", "4,970.000 kg", truck["vehicle"], "Demo Oil Mills"):
        assert shown in text
