"""What a lab usually writes on a certificate, to start its forms with."""

import re
from datetime import date
from typing import Any

from assaying.forms import DETAILS, READING
from assaying.models import Certificate, Sample
from assaying.rules.readings import shown
from ncdex_delivery.accounts.models import User
from ncdex_delivery.months import months_after

LONGEST_VALIDITY = 36  # months


def usual_details(user: User, commodity: str, tested_on: date) -> dict[str, Any]:
    """As on the lab's last certificate for these goods, with a validity of the same length."""
    own = Certificate.objects.visible_to(user).filter(sample__specification__commodity=commodity)
    last = own.defer("bales", "readings").order_by("-pk").first()
    if last is None:
        return {}
    spans = range(1, LONGEST_VALIDITY + 1)
    months = next((n for n in spans if months_after(last.tested_on, n) == last.valid_until), 0)
    if months:
        until = months_after(tested_on, months)
    else:
        until = tested_on + (last.valid_until - last.tested_on)
    return {"method": last.method, "signatory": last.signatory, "valid_until": until}


def as_returned(sample: Sample) -> dict[str, Any]:
    """The last certificate that came back, under the next free number of its series."""
    last = sample.certificates.filter(status=Certificate.Status.RETURNED).order_by("-pk").first()
    if last is None:
        return {}
    spec = sample.specification.spec
    readings = {READING + name: shown(spec.by_name[name], r) for name, r in last.parsed.items()}
    number = re.sub(r"/R\d+$", "", last.number) + f"/R{sample.certificates.count()}"
    return {name: getattr(last, name) for name in DETAILS} | readings | {"number": number}
