"""What a notice can be about. Each package words its own events; settings name the tables."""

from collections.abc import Callable
from typing import NamedTuple

from django.db import models

from ncdex_delivery.accounts.models import ASSAYER, EVERYONE, MEMBER, OFFICER, WAREHOUSE, Event


class Topic(models.TextChoices):
    """The most pressing first, as a mail lists them."""

    OVERDUE = "overdue", "Money overdue"
    DUE = "due", "Money to pay"
    REJECTED = "rejected", "Lots rejected"
    DELIVERIES = "deliveries", "Deliveries"
    CLAIMS = "claims", "Claims"
    HOLDS = "holds", "Holds and write-offs"
    LAPSES = "lapses", "Certificates lapsing"
    RETURNED = "returned", "Certificates returned"
    GRADED = "graded", "Lots graded"
    SAMPLES = "samples", "Samples"
    RULES = "rules", "Rules and holidays"
    PRICES = "prices", "Prices and differentials"
    WEBHOOKS = "webhooks", "Webhooks"


# Officers are told only what waits for them, and what binds everyone.
TOLD: dict[str, tuple[str, ...]] = {
    Topic.OVERDUE: (MEMBER, OFFICER),
    Topic.DUE: (MEMBER,),
    Topic.REJECTED: (MEMBER, WAREHOUSE),
    Topic.DELIVERIES: (MEMBER,),
    Topic.CLAIMS: (MEMBER, WAREHOUSE, OFFICER),
    Topic.HOLDS: (MEMBER, WAREHOUSE),
    Topic.LAPSES: (MEMBER, WAREHOUSE),
    Topic.RETURNED: (MEMBER, WAREHOUSE, ASSAYER),
    Topic.GRADED: (MEMBER,),
    Topic.SAMPLES: (WAREHOUSE, ASSAYER),
    Topic.RULES: EVERYONE,
    Topic.PRICES: (MEMBER,),
    Topic.WEBHOOKS: EVERYONE,
}


class Said(NamedTuple):
    topic: Topic
    text: str
    url: str


# Takes the event and its reader's role. It must say nothing that the role's pages do not show.
Wording = Callable[[Event, str], Said | None]


def topics_of(role: str) -> list[Topic]:
    return [topic for topic in Topic if role in TOLD[topic]]
