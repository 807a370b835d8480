"""The gate form. Its checks come from the commodity's specification."""

from typing import Any

from django import forms

from assaying.forms import FACT, answers_under, gate_field
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Client, User
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from ncdex_delivery.web.forms import DayField, FigureField, Form, LongText, MonthField, offer
from warehouses.models import Warehouse
from warehouses.services.deposits import MOST_LOTS, Arrival, LotEntry


def commodities_at(user: User, rules: Rules) -> dict[str, Specification]:
    """What this operator's warehouses can take."""
    centres = set(Warehouse.objects.visible_to(user).values_list("centre", flat=True))
    takeable = [
        s for s in rules.rulebook.versions if s.deliverable and centres & set(s.centres.names)
    ]
    return {spec.commodity: spec for spec in takeable}


class ClientField(forms.ModelChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            Client.objects.filter(active=True, member__active=True).select_related("member"),
            **options,
        )

    def label_from_instance(self, client: Any) -> str:
        return f"{client.member}: {client.name} ({client.code})"


class DepositForm(Form):
    sections = {"warehouse": "Depositor", "vehicle": "Weighbridge"}
    lots = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=MOST_LOTS, initial=1)
    warehouse = forms.ModelChoiceField(Warehouse.objects.none())
    client = ClientField(label="Depositor and client")
    contract = MonthField(
        label="Contract month", required=False, help_text="Blank for the nearest."
    )
    arrived_on = DayField(required=False, help_text="Blank for today.")
    vehicle = forms.CharField(label="Vehicle number", max_length=20)
    slip = forms.CharField(label="Weighbridge slip number", max_length=40, required=False)
    gross_kg = FigureField("Gross weight, kg", 3)
    tare_kg = FigureField("Vehicle tare, kg", 3)

    def prepare(self) -> None:
        """`row` is the commodity's newest version; the contract may be under an earlier one."""
        spec, rules, today = self.row, Rules(), clock.today()
        try:
            month = self.given("contract") or rules.nearest_month(spec.commodity, today)
            spec = rules.rulebook.specification(spec.commodity, month, today)
        except InputError:
            pass  # the service says why, once the form is sent
        offer(
            self,
            "warehouse",
            Warehouse.objects.visible_to(self.user).filter(centre__in=spec.centres.names),
        )
        count = self.given("lots")
        self.count = (
            min(max(int(count), 1), MOST_LOTS) if count.isdecimal() and len(count) < 4 else 1
        )
        package = spec.quantity.package if spec.quantity else "package"
        for n in range(self.count):
            fields: dict[str, forms.Field] = {
                "packages": forms.IntegerField(label=f"Number of {package}s", min_value=1),
                "packaging_kg": FigureField(
                    "Packaging tare, kg", 3, help_text=f"Of all its {package}s together."
                ),
                "stack": forms.CharField(label="Stack", max_length=40),
                "marks": forms.CharField(label="Private marks", max_length=200, required=False),
            }
            if self.count > 1:
                hint = "One lot may leave this blank, and takes the rest of the load."
                fields["weighed_kg"] = FigureField(
                    "Weight with packaging, kg", 3, required=False, help_text=hint
                )
            self.add_section(
                f"Lot {n + 1}", {f"lot{n}_{name}": field for name, field in fields.items()}
            )
        self.add_section(
            "Gate checks",
            {FACT + f.name: gate_field(f, True) for f in spec.gate_facts if f.kind != "count"},
        )
        price = FigureField(
            f"Market price, ₹ a {spec.valuation.quotation_unit}",
            2,
            required=False,
            help_text="Blank for the latest spot price.",
        )
        self.add_section(
            "For the receipt", {"market_price": price, "remarks": LongText(required=False)}
        )

    def arrival(self) -> Arrival:
        answers = self.cleaned_data
        lots = [
            LotEntry(
                **{
                    name.removeprefix(f"lot{n}_"): v
                    for name, v in answers.items()
                    if name.startswith(f"lot{n}_")
                }
            )
            for n in range(self.count)
        ]
        plain = {
            name: value for name, value in answers.items() if not name.startswith(("lot", FACT))
        }
        return Arrival(
            commodity=self.row.commodity,
            lots=lots,
            gate_facts=answers_under(FACT, answers),
            **plain,
        )


class DepositFileForm(Form):
    warehouse = forms.ModelChoiceField(Warehouse.objects.none())
    commodity = forms.ChoiceField()

    def prepare(self) -> None:
        offer(self, "warehouse", Warehouse.objects.visible_to(self.user))
        offer(
            self,
            "commodity",
            [(code, spec.name) for code, spec in commodities_at(self.user, Rules()).items()],
        )
