"""The fields for what a lot weighs, and forms with a group of them for each lot."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.figures import plain, to_kg
from ncdex_delivery.web.forms import FigureField, Form
from warehouses.weighbridge import MOST_LOTS, usual_package_kg


def weight_fields(spec: Specification, to_release: Decimal | None = None) -> dict[str, forms.Field]:
    """The packaging field carries what `scale.js` shows beside the net weight."""
    package = spec.quantity.package if spec.quantity else "package"
    packaging = FigureField("Packaging tare, kg", 3, help_text=f"Of all its {package}s together.")
    figures = {"usual": usual_package_kg(spec), "book": to_release}
    if spec.quantity and to_release is None:
        figures["low"], figures["high"] = map(to_kg, spec.quantity.limits)
    packaging.widget.attrs["data-package"] = package
    packaging.widget.attrs |= {f"data-{name}": plain(kg) for name, kg in figures.items() if kg}
    return {
        "packages": forms.IntegerField(label=f"Number of {package}s", min_value=1),
        "packaging_kg": packaging,
    }


def share_field() -> FigureField:
    hint = "One lot may leave this blank, and takes the rest of the load."
    return FigureField("Weight with packaging, kg", 3, required=False, help_text=hint)


def place_fields() -> dict[str, forms.Field]:
    return {
        "stack": forms.CharField(label="Stack", max_length=40),
        "marks": forms.CharField(label="Private marks", max_length=200, required=False),
    }


def fix(form: Form, **values: Any) -> None:
    """These were recorded earlier, so they are shown and cannot be typed over."""
    for name, value in values.items():
        form.initial[name] = value
        form.fields[name].disabled = True


class LotGroups(Form):
    """The hidden field `lots` says how many groups there are."""

    lots = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=MOST_LOTS, initial=1)

    @property
    def count(self) -> int:
        typed = self.given("lots")
        return min(max(int(typed), 1), MOST_LOTS) if typed.isdecimal() and len(typed) < 4 else 1

    def add_lot(self, n: int, legend: str, fields: dict[str, forms.Field]) -> None:
        self.add_section(legend, {f"lot{n}_{name}": each for name, each in fields.items()})

    def of_each_lot(self) -> list[dict[str, Any]]:
        return [fields_under(f"lot{n}_", self.cleaned_data) for n in range(self.count)]


def fields_under(prefix: str, answers: Mapping[str, Any]) -> dict[str, Any]:
    return {name.removeprefix(prefix): v for name, v in answers.items() if name.startswith(prefix)}
