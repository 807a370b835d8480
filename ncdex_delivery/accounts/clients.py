"""Finding a client among many, and a member's own changes to its clients."""

from typing import Any

from django.db import transaction
from django.db.models import Q

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import MEMBER, Client, Organisation, User
from ncdex_delivery.accounts.services import CHAIN, note
from ncdex_delivery.db.fields import save_valid
from ncdex_delivery.db.locks import lock

SEPARATOR = " · "
DETAILS = ("name", "address", "gstin", "pan")


def as_typed(client: Client) -> str:
    return f"{client.reference}{SEPARATOR}{client.name}"


def named_exactly(clients: Any, text: str) -> Any:
    """By MEMBER/CLIENT, by code, or by the whole name. A part of a name could be anyone's."""
    text = " ".join(text.split())
    member, slash, code = text.partition(SEPARATOR.strip())[0].upper().partition("/")
    by_reference = clients.filter(member__code=member.strip(), code=code.strip())
    if slash and by_reference.exists():
        return by_reference
    return clients.filter(Q(code__iexact=text) | Q(name__iexact=text))


def matching(clients: Any, text: str) -> Any:
    return clients.filter(matching_all(text))


def matching_all(text: str) -> Q:
    """Those whose name or codes hold each of the words."""
    every = Q()
    for word in text.replace(SEPARATOR.strip(), " ").split()[:6]:
        member_code, _, code = word.upper().partition("/")
        found = Q(name__icontains=word) | Q(code__icontains=word) | Q(gstin__iexact=word)
        # Looked up first, as an index cannot serve a choice between two tables.
        if member := Organisation.objects.filter(code=member_code).first():
            found |= Q(member=member, code__startswith=code)
        every &= found
    return every


@transaction.atomic
def change_client(user: User, client: Client, reason: str = "", **details: Any) -> Client:
    """Its code is its identity, and stays. Documents that are issued keep the old details."""
    user.require(MEMBER)
    lock(CHAIN)
    client = Client.find(user, client.pk)
    before = audit.state_of(client)
    for name in DETAILS:
        if name in details:
            setattr(client, name, details[name])
    if (after := audit.state_of(client)) != before:
        save_valid(client)
        note(
            user,
            "client.saved",
            client,
            "Client changed",
            before=before,
            after=after,
            reason=reason,
        )
    return client
