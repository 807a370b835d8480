import html
import io
import json
import re
from datetime import date

import pytest
from django.contrib import admin
from django.db import transaction
from django.test import Client, override_settings
from django.urls import URLPattern, get_resolver, reverse
from django.utils.html import strip_tags
from PIL import Image
from rest_framework.test import APIClient

from assaying.models import Certificate, Empanelment, Packet
from ncdex_delivery import clock
from ncdex_delivery.accounts import approvals
from ncdex_delivery.accounts.models import ApiToken, FailedJob
from ncdex_delivery.accounts.services import create_token
from ncdex_delivery.contracts.models import ClosingPrice, Holiday, LocationDifferential, SpotPrice
from ncdex_delivery.contracts.rules.rulebook import shipped_sources
from ncdex_delivery.contracts.services import versions
from ncdex_delivery.contracts.services.announcements import announce_figures
from ncdex_delivery.imports import services as imports
from ncdex_delivery.notices.gathering import gather
from ncdex_delivery.notices.models import Notice
from ncdex_delivery.webhooks import services as webhooks
from tests.access import routes
from tests.support import TENDER_DAY, D, api, body, browser_of, contract, hold, spot
from warehouses import models
from warehouses.clearing import models as clearing
from warehouses.clearing.services import draws, expiry, settlements
from warehouses.services import audits, client_corrections, encumbrances, losses, sampling

USERS = sorted(routes.SIGNED_IN)
REFUSED = (403, 404)


def every_route(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLPattern):
            yield prefix + (entry.name or ""), entry
        else:
            yield from every_route(
                entry.url_patterns, prefix + (f"{entry.namespace}:" if entry.namespace else "")
            )


def each(table, prefix=""):
    return [
        (prefix + name, allowed, row, *more)
        for allowed, row, names, *more in table
        for name in names.split()
    ]


def test_every_route_is_classified():
    listed = each(routes.PAGES) + each(routes.API_READS, "api:")
    reads = {name.partition("?")[0] for name, *_ in listed}
    writes = {name for name, *_ in each(routes.API_WRITES, "api:")}
    found = [
        (name, getattr(entry.callback, "actions", {"get": 1}))
        for name, entry in every_route()
        if not name.startswith("admin:")
    ]
    assert {name for name, methods in found if "get" in methods} == reads
    assert {name for name, methods in found if "post" in methods} == writes
    others = [name for name, methods in found if set(methods) - {"get", "head", "post"}]
    assert others == ["api:webhooks-detail"]


def test_what_a_page_does_for_a_warehouse_lab_or_member_has_a_route():
    theirs = {
        name
        for name, allowed, _ in each(routes.PAGES)
        if allowed is not routes.PUBLIC and allowed != {routes.O}
    }
    by_api = dict(pair.split(":") for pair in routes.BY_API.split())
    assert theirs == by_api.keys() | set(routes.PAGE_ONLY.split())
    assert {f"api:{name}" for name in by_api.values()} <= {name for name, _ in every_route()}


@pytest.fixture
def rows(cast):
    assayer, member, officer = cast.users["assayer1"], cast.users["member1"], cast.officer
    audit = audits.open_audit(officer, cast.warehouses["DEESA"])
    lot = cast.deposit()
    results = f"sample,oil,fotri,sand,moisture\n{cast.sample(lot)},48,1,0,4\n".encode()
    details = {
        "number": "OWN-1",
        "tested_on": "2024-04-15",
        "valid_until": "2024-09-01",
        "method": "M",
        "signatory": "S",
    }
    imports.start(
        assayer,
        "certificates",
        ("own.csv", results),
        {"commodity": "CASTOR", **details},
        ("signed.pdf", b"x"),
        save=True,
    )
    lot = cast.accept(Certificate.objects.get())
    photo = io.BytesIO()
    Image.new("RGB", (9, 9)).save(photo, "PNG")
    withdrawal = cast.check(cast.withdraw(cast.grade(cast.deposit()), assay=True), 1, oil="47")
    sample = cast.sample(cast.deposit())
    cast.tender(cast.grade(cast.deposit()))
    hold(cast, contract(), C1=-10, C2=10)
    hold(cast, contract("SUNOIL"), last_price=D(900), C1=-5, C2=5)
    intention = draws.state_intention(member, contract(), cast.clients["C2"], 1)
    allocation = draws.allocate_day(officer, contract(), TENDER_DAY)
    spot(cast)
    delivery = settlements.settle(officer, clearing.Delivery.objects.get())
    with clock.at(date(2024, 5, 10)):
        for day in (19, 23, 24, 25):
            spot(cast, day=date(2024, 4, day))
        spot(cast, "910", date(2024, 4, 30), "SUNOIL")
        for commodity in ("CASTOR", "SUNOIL"):
            expiry.close_contract(officer, contract(commodity), "Why")
    with override_settings(SECOND_OFFICER=True):
        approval = approvals.submit(officer, "waiver", clearing.Default.objects.get(), "Why")
    create_token(member, "Own", 1, True)
    close = ClosingPrice(contract=contract(), date=TENDER_DAY, price=D(5800))
    differential = LocationDifferential(contract=contract(), centre="Kadi", amount=D(-20))
    announce_figures(officer, [close, differential])
    with override_settings(WEBHOOK_HOSTS=[("127.0.0.1", None)]):
        webhook = webhooks.decide(officer, webhooks.add(member, "http://127.0.0.1/own"), True)
    gather()
    found = {
        "lot": lot,
        "deposit": lot.deposit,
        "grading": lot.grading,
        "certificate": lot.grading.certificate,
        "receipt": lot.documents.get(),
        "entry": lot.ledger.first(),
        "client": lot.holder,
        "warehouse": lot.warehouse,
        "published": lot.specification,
        "weighing": lot.weighing,
        "truck": cast.weigh_in(12317),
        "audit": audit,
        "loss": losses.write_off(officer, cast.deposit(), "Fire"),
        "question": client_corrections.correct_client(
            cast.users["warehouse1"], cast.deposit(), cast.clients["C2"], "Why"
        ),
        "contract": contract(),
        "sample": sample,
        "dispatch": sampling.dispatch_samples(cast.users["warehouse1"], [sample])[0],
        "withdrawal": withdrawal,
        "claim": withdrawal.claims.get(),
        "gate_pass": cast.load(withdrawal, 10),
        "pledge": encumbrances.pledge(member, cast.grade(cast.deposit()), "Bank", D(1)),
        "scan": imports.start(
            assayer, "certificates", ("own.png", photo.getvalue()), {"commodity": "CASTOR"}
        ),
        "delivery": delivery,
        "report": delivery.settlement.report,
        "allocation": allocation,
        "intention": intention,
        "balance": delivery.pay_in_balance,
        "payment": cast.pay("M1", 1),
        "approval": approval,
        "draft": versions.save_draft(
            officer, shipped_sources()[1].replace("version = 2", "version = 3")
        ),
        "statement": models.Document.objects.filter(kind="statement").first(),
        "holding": models.Holding.objects.filter(lots__gt=0).first(),
        "position": clearing.Position.objects.first(),
        "default": clearing.Default.objects.get(),
        "cash": clearing.CashSettlement.objects.first(),
        "empanelment": Empanelment.objects.filter(lab=cast.lab(1)).first(),
        "api_token": ApiToken.objects.get(),
        "failed_job": FailedJob.objects.create(task="warehouses.tasks.sweep", title="Sweep"),
        "packet": Packet.objects.get(),
        "spot": SpotPrice.objects.first(),
        "close": close,
        "differential": differential,
        "holiday": Holiday.objects.first(),
        "webhook": webhook,
        "message": webhooks.send_test(member, webhook),
        "notice": Notice.objects.filter(organisation=member.organisation).first(),
    }
    kinds = {
        kind: [kind]
        for kind in ("certificates", "deposits", "positions", "stock-count", "payments", "clients")
    }
    named = {"reset": ["x", "y"], "token": [found["report"].token], "code": [sample.code], None: []}
    return {name: [row.pk] for name, row in found.items()} | kinds | named


def undone(send, *arguments, **options):
    with transaction.atomic():
        response = send(*arguments, **options)
        response.read = (
            body(response)
            if response.streaming and "export" in arguments[0]
            else b""
            if response.streaming
            else response.content
        )
        transaction.set_rollback(True)
    return response


def to_sign_in(response):
    return response.status_code == 302 and "/login/" in response.url


@pytest.mark.exhaustive
def test_pages_and_downloads(cast, rows):
    wrong = []
    for user in (*USERS, None):
        page = browser_of(cast.users[user]) if user else Client()
        for name, allowed, row in each(routes.PAGES):
            address = reverse(name, args=rows[row]) + "?commodity=CASTOR"
            for send in (page.get,) if allowed is routes.PUBLIC else (page.get, page.post):
                response = undone(send, address)
                status = response.status_code
                if user in allowed:
                    # An officer may look at these, and not act for their owners.
                    looking = name in ("import", "webhook-message") and user == "officer1"
                    fine = status in (200, 302, 405) or (looking and status == 403)
                    fine = fine and not to_sign_in(response)
                else:
                    fine = status in REFUSED if user else to_sign_in(response)
                wrong += [(user, send.__name__, address, status)] * (not fine)
    assert wrong == []


@pytest.mark.exhaustive
def test_the_admin_is_for_officers_alone(cast, rows):
    addresses = []
    for name, entry in every_route():
        model = getattr(getattr(entry.callback, "model_admin", None), "model", None)
        if name.startswith("admin:") and name not in ("admin:", "admin:logout"):
            row = model and model._default_manager.first()
            values = {
                "object_id": row.pk if row else 1,
                "form": "csv",
                "app_label": "accounts",
                "content_type_id": 1,
            }
            addresses.append(
                reverse(name, kwargs={key: values[key] for key in entry.pattern.regex.groupindex})
            )
    assert len(addresses) > 5 * len(admin.site._registry)
    for user in (*USERS, None):
        page = browser_of(cast.users[user]) if user else Client()
        for address in addresses:
            if user == "officer1":
                assert undone(page.get, address).status_code < 500, address
            else:
                assert all(
                    re.match(r"/(admin/)?login/", r.url)
                    if r.status_code in (302, 307)
                    else r.status_code == 403
                    for r in (page.get(address), page.post(address))
                ), (user, address)


@pytest.mark.exhaustive
def test_the_api(cast, rows):
    def filled(sent):
        return json.loads(
            re.sub(r'"@(\w+)"', lambda found: json.dumps(rows[found[1]][0]), json.dumps(sent))
        )

    wrong = []
    for user in (*USERS, None):
        client = api(cast.users[user]) if user else APIClient()
        for name, allowed, row in each(routes.API_READS, "api:"):
            route, _, query = re.sub(r"@(\w+)", lambda m: str(rows[m[1]][0]), name).partition("?")
            status = client.get(f"{reverse(route, args=rows[row])}?{query}").status_code
            # A role is refused only where the address names no row, and so gives none away.
            refused = (404,) if row else REFUSED
            wrong += [(user, name, status)] * (
                status not in ((200,) if user in allowed else refused if user else (401,))
            )
        for number, (name, allowed, row, sent) in enumerate(each(routes.API_WRITES, "api:")):
            with transaction.atomic():
                first, again = (
                    client.post(
                        reverse(name, args=rows[row]),
                        filled(sent),
                        headers={"Idempotency-Key": str(number)},
                    )
                    for _ in range(2)
                )
                transaction.set_rollback(True)
            expected = (200, 201, 202, 400, 409) if user in allowed else REFUSED if user else (401,)
            wrong += [(user, "POST", name, first.status_code)] * (first.status_code not in expected)
            wrong += [(user, "replay", name)] * bool(
                user and (again.json() != first.json() or "Idempotent-Replayed" not in again)
            )
    assert wrong == []


@pytest.mark.exhaustive
def test_lists_and_exports_show_an_outsider_nothing_and_a_lab_no_depositor(cast, rows):
    ours = re.compile(
        rb"\b(L|D|DL|W|DF|CL|T|SA|LS|WG|P|AL|WH)-0\d{5}|OWN-1|own\.csv|Seed Traders|M1/C"
    )
    for user in ("warehouse2", "assayer2", "member2", "assayer1"):
        page, client = browser_of(cast.users[user]), api(cast.users[user])
        seen = [
            body(page.get(reverse(name, args=rows[row]) + query))
            for name, allowed, row in each(routes.PAGES)
            if user in allowed
            and allowed is not routes.PUBLIC
            and name not in ("deposit-add", "truck-add")
            for query in ("?commodity=CASTOR", "?export=csv&commodity=CASTOR")
        ]
        lists = {
            name: client.get(f"/api/v1/{name}/")
            for name in routes.LISTS.split()
            if name != "clients"
        }
        leaks = {
            found[0]
            for text in seen + [r.content for r in lists.values()]
            for found in ours.finditer(text)
        }
        assert leaks == ({b"OWN-1", b"own.csv"} if user == "assayer1" else set()), user
        if user != "assayer1":
            kinds = {event["kind"] for event in lists["events"].json()["results"]}
            assert kinds <= {"spot_price.changed", "closing_price.changed", "differential.changed"}
            assert {name for name, r in lists.items() if r.json()["results"]} <= {
                "contracts",
                "warehouses",
                "empanelments",
                *("specifications", "spot-prices", "closing-prices", "differentials", "holidays"),
                *("event-kinds", "events", "notices"),  # of prices, which are everyone's
            }
    assert ours.search(body(browser_of(cast.users["member1"]).get("/lots/?export=csv")))


@pytest.mark.exhaustive
def test_no_admin_page_shows_raw_json(cast, rows):
    page = browser_of(cast.officer)
    for model in admin.site._registry:
        route = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        shown = [reverse(f"{route}_changelist")]
        shown += (
            reverse(f"{route}_change", args=[row.pk])
            for row in model._default_manager.order_by("-pk")[:3]
        )
        for address in shown:
            text = html.unescape(strip_tags(page.get(address, follow=True).content.decode()))
            assert not re.search(
                r"""\{\s*["']\w+["']:|^\s*(\[+["'{\d].*|\[\]|\{\}|null)\s*$""", text, re.M
            ), address
