"""Samples and certificates. A lab sees these pages without the lot."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from assaying.charts import strips
from assaying.filters import CertificateFilter
from assaying.models import Certificate, Sample
from assaying.rules.readings import readings_from_json, shown
from assaying.services.dispatches import why_not_send
from ncdex_delivery.accounts.models import ASSAYER, CUSTODY, OFFICER, WAREHOUSE
from ncdex_delivery.months import months_after
from ncdex_delivery.web.actions import Action
from ncdex_delivery.web.forms import ReasonForm
from ncdex_delivery.web.lists import CODE, Badge, Figure, Grade, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.downloads import file_response
from warehouses.models import Lot
from warehouses.selectors.access import certificates_for, file_of, gradings_for
from warehouses.selectors.reviews import prospect
from warehouses.services import sampling

MOST_BALES = 500


class SamplePage(Page):
    roles = (ASSAYER, WAREHOUSE, OFFICER)
    model = Sample
    title = "Sample {}"
    template_name = "warehouses/sample.html"

    def links(self) -> list[Link]:
        sample = self.row
        if self.user.role != ASSAYER:
            ticked = f"rows={sample.pk}"
            links = [link("Print labels", "samples-labels", primary=True, query=ticked)]
            if self.user.role == WAREHOUSE and not why_not_send(sample):
                links.append(link("Send to the lab", "samples-send", query=ticked))
            if sample.status in Sample.OPEN:
                links.append(link("Cancel the sample", "sample-cancel", sample.pk))
            return links
        query = f"commodity={sample.contract.commodity}&sample={sample.code}"
        steps = [
            link("Type the certificate", "sample-certify", sample.pk, primary=True),
            link("Upload a file", "upload", "certificates", query=query),
        ]
        if packet := getattr(sample, "packet", None):
            steps.append(
                link("Mark received or damaged", "samples-mark", query=f"rows={packet.pk}")
            )
        return steps if sample.status == Sample.Status.WAITING else []

    def context(self) -> dict[str, Any]:
        return {} if self.user.role == ASSAYER else {"draw": self.row.draw}


class CancelSample(Action):
    roles = (WAREHOUSE, OFFICER)
    model = Sample
    form_class = ReasonForm
    service = sampling.cancel_sample
    title = "Cancel sample {}"
    button = "Cancel the sample"
    done = "The sample is cancelled; another can be drawn."
    intro = "A result that the lab has already submitted still counts against the lot."


class OfCertificate(Page):
    def visible(self) -> Any:
        return certificates_for(self.user)


class CertificatePage(OfCertificate):
    title = "Certificate {}"
    template_name = "warehouses/certificate.html"

    def context(self) -> dict[str, Any]:
        certificate = self.row
        user = self.user
        sample = certificate.sample
        spec = sample.specification.spec
        waiting = certificate.status == Certificate.Status.SUBMITTED
        lot: Lot | None = None if user.role == ASSAYER else sample.draw.lot
        grade, check = prospect(certificate, lot)
        context: dict[str, Any] = {
            # A lot that was split off shares its certificate with one that may be another's.
            "lot": lot and Lot.objects.visible_to(user).filter(pk=lot.pk).first(),
            "check": check,
            "to_decide": waiting and user.role == WAREHOUSE,
            "to_recall": waiting and user.role == ASSAYER,
            "to_correct": user.role == ASSAYER and sample.status == Sample.Status.WAITING,
        }
        bales = [
            (bale["label"], readings_from_json(spec, bale["readings"]))
            for bale in certificate.bales
        ]
        result = grade.as_json()
        return context | {
            "result": result,
            "ceiling": months_after(sample.drawn_on, spec.custody.certificate_months),
            "strips": strips(grade.spec, result, [readings for _, readings in bales]),
            "parameters": spec.measured.values(),
            "bales": [
                (
                    label,
                    [
                        (shown(p, r[p.name]), r[p.name].cell) if p.name in r else ("", "")
                        for p in spec.measured.values()
                    ],
                )
                for label, r in bales[:MOST_BALES]
            ],
            "may_fetch": {
                which: file_of(user, certificate, which) for which in ("source", "attachment")
            },
        }


class CertificateFile(OfCertificate):
    def admits(self) -> tuple[str, ...]:
        return (ASSAYER, OFFICER) if self.kwargs["which"] == "source" else self.roles

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return file_response(self.user, self.row, kwargs["which"])


class Decision(OfCertificate, Action):
    roles = (WAREHOUSE,)

    def destination(self, result: Certificate) -> str:
        draw = result.sample.draw
        return (draw.withdrawal or draw.lot).get_absolute_url()


class Accept(Decision):
    title = "Accept certificate {}"
    button = "Accept"
    done = "Certificate {} is accepted."
    service = sampling.accept_certificate


class Return(Decision):
    title = "Return certificate {}"
    button = "Return to the lab"
    done = "Certificate {} is returned."
    intro = (
        "The lab reads your reason, so do not name the depositor. The result stays on record: if "
        "it is worse than the grade that the lot ends up with, the lot is in doubt until it is "
        "revalidated or an officer decides."
    )
    form_class = ReasonForm
    service = sampling.return_certificate


class Recall(OfCertificate, Action):
    roles = (ASSAYER,)
    form_class = ReasonForm
    service = sampling.recall_certificate
    title = "Recall certificate {}"
    button = "Recall"
    done = "Certificate {} is recalled."
    intro = (
        "You can then issue a corrected one. This result stays on record, and if it is the worse "
        "of the two, the lot is in doubt until it is tested again or an officer decides."
    )

    def destination(self, result: Certificate) -> str:
        return reverse("sample-certify", args=[result.sample_id])


class CertificateTable(Table):
    certificate = Number("Certificate")
    sample = code("Sample")
    commodity = tables.Column("Commodity", "sample__contract__commodity")
    lab = tables.Column()
    tested_on = tables.DateColumn(attrs=CODE)
    valid_until = tables.DateColumn(attrs=CODE)
    outcome = Grade("Readings")
    status = Badge()


class Certificates(ListPage):
    title = "Certificates"
    table_class = CertificateTable
    filter_class = CertificateFilter
    related = ("sample__contract", "lab")
    deferred = ("bales", "readings")

    def visible(self) -> Any:
        return certificates_for(self.user)

    def batches(self) -> list[Link]:
        if self.user.role != WAREHOUSE:
            return []
        return [link("Review and accept", "certificates-review")]

    def links(self) -> list[Link]:
        if self.user.role != ASSAYER:
            return []
        return [link("Upload a file", "upload", "certificates", primary=True)]


class GradingTable(Table):
    grading = Number("Grading")
    lot = code("Lot", "weighed__lot")
    at = tables.DateTimeColumn(verbose_name="Graded")
    contract = code("Contract")
    version = tables.Column("Version", "specification__version")
    outcome = Grade("Grade")
    discount_pct = Figure("Discount, %", 2)
    credited_kg = Figure("Credited, kg")


class Gradings(ListPage):
    roles = CUSTODY
    title = "Gradings"
    table_class = GradingTable
    filter_class = filters.GradingFilter
    related = ("weighed__lot", "contract", "specification")
    deferred = ("result", "specification__source")

    def visible(self) -> Any:
        return gradings_for(self.user)
