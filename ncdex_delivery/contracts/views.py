"""The launch calendar, officers' announcements, and drafting specifications."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import OFFICER
from ncdex_delivery.contracts.drafting import SpecificationForm, flatten
from ncdex_delivery.contracts.forms import ContractChoiceForm, ExpiryForm, FspForm, ScheduleForm
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.rules.errors import SpecificationError
from ncdex_delivery.contracts.rules.specification import MAX_SOURCE_CHARACTERS, source_from
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.contracts.services import announcements, versions
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.actions import Action, Creation, TwoOfficers
from ncdex_delivery.web.forms import Form, UploadField, offer
from ncdex_delivery.web.lists import Badge, ListPage, Number, Table
from ncdex_delivery.web.pages import Link, Page, download, link


class ContractTable(Table):
    contract = Number("Contract")
    goods = tables.Column()
    stage = Badge()
    opens = tables.DateColumn(accessor="days__opens")
    tender_from = tables.DateColumn(accessor="days__tender_days__0", verbose_name="Tenders from")
    expiry = tables.DateColumn(accessor="days__expiry")
    pay_in = tables.DateColumn(accessor="days__final_pay_in", verbose_name="Final pay-in")
    version = tables.Column()


class Contracts(ListPage):
    model = Contract
    title = "Contracts"
    table_class = ContractTable
    intro = "The launch calendar. Running contracts come first, nearest expiry at the top."

    def links(self) -> list[Link]:
        listing = [link("List another month", "contract-add")] if self.user.role == OFFICER else []
        return [*listing, link("Specifications", "specifications")]

    def rows(self) -> list[Any]:
        rules = Rules()
        today = clock.today()
        rows = list(self.visible())
        for row in rows:
            spec = rules.spec(row)
            row.days = rules.dates(row, spec)
            row.goods = spec.name
            row.version = spec.version
            row.stage = row.days.stage(today)
        return sorted(rows, key=lambda row: (row.days.expiry < today, abs(row.days.expiry - today)))


class AddContract(Creation):
    roles = (OFFICER,)
    title = "List a contract"
    done = "{} is listed."
    fallback = "contracts"
    form_class = ContractChoiceForm
    service = announcements.list_contract


class ContractAction(Action):
    roles = (OFFICER,)
    model = Contract


class OverrideExpiry(ContractAction):
    title = "Set the expiry of {}"
    form_class = ExpiryForm
    service = announcements.override_expiry
    intro = (
        "Tender days and pay-in move with it. Settled deliveries stay as they are, and are "
        "flagged if they now differ."
    )

    def initial(self) -> dict[str, Any]:
        return {"expiry": self.row.expiry_override}


class SetFsp(ContractAction, TwoOfficers):
    title = "Set the final settlement price of {}"
    form_class = FspForm
    kind = "fsp"
    intro = "For when the expiry day has no polled price. Reports print your reason."
    asks_to_confirm = True

    def initial(self) -> dict[str, Any]:
        return {"price": self.row.manual_fsp}


class SetSchedule(ContractAction):
    title = "Discount schedule of {}"
    form_class = ScheduleForm
    template_name = "contracts/schedule.html"
    intro = (
        "Ranges are inclusive and must cover each discount band once. Give each row a flat "
        "discount, or a rate for each point of distance from par."
    )

    def links(self) -> list[Link]:
        version = self.form.spec.version
        return [
            link(
                "Upload a file instead",
                "upload",
                "discount-schedule",
                query=f"commodity={self.row.commodity}&month={self.row.month}&version={version}",
            )
        ]

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        self.form = ScheduleForm(self.user, self.row, data, initial=self.initial())
        return self.form

    def perform(self, answers: dict[str, Any]) -> Contract:
        return announcements.set_schedule(
            self.user, self.row, self.form.schedule(), answers["reason"], self.form.spec
        )


class SpecificationTable(Table):
    version = Number("Specification")
    name = tables.Column(accessor="spec__name", verbose_name="Goods")
    state = Badge()
    first = tables.Column(accessor="spec__first_contract", verbose_name="First contract")
    last = tables.Column(accessor="spec__last_contract", verbose_name="Last contract")
    effective = tables.DateColumn(accessor="spec__effective_from", verbose_name="In force from")
    published_by = tables.Column(default="")


class Specifications(ListPage):
    model = SpecificationVersion
    title = "Specifications"
    table_class = SpecificationTable
    related = ("published_by",)

    def rows(self) -> Any:
        return super().rows().order_by("commodity", "-version")

    def links(self) -> list[Link]:
        if self.user.role != OFFICER:
            return []
        return [
            link("Draft a new commodity", "draft-new"),
            link("Upload a specification", "draft-upload"),
        ]


class SpecificationSource(Page):
    model = SpecificationVersion

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return download(self.row.file_name, self.row.source.encode(), "application/toml")


class Draft(Creation):
    """A new commodity, the next version of a published one, or a change to a draft."""

    roles = (OFFICER,)
    model = SpecificationVersion
    form_class = SpecificationForm
    template_name = "contracts/draft.html"
    button = "Save draft"
    fallback = "specifications"
    done = "The draft is saved. A second officer must publish it."
    intro = (
        "Open a section to change it. A section left wholly blank does not apply; * is needed "
        "where it does."
    )

    @cached_property
    def draft(self) -> SpecificationVersion | None:
        return self.row if "pk" in self.kwargs and not self.row.published_at else None

    def heading(self) -> str:
        if "pk" not in self.kwargs:
            return "Draft a new commodity"
        return (
            f"Change the draft of {self.row}" if self.draft else f"Draft a version from {self.row}"
        )

    def initial(self) -> dict[str, Any]:
        if "pk" not in self.kwargs:
            return {"version": "1", "settlement": "delivery", "parameters.0": "number"}
        answers = flatten(self.row.source)
        if not self.draft and (last := versions.previous_version(self.row.commodity)):
            answers.update(version=str(last.version + 1), effective_from=str(clock.today()))
        return answers

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        self.form = SpecificationForm(self.user, None, data, initial=self.initial())
        return self.form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "add" not in request.POST:
            return super().post(request, *args, **kwargs)
        item, _, kind = request.POST["add"].partition("=")
        return self.show(
            SpecificationForm(self.user, None, initial=request.POST.dict() | {item: kind})
        )

    def perform(self, answers: dict[str, Any]) -> SpecificationVersion:
        try:
            return versions.save_draft(self.user, self.form.source(), self.draft)
        except SpecificationError as error:
            raise InputError(error.by_setting) from None


class SourceForm(Form):
    file = UploadField(
        label="Specification file", help_text="TOML. Download any version as a starting point."
    )
    replaces = forms.ModelChoiceField(
        SpecificationVersion.objects.none(),
        label="Replaces the draft",
        required=False,
        empty_label="None: it is new",
    )

    def prepare(self) -> None:
        offer(self, "replaces", SpecificationVersion.objects.filter(published_at=None))


class UploadDraft(Creation):
    roles = (OFFICER,)
    title = "Upload a specification"
    form_class = SourceForm
    button = Draft.button
    done = Draft.done
    fallback = Draft.fallback

    def perform(self, answers: dict[str, Any]) -> SpecificationVersion:
        file = answers["file"]
        source = source_from(file.read(4 * MAX_SOURCE_CHARACTERS + 4), file.name)
        return versions.save_draft(self.user, source, answers["replaces"], file.name)


class DiscardDraft(Action):
    roles = (OFFICER,)
    model = SpecificationVersion
    service = versions.discard_draft
    title = "Discard the draft of {}"
    button = "Discard"
    done = "The draft is discarded."
    fallback = "specifications"
