"""A contract's page with its expiry desk."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.contracts.charts import price_chart
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.rules.schedule import scheduled
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.views import ContractAction
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.actions import Creation
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import forms
from warehouses.clearing.models import Delivery, Position
from warehouses.clearing.selectors import EXAMINED, MOST_EXAMINED, reasons
from warehouses.clearing.services import expiry, settlements, statements, tenders
from warehouses.models import Document

CHART_DAYS = 45
Status = Delivery.Status


class ContractPage(Page):
    model, title, template_name = Contract, "{}", "warehouses/contract.html"

    def links(self) -> list[Link]:
        if self.user.role != OFFICER:
            return []
        pk, query = self.row.pk, f"commodity={self.row.commodity}&month={self.row.month}"
        return [
            link("Import positions", "upload", "positions", query=query),
            link("Import spot prices", "upload", "spot-prices", query=query),
            link("Set expiry", "contract-expiry", pk),
            link("Set FSP", "contract-fsp", pk),
        ]

    def context(self) -> dict[str, Any]:
        contract, rules, today = self.row, Rules(), clock.today()
        version = rules.current_version(contract)
        spec = version.spec
        dates = rules.dates(contract, spec)
        end = min(today, dates.expiry + timedelta(10))
        fsp, no_fsp = None, ""
        try:
            fsp = rules.final_price(contract, spec)
        except Refused as refusal:
            no_fsp = str(refusal) if today >= dates.expiry else "It is known on the expiry day."
        polls = rules.last_polls(contract.commodity, end - timedelta(CHART_DAYS), end)
        announced = {row.centre: row.amount for row in contract.differentials.all()}
        statements_issued = Document.objects.visible_to(self.user).filter(
            contract=contract, status=Document.Status.VALID
        )
        return {
            "version": version,
            "spec": spec,
            "dates": dates,
            "stage": dates.stage(today),
            "fsp": fsp,
            "no_fsp": no_fsp,
            "chart": price_chart(
                polls, (fsp or {}).get("days", ()), Decimal(fsp["price"]) if fsp else None
            ),
            "differentials": [
                (centre, announced.get(centre)) for centre in spec.centres.additional
            ],
            "closes": contract.closing_prices.all()[:5],
            "needs_schedule": any(map(scheduled, spec.parameters)),
            "statements": statements_issued.select_related("member").defer("snapshot"),
            "desk": self._desk(spec, rules) if self.user.role == OFFICER else None,
        }

    def _desk(self, spec: Specification, rules: Rules) -> dict[str, Any]:
        contract = self.row
        counts = {
            status.value: Count("pk", filter=Q(status=status))
            for status in (*Delivery.OPEN, Status.SETTLED)
        }
        days = list(
            contract.deliveries.values("tender_date").annotate(**counts).order_by("tender_date")
        )
        related = contract.deliveries.select_related(*EXAMINED)
        for day in days:
            waiting = related.filter(tender_date=day["tender_date"], status__in=Delivery.OPEN)
            day["reasons"] = reasons(waiting[:MOST_EXAMINED], rules)
        closed, cannot_close = contract.expiries.filter(current=True).first(), ""
        try:
            expiry.closing_terms(contract, spec, rules)
        except Refused as refusal:
            cannot_close = str(refusal)
        held = Position.objects.filter(contract=contract)
        return {
            "days": days,
            "positions": held.count(),
            "flagged": held.exclude(flags=[]).count(),
            "draws": contract.allocations.order_by("pk"),
            "stale": contract.deliveries.filter(stale=True).order_by("pk")[:MOST_EXAMINED],
            "closed": closed,
            "cannot_close": cannot_close,
            "has_dues": contract.obligations.exists(),
        }


class DrawBuyers(ContractAction, Creation):
    form_class, service = forms.DrawBuyersForm, tenders.allocate_day
    title, button, done = "Draw buyers in {}", "Draw", "Every tender of the day has a buyer."
    intro = "Each of the day's tenders goes to an open long position at random."


class SettleDay(ContractAction):
    form_class, service = forms.TenderDayForm, settlements.settle_day
    title, button, done = "Settle a tender day of {}", "Settle the day", "Deliveries settled: {}."
    intro = "Every delivery of the day is settled, or none is. It is safe to repeat."


class Close(ContractAction):
    form_class, service = forms.ClosingForm, expiry.close_contract
    title, button, done = (
        "Close {}",
        "Close the contract",
        "The contract is closed, and statements are issued.",
    )
    intro = (
        "Positions still open are settled in cash or, for a delivered commodity, each uncovered "
        "short is assessed as a default. Each member gets a statement."
    )


class IssueStatements(ContractAction):
    service = statements.issue_statements
    title, button, done = (
        "Issue statements for {}",
        "Issue",
        "Every member's statement is up to date.",
    )
    intro = "A member gets a new statement only if something has changed since its last."
