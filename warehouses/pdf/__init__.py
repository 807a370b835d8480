"""Documents as PDFs. Each is drawn from its snapshot alone, and computes nothing."""

import json
from datetime import datetime
from typing import Any

from django.utils.module_loading import import_string

from ncdex_delivery.clock import IST
from ncdex_delivery.pdf.frame import Letterhead, render
from ncdex_delivery.pdf.signing import seal
from warehouses.pdf.sections import closing

# By name, since clearing's layouts live above custody.
LAYOUTS = {
    "receipt": "warehouses.pdf.custody.receipt",
    "outbound": "warehouses.pdf.custody.outbound_report",
    "gate_pass": "warehouses.pdf.gate.gate_pass",
    "gate_slip": "warehouses.pdf.gate.gate_slip",
    "count": "warehouses.pdf.audits.count_sheet",
    "audit": "warehouses.pdf.audits.audit_report",
    "delivery": "warehouses.clearing.pdf.delivery_report",
    "supplement": "warehouses.clearing.pdf.delivery_report",
    "statement": "warehouses.clearing.pdf.statement",
}
FROM_THE_WAREHOUSE = ("receipt", "outbound", "gate_pass", "gate_slip")


def unsigned_pdf(snapshot: dict[str, Any]) -> bytes:
    kind = snapshot["kind"]
    issued = datetime.fromisoformat(snapshot["issued_at"]).astimezone(IST)
    issuer = (
        snapshot["warehouse"]["operator"] if kind in FROM_THE_WAREHOUSE else snapshot["exchange"]
    )
    head = Letterhead(
        issuer=issuer,
        title=snapshot["title"],
        number=snapshot["number"],
        issued=f"{issued:%d %b %Y, %H:%M} IST",
        check_url=snapshot["check_url"],
        warning="DEMO: every name and figure here is made up" if snapshot["demo"] else "",
    )
    layout = import_string(LAYOUTS[kind])
    return render(head, lambda: [*layout(snapshot), *closing(snapshot)])


def signed_pdf(snapshot: dict[str, Any]) -> bytes:
    inputs = json.dumps(snapshot, ensure_ascii=False, sort_keys=True)
    # Half a surrogate pair has no UTF-8, and this way becomes JSON's own escape for it.
    return seal(unsigned_pdf(snapshot), inputs.encode(errors="backslashreplace"))
