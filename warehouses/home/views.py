"""Each role's first page: what waits for them."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponseBase

from assaying.models import Certificate, Empanelment, Sample
from assaying.views import Waiting
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import (
    ASSAYER,
    MEMBER,
    OFFICER,
    WAREHOUSE,
    Approval,
    Client,
    Organisation,
    User,
)
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import standing
from warehouses.clearing.models import Balance, Delivery, Expiry, Position
from warehouses.clearing.selectors import funds
from warehouses.clearing.services import positions
from warehouses.home import dashboard
from warehouses.models import Claim, ClientCorrection, Holding, Lot, Truck, Warehouse, Withdrawal
from warehouses.selectors.stock import awaiting_gate_checks

MOST = 20


def _client_questions(user: User) -> Any:
    asked = ClientCorrection.objects.visible_to(user).filter(status=ClientCorrection.Status.ASKED)
    return asked.select_related("lot", "wrong", "right").order_by("pk")[:MOST]


class Queue(Page):
    roles, title, template_name = (WAREHOUSE,), "Queue", "warehouses/queue.html"

    def links(self) -> list[Link]:
        return [
            link("Weigh a truck in", "truck-add", primary=True),
            link("Record a deposit", "deposit-add"),
        ]

    def context(self) -> dict[str, Any]:
        user, lots = self.user, Lot.objects.visible_to(self.user)
        submitted = (
            Sample.objects.visible_to(user).filter(status=Sample.Status.SUBMITTED).order_by("pk")
        )
        certificates = Certificate.objects.filter(
            sample__in=submitted[:MOST], status=Certificate.Status.SUBMITTED
        )
        withdrawals = Withdrawal.objects.visible_to(user).filter(status__in=Withdrawal.OPEN)
        return {
            "most": MOST,
            "trucks": Truck.objects.visible_to(user)
            .filter(status=Truck.Status.IN_YARD)
            .select_related("client")
            .order_by("pk")[:MOST],
            "to_check": awaiting_gate_checks(lots, Rules()).order_by("pk")[:MOST],
            "to_sample": lots.exclude(sample_wanted="")
            .filter(sample_out="")
            .select_related("holder")
            .order_by("pk")[:MOST],
            "to_accept": certificates.select_related("sample__draw__lot", "lab")
            .defer("bales")
            .order_by("pk"),
            "withdrawals": withdrawals.select_related("lot", "client").order_by("pk")[:MOST],
            "lapsing": dashboard.lapsing(lots),
        }


class Overview(Page):
    roles, title, template_name = (MEMBER,), "Overview", "warehouses/overview.html"

    def context(self) -> dict[str, Any]:
        user, lots = self.user, Lot.objects.visible_to(self.user)
        ready = lots.filter(standing.tenderable(clock.today()))
        return {
            "stock": dashboard.stock(Holding.objects.visible_to(user)),
            "ready": ready.select_related("holder", "warehouse").order_by("-pk")[:MOST],
            "money": funds.todays_money(Balance.objects.visible_to(user)),
            "shorts": positions.open_shorts(Position.objects.visible_to(user), Rules()),
            "questions": _client_questions(user),
            "deliveries": Delivery.objects.visible_to(user)
            .select_related("contract", "lot", "latest", "pay_in_balance")
            .order_by("-pk")[:8],
            "withdrawals": Withdrawal.objects.visible_to(user)
            .filter(status__in=Withdrawal.OPEN)
            .select_related("lot")[:MOST],
            "lapsing": dashboard.lapsing(lots),
            "has_clients": Client.objects.visible_to(user).exists(),
        }


class Dashboard(Page):
    roles, title, template_name = (OFFICER,), "Dashboard", "warehouses/dashboard.html"

    def context(self) -> dict[str, Any]:
        rules, stock = Rules(), dashboard.stock(Holding.objects.all())
        stale = Delivery.objects.filter(stale=True).values("contract")
        return {
            "signing_key": dashboard.signing_key_notice(),
            "set_up": [] if stock else self._set_up(),
            "money": funds.todays_money(Balance.objects.all()),
            "approvals": Approval.objects.filter(status=Approval.Status.ASKED).order_by("pk")[
                :MOST
            ],
            "stock": stock,
            "cover": dashboard.cover(stock, rules),
            "blockers": dashboard.blockers(rules),
            "to_close": dashboard.to_close(rules),
            "lapsing": dashboard.lapsing(Lot.objects.all()),
            "labs": dashboard.labs(),
            "claims": Claim.objects.filter(status=Claim.Status.OPEN).order_by("pk")[:MOST],
            "doubted": Lot.objects.filter(
                Q(reserved_kg=0, broken=False) | Q(sample_out=Sample.Purpose.OUTBOUND), doubted=True
            ).order_by("pk")[:MOST],
            "questions": _client_questions(self.user),
            "losses": dashboard.losses(),
            "audits_due": dashboard.audits_due(),
            "drafts": SpecificationVersion.objects.filter(published_at=None),
            "corrected": Contract.objects.filter(
                pk__in=stale.union(Expiry.objects.filter(stale=True).values("contract"))
            ),
        }

    def _set_up(self) -> list[Link]:
        steps = (
            (
                "Add the warehouse operators, labs and members",
                "accounts_organisation",
                Organisation.objects.exclude(role=OFFICER),
            ),
            (
                "Add their users, and a second officer",
                "accounts_user",
                User.objects.exclude(pk=self.user.pk),
            ),
            ("Add warehouses", "warehouses_warehouse", Warehouse.objects.all()),
            (
                "Empanel labs for their commodities",
                "assaying_empanelment",
                Empanelment.objects.all(),
            ),
            ("Add members' clients", "accounts_client", Client.objects.all()),
        )
        return [
            link(label, f"admin:{model}_add") for label, model, rows in steps if not rows.exists()
        ]


def home(request: HttpRequest) -> HttpResponseBase:
    pages: dict[str, type[Page]] = {WAREHOUSE: Queue, ASSAYER: Waiting, MEMBER: Overview}
    return pages.get(getattr(request.user, "role", ""), Dashboard).as_view()(request)
