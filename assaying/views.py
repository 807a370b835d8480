"""The lab's pages, and what-if grading. None of them knows a lot or a depositor."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from assaying.charts import strips
from assaying.filters import SampleFilter
from assaying.forms import DETAILS, FACT, READING, CertificateForm, WhatIfForm, answers_under
from assaying.habits import as_returned, usual_details
from assaying.models import Certificate, Dispatch, Packet, Sample
from assaying.services import dispatches
from assaying.services.certificates import Draft, review, submit_certificate
from assaying.services.typed import grader_for, typed_draft, what_if
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import ASSAYER, OFFICER, WAREHOUSE
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from ncdex_delivery.imports.models import Import, StoredFile
from ncdex_delivery.imports.services import keep
from ncdex_delivery.languages.catalogue import translate
from ncdex_delivery.web.actions import Creation
from ncdex_delivery.web.batches import Batch, Line
from ncdex_delivery.web.filters import badge
from ncdex_delivery.web.forms import Form, YesOrNo, show_problems
from ncdex_delivery.web.lists import Badge, ListPage, Number, Pile, Table, Word
from ncdex_delivery.web.pages import Link, Page, link


class SampleTable(Table):
    sample = Number("Sample")
    goods = Word(accessor="specification__spec__name", verbose_name="Goods")
    purpose = Word()
    drawn_on = tables.DateColumn()
    lab = tables.Column()
    status = Badge()
    packet = Badge("At the lab", "packet__state")


class Samples(ListPage):
    roles = (ASSAYER, WAREHOUSE, OFFICER)
    model = Sample
    title = "Samples"
    table_class = SampleTable
    filter_class = SampleFilter
    related = ("specification", "lab", "packet")

    def batches(self) -> list[Link]:
        steps = [link("Print labels", "samples-labels"), link("Send to the lab", "samples-send")]
        return steps if self.user.role == WAREHOUSE else []

    def links(self) -> list[Link]:
        if self.user.role != ASSAYER:
            return []
        return [link("Upload a file", "upload", "certificates", primary=True)]


class Waiting(Page):
    roles = (ASSAYER,)
    model = Sample
    title = "Waiting samples"
    template_name = "assaying/waiting.html"
    MOST = 50

    def links(self) -> list[Link]:
        return [link("Upload a file", "upload", "certificates", primary=True)]

    def context(self) -> dict[str, Any]:
        waiting = self.visible().filter(status=Sample.Status.WAITING).order_by("pk")
        rows = waiting.select_related("specification", "packet").prefetch_related("certificates")
        unmarked = waiting.filter(packet__state=Packet.State.SENT).values("packet__dispatch")
        arriving = Dispatch.objects.filter(pk__in=unmarked).select_related("sender").order_by("pk")
        scan = self.request.GET.get("scan", "")
        return {
            "samples": Pile(self.request, "samples", rows, self.MOST),
            "arriving": Pile(self.request, "arriving", arriving),
            "scan": scan if scan.isdecimal() else "",
        }


class TypeCertificate(Creation):
    roles = (ASSAYER,)
    model = Sample
    form_class = CertificateForm
    title = "Certificate for sample {}"
    template_name = "assaying/type.html"
    done = "Certificate {} is submitted. The warehouse will accept or return it."

    def links(self) -> list[Link]:
        query = f"commodity={self.row.specification.commodity}&sample={self.row.code}"
        return [link("Upload a file instead", "upload", "certificates", query=query)]

    @cached_property
    def scan(self) -> Import | None:
        pk = Import.pk_of(self.request.GET.get("scan", ""))
        scan: Import | None = Import.objects.visible_to(self.user).filter(pk=pk).first()
        return scan

    @property
    def signer(self) -> signing.Signer:
        return signing.Signer(salt=f"attachment:{self.user.pk}")

    @cached_property
    def attachment(self) -> StoredFile | None:
        """A browser forgets a chosen file when the page is redrawn, so the first copy is kept."""
        if file := self.request.FILES.get("attachment"):
            return keep((file.name or "", file.read()))
        try:
            kept: StoredFile = StoredFile.objects.get(
                pk=self.signer.unsign(self.request.POST.get("kept", ""))
            )
        except signing.BadSignature:
            return self.scan.file if self.scan else None
        return kept

    def initial(self) -> dict[str, Any]:
        usual = usual_details(self.user, self.row.specification.commodity, clock.today())
        return usual | as_returned(self.row) | super().initial()

    def context(self) -> dict[str, Any]:
        returned = self.row.certificates.filter(status=Certificate.Status.RETURNED)
        return {"scan": self.scan, "attachment": self.attachment, "returned": returned.last()}

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        if data is not None and self.attachment:
            data = data.copy()
            data["kept"] = self.signer.sign(str(self.attachment.pk))
        return super().make_form(data)

    def draft(self, answers: dict[str, Any]) -> Draft:
        details = {name: answers[name] for name in DETAILS if name in answers}
        readings = answers_under(READING, answers)
        try:
            return typed_draft(self.row.specification.spec, self.row.code, readings, **details)
        except InputError as error:  # so that each is shown at its reading's box
            raise InputError(
                replace(p, column=READING + p.column) for p in error.problems
            ) from None

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" not in request.POST:
            return super().post(request, *args, **kwargs)
        form = self.make_form(request.POST)
        # A preview needs only the readings, but the page must still mark what saving needs.
        needed = [form.fields[name] for name in DETAILS if form.fields[name].required]
        for field in needed:
            field.required = False
        form.is_valid()
        for field in needed:
            field.required = True
        if any(name.startswith(READING) for name in form.errors):
            return self.show(form)
        try:
            grade = review(self.user, [self.draft(form.cleaned_data)]).certificates[0].grade
        except InputError as error:
            show_problems(form, error)
            return self.show(form)
        result = grade.as_json()
        return self.show(form, result=result, strips=strips(grade.spec, result))

    def perform(self, answers: dict[str, Any]) -> Certificate:
        return submit_certificate(self.user, self.draft(answers), self.attachment)

    def back(self) -> str:
        return reverse("home")


class WhatIf(Page):
    title = "What-if grading"
    template_name = "assaying/what_if.html"

    def context(self) -> dict[str, Any]:
        asked = self.request.GET
        rules = Rules()
        commodities = rules.commodity_choices()
        commodity = asked.get("commodity", "")
        if commodity not in dict(commodities):
            commodity = commodities[0][0]
        spec = rules.rulebook.newest(commodity)
        sent = "grade" in asked
        form = WhatIfForm(self.user, spec, asked if sent else None)
        context: dict[str, Any] = {"commodities": commodities, "commodity": commodity, "form": form}
        if sent and form.is_valid():
            try:
                grader = grader_for(
                    commodity, form.cleaned_data["contract"], form.cleaned_data["on"]
                )
                # The version in force may ask for other readings than the newest does.
                form = WhatIfForm(self.user, grader.spec, asked)
                context["form"] = form
                if form.is_valid():
                    answers = form.cleaned_data
                    result = what_if(
                        grader,
                        answers_under(READING, answers),
                        answers["net_kg"],
                        answers_under(FACT, answers),
                    )
                    context.update(result=result, strips=strips(grader.spec, result))
            except InputError as error:
                show_problems(form, error)
        return context


class DispatchTable(Table):
    note = Number("Dispatch note")
    sent_at = tables.DateTimeColumn(verbose_name="Sent")
    sender = tables.Column("From")
    lab = tables.Column()
    carrier = tables.Column()


class Dispatches(ListPage):
    roles = Samples.roles
    model = Dispatch
    title = "Dispatch notes"
    table_class = DispatchTable
    related = ("sender", "lab")


class MarkForm(Form):
    damaged = YesOrNo(
        "The ticked samples are", "Damaged, or their seals are broken", "Received in order"
    )
    remark = forms.CharField(max_length=200, required=False, help_text="Needed for damaged ones.")

    def prepare(self) -> None:
        self.initial = {"damaged": "no"}


class MarkPackets(Batch):
    roles = (ASSAYER,)
    model = Packet
    form_class = MarkForm
    related = ("sample__specification", "dispatch")
    title = "Mark samples as they arrive"
    button = "Mark"
    done = "Samples marked: {}."
    intro = "Check each seal against the dispatch note. Untick any that has not come."
    headings = ("Sample", "Goods", "Seal", "Dispatch note", "At the lab")
    empty = "No sample is on its way."

    def waiting(self) -> Any:
        note = Dispatch.pk_of(self.request.GET.get("dispatch", ""))
        packets = self.visible().filter(sample__status=Sample.Status.WAITING)
        return packets.filter(dispatch=note) if note else packets.filter(state=Packet.State.SENT)

    def line(self, row: Packet) -> Line:
        cells = (
            row,
            translate(row.sample.specification.spec.name),
            row.seal,
            row.dispatch,
            badge(row.state),
        )
        return Line(row, cells, ticked=row.state == Packet.State.SENT)

    def act(self, row: Packet, answers: dict[str, Any]) -> Packet:
        return dispatches.mark(self.user, row, **answers)
