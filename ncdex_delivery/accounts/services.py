"""Changes to organisations, users, clients, tokens and other standing records."""

from datetime import timedelta
from typing import Any

from axes.utils import reset as reset_lock_out
from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.tokens import default_token_generator
from django.contrib.sessions.models import Session
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django_otp.plugins.otp_totp.models import TOTPDevice
from knox.models import AuthToken

from ncdex_delivery import jobs
from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import (
    EVERYONE,
    MEMBER,
    OFFICER,
    ApiToken,
    Client,
    FailedJob,
    Organisation,
    User,
)
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock
from ncdex_delivery.db.prepared import attach
from ncdex_delivery.errors import InputError, Refused

CHAIN = "accounts"
MAX_TOKEN_DAYS = 366


@transaction.atomic
def note(user: User | None, action: str, subject: object, summary: str, **details: Any) -> None:
    lock(CHAIN)
    audit.record(user, CHAIN, action, subject, summary, **details)


def _save(user: User | None, row: models.Model, reason: str = "") -> None:
    lock(CHAIN)
    old = type(row)._default_manager.filter(pk=row.pk).first() if row.pk else None
    save_valid(row)
    summary = f"{str(row._meta.verbose_name).capitalize()} {'changed' if old else 'added'}"
    states = {"before": audit.state_of(old), "after": audit.state_of(row)}
    note(user, f"{row._meta.model_name}.saved", row, summary, reason=reason, **states)


@transaction.atomic
def save_record(user: User, row: models.Model, reason: str = "") -> None:
    """An officer adds or changes an organisation, user, client, warehouse or empanelment."""
    user.require(OFFICER)
    if row == user and not user.is_active:
        raise Refused("You cannot deactivate yourself.")
    if isinstance(row, Organisation) and row.pk == user.organisation_id and not row.active:
        raise Refused("You cannot deactivate your own organisation.")
    _save(user, row, reason)


@transaction.atomic
def create_first_officer(exchange: str, username: str, password: str, email: str = "") -> User:
    if User.objects.filter(organisation__role=OFFICER).exists():
        raise Refused("This installation already has an officer.")
    organisation = Organisation(code="EXCHANGE", name=exchange, role=OFFICER)
    _save(None, organisation)
    officer = User(username=username, email=email, organisation=organisation)
    officer.set_password(password)
    _save(None, officer)
    return officer


@transaction.atomic
def add_client(user: User, code: str, name: str, **details: str) -> Client:
    user.require(MEMBER)
    lock(CHAIN)
    client = Client(member_id=user.organisation_id, code=code.upper(), name=name, **details)
    if Client.objects.filter(member=user.organisation, code=client.code).exists():
        raise InputError(f"You already have a client {client.code}.", "code")
    _save(user, client)
    return client


def client_by_reference(reference: str, field: str = "client") -> Client:
    member, _, code = (part.strip() for part in reference.upper().partition("/"))
    found = Client.objects.filter(member__code=member, code=code).select_related("member").first()
    if found is None:
        raise InputError(f"There is no client '{reference}'. Write it as MEMBER/CLIENT.", field)
    return found


def user_named(username: str) -> User:
    user = User.objects.filter(username=username).first()
    if user is None:
        raise InputError(f"There is no user '{username}'.")
    return user


def require_active(client: Client, field: str) -> None:
    attach([client], "member")
    if not (client.active and client.member.active):
        raise InputError(f"Client {client.reference} is not active.", field)


@transaction.atomic
def create_token(user: User, name: str, days: int, read_only: bool) -> str:
    """The token itself is returned once, and only its hash is kept."""
    user.require(*EVERYONE)
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise InputError(f"A token lasts from 1 to {MAX_TOKEN_DAYS} days.", "days")
    key, token = AuthToken.objects.create(user, timedelta(days=days))
    save_valid(ApiToken(key=key, name=name, read_only=read_only))
    after = {"expires": key.expiry, "read_only": read_only}
    note(user, "token.created", name, "API token created", after=after)
    return str(token)


@transaction.atomic
def revoke_token(user: User, token: ApiToken) -> None:
    if token.key.user_id != user.pk:
        user.require(OFFICER)
    token.key.delete()
    note(user, "token.revoked", token, "API token revoked")


def reset_address(of: User) -> str:
    """Built on our own address, never on a request's Host header."""
    parts = [urlsafe_base64_encode(str(of.pk).encode()), default_token_generator.make_token(of)]
    return settings.PUBLIC_URL + reverse("password_reset_confirm", args=parts)


@transaction.atomic
def password_link(user: User, of: User) -> str:
    """A one-time address at which someone sets their own password. It lifts a lock-out too."""
    user.require(OFFICER)
    reset_lock_out(username=of.username)
    note(user, "password.link", of, "Password link made")
    return reset_address(of)


@transaction.atomic
def note_password_set(user: User) -> None:
    """Wrong guesses were at the old password, so they no longer count."""
    reset_lock_out(username=user.username)
    note(user, "password.set", user, "Password set")


def _end_sessions(of: User) -> None:
    # A session names its user only inside its signed data.
    live = Session.objects.filter(expire_date__gt=timezone.now())
    for session in list(live):
        if session.get_decoded().get(SESSION_KEY) == str(of.pk):
            session.delete()


@transaction.atomic
def reset_credentials(user: User | None, of: User) -> None:
    """For a lost phone or a leaver. With no user, the operator did it at the command line."""
    if user:
        user.require(OFFICER)
    TOTPDevice.objects.filter(user=of).delete()
    AuthToken.objects.filter(user=of).delete()
    _end_sessions(of)
    note(user, "credentials.reset", of, "Authenticator and API tokens removed, and sessions ended")


@transaction.atomic
def retry_job(user: User, failed: FailedJob) -> None:
    user.require(OFFICER)
    note(user, "job.retried", failed.task, "Job tried again", after={"ids": failed.ids})
    jobs.enqueue(failed.task, *failed.arguments)
