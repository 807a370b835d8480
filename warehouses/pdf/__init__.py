"""Documents as PDFs. Each is drawn from its snapshot alone, and computes nothing."""

import json
from datetime import datetime
from typing import Any

from ncdex_delivery.clock import IST
from ncdex_delivery.pdf.frame import Letterhead, render
from ncdex_delivery.pdf.signing import seal
from warehouses.pdf import custody, settlement
from warehouses.pdf.sections import closing

LAYOUTS = {
    "receipt": custody.receipt,
    "outbound": custody.outbound_report,
    "gate_pass": custody.gate_pass,
    "delivery": settlement.delivery_report,
    "supplement": settlement.delivery_report,
    "statement": settlement.statement,
}
FROM_THE_WAREHOUSE = ("receipt", "outbound", "gate_pass")


def signed_pdf(snapshot: dict[str, Any]) -> bytes:
    kind = snapshot["kind"]
    issued = datetime.fromisoformat(snapshot["issued_at"]).astimezone(IST)
    head = Letterhead(
        issuer=snapshot["warehouse"]["operator"]
        if kind in FROM_THE_WAREHOUSE
        else snapshot["exchange"],
        title=snapshot["title"],
        number=snapshot["number"],
        issued=f"{issued:%d %b %Y, %H:%M} IST",
        check_url=snapshot["check_url"],
        warning="DEMO: every name and figure here is made up" if snapshot["demo"] else "",
    )
    pdf = render(head, lambda: [*LAYOUTS[kind](snapshot), *closing(snapshot)])
    return seal(pdf, json.dumps(snapshot, ensure_ascii=False, sort_keys=True).encode())
