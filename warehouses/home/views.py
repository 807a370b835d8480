"""Each role's first page: what waits for them."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponseBase

from assaying.models import Certificate, Packet, Sample
from assaying.views import Waiting
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import (
    ASSAYER,
    MEMBER,
    OFFICER,
    WAREHOUSE,
    Approval,
    Client,
    User,
)
from ncdex_delivery.accounts.selectors import failed_job_count
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.lists import Pile
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import standing
from warehouses.clearing.models import Balance, Delivery, Expiry, Position
from warehouses.clearing.selectors import funds
from warehouses.clearing.services import positions
from warehouses.home import charts, dashboard
from warehouses.home.checklist import checklist
from warehouses.models import Claim, ClientCorrection, Lot, Truck, Withdrawal
from warehouses.selectors.stock import awaiting_gate_checks

MOST = 20


def _client_questions(user: User) -> Any:
    asked = ClientCorrection.objects.visible_to(user).filter(status=ClientCorrection.Status.ASKED)
    return asked.select_related("lot", "wrong", "right").order_by("pk")[:MOST]


class Queue(Page):
    roles = (WAREHOUSE,)
    title = "Queue"
    template_name = "warehouses/queue.html"

    def links(self) -> list[Link]:
        return [
            link("Weigh a truck in", "truck-add", primary=True),
            link("Record a deposit", "deposit-add"),
        ]

    def context(self) -> dict[str, Any]:
        user = self.user
        lots = Lot.objects.visible_to(self.user)
        samples = Sample.objects.visible_to(user)
        waiting = samples.filter(status=Sample.Status.WAITING).select_related("draw__lot", "lab")
        certificates = Certificate.objects.filter(
            sample__in=samples.filter(status=Sample.Status.SUBMITTED),
            status=Certificate.Status.SUBMITTED,
        )
        trucks = Truck.objects.visible_to(user).filter(status=Truck.Status.IN_YARD)
        withdrawals = Withdrawal.objects.visible_to(user).filter(status__in=Withdrawal.OPEN)
        queues = {
            "trucks": trucks.select_related("client"),
            "to_check": awaiting_gate_checks(lots, Rules()),
            "to_sample": lots.exclude(sample_wanted="")
            .filter(sample_out="")
            .select_related("holder"),
            "to_send": waiting.filter(packet=None),
            "damaged": waiting.filter(packet__state=Packet.State.DAMAGED).select_related("packet"),
            "to_accept": certificates.select_related("sample__draw__lot", "lab").defer("bales"),
            "withdrawals": withdrawals.select_related("lot", "client"),
        }
        piles = {
            name: Pile(self.request, name, rows.order_by("pk")) for name, rows in queues.items()
        }
        return piles | {"lapsing": dashboard.lapsing(lots)}


class Overview(Page):
    roles = (MEMBER,)
    title = "Overview"
    template_name = "warehouses/overview.html"

    def context(self) -> dict[str, Any]:
        user = self.user
        lots = Lot.objects.visible_to(self.user)
        ready = lots.filter(standing.tenderable(clock.today()))
        withdrawals = Withdrawal.objects.visible_to(user).filter(status__in=Withdrawal.OPEN)
        return {
            "stock": dashboard.stock_seen_by(user),
            "ready": Pile(
                self.request, "ready", ready.select_related("holder", "warehouse").order_by("-pk")
            ),
            "money": funds.todays_money(Balance.objects.visible_to(user)),
            "shorts": positions.open_shorts(Position.objects.visible_to(user), Rules()),
            "questions": _client_questions(user),
            "deliveries": Delivery.objects.visible_to(user)
            .select_related("contract", "lot", "latest", "pay_in_balance")
            .order_by("-pk")[:8],
            "withdrawals": Pile(
                self.request, "withdrawals", withdrawals.select_related("lot").order_by("pk")
            ),
            "lapsing": dashboard.lapsing(lots),
            "has_clients": Client.objects.visible_to(user).exists(),
        }


class Dashboard(Page):
    roles = (OFFICER,)
    title = "Dashboard"
    template_name = "warehouses/dashboard.html"

    def context(self) -> dict[str, Any]:
        rules = Rules()
        stock = dashboard.stock_seen_by(self.user)
        stale = Delivery.objects.filter(stale=True).values("contract")
        return {
            "failed_jobs": failed_job_count(self.user),
            "signing_key": dashboard.signing_key_notice(),
            "set_up": checklist(),
            "stock_chart": charts.stock_bars(stock),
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


def home(request: HttpRequest) -> HttpResponseBase:
    pages: dict[str, type[Page]] = {WAREHOUSE: Queue, ASSAYER: Waiting, MEMBER: Overview}
    return pages.get(getattr(request.user, "role", ""), Dashboard).as_view()(request)
