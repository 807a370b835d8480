"""Acts that an installation can require two officers for."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from ncdex_delivery.accounts import audit
from ncdex_delivery.accounts.models import OFFICER, Approval, User
from ncdex_delivery.accounts.services import CHAIN, note
from ncdex_delivery.db.locks import lock
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import Refused

Status = Approval.Status


class NeedsSecondOfficer(Refused):
    def __init__(self, summary: str) -> None:
        super().__init__(f"A second officer must approve this: {summary}", "second_officer")
        self.summary = summary


def require_second_officer(summary: str, approval: Approval | None) -> None:
    """A service calls this once all else is in order. `summary` says what it is about to do."""
    if approval is None and settings.SECOND_OFFICER:
        raise NeedsSecondOfficer(summary)
    if approval and approval.summary != summary:
        raise Refused(
            f"Things have changed since this was asked. It would now be: {summary}", "changed"
        )


def submit(user: User, kind: str, row: Any, reason: str, **answers: Any) -> Any:
    """Does it, and gives what the service gives; or else gives an approval to wait for."""
    try:
        return import_string(settings.APPROVABLE[kind])(user, row, reason=reason, **answers)
    except NeedsSecondOfficer as needed:
        answers.pop("confirmed", None)
        asked = {
            "kind": kind,
            "model": row._meta.label,
            "row_id": row.pk,
            "summary": needed.summary,
        }
    with transaction.atomic():
        lock(CHAIN)
        if waiting := Approval.objects.filter(status=Status.ASKED, **asked).first():
            raise Refused(f"This already waits for a second officer, as {waiting}.", "conflict")
        approval = Approval.objects.create(
            figures=jsonable(answers), reason=reason, asked_by=user, **asked
        )
        note(user, "approval.asked", approval, approval.summary[:200], reason=reason)
    return approval


@transaction.atomic
def decide(user: User, approval: Approval, approved: bool, reason: str = "") -> Approval:
    """Whoever asked may take it back, and never approve it."""
    user.require(OFFICER)
    lock("request", f"approval:{approval.pk}")
    approval = Approval.objects.get(pk=approval.pk)
    if approval.status != Status.ASKED:
        raise Refused(f"{approval} is already {approval.status}.", "decided")
    if approved and approval.asked_by_id == user.pk:
        raise Refused("You asked for this, so another officer must approve it.", "own_request")
    if approved:
        figures = {
            name: Decimal(each) if isinstance(each, str) else each
            for name, each in approval.figures.items()
        }
        service = import_string(settings.APPROVABLE[approval.kind])
        service(
            approval.asked_by,
            approval.subject(),
            reason=approval.reason,
            approval=approval,
            **figures,
        )
    approval.status = Status.APPROVED if approved else Status.DECLINED
    approval.decided_by = user
    approval.decision = reason if approved else audit.given(reason)
    approval.save(update_fields=Approval.may_change)
    note(user, f"approval.{approval.status}", approval, approval.summary[:200], reason=reason)
    return approval
