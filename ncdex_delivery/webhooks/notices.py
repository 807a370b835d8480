"""What people are told of webhooks."""

from ncdex_delivery.accounts.models import OFFICER, Event
from ncdex_delivery.notices.wording import Said, Topic, Wording
from ncdex_delivery.webhooks.models import Webhook

STATES = {
    "webhook.approved": "is approved",
    "webhook.declined": "is declined",
    "webhook.failing": "is failing",
    "webhook.paused": "is paused, and waits for you to resume it",
}


def _webhook(event: Event, role: str) -> Said | None:
    webhook = Webhook.objects.filter(pk=event.data["webhook"]).first()
    if webhook is None:
        return None
    if event.kind == "webhook.requested":
        text = f"{webhook.organisation} asks you to approve webhook {webhook}."
        return Said(Topic.WEBHOOKS, text, webhook.get_absolute_url()) if role == OFFICER else None
    if role != webhook.organisation.role:
        return None
    text = f"Webhook {webhook} {STATES[event.kind]}."
    return Said(Topic.WEBHOOKS, text, webhook.get_absolute_url())


WORDINGS: dict[str, Wording] = dict.fromkeys(["webhook.requested", *STATES], _webhook)
