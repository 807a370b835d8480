"""Stock audits."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.core.paginator import Paginator

from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE
from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import Form, ReasonForm
from ncdex_delivery.web.lists import CODE, Badge, ListPage, Number, Table
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters
from warehouses.forms.audits import CompletionForm, CountForm, NewAuditForm
from warehouses.models import StockAudit, StockCount
from warehouses.services import audits

SEE = (WAREHOUSE, OFFICER)
LINES_A_PAGE = 100


class AuditTable(Table):
    audit = Number("Audit")
    warehouse = tables.Column()
    opened_at = tables.DateTimeColumn(verbose_name="Opened")
    ended_on = tables.DateColumn(verbose_name="Ended", attrs=CODE)
    auditor = tables.Column("Counted by")
    status = Badge()


class Audits(ListPage):
    roles = SEE
    model = StockAudit
    title = "Stock audits"
    empty = "No stock has been audited yet."
    table_class = AuditTable
    filter_class = filters.AuditFilter
    related = ("warehouse",)

    def links(self) -> list[Link]:
        if self.user.role != OFFICER:
            return []
        return [link("Start an audit", "audit-add", primary=True)]


class AuditPage(Page):
    roles = SEE
    model = StockAudit
    title = "Stock audit {}"
    template_name = "warehouses/audit.html"

    @property
    def counting(self) -> bool:
        return bool(self.row.status == StockAudit.Status.COUNTING)

    def links(self) -> list[Link]:
        row = self.row
        if row.report_id:
            return [link("Download the report", "document", row.report_id, primary=True)]
        if not (self.counting and self.user.role == OFFICER):
            return []
        return [
            link("Print the count sheet", "document", row.sheet_id),
            link("Enter the count", "audit-count", row.pk, primary=True),
            link("Import the count", "upload", "stock-count", query=f"audit={row.pk}"),
            link("Complete", "audit-complete", row.pk),
            link("Cancel", "audit-cancel", row.pk),
        ]

    def context(self) -> dict[str, Any]:
        if not self.row.shown_to(self.user):
            return {}
        lines = audits.lines_of(self.row)
        return {
            "lines": lines,
            "uncounted": audits.uncounted(lines),
            "differences": [line for line in lines if audits.differs(line)],
        }


class AuditAction(Action):
    roles = (OFFICER,)
    model = StockAudit
    fallback = "audits"


class OpenAudit(AuditAction, Creation):
    form_class = NewAuditForm
    service = audits.open_audit
    title = "Start a stock audit"
    button = "Start"
    done = "Audit {} is open. Print its count sheet."
    intro = "The sheet lists every lot in store, stack by stack, without its book figures."


class EnterCount(AuditAction):
    template_name = "warehouses/count.html"
    title = "Count for {0}, {0.warehouse}"
    done = "The count is saved."
    intro = (
        "Packages for every lot, 0 if it is missing. Give a net weight only if the lot was weighed."
    )

    @cached_property
    def page(self) -> Any:
        lines = self.row.counts.select_related("lot").order_by("lot__stack", "lot")
        return Paginator(lines, LINES_A_PAGE).get_page(self.request.GET.get("page"))

    def make_form(self, data: Any = None, files: Any = None) -> Form:
        self.form = CountForm(self.user, list(self.page), data)
        return self.form

    def perform(self, answers: dict[str, Any]) -> StockAudit:
        try:
            return audits.record_counts(self.user, self.row, self.form.counts())
        except InputError as error:
            raise InputError(Problem(problem.message) for problem in error.problems) from None

    def destination(self, result: Any) -> str:
        if self.page.has_next():
            return f"{self.request.path}?page={self.page.number + 1}"
        return self.back()


class CompleteAudit(AuditAction):
    form_class = CompletionForm
    service = audits.complete_audit
    title = "Complete audit {0}, {0.warehouse}"
    button = "Complete and sign"
    done = "The audit's report is issued."

    @cached_property
    def lines(self) -> list[StockCount]:
        return audits.lines_of(self.row)

    @property
    def intro(self) -> str:  # type: ignore[override]
        found = "No lot that was counted differs from the books."
        if different := sum(map(audits.differs, self.lines)):
            found = f"Lots that differ from the books: {different}. Each stays under a hold."
        return f"{found} Once this is signed, the count cannot be changed."

    def context(self) -> dict[str, Any]:
        return {"obstacle": audits.why_not_complete(self.lines)}


class CancelAudit(AuditAction):
    form_class = ReasonForm
    service = audits.cancel_audit
    title = "Cancel audit {}"
    button = "Cancel the audit"
    done = "The audit is cancelled."
