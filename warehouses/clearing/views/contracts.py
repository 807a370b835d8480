"""A contract's page with its expiry desk."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import MEMBER, OFFICER
from ncdex_delivery.contracts.charts import price_chart
from ncdex_delivery.contracts.models import AnnouncedMargin, Contract
from ncdex_delivery.contracts.rules.schedule import scheduled
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.contracts.views import ContractAction
from ncdex_delivery.errors import Refused
from ncdex_delivery.web.actions import Action, Creation, TwoOfficers
from ncdex_delivery.web.forms import DayField, ReasonForm
from ncdex_delivery.web.pages import Link, Page, link
from warehouses.clearing import forms
from warehouses.clearing.models import Delivery
from warehouses.clearing.selectors import previews
from warehouses.clearing.selectors.desk import desk
from warehouses.clearing.selectors.previews import Preview
from warehouses.clearing.services import draws, positions, settlements, statements, supplements
from warehouses.clearing.services.pricing import EXAMINED
from warehouses.clearing.views.previewed import Previewed
from warehouses.models import Document

CHART_DAYS = 45
Status = Delivery.Status


class ContractPage(Page):
    model = Contract
    title = "{}"
    template_name = "warehouses/contract.html"

    def links(self) -> list[Link]:
        if self.user.role == MEMBER and self._takes_intentions():
            return [link("State an intention to take delivery", "contract-intention", self.row.pk)]
        if self.user.role != OFFICER:
            return []
        pk = self.row.pk
        query = f"commodity={self.row.commodity}&month={self.row.month}"
        return [
            link("Import positions", "upload", "positions", query=query),
            link("Import spot prices", "upload", "spot-prices", query=query),
            link("Set expiry", "contract-expiry", pk),
            link("Set FSP", "contract-fsp", pk),
        ]

    def _takes_intentions(self) -> bool:
        rules = Rules()
        return (
            rules.spec(self.row).deliverable and clock.today() <= rules.dates(self.row).final_pay_in
        )

    def _schedules(self, spec: Specification, rules: Rules) -> list[dict[str, Any]]:
        """For the present version, and each earlier one that a delivery was made under."""
        used = set(self.row.deliveries.values_list("specification__version", flat=True).distinct())
        versions = rules.rulebook.versions_of(spec.commodity)
        found = [
            (each, schedule_of(self.row, each))
            for each in versions
            if each.version in {spec.version, *used} and any(map(scheduled, each.parameters))
        ]
        return [
            {"version": each.version, "rates": rates and rates.as_json()} for each, rates in found
        ]

    def context(self) -> dict[str, Any]:
        contract = self.row
        rules = Rules()
        today = clock.today()
        version = rules.current_version(contract)
        spec = version.spec.for_month(contract.month)
        dates = rules.dates(contract, spec)
        end = min(today, dates.expiry + timedelta(10))
        fsp = None
        no_fsp = ""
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
            "schedules": self._schedules(spec, rules),
            "margins": AnnouncedMargin.on(contract.commodity, today).filter(
                month__in=["", contract.month]
            ),
            "shorts": positions.open_shorts(contract.positions.visible_to(self.user), rules),
            "intentions": contract.intentions.visible_to(self.user)
            .filter(lots__gt=0)
            .select_related("client__member"),
            "draws": contract.allocations.visible_to(self.user).order_by("pk"),
            "statements": statements_issued.select_related("member").defer("snapshot"),
            "desk": desk(contract, spec, rules) if self.user.role == OFFICER else None,
        }


class StateIntention(Action):
    roles = (MEMBER,)
    model = Contract
    form_class = forms.IntentionForm
    service = draws.state_intention
    title = "Intention to take delivery in {}"
    button = "State it"
    done = "The intention is recorded."
    intro = "A draw serves buyers who have asked first, at their preferred centre where it can."


class OfTenderDay(ContractAction, Previewed):
    def day(self) -> date:
        sent = self.request.POST if self.request.method == "POST" else self.request.GET
        try:
            return DayField().clean(sent.get("day"))
        except ValidationError:
            raise Refused("Choose the tender day. You then see what this will do.") from None


class DrawBuyers(OfTenderDay, Creation):
    form_class = forms.DrawBuyersForm
    service = draws.allocate_day
    title = "Draw buyers in {}"
    button = "Draw"
    done = "The draw is made."
    intro = "Each tender goes to an open long position at random, and to those who asked first."

    def preview(self) -> Preview:
        return previews.drawing(self.row, self.day())


class PayOutDay(OfTenderDay):
    form_class = forms.TenderDayForm
    service = settlements.pay_out_day
    title = "Pay out a tender day of {}"
    button = "Pay out"
    done = "Deliveries settled: {}."
    intro = "Title moves for each delivery that is paid for. The others wait. It is safe to repeat."

    def preview(self) -> Preview:
        return previews.settling(
            previews.of_day(self.row, self.day(), Status.ALLOCATED), on_trust=False
        )


class SettleDay(OfTenderDay):
    form_class = forms.TenderDayForm
    service = settlements.settle_day
    title = "Settle a tender day of {}"
    button = "Settle the day"
    done = "Deliveries settled: {}."
    intro = (
        "Every delivery of the day is settled, or none is. Whatever is not recorded as paid is "
        "recorded as your statement that it came in."
    )

    def preview(self) -> Preview:
        return previews.settling_day(self.row, self.day())


class SupplementAll(ContractAction, Previewed):
    form_class = ReasonForm
    service = supplements.supplement_all
    title = "Settle the differences in {}"
    button = "Settle the differences"
    done = "Supplementary reports issued: {}."
    intro = "Each flagged delivery is valued again on today's prices, rates and calendar."

    def preview(self) -> Preview:
        flagged = self.row.deliveries.filter(stale=True).select_related(
            *EXAMINED, "latest__grading"
        )
        return previews.supplementing(flagged.order_by("pk"))


class Close(ContractAction, Previewed, TwoOfficers):
    form_class = forms.ClosingForm
    kind = "closing"
    title = "Close {}"
    button = "Close the contract"
    done = "The contract is closed, and statements are issued."
    intro = (
        "A whole lot that a short did not deliver is a default. Whatever else is open is closed in "
        "cash. Each member gets a statement."
    )

    def preview(self) -> Preview:
        return previews.closing(self.row)


class IssueStatements(ContractAction):
    service = statements.issue_statements
    title = "Issue statements for {}"
    button = "Issue"
    done = "Every member's statement is up to date."
    intro = "A member gets a new statement only if something has changed since its last."
