import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice
from knox.models import AuthToken

from ncdex_delivery.accounts import tasks
from ncdex_delivery.accounts.models import ApiToken, AuditEntry, Organisation, User
from ncdex_delivery.web import rate_limits
from tests.support import api, browser_of, command

NEW = {"new_password1": "a long new phrase", "new_password2": "a long new phrase"}


def sign_in(cast, username, password=None, page=None):
    page = page or Client()
    return page, page.post(
        "/login/", {"username": username, "password": password or cast.passwords[username]}
    )


def code(drift=0):
    return f"{totp(TOTPDevice.objects.latest('pk').bin_key, drift=drift):06}"


def test_five_wrong_passwords_lock_the_account_until_an_officer_helps(cast):
    for _ in range(5):
        sign_in(cast, "member1", "wrong")
    assert sign_in(cast, "member1")[1].status_code == 429
    assert sign_in(cast, "member2")[1].status_code == 302
    chosen = {"action": "password_link", "_selected_action": cast.users["member1"].pk}
    said = (
        browser_of(cast.officer).post("/admin/accounts/user/", chosen, follow=True).content.decode()
    )
    page, link = Client(), re.search(r"/password/set/[\w/-]+", said)[0]
    page.post(page.get(link).url, NEW)
    assert sign_in(cast, "member1", NEW["new_password1"])[1].status_code == 302
    assert b"has been used" in Client().get(link).content


def test_an_officer_gets_nowhere_without_an_authenticator(cast):
    page, _ = sign_in(cast, "officer1")
    for address in ("/", "/admin/", "/lots/?export=csv", "/account/"):
        assert page.get(address).url.startswith("/account/authenticator/")
    page.get("/account/authenticator/")
    sent = {"code": code(), "password": cast.passwords["officer1"]}
    assert page.post("/account/authenticator/?next=/admin/", sent).url == "/admin/"
    assert page.get("/admin/").status_code == 200

    thief, _ = sign_in(cast, "officer1")
    assert thief.get("/account/authenticator/").url.startswith("/login/code/")
    assert thief.post("/login/code/?next=//elsewhere.invalid/", {"code": code(1)}).url == "/"
    again, _ = sign_in(cast, "officer1")
    assert b"wrong or used" in again.post("/login/code/", {"code": code(1)}).content
    assert TOTPDevice.objects.get().throttling_failure_count == 1
    assert again.get("/admin/").status_code == 302


def test_the_demo_alone_lets_an_officer_in_without_one(cast, settings):
    settings.DEMO = True
    assert sign_in(cast, "officer1")[0].get("/admin/").status_code == 200


def test_a_password_is_changed_or_reset_by_mail_and_audited(cast, mailoutbox):
    page, _ = sign_in(cast, "member1")
    other, _ = sign_in(cast, "member1")
    page.post("/account/password/", {"old_password": cast.passwords["member1"], **NEW})
    assert (page.get("/").status_code, other.get("/").status_code) == (200, 302)
    User.objects.filter(username="member1").update(email="desk@example.invalid")
    Client().post("/password/forgot/", {"email": "desk@example.invalid"}, HTTP_HOST="localhost")
    tasks.send_mail()
    assert "http://127.0.0.1:8000/password/set/" in mailoutbox[0].body
    assert AuditEntry.objects.get(action="password.set").actor == "member1"


def test_a_reset_by_mail_lifts_a_lock_out(cast, mailoutbox):
    User.objects.filter(username="member1").update(email="desk@example.invalid")
    for _ in range(5):
        sign_in(cast, "member1", "wrong")
    page = Client()
    page.post("/password/forgot/", {"email": "desk@example.invalid"})
    tasks.send_mail()
    assert sign_in(cast, "member1")[1].status_code == 429  # asking proves nothing
    page.post(page.get(re.search(r"/password/set/\S+", mailoutbox[0].body)[0]).url, NEW)
    assert sign_in(cast, "member1", NEW["new_password1"])[1].status_code == 302


def test_a_code_that_was_not_checked_is_not_called_wrong(cast):
    TOTPDevice.objects.create(
        user=cast.officer, throttling_failure_count=10, throttling_failure_timestamp=timezone.now()
    )
    page, _ = sign_in(cast, "officer1")
    [said] = page.post("/login/code/", {"code": code()}).context["form"].errors["code"]
    assert re.fullmatch(r"That code was not checked.* Try again in \d minutes\.", said)
    TOTPDevice.objects.update(throttling_failure_timestamp=timezone.now() - timedelta(minutes=9))
    assert page.post("/login/code/", {"code": code()}).url == "/"


@pytest.mark.parametrize("username", ["member1", "officer2"])
def test_removing_credentials_signs_the_lost_phone_out(cast, username):
    phone, bystander = browser_of(cast.users[username]), browser_of(cast.users["member2"])
    chosen = {"action": "reset_credentials", "_selected_action": cast.users[username].pk}
    browser_of(cast.officer).post("/admin/accounts/user/", chosen)
    for address in ("/", "/account/", "/account/authenticator/"):
        assert phone.get(address).url.startswith("/login/?")
    assert bystander.get("/account/").status_code == 200


@pytest.mark.parametrize("password", ["", "a guess"])
def test_a_session_alone_makes_no_token_and_no_authenticator(cast, password):
    page = browser_of(cast.users["member1"])
    page.get("/account/authenticator/")
    sent = {"name": "Desk", "days": 1, "code": code(), "password": password}
    for address in ("/account/", "/account/authenticator/"):
        assert list(page.post(address, sent).context["form"].errors) == ["password"]
    assert not (AuthToken.objects.exists() or TOTPDevice.objects.filter(confirmed=True).exists())


@pytest.mark.parametrize("address", ["/account/", "/account/authenticator/", "/account/password/"])
def test_guessing_the_password_from_a_session_locks_the_account(cast, address):
    def send(password):
        sent = {"name": "Desk", "days": 1, "code": "1", **NEW}
        return page.post(address, sent | {"password": password, "old_password": password})

    page = browser_of(cast.users["member1"])
    for _ in range(5):
        send("a guess")
    assert send(cast.passwords["member1"]).status_code == 429
    assert not AuthToken.objects.exists()
    assert User.objects.get(username="member1").check_password(cast.passwords["member1"])


def test_a_key_shown_to_one_session_is_not_offered_to_another(cast):
    phone, desk = (browser_of(cast.users["member1"]) for _ in range(2))
    keys = [page.get("/account/authenticator/").context["secret"] for page in (phone, desk, desk)]
    assert keys[0] != keys[1] == keys[2]


def test_tokens_are_hashed_scoped_expiring_and_revocable(cast, lot):
    page = browser_of(cast.users["member1"])
    sent = {"name": "Desk", "days": 1, "read_only": "on", "password": cast.passwords["member1"]}
    token = page.post("/account/", sent).context["token"]
    assert (
        token not in str(list(AuthToken.objects.values())) + page.get("/account/").content.decode()
    )

    def call(method, route, sent=None):
        return getattr(Client(), method)(
            f"/api/v1/{route}",
            sent,
            content_type="application/json",
            headers={"Authorization": f"Bearer {token}"},
        ).status_code

    assert call("get", "lots/") == call("post", "gradings/what-if/", {"commodity": "CASTOR"}) == 200
    assert call("post", "withdrawals/", {"lot": lot.pk}) == 403
    page.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert call("get", "lots/") == 401
    expired = api(cast.users["member1"])
    AuthToken.objects.update(expiry=timezone.now() - timedelta(seconds=1))
    assert expired.get("/api/v1/lots/").status_code == 401


def test_a_deactivated_organisation_loses_its_access_at_once(cast):
    client, page = api(cast.users["member1"]), browser_of(cast.users["member1"])
    Organisation.objects.filter(code="M1").update(active=False)
    assert client.get("/api/v1/lots/").status_code == page.get("/lots/").status_code == 403


def test_rate_limits(cast, settings, monkeypatch):
    monkeypatch.setattr(rate_limits.time, "time", lambda: 1_700_000_000)
    settings.RATE_LIMITS = {"user": 2, "anonymous": 1, "sign-in": 1}
    client = api(cast.users["member1"])
    answers = [client.get("/api/v1/lots/") for _ in range(3)]
    assert ([a.status_code for a in answers], answers[-1]["Retry-After"]) == ([200, 200, 429], "40")
    assert [Client().get("/check/guess/").status_code for _ in range(2)] == [404, 429]
    assert [sign_in(cast, name)[1].status_code for name in ("member1", "member2")] == [302, 429]


@pytest.mark.parametrize(("proxies", "address"), [(0, "127.0.0.1"), (1, "127.0.0.3")])
def test_a_forwarded_address_is_believed_only_from_our_proxy(rf, settings, proxies, address):
    settings.PROXY_COUNT = proxies
    assert (
        rate_limits.client_address(rf.get("/", headers={"X-Forwarded-For": "127.0.0.2, 127.0.0.3"}))
        == address
    )


def test_pages_carry_a_content_security_policy_and_check_forms(cast):
    assert "default-src 'self'" in Client().get("/login/")["Content-Security-Policy"]
    assert sign_in(cast, "member1", page=Client(enforce_csrf_checks=True))[1].status_code == 403


def test_the_admin_audits_its_changes_and_checks_a_gstin(cast):
    page, sent = browser_of(cast.officer), {"name": "Renamed", "active": "on", "reason": "Merger"}
    address = f"/admin/accounts/organisation/{cast.lab(1).pk}/change/"
    assert b"not a valid GSTIN" in page.post(address, sent | {"gstin": "24AAAAA0000A1Z0"}).content
    page.post(address, sent)
    entry = AuditEntry.objects.latest("pk")
    assert (entry.before["name"], entry.after["name"], entry.reason) == (
        "Demo Assay Laboratory",
        "Renamed",
        "Merger",
    )
    added = page.post(
        "/admin/accounts/user/add/",
        {"username": "new", "organisation": cast.lab(1).pk},
        follow=True,
    )
    assert b"/password/set/" in added.content
    assert User.objects.get(username="new").role == "assayer"


def test_the_operator_can_recover_a_locked_out_officer(cast):
    browser_of(cast.officer)
    password = command("recover", "officer1").split()[-1]
    assert (sign_in(cast, "officer1", password)[1].status_code, TOTPDevice.objects.count()) == (
        302,
        0,
    )
