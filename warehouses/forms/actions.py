"""Forms for acting on lots and specifications."""

from typing import Any

from django import forms

from assaying.forms import FACT, answers_under, gate_field
from assaying.models import Sample, empanelled_labs
from ncdex_delivery import clock
from ncdex_delivery.accounts.client_field import ClientField
from ncdex_delivery.accounts.models import OFFICER, WAREHOUSE, Client, Organisation
from ncdex_delivery.accounts.services import client_by_reference
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import FigureField, Form, LongText, ReasonForm, YesOrNo, offer
from warehouses.forms.weights import LotGroups, place_fields, weight_fields
from warehouses.services.grading import gate_checks_of


class LabForm(Form):
    lab = forms.ModelChoiceField(
        Organisation.objects.none(),
        label="Send to",
        help_text="Labs empanelled for this commodity today.",
    )

    def labs(self) -> Any:
        return empanelled_labs(getattr(self.row, "lot", self.row).commodity, clock.today())

    def prepare(self) -> None:
        offer(self, "lab", self.labs())
        sent = Sample.objects.visible_to(self.user).filter(lab__in=self.labs())
        inbound = sent.filter(purpose=Sample.Purpose.INBOUND).order_by("-pk")
        if last := inbound.values_list("lab", flat=True).first():
            self.fields["lab"].initial = last


class DrawForm(LabForm):
    copies = forms.IntegerField(
        label="Sealed samples drawn",
        min_value=4,
        max_value=12,
        initial=4,
        help_text="At least four: assayer, warehouse, depositor and reference.",
    )
    seals = forms.CharField(label="Seal numbers", max_length=200, required=False)
    witness = forms.CharField(
        label="Drawn before",
        max_length=200,
        required=False,
        help_text="The depositor, or their agent.",
    )


class RetestForm(LabForm):
    reason = LongText()

    def labs(self) -> Any:
        labs = super().labs()
        return labs.exclude(pk=self.row.grading.certificate.lab_id) if self.row.grading else labs


class SampleRequestForm(Form):
    purpose = forms.ChoiceField(
        label="Ask for",
        widget=forms.RadioSelect,
        choices=[
            (Sample.Purpose.RETEST, "A retest of the reference sample, by another lab"),
            (Sample.Purpose.REVALIDATION, "Revalidation with a fresh sample"),
        ],
    )
    reason = LongText()


class WeighingForm(Form):
    weighed_kg = FigureField("Weight of the whole lot with packaging, kg", 3)

    def prepare(self) -> None:
        self.fields |= weight_fields(self.row.specification.spec)
        self.initial = {name: getattr(self.row, name) for name in self.fields}
        self.fields["reason"] = LongText()


class SplitForm(LotGroups):
    def prepare(self) -> None:
        for n in range(self.count):
            weighed = {"weighed_kg": FigureField("Weight with packaging, kg", 3)}
            fields = weighed | weight_fields(self.row.specification.spec) | place_fields()
            self.add_lot(n, f"New lot {n + 1}", fields)
        self.add_section("Why", {"reason": LongText()})


class ClientForm(Form):
    client = ClientField(label="The right client")
    reason = LongText()


class ClientDecisionForm(Form):
    agreed = YesOrNo("Decision", "Agree: the lot goes to that client", "The lot stays as entered")
    reason = LongText(required=False, help_text="Needed if it stays as entered.")

    def prepare(self) -> None:
        if self.user.role == WAREHOUSE:
            offer(self, "agreed", [("no", "Take it back: the lot stays as entered")])


class WriteOffForm(Form):
    lost_kg = FigureField(
        "Net weight lost, kg", 3, required=False, help_text="Blank for the whole lot."
    )
    packages = forms.IntegerField(label="Bags or bales lost", min_value=0, required=False)
    reason = LongText()


class GateChecksForm(Form):
    def prepare(self) -> None:
        lot = self.row
        officer = self.user.role == OFFICER
        self.initial = {FACT + name: answer for name, answer in lot.gate_facts.items()}
        for name, fact in gate_checks_of(lot, Rules()).items():
            if officer or name not in lot.gate_facts:
                self.fields[FACT + name] = gate_field(fact, name in lot.gate_facts or not officer)
        self.fields["reason"] = LongText(label="Remarks", required=False)
        if officer:
            self.fields["reason"] = LongText(
                required=False, help_text="Needed to change an answer."
            )

    def clean(self) -> dict[str, Any]:
        answers = self.cleaned_data
        return {"gate_facts": answers_under(FACT, answers), "reason": answers.get("reason", "")}


class PledgeForm(Form):
    lender = forms.CharField(max_length=200)
    amount = FigureField("Amount of the lien, ₹", 2)


class TransferForm(Form):
    client = forms.CharField(
        label="To client", max_length=41, help_text="Member code and client code, as MEMBER/CLIENT."
    )
    reason = LongText()

    def clean_client(self) -> Client:
        try:
            return client_by_reference(self.cleaned_data["client"])
        except InputError as error:
            raise forms.ValidationError(error.problems[0].message) from None


class EnwrForm(Form):
    enwr_number = forms.CharField(label="eNWR number", max_length=60, required=False)


class PublishForm(ReasonForm):
    reviewed = forms.CharField(widget=forms.HiddenInput)
    reason = LongText(label="Circular or other authority")
