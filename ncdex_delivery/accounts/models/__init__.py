from ncdex_delivery.accounts.models.parties import (
    ASSAYER,
    CLEARING,
    CUSTODY,
    EVERYONE,
    MEMBER,
    OFFICER,
    WAREHOUSE,
    ApiToken,
    Client,
    Organisation,
    User,
)
from ncdex_delivery.accounts.models.records import Answer, Approval, AuditEntry, Event, Reminder
from ncdex_delivery.accounts.models.work import FailedJob, ResetMail

__all__ = [
    "ASSAYER",
    "CLEARING",
    "CUSTODY",
    "EVERYONE",
    "MEMBER",
    "OFFICER",
    "WAREHOUSE",
    "Answer",
    "ApiToken",
    "Approval",
    "AuditEntry",
    "Client",
    "Event",
    "FailedJob",
    "Organisation",
    "Reminder",
    "ResetMail",
    "User",
]
