"""Reading stock: a lot's history, and the register as of a date."""

from datetime import date
from typing import Any

from django.db.models import F, Sum

from ncdex_delivery.accounts.models import MEMBER, AuditEntry, User
from warehouses.models import Lot


def history(user: User, lot: Lot) -> list[dict[str, Any]]:
    """A member sees who acted and why only for the time that it has held the lot."""
    entries, own = [], False
    for entry in AuditEntry.objects.filter(chain=lot.chain).order_by("position"):
        if "member" in entry.after:
            own = entry.after["member"] == user.organisation_id
        open_to_user = user.role != MEMBER or (own and "holder" not in entry.before)
        entries.append(
            {
                "id": entry.position,
                "at": entry.at,
                "action": entry.action,
                "summary": entry.summary,
                "actor": entry.actor if open_to_user else "",
                "reason": entry.reason if open_to_user else "",
                "hash": entry.hash,
            }
        )
    return entries


def register(entries: Any, on: date) -> Any:
    """What each client held of each lot at the end of a day, summed from the ledger."""
    held = entries.filter(date__lte=on).values(
        "lot",
        "client",
        commodity=F("lot__commodity"),
        warehouse=F("lot__warehouse__name"),
        client_name=F("client__name"),
        member=F("client__member__name"),
    )
    totals = held.annotate(physical=Sum("physical_kg"), credited=Sum("credited_kg"))
    return totals.filter(physical__gt=0).order_by("-lot", "client_id")
