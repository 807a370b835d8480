from typing import Any

from django import forms

from ncdex_delivery.contracts.rules.schedule import Rate, Schedule, band_ends, scheduled
from ncdex_delivery.contracts.selectors import Rules, schedule_of
from ncdex_delivery.web.forms import (
    DayField,
    FigureField,
    Form,
    LongText,
    MonthField,
    ReasonForm,
    offer,
)


class CommodityForm(Form):
    commodity = forms.ChoiceField()

    def prepare(self) -> None:
        offer(self, "commodity", Rules().commodity_choices())


class ContractChoiceForm(CommodityForm):
    month = MonthField(label="Contract month")


class ExpiryForm(ReasonForm):
    expiry = DayField(
        required=False, help_text="Leave it blank to go back to the specification's rule."
    )
    field_order = ["expiry"]


class FspForm(ReasonForm):
    price = FigureField(
        "Price, ₹", 2, required=False, help_text="Leave it blank to go back to the polled prices."
    )
    field_order = ["price"]


class ScheduleForm(Form):
    """The standing rates, or the bare bands, and spare rows to split a band with."""

    SPARE_ROWS = 4
    reason = LongText(required=False, help_text="Needed when you change rates already announced.")

    def prepare(self) -> None:
        rules = Rules()
        asked = str(self.initial.get("version", ""))
        earlier = [
            s for s in rules.rulebook.versions_of(self.row.commodity) if str(s.version) == asked
        ]
        self.spec = earlier[0] if earlier else rules.spec(self.row)
        announced = schedule_of(self.row, self.spec)
        parameters = [p for p in self.spec.parameters if scheduled(p)]
        bands = [
            {"parameter": p.name, "from": low, "to": high}
            for p in parameters
            for low, high in band_ends(p)
        ]
        self.rates: list[Any] = [
            *(announced.as_json() if announced else bands),
            *[{}] * self.SPARE_ROWS,
        ]
        for number, rate in enumerate(self.rates):
            fields: dict[str, forms.Field] = {
                "parameter": forms.ChoiceField(
                    choices=[("", ""), *((p.name, p.label) for p in parameters)]
                ),
                "from": forms.CharField(max_length=20),
                "to": forms.CharField(max_length=20),
                "discount_pct": FigureField("", 4),
                "per_point": FigureField("", 4),
            }
            for name, field in fields.items():
                field.required = False
                field.initial = rate.get(name)
                field.widget.attrs["aria-label"] = f"Row {number + 1}, {name.replace('_', ' ')}"
                self.fields[f"{number}-{name}"] = field

    def rows(self) -> list[list[forms.BoundField]]:
        return [[f for f in self if f.name.startswith(f"{n}-")] for n in range(len(self.rates))]

    def schedule(self) -> Schedule:
        rates = []
        for number, row in enumerate(self.rows(), 1):
            typed = [self.cleaned_data[field.name] for field in row]
            if any(typed):
                parameter, start, end, discount_pct, per_point = typed
                rates.append(Rate(parameter, start, end, discount_pct, per_point, number))
        return Schedule(self.spec, rates)
