import smtplib
import socket
from datetime import timedelta

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.test import Client
from django.utils import timezone

from ncdex_delivery import clock
from ncdex_delivery.accounts import tasks
from ncdex_delivery.accounts.models import AuditEntry, FailedJob, User
from tests.processes import wait_for
from tests.support import fresh


def ask(*usernames):
    for username in usernames:
        address = f"{username}@example.invalid"
        User.objects.filter(username=username).update(email=address)
        assert Client().post("/password/forgot/", {"email": address}).url == "/login/"


@pytest.mark.django_db(transaction=True)
def test_a_silent_server_holds_up_no_request_and_no_document(cast, settings, mailoutbox):
    working = settings.EMAIL_BACKEND
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.getsockname()
        settings.EMAIL_TIMEOUT = 60
        with clock.at(timezone.now()):  # as the job's thread keeps the real time
            ask("member1")
        with server.accept()[0]:  # the job now waits for a greeting
            assert cast.grade(cast.deposit()).documents.get().file
            assert not FailedJob.objects.exists()
        failed = wait_for(FailedJob.objects.first, "the job to fail")
    assert (failed.title, failed.cause.split(":")[0]) == ("Send mail", "SMTPServerDisconnected")

    settings.EMAIL_BACKEND = working
    with clock.at(failed.since):
        ask("member2")
        assert fresh(failed).retry_at == failed.retry_at
    with clock.at(failed.retry_at):
        tasks.sweep()
    wait_for(lambda: not FailedJob.objects.exists(), "the job to succeed")
    assert [mail.to[0].split("@")[0] for mail in mailoutbox] == ["member1", "member2"]


def test_asking_twice_sends_one_mail_and_a_stale_request_none(cast, mailoutbox):
    ask("member1")
    with clock.at(clock.now() + timedelta(days=2)):
        ask("member2", "member2")
        assert mailoutbox == []
        tasks.send_mail()
        tasks.send_mail()
    assert [mail.to for mail in mailoutbox] == [["member2@example.invalid"]]


def test_an_address_that_is_refused_holds_up_no_other(cast, mailoutbox, monkeypatch):
    def choosy(self, messages, send=EmailBackend.send_messages):
        if messages[0].to == ["member1@example.invalid"]:
            raise smtplib.SMTPRecipientsRefused({messages[0].to[0]: (550, b"No such user")})
        return send(self, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", choosy)
    ask("member1", "member2")
    tasks.send_mail()
    assert [mail.to for mail in mailoutbox] == [["member2@example.invalid"]]
    assert "No such user" in AuditEntry.objects.get(action="password.mail_refused").after["answer"]
