import io
import json
import threading
from contextvars import copy_context
from datetime import date, timedelta
from decimal import Decimal

import pdfplumber
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.plugins.otp_totp.models import TOTPDevice
from rest_framework.test import APIClient

from ncdex_delivery import clock
from ncdex_delivery.accounts.services import create_token
from ncdex_delivery.contracts.models import LocationDifferential, SpotPrice
from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import versions
from ncdex_delivery.contracts.services.announcements import announce_figures
from tests.processes import ROOT
from warehouses.clearing.models import Position
from warehouses.clearing.services.positions import set_positions
from warehouses.proof.records import Examination
from warehouses.services.deposits import Arrival, LotEntry, record_deposit
from warehouses.services.documents import pdf_of

CASES = ROOT / "tests" / "cases"
TENDER_DAY, EXPIRY = date(2024, 4, 15), date(2024, 4, 19)
D = Decimal


def shipped(commodity="CASTOR", month="2024-06", on=date(2024, 4, 15)):
    return Rulebook.shipped().specification(commodity, month, on)


def contract(commodity="CASTOR", month="2024-04"):
    return Rules().contract(commodity, month)


def spot(cast, price="5812.35", day=None, commodity="CASTOR", reason=""):
    announce_figures(
        cast.officer,
        [SpotPrice(commodity=commodity, date=day or clock.today(), price=D(price))],
        reason,
    )


def price_kadi(cast):
    spot(cast)
    announce_figures(
        cast.officer, [LocationDifferential(contract=contract(), centre="Kadi", amount=D(-20))]
    )


def hold(cast, of, net=None, last_price=None, **sizes):
    book = [
        Position(client=cast.clients[code], quantity=D(size), last_price=last_price)
        for code, size in sizes.items()
    ]
    set_positions(cast.officer, of, book, net)


def later(**span):
    return clock.at(clock.now() + timedelta(**span))


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def faults():
    return [fault for _, check in Examination().checks() for fault in check()]


def api(user, read_only=False):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(user, 'test', 1, read_only)}")
    return client


def browser_of(user):
    """A test client that is signed in, and past the second factor if it is an officer's."""
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    if user.role == "officer":
        session = client.session
        session[DEVICE_ID_SESSION_KEY] = TOTPDevice.objects.create(user=user).persistent_id
        session.save()
    return client


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def pdf_text(document):
    with pdfplumber.open(io.BytesIO(pdf_of(document.pk).read())) as pdf:
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue()


def command_json(*arguments):
    return json.loads(command(*arguments, "--format", "json"))


def together(*acts):
    """Run at once, each on its own connection. Gives each one's result, or its exception."""
    results, start = [None] * len(acts), threading.Barrier(len(acts))

    def run(index, act):
        try:
            start.wait()
            results[index] = act()
        except Exception as error:
            results[index] = error
        finally:
            connection.close()

    threads = [
        threading.Thread(target=copy_context().run, args=(run, *item)) for item in enumerate(acts)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return results


def arrive(cast, **changes):
    given = {
        "warehouse": cast.warehouses["DEESA"],
        "client": cast.clients["C1"],
        "commodity": "CASTOR",
        "gross_kg": D(17000),
        "tare_kg": D(6900),
        "lots": [LotEntry(67, D(60), "A", D(5060)), LotEntry(66, D(59), "B")],
        "vehicle": "gj 08-ab 1234",
        "gate_facts": {"small_seed": "yes"},
    }
    return record_deposit(cast.users["warehouse1"], Arrival(**given | changes))


def publish(cast, *changes, commodity="CASTOR"):
    """The commodity's next version, with each (old, new) text replaced."""
    last = versions.previous_version(commodity)
    source = last.source.replace(f"version = {last.version}", f"version = {last.version + 1}")
    for old, new in changes:
        assert old in source
        source = source.replace(old, new)
    draft = versions.save_draft(cast.officer, source)
    return versions.publish(cast.users["officer2"], draft, draft.sha256, "Circular")


def confirmed(page, address, typed):
    """Send a form, tick all that it asks to have confirmed, and send it again."""
    asked = page.post(address, typed).context["to_confirm"]
    return asked, page.post(address, typed | {"confirmed": asked})


def attempt(*arguments):
    """A command's exit status, output and errors."""
    output, errors = io.StringIO(), io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=output, stderr=errors)
    except SystemExit as stop:
        return stop.code, output.getvalue(), errors.getvalue()
    return 0, output.getvalue(), errors.getvalue()
