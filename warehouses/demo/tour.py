"""The demo's buttons for signing in, and its path from the gate to a report."""

from ipaddress import ip_address
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from ncdex_delivery.accounts.models import ASSAYER, MEMBER, OFFICER, WAREHOUSE, User


class Stop(NamedTuple):
    role: str
    route: str
    label: str
    hint: str = ""


ROLES = [
    Stop(WAREHOUSE, "home", "Warehouse"),
    Stop(ASSAYER, "home", "Assayer"),
    Stop(MEMBER, "home", "Member"),
    Stop(OFFICER, "home", "Officer"),
]
TOUR = [
    Stop(
        WAREHOUSE,
        "deposit-add",
        "Record a deposit",
        "Castor seed for client M1/C1: gross 12,317 kg, tare 7,250 kg, 67 bags of 67 kg together.",
    ),
    Stop(
        WAREHOUSE,
        "lots-sample",
        "Draw its sample",
        "Send it to the first lab, and print the labels.",
    ),
    Stop(
        ASSAYER,
        "home",
        "Certify it, as the lab",
        "Type oil 47.5, fotri 2.8, sand 0.5 and moisture 5.6.",
    ),
    Stop(
        WAREHOUSE,
        "certificates-review",
        "Accept the certificate",
        "The lot is graded and credited, and gets its receipt.",
    ),
    Stop(
        MEMBER,
        "lots-tender",
        "Tender the lot, as the member",
        "Tick it, and leave the month blank.",
    ),
    Stop(
        OFFICER,
        "deliveries",
        "Allocate a buyer and settle, as an officer",
        "Open the delivery, allocate it to M2/C3, record the payment, and go back to pay out.",
    ),
    Stop(
        MEMBER, "deliveries", "Download the signed report", "Every figure in it shows its working."
    ),
]
STOPS = [*ROLES, *TOUR]


def _is_open(request: HttpRequest) -> bool:
    """They ask for no password, so only in the demo and only from its own machine."""
    direct = "HTTP_X_FORWARDED_FOR" not in request.META
    return (
        settings.DEMO
        and direct
        and ip_address(request.META.get("REMOTE_ADDR") or "0.0.0.0").is_loopback
    )


def buttons(request: HttpRequest) -> dict[str, Any]:
    numbered = list(enumerate(STOPS)) if _is_open(request) else []
    return {"demo_roles": numbered[: len(ROLES)], "demo_tour": numbered[len(ROLES) :]}


@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    stop = {str(n): stop for n, stop in enumerate(STOPS)}.get(request.POST.get("stop", ""))
    if not (stop and _is_open(request)):
        raise Http404
    user = get_object_or_404(User, username=f"{stop.role}1", is_active=True)
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    back = request.POST.get("next", "")
    resumes = stop in ROLES and back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return redirect(back if resumes else stop.route)
