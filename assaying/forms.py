"""Forms made from a specification."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef

from assaying.labfiles import parse_reading
from assaying.models import Sample
from ncdex_delivery import clock
from ncdex_delivery.contracts.forms import CommodityForm
from ncdex_delivery.contracts.models import SpecificationVersion, spec_of
from ncdex_delivery.contracts.rules.parameters import GateFact, Parameter, ScaleParameter
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import DayField, FigureField, Form, LongText, MonthField, UploadField

# Keeps a parameter's name apart from the form's own fields.
READING = "reading_"
FACT = "gate_"
DETAILS = ("number", "tested_on", "valid_until", "method", "signatory", "remarks")


def reading_fields(spec: Specification) -> dict[str, forms.Field]:
    return {READING + name: _reading_field(spec, each) for name, each in spec.measured.items()}


def _limit_hint(spec: Specification, parameter: Parameter) -> str:
    hints = [f"Limit: {parameter.limit_text}"]
    hints += (
        f"Counts towards {total.label} ({total.limit_text})"
        for total in spec.sums
        if parameter.name in total.sum_of
    )
    if whole := getattr(parameter, "part_of", None):
        hints.append(f"Part of {spec.by_name[whole].label}")
    return "; ".join(hints)


def _reading_field(spec: Specification, parameter: Parameter) -> forms.Field:
    def valid(text: str) -> None:
        try:
            parse_reading(parameter, text)
        except InputError as error:
            raise forms.ValidationError(error.problems[0].message) from None

    label = parameter.label + (f", {parameter.unit}" if parameter.unit else "")
    shared: dict[str, Any] = {
        "label": label,
        "required": False,
        "help_text": _limit_hint(spec, parameter),
    }
    if isinstance(parameter, ScaleParameter):
        return forms.ChoiceField(
            choices=[("", ""), *((word, word) for word in parameter.scale)], **shared
        )
    return forms.CharField(
        max_length=40, validators=[valid], widget=forms.TextInput({"autocomplete": "off"}), **shared
    )


def gate_field(fact: GateFact, required: bool) -> forms.Field:
    if fact.kind != "check":
        hint = "As 2026-27." if fact.kind == "season" else ""
        return forms.CharField(label=fact.label, required=required, max_length=20, help_text=hint)
    answers = [("yes", "Yes"), ("no", "No")]
    if required:
        return forms.ChoiceField(label=fact.label, choices=answers, widget=forms.RadioSelect)
    return forms.ChoiceField(label=fact.label, choices=[("", ""), *answers], required=False)


def answers_under(prefix: str, answers: Mapping[str, Any]) -> dict[str, str]:
    return {
        name.removeprefix(prefix): text
        for name, text in answers.items()
        if name.startswith(prefix) and text
    }


def detail_fields(required: bool, signatory: str) -> dict[str, forms.Field]:
    return {
        "number": forms.CharField(label="Certificate number", max_length=60, required=required),
        "tested_on": DayField(required=required, initial=clock.today() if required else None),
        "valid_until": DayField(required=required),
        "method": forms.CharField(label="Test method", max_length=200, required=required),
        "signatory": forms.CharField(max_length=200, required=required, initial=signatory),
        "remarks": LongText(required=False),
    }


class CertificateForm(Form):
    kept = forms.CharField(required=False, widget=forms.HiddenInput)

    def prepare(self) -> None:
        self.add_section("Readings", reading_fields(spec_of(self.row)))
        details = detail_fields(True, self.user.get_full_name())
        details["attachment"] = UploadField(
            label="Signed original", required=False, help_text="A PDF, scan or photo."
        )
        self.add_section("Certificate", details)


class CertificateFileForm(CommodityForm):
    sample = forms.CharField(
        required=False,
        max_length=20,
        help_text="For a file of one sample that does not give our code for it.",
    )

    def prepare(self) -> None:
        rules = Rules()
        choices = rules.commodity_choices(deliverable=True)
        self.fields["commodity"] = forms.ChoiceField(choices=[("", "Choose"), *choices])
        self.add_section("Certificate details that the file lacks", detail_fields(False, ""))
        if self.given("commodity") in dict(choices):
            self.spec = self._spec(rules, self.given("commodity"))
            self.add_section("Readings that the file lacks", reading_fields(self.spec))

    def _spec(self, rules: Rules, commodity: str) -> Specification:
        """The named sample's version, or else the newest among those waiting."""
        samples = Sample.objects.visible_to(self.user).filter(specification=OuterRef("pk"))
        named = samples.filter(code=self.given("sample").strip().upper().replace("\0", ""))
        versions = SpecificationVersion.objects.filter(commodity=commodity).order_by("-version")
        version = (
            versions.filter(Exists(named)).first()
            or versions.filter(Exists(samples.filter(status=Sample.Status.WAITING))).first()
        )
        spec: Specification = version.spec if version else rules.rulebook.newest(commodity)
        return spec


class WhatIfForm(Form):
    contract = MonthField(
        label="Contract month", required=False, help_text="Blank for the nearest."
    )
    on = DayField(label="As of", required=False, help_text="Blank for today.")
    net_kg = FigureField("Net weight, kg", 3, required=False)

    def prepare(self) -> None:
        """`row` is the specification."""
        self.add_section("Readings", reading_fields(self.row))
        self.add_section(
            "Gate facts, if known",
            {FACT + f.name: gate_field(f, False) for f in self.row.gate_facts},
        )
