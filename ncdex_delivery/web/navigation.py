"""The menu for each role. Routes are named, since their pages live on the floors above."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

Menu = list[tuple[str, str]]
_STOCK = [
    ("Holdings", "holdings"),
    ("Stock register", "register"),
    ("Ledger", "ledger"),
    ("Losses", "losses"),
]
_QUALITY = [
    ("Certificates", "certificates"),
    ("Gradings", "gradings"),
    ("What-if grading", "what-if"),
]
_EXPIRY = [
    ("Positions", "positions"),
    ("Defaults", "defaults"),
    ("Cash settlements", "cash-settlements"),
]
MENUS: dict[str, tuple[Menu, Menu]] = {
    "warehouse": (
        [
            ("Queue", "home"),
            ("Yard", "trucks"),
            ("Deposits", "deposits"),
            ("Lots", "lots"),
            ("Withdrawals", "withdrawals"),
            ("Documents", "documents"),
        ],
        [
            *_STOCK,
            ("Stock audits", "audits"),
            ("Samples", "samples"),
            ("Dispatch notes", "dispatches"),
            *_QUALITY,
            ("Claims", "claims"),
            ("Contracts", "contracts"),
            ("Imports", "imports"),
        ],
    ),
    "assayer": (
        [
            ("Waiting", "home"),
            ("Samples", "samples"),
            ("Certificates", "certificates"),
            ("Uploads", "imports"),
        ],
        [
            ("Dispatch notes", "dispatches"),
            ("What-if grading", "what-if"),
            ("Contracts", "contracts"),
        ],
    ),
    "member": (
        [
            ("Overview", "home"),
            ("Lots", "lots"),
            ("Deliveries", "deliveries"),
            ("Withdrawals", "withdrawals"),
            ("Funds", "funds"),
            ("Contracts", "contracts"),
            ("Documents", "documents"),
        ],
        [
            *_STOCK,
            *_QUALITY,
            *_EXPIRY,
            ("Claims", "claims"),
            ("Deposits", "deposits"),
            ("Clients", "clients"),
            ("Imports", "imports"),
        ],
    ),
    "officer": (
        [
            ("Dashboard", "home"),
            ("Contracts", "contracts"),
            ("Lots", "lots"),
            ("Deliveries", "deliveries"),
            ("Funds", "funds"),
            ("Rules", "specifications"),
            ("Admin", "admin:index"),
        ],
        [
            ("Withdrawals", "withdrawals"),
            ("Claims", "claims"),
            *_EXPIRY,
            *_STOCK,
            ("Stock audits", "audits"),
            *_QUALITY,
            ("Deposits", "deposits"),
            ("Documents", "documents"),
            ("Imports", "imports"),
            ("Webhooks", "webhooks"),
            ("Failed jobs", "failed-jobs"),
        ],
    ),
}


def _linked(menu: Menu) -> Menu:
    return [(label, reverse(route)) for label, route in menu]


def navigation(request: HttpRequest) -> dict[str, Any]:
    role = ""
    if not getattr(request, "needs_second_factor", False):
        role = getattr(getattr(request, "user", None), "role", "")
    main, more = MENUS.get(role, ([], []))
    return {"role": role, "menu": _linked(main), "more": _linked(more), "demo": settings.DEMO}
