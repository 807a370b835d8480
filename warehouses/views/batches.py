"""A busy day's steps, each for many rows at once."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, ClassVar

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html

from assaying.models import Certificate, Dispatch, Outcome, Sample
from assaying.services.dispatches import why_not_send
from ncdex_delivery.accounts.models import WAREHOUSE
from ncdex_delivery.db.prepared import attach, ids_of
from ncdex_delivery.errors import Refused
from ncdex_delivery.languages.catalogue import translate
from ncdex_delivery.web.batches import Batch, JointBatch, Line, batch_url
from ncdex_delivery.web.filters import badge, day, kg
from ncdex_delivery.web.forms import Form
from warehouses import standing
from warehouses.forms.batches import DrawManyForm, SendForm, WithdrawManyForm
from warehouses.models import Lot, Withdrawal
from warehouses.selectors.reviews import prospect
from warehouses.services import accepting, sampling, withdrawals

Purpose = Sample.Purpose


class LotBatch(Batch):
    """`action` names it in a lot's standing."""

    model = Lot
    related = ("holder__member", "warehouse__operator", "specification", "grading")
    headings: ClassVar[Sequence[str]] = ("Lot", "Goods", "Client", "Stack", "Weight")
    action: ClassVar[str]

    def admits(self) -> tuple[str, ...]:
        return standing.ACTIONS[self.action].roles

    def line(self, row: Lot) -> Line:
        cells = (
            row,
            translate(row.specification.spec.name),
            row.holder.name,
            row.stack,
            kg(row.physical_kg or row.net_kg),
        )
        return Line(row, cells, standing.why_not(row, self.action, self.user.role))


def page_of(notes: list[Dispatch]) -> str:
    return notes[0].get_absolute_url() if len(notes) == 1 else reverse("dispatches")


class DrawSamples(LotBatch):
    action = "sample"
    form_class = DrawManyForm
    title = "Draw samples"
    button = "Draw, code and send"
    done = "Samples drawn: {}."
    intro = "Each lot gets a code of its own, and the samples go on one dispatch note."
    headings = (*LotBatch.headings, "Seal numbers")
    empty = "Every lot is sampled."

    def waiting(self) -> Any:
        return self.visible().filter(sample_out="").exclude(sample_wanted__in=("", Purpose.RETEST))

    def line(self, row: Lot) -> Line:
        line = super().line(row)
        box = '<input name="seals-{}" value="{}" maxlength="200" aria-label="{}">'
        line.cells = (*line.cells, format_html(box, row.pk, self._seals(row), row))
        if not line.obstacle and row.sample_wanted in ("", Purpose.RETEST):
            line.ticked = False
            line.notes = ["It is graded already, so a fresh sample would revalidate it."]
        elif not line.obstacle and row.reserved_kg:
            line.ticked = False
            line.notes = ["A withdrawal of it is open."]
        return line

    def _seals(self, lot: Lot) -> str:
        return self.request.POST.get(f"seals-{lot.pk}", "").replace("\0", "").strip()

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        assert isinstance(form, DrawManyForm)
        self.run = form.run_of_seals()
        self.unused: list[str] = []
        self.sealed = sampling.recent_seals(self.user)
        return super().perform(form, rows)

    def act(self, row: Lot, answers: dict[str, Any]) -> Sample:
        own = self._seals(row)
        copies = answers["copies"]
        # A lot that is refused leaves its seals for the next.
        self.unused = self.unused or list(islice(self.run, copies))
        seals = own or " ".join(self.unused)
        numbers = sampling.seal_numbers(seals)
        if used := next((seal for seal in numbers if seal in self.sealed), None):
            raise Refused(f"Seal {used} is already on sample {self.sealed[used]}.")
        sample = sampling.draw_sample(
            self.user, row, answers["lab"], copies, seals, answers["witness"]
        )
        self.sealed |= dict.fromkeys(numbers, sample.code)
        if not own:
            self.unused = []
        return sample

    def finish(self, results: list[Any]) -> str:
        return page_of(sampling.dispatch_samples(self.user, results))


class SendSamples(Batch):
    roles = (WAREHOUSE,)
    model = Sample
    form_class = SendForm
    title = "Send samples to their labs"
    button = "Make the dispatch note"
    done = "Samples sent: {}."
    headings = ("Sample", "Lot", "Lab", "Drawn")
    empty = "No sample is waiting to be sent."
    related = ("draw__lot", "lab", "packet__dispatch")

    def waiting(self) -> Any:
        return self.visible().filter(status=Sample.Status.WAITING, packet=None)

    def line(self, row: Sample) -> Line:
        return Line(row, (row, row.draw.lot, row.lab, day(row.drawn_on)), why_not_send(row))

    def act(self, row: Sample, answers: dict[str, Any]) -> Sample:
        if refusal := why_not_send(row):
            raise refusal
        self.carrier = answers["carrier"]
        return row

    def finish(self, results: list[Any]) -> str:
        return page_of(sampling.dispatch_samples(self.user, results, self.carrier))


def _graded_lots(accepted: list[Certificate]) -> list[Lot]:
    return [c.sample.draw.lot for c in accepted if c.sample.purpose != Purpose.OUTBOUND]


class ReviewCertificates(JointBatch):
    roles = (WAREHOUSE,)
    model = Certificate
    title = "Review certificates"
    button = "Accept the ticked ones"
    done = "Certificates accepted: {}."
    unfit = {
        Outcome.REJECTED: "Lots that came out rejected: {}.",
        Outcome.INCOMPLETE: "Lots that came out incomplete, and need another sample: {}.",
    }
    intro = (
        "Those that need a closer look come first, and are not ticked. Open a certificate to see "
        "its working, or to return it."
    )
    headings = ("Certificate", "Lot", "Readings", "If accepted", "Net weight", "Credited")
    empty = "No certificate is waiting."
    related = ("sample__draw__lot__weighing", "sample__contract", "sample__specification")

    def waiting(self) -> Any:
        return self.visible().filter(
            sample__status=Sample.Status.SUBMITTED, status=Certificate.Status.SUBMITTED
        )

    def lines(self, rows: Sequence[Any]) -> list[Line]:
        lots = [row.sample.draw.lot for row in rows]
        for path in ("contract", "specification", "weighing__moisture_from"):
            attach(lots, path)
        prefetch_related_objects([row.sample for row in rows], "certificates")
        return sorted(super().lines(rows), key=lambda line: line.ticked)

    def line(self, row: Certificate) -> Line:
        lot = row.sample.draw.lot
        grade, check = prospect(row, lot)
        result = grade.as_json()
        readings = render_to_string("assaying/readings.html", {"result": result})
        if check:
            verdict = badge(check["outcome"])
            usual = not (check["exceeded"] or check["missing"])
        else:
            verdict = render_to_string(
                "assaying/verdict.html", {"result": result | {"credited_kg": None}}
            )
            usual = grade.outcome in (Outcome.ACCEPTED, Outcome.DISCOUNTED)
        notes = [*row.warnings, *filter(None, [row.remarks[:300]])]
        if row.sample.purpose != Purpose.INBOUND:
            notes.append(f"The sample is for: {row.sample.get_purpose_display()}.")
        if len(row.sample.certificates.all()) > 1:
            notes.append("An earlier certificate for this sample was returned or recalled.")
        cells = (row, lot, readings, verdict, kg(result["net_kg"]), kg(result["credited_kg"]))
        obstacle = ""
        if row.status != Certificate.Status.SUBMITTED:
            obstacle = f"Certificate {row} is already {row.status}."
        return Line(row, cells, obstacle, usual and not (notes or obstacle), notes)

    def act_on_all(self, rows: list[Any], answers: dict[str, Any]) -> list[Certificate]:
        return accepting.accept_certificates(self.user, rows)

    def cautions(self, results: list[Any]) -> list[str]:
        """A lot may have been corrected since the page showed what it would come to."""
        lots = Lot.objects.filter(pk__in=ids_of(_graded_lots(results))).order_by("pk")
        outcomes = lots.values_list("pk", "outcome")
        cautions = []
        for outcome, words in self.unfit.items():
            if numbers := [Lot.number_of(pk) for pk, its in outcomes if its == outcome]:
                cautions.append(words.format(", ".join(numbers)))
        return cautions

    def finish(self, results: list[Any]) -> str:
        lots = _graded_lots(results)
        return batch_url("lots-receipts", lots) if lots else reverse("withdrawals")


class WithdrawLots(LotBatch):
    action = "withdraw"
    form_class = WithdrawManyForm
    title = "Request withdrawals"
    button = "Request withdrawals"
    done = "Withdrawals requested: {}."
    intro = "All that is free of each lot is reserved. For part of a lot, use that lot's own page."

    def act(self, row: Lot, answers: dict[str, Any]) -> Withdrawal:
        return withdrawals.request_withdrawal(self.user, row, **answers)

    def finish(self, results: list[Any]) -> str:
        return reverse("withdrawals")
