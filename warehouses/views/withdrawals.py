from functools import cached_property
from typing import Any

import django_tables2 as tables

from assaying.models import Certificate, Sample
from ncdex_delivery.accounts.models import CUSTODY, MEMBER, OFFICER, WAREHOUSE
from ncdex_delivery.figures import kilograms
from ncdex_delivery.web.actions import Action, Creation
from ncdex_delivery.web.forms import Form, ReasonForm
from ncdex_delivery.web.lists import Badge, Figure, ListPage, Number, Table, code
from ncdex_delivery.web.pages import Link, Page, link
from warehouses import filters, standing
from warehouses.forms import actions as forms
from warehouses.forms.weights import fix
from warehouses.forms.withdrawals import GatePassForm
from warehouses.models import GatePass, Lot, Truck, Withdrawal
from warehouses.services import gate_passes, sampling, withdrawals
from warehouses.services.packages import packages_left
from warehouses.views.weights import WithLotGroups

Status = Withdrawal.Status


class WithdrawalPage(Page):
    roles = CUSTODY
    model = Withdrawal
    title = "Withdrawal {}"
    template_name = "warehouses/withdrawal.html"

    def links(self) -> list[Link]:
        cancellable = Withdrawal.OPEN if self.row.may_be_cancelled_by(self.user) else ()
        steps = (
            ("Draw the outbound sample", "withdrawal-sample", DrawOutbound, [Status.REQUESTED]),
            ("Issue a gate pass", "withdrawal-gate-pass", IssueGatePass, [Status.READY]),
            ("Waive the assay", "withdrawal-waive", Waive, [Status.REQUESTED, Status.ASSAYING]),
            ("Cancel", "withdrawal-cancel", Cancel, cancellable),
        )
        return [
            link(label, route, self.row.pk, primary=view.roles == (WAREHOUSE,))
            for label, route, view, statuses in steps
            if self.row.status in statuses and self.user.role in view.roles
        ]

    def context(self) -> dict[str, Any]:
        row = self.row
        return {
            "lot": Lot.objects.visible_to(self.user).filter(pk=row.lot_id).first(),
            "restraint": row.remaining_kg and standing.why_not(row.lot, "load"),
            "sample": Sample.objects.filter(draw__withdrawal=row, status__in=Sample.OPEN).first(),
            "to_accept": Certificate.objects.visible_to(self.user)
            .filter(sample__draw__withdrawal=row, status=Certificate.Status.SUBMITTED)
            .first(),
            "check": row.outbound and row.outbound.result,
            "trucks": row.gate_passes.order_by("pk"),
        }


class WithdrawalAction(Action):
    model = Withdrawal


class DrawOutbound(WithdrawalAction, Creation):
    roles = (WAREHOUSE,)
    form_class = forms.DrawForm
    service = sampling.draw_outbound_sample
    title = "Outbound sample for {}"
    button = "Draw and code"
    done = "Sample {} is drawn. Print its labels."


class IssueGatePass(WithdrawalAction, WithLotGroups):
    roles = (WAREHOUSE,)
    form_class = GatePassForm
    title = "Gate pass for {}"
    button = "Issue gate pass"
    done = "Gate pass {} is issued."

    @property
    def intro(self) -> str:  # type: ignore[override]
        lot = self.row.lot
        return (
            f"{kilograms(self.row.remaining_kg)} is left to release from lot {lot}, stack "
            f"{lot.stack}. It came in as {lot.packages} packages with "
            f"{kilograms(lot.packaging_kg)} of packaging, and {packages_left(lot)} are left."
        )

    @cached_property
    def truck(self) -> Any:
        return self.named_row("truck", Truck.objects.filter(purpose=Truck.Purpose.COLLECT))

    def build(self, data: Any, initial: dict[str, Any]) -> Form:
        form = super().build(data, initial)
        if self.truck:
            fix(form, vehicle=self.truck.vehicle, tare_kg=self.truck.first_kg)
        return form

    def initial(self) -> dict[str, Any]:
        sent = self.request.POST if self.request.method == "POST" else self.request.GET
        return super().initial() | {"also": sent.getlist("also")}

    def resized(self, form: Any) -> dict[str, Any]:
        return {"also": self.request.POST.getlist("also")}

    def perform(self, answers: dict[str, Any]) -> GatePass:
        truck = {name: answers[name] for name in ("vehicle", "gross_kg", "tare_kg", "reason")}
        return gate_passes.release_truck(
            self.user, self.form.loads(), **truck, truck=self.truck, confirmed=self.confirmed
        )[0]


class Waive(WithdrawalAction):
    roles = (MEMBER, OFFICER)
    form_class = ReasonForm
    service = withdrawals.waive_assay
    title = "Waive the outbound assay of {}"
    button = "Waive"
    done = "The goods can be loaded."
    intro = "Without an outbound check there can be no claim for quality."


class Cancel(WithdrawalAction):
    roles = CUSTODY
    form_class = ReasonForm
    service = withdrawals.cancel_withdrawal
    title = "Cancel withdrawal {}"
    button = "Cancel the withdrawal"
    done = "What had not left is free again."


class ReverseGatePass(Action):
    roles = (WAREHOUSE, OFFICER)
    model = GatePass
    form_class = ReasonForm
    service = gate_passes.reverse_gate_pass
    title = "Reverse gate pass {}"
    button = "Reverse"
    done = "The gate pass is cancelled and the stock is back."
    intro = "Every lot on the pass gets its stock back, and its withdrawal is open again."


class WithdrawalTable(Table):
    withdrawal = Number("Withdrawal")
    requested_at = tables.DateTimeColumn(verbose_name="Requested")
    lot = code("Lot")
    client = tables.Column("Client", "client__name")
    quantity_kg = Figure("Requested, kg")
    released_kg = Figure("Released, kg")
    status = Badge()
    check = Badge("Outbound check", accessor="outbound__outcome")


class Withdrawals(ListPage):
    roles = CUSTODY
    model = Withdrawal
    title = "Withdrawals"
    table_class = WithdrawalTable
    filter_class = filters.WithdrawalFilter
    related = ("lot", "client", "outbound")
    empty = "No withdrawals yet. One is requested from the lot's page."
