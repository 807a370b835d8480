"""Many labels, cards or documents as one print job."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from assaying.models import Dispatch, Sample
from ncdex_delivery.accounts.models import ASSAYER, CUSTODY, OFFICER, WAREHOUSE
from ncdex_delivery.errors import Refused
from ncdex_delivery.languages.catalogue import translate
from ncdex_delivery.web.batches import Line, Ticked
from ncdex_delivery.web.filters import badge, day, grade, kg
from ncdex_delivery.web.forms import Form
from ncdex_delivery.web.pages import Link, Page, download, link
from warehouses.downloads import PDF, printing
from warehouses.forms.batches import LabelsForm
from warehouses.models import Document, Lot

STAFF = (WAREHOUSE, OFFICER)


class DispatchPage(Page):
    roles = (ASSAYER, *STAFF)
    model = Dispatch
    title = "Dispatch note {}"
    template_name = "warehouses/dispatch.html"

    def links(self) -> list[Link]:
        note = link("Print the note", "dispatch-pdf", self.row.pk)
        which = f"dispatch={self.row.pk}"
        if self.user.role == ASSAYER:
            return [
                link("Mark received or damaged", "samples-mark", primary=True, query=which),
                note,
            ]
        return [link("Print labels", "samples-labels", primary=True, query=which), note]

    def context(self) -> dict[str, Any]:
        packets = self.row.packets.select_related("sample__specification")
        if self.user.role == ASSAYER:
            return {"packets": packets.order_by("pk")}
        return {"packets": packets.select_related("sample__draw__lot").order_by("sample")}


class DispatchPdf(Page):
    roles = DispatchPage.roles
    model = Dispatch

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return download(f"{self.row}.pdf", printing().dispatch_note(self.row), PDF)


class PrintLabels(Ticked):
    roles = STAFF
    model = Sample
    form_class = LabelsForm
    related = ("draw__lot", "specification")
    title = "Print labels"
    button = "Print labels"
    intro = "Print at full size. Only the warehouse's and the depositor's copies name the lot."
    headings = ("Sample", "Lot", "Stack", "Seal numbers")

    def waiting(self) -> Any:
        return self.visible().filter(
            packet__dispatch=Dispatch.pk_of(self.request.GET.get("dispatch", ""))
        )

    def initial(self) -> dict[str, Any]:
        return {"paper": self.request.COOKIES.get("paper")}

    def line(self, row: Sample) -> Line:
        cancelled = row.status == Sample.Status.CANCELLED
        cells = (row, row.draw.lot, row.draw.lot.stack, row.draw.seals)
        return Line(row, cells, f"Sample {row} is already cancelled." if cancelled else "")

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        paper = form.cleaned_data["paper"]
        used = form.cleaned_data["used"] or 0
        response = download("labels.pdf", printing().sample_labels(rows, paper, used), PDF)
        # The paper goes with the printer, and so with the browser.
        response.set_cookie(
            "paper",
            paper,
            365 * 86400,
            secure=self.request.is_secure(),
            httponly=True,
            samesite="Lax",
        )
        return response


class PrintCards(Ticked):
    roles = STAFF
    model = Lot
    related = ("specification", "warehouse", "deposit")
    title = "Print stack cards"
    button = "Print stack cards"
    headings = ("Lot", "Goods", "Stack", "Deposited")

    def line(self, row: Lot) -> Line:
        return Line(
            row, (row, translate(row.specification.spec.name), row.stack, day(row.deposit.date))
        )

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        return download("stack-cards.pdf", printing().stack_cards(rows), PDF)


class PrintDocuments(Ticked):
    roles = CUSTODY
    model = Document
    related = ("lot",)
    title = "Print documents"
    button = "Print"
    headings = ("Document (PDF)", "Kind", "Lot", "Status")
    intro = (
        "This makes one file for the printer. Each document's own file keeps its digital signature."
    )

    def line(self, row: Any) -> Line:
        return Line(
            row,
            (row, translate(row.get_kind_display()), row.lot or "", badge(row.status)),
            ticked=row.status == Document.Status.VALID,
        )

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        return download("documents.pdf", printing().print_copy(rows), PDF)


class PrintReceipts(Ticked):
    roles = CUSTODY
    model = Lot
    related = ("holder",)
    title = "Print receipts"
    button = "Print receipts"
    intro = PrintDocuments.intro
    headings = ("Lot", "Client", "Grade", "Credited", "Receipt")

    def receipts(self, lots: list[Any]) -> dict[Any, Document]:
        valid = Document.objects.visible_to(self.user).filter(
            kind=Document.Kind.RECEIPT, status=Document.Status.VALID
        )
        return {receipt.lot_id: receipt for receipt in valid.filter(lot__in=lots).defer("snapshot")}

    def lines(self, rows: Any) -> list[Line]:
        receipts = self.receipts(rows)
        return [
            Line(
                lot,
                (
                    lot,
                    lot.holder.name,
                    grade(lot.outcome),
                    kg(lot.credited_kg),
                    receipts.get(lot.pk, ""),
                ),
                "" if lot.pk in receipts else f"Lot {lot} has no valid receipt.",
            )
            for lot in rows
        ]

    def perform(self, form: Form, rows: list[Any]) -> HttpResponse:
        receipts = self.receipts(rows)
        if lacking := [lot for lot in rows if lot.pk not in receipts]:
            raise Refused(f"Lot {lacking[0]} has no valid receipt.")
        return download(
            "receipts.pdf", printing().print_copy([receipts[lot.pk] for lot in rows]), PDF
        )
