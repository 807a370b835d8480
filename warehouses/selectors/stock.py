"""Reading stock: a lot's history, and the register as of a date."""

from datetime import date
from typing import Any

from django.db.models import Case, OuterRef, Q, Subquery, Sum, When

from ncdex_delivery.accounts.models import MEMBER, AuditEntry, Client, User
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.db.fields import KG, ExactField
from warehouses import standing
from warehouses.models import Lot


def history(user: User, lot: Lot) -> list[dict[str, Any]]:
    """A member sees who acted and why only for the time that it has held the lot."""
    entries = []
    own = False
    claims = {None, *lot.claims.visible_to(user).values_list("pk", flat=True)}
    for entry in AuditEntry.objects.filter(chain=lot.chain).order_by("position"):
        if "member" in entry.after:
            own = entry.after["member"] == user.organisation_id
        # An earlier holder's claim may be decided after the lot has left it.
        theirs = entry.after.get("details", {}).get("claim") in claims
        open_to_user = user.role != MEMBER or (own and theirs and "holder" not in entry.before)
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
    held = entries.filter(date__lte=on).values("lot", "client")
    totals = held.annotate(physical=Sum("physical_kg"), credited=Sum("credited_kg"))
    # Named after they are summed, so that a page reads no more of the ledger than it shows.
    lot = Lot.objects.filter(pk=OuterRef("lot"))
    client = Client.objects.filter(pk=OuterRef("client"))
    named = totals.annotate(
        commodity=Subquery(lot.values("commodity")),
        warehouse=Subquery(lot.values("warehouse__name")),
        client_name=Subquery(client.order_by().values("name")),
        member=Subquery(client.order_by().values("member__name")),
    )
    return named.filter(physical__gt=0).order_by("-lot", "client_id")


def deliverable_now() -> Case:
    """A holding's weight that is free to tender. A suspension changes no lot, and so no total."""
    return deliverable_where(standing.unsuspended())


def deliverable_where(free: Q) -> Case:
    return Case(When(free, then="deliverable_kg"), default=0, output_field=ExactField(**KG))


def awaiting_gate_checks(lots: Any, rules: Rules) -> Any:
    """Stock with no answer to a check that its commodity's newest version added."""
    lacking = Q(pk=0)
    for commodity, newest in rules.rulebook.commodities().items():
        for earlier in rules.rulebook.versions_of(commodity):
            had = {fact.name for fact in earlier.gate_facts}
            added = [f.name for f in newest.gate_facts if f.kind != "count" and f.name not in had]
            if added:
                lacking |= Q(commodity=commodity) & ~Q(gate_facts__has_keys=added)
    return lots.filter(lacking, physical_kg__gt=0, tendered=False)
