"""Password links by e-mail. A request only notes that one is wanted, and a job sends it."""

import logging
import smtplib
from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string

from ncdex_delivery import clock, jobs
from ncdex_delivery.accounts import services
from ncdex_delivery.accounts.models import ResetMail, User

log = logging.getLogger(__name__)
TASK = "ncdex_delivery.accounts.tasks.send_mail"


@transaction.atomic
def ask_for_links(users: Iterable[User]) -> None:
    for user in users:
        ResetMail.objects.update_or_create(user=user, defaults={"asked_at": clock.now()})
    queue_waiting()


def queue_waiting() -> None:
    """One job sends them all, so a silent server costs one wait and not one for each mail."""
    if ResetMail.objects.exists():
        jobs.enqueue_unless_resting(TASK)


def send_waiting() -> None:
    wanted_since = clock.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    while mail := ResetMail.objects.select_related("user").order_by("pk").first():
        if mail.asked_at > wanted_since and mail.user.is_active and mail.user.email:
            _send_link(mail.user)
        mail.delete()


def _send_link(user: User) -> None:
    subject = f"Password reset on {urlsplit(settings.PUBLIC_URL).netloc}"
    context = {"user": user, "link": services.reset_address(user)}
    try:
        send_mail(
            subject, render_to_string("accounts/reset_email.txt", context), None, [user.email]
        )
    except smtplib.SMTPRecipientsRefused as refusal:
        # Left waiting, one bad address would hold up everyone else's mail.
        answer = {"answer": str(refusal)}
        summary = "The mail server refused the address for a password link"
        services.note(None, "password.mail_refused", user, summary, after=answer)
        log.warning("%s, of user %s: %s", summary, user.pk, refusal)
