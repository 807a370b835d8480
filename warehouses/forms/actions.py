"""Forms for acting on lots, withdrawals and specifications."""

from typing import Any

from django import forms

from assaying.models import Sample, empanelled_labs
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client, Organisation
from ncdex_delivery.accounts.services import client_by_reference
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import FigureField, Form, LongText, ReasonForm, offer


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
        return (
            super().labs().exclude(pk=self.row.grading.certificate.lab_id)
            if self.row.grading
            else super().labs()
        )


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
    packaging_kg = FigureField("Packaging tare, kg", 3)
    packages = forms.IntegerField(label="Number of bags or bales", min_value=1)
    reason = LongText()

    def prepare(self) -> None:
        self.initial = {
            name: getattr(self.row, name) for name in ("weighed_kg", "packaging_kg", "packages")
        }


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


class WithdrawalForm(Form):
    quantity_kg = FigureField(
        "Physical weight, kg",
        3,
        required=False,
        help_text=(
            "Blank for all that is free. What is left after a part withdrawal cannot be tendered."
        ),
    )
    outbound_assay = forms.BooleanField(
        label="Have an outbound sample assayed first", required=False
    )


class GatePassForm(Form):
    vehicle = forms.CharField(label="Vehicle number", max_length=20)
    packages = forms.IntegerField(label="Number of bags or bales", min_value=1)
    gross_kg = FigureField("Gross weight, kg", 3)
    tare_kg = FigureField("Vehicle tare, kg", 3)
    packaging_kg = FigureField("Packaging tare, kg", 3)
    last = forms.BooleanField(
        label="This is the last truck",
        required=False,
        help_text=(
            "Closes the withdrawal. If it is for all that is left of the lot, any difference is "
            "booked as a loss or gain in store."
        ),
    )
    reason = LongText(label="Reason for a loss or gain", required=False)


class ClaimForm(Form):
    upheld = forms.TypedChoiceField(
        label="Decision",
        choices=[("yes", "Uphold"), ("no", "Dismiss")],
        coerce="yes".__eq__,
        widget=forms.RadioSelect,
    )
    awarded = FigureField(
        "Award, ₹", 2, required=False, help_text="Blank for the difference that the rules give."
    )
    reason = LongText()


class PublishForm(ReasonForm):
    reviewed = forms.CharField(widget=forms.HiddenInput)
    reason = LongText(label="Circular or other authority")
