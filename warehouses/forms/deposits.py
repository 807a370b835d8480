"""The gate form. Its checks come from the commodity's specification."""

from contextlib import suppress
from typing import Any

from django import forms

from assaying.forms import FACT, answers_under, gate_field
from ncdex_delivery import clock
from ncdex_delivery.accounts.client_field import ClientField
from ncdex_delivery.accounts.models import User
from ncdex_delivery.contracts.rules.specification import Specification
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from ncdex_delivery.figures import ZERO, plain
from ncdex_delivery.web.forms import DayField, FigureField, Form, LongText, MonthField, offer
from warehouses.forms.weights import LotGroups, fix, place_fields, share_field, weight_fields
from warehouses.models import Lot, Truck, Warehouse
from warehouses.services.corrections import same_truck
from warehouses.services.deposits import Arrival, LotEntry, lots_of_truck


def commodities_at(user: User, rules: Rules) -> dict[str, Specification]:
    """What this operator's warehouses can take."""
    centres = set(Warehouse.objects.visible_to(user).values_list("centre", flat=True))
    takeable = [
        s for s in rules.rulebook.versions if s.deliverable and centres & set(s.centres.names)
    ]
    return {spec.commodity: spec for spec in takeable}


class DepositForm(LotGroups):
    sections = {"warehouse": "Depositor", "vehicle": "Weighbridge"}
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
        spec = self.row
        rules = Rules()
        today = clock.today()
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
        for n in range(self.count):
            share = {"weighed_kg": share_field()}
            share["weighed_kg"].widget.attrs["data-share"] = True  # hidden while it is the only lot
            self.add_lot(n, f"Lot {n + 1}", weight_fields(spec) | share | place_fields())
        last = (
            Lot.objects.visible_to(self.user)
            .filter(commodity=spec.commodity, split_from=None)
            .order_by("-pk")
            .first()
        )
        if last:
            usual = {
                "packages": last.packages,
                "packaging_kg": plain(last.packaging_kg),
                "stack": last.stack,
            }
            for name, value in usual.items():
                self.fields[f"lot0_{name}"].initial = value
            self.fields["lot0_packages"].help_text = "As for the last lot. Count them."
            self.fields["warehouse"].initial = last.warehouse_id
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

    def weigh_out(self, truck: Truck) -> None:
        self.initial = {"client": truck.client_id, "slip": truck.slip} | dict(self.initial)
        arrived = clock.date_of(truck.weighed_in_at)
        fix(
            self,
            warehouse=truck.warehouse_id,
            arrived_on=arrived,
            vehicle=truck.vehicle,
            gross_kg=truck.first_kg,
        )
        self.fields["arrived_on"].help_text = ""

    def record_again(self, lot: Lot) -> None:
        """As a reversed lot was entered, beside the lots of its truck that stand."""
        deposit = lot.deposit
        truck = {
            name: getattr(deposit, name) for name in ("vehicle", "slip", "gross_kg", "tare_kg")
        }
        self.initial = {
            **truck,
            "warehouse": deposit.warehouse_id,
            "client": deposit.client_id,
            "arrived_on": deposit.date,
            "contract": deposit.contract.month,
            **{
                f"lot0_{name}": getattr(lot, name)
                for name in ("packages", "packaging_kg", "stack", "marks")
            },
            **{FACT + name: answer for name, answer in lot.gate_facts.items()},
            **self.initial,
        }
        on_truck = lots_of_truck(deposit)
        others = sum((each.gate_kg for each in on_truck if not each.reversed), ZERO)
        if sum(each.reversed and each.deposit_id == deposit.pk for each in on_truck) > 1:
            others = max(others, deposit.gross_kg - deposit.tare_kg - lot.gate_kg)
        if others:
            self.fields["others_kg"] = FigureField("Other lots on the truck, kg", 3)
            self.order_fields([*self.base_fields, "others_kg"])
            fix(self, **truck, others_kg=others)

    def arrival(self, truck: Truck | None = None) -> Arrival:
        answers = self.cleaned_data
        lots = [LotEntry(**entry) for entry in self.of_each_lot()]
        of_truck = {
            name: value for name, value in answers.items() if not name.startswith(("lot", FACT))
        }
        return Arrival(
            commodity=self.row.commodity,
            lots=lots,
            truck=truck,
            gate_facts=answers_under(FACT, answers),
            **of_truck,
        )


class WarehouseField(forms.ModelChoiceField):
    """A page sends the warehouse's id. On the command line it is easier to give its code."""

    def to_python(self, value: Any) -> Any:
        offered: Any = self.queryset
        by_id = {str(warehouse.pk): warehouse for warehouse in offered}
        by_code = {warehouse.code.upper(): warehouse for warehouse in by_id.values()}
        text = str(value or "").strip().upper()
        if text and text not in by_code | by_id:
            raise forms.ValidationError(
                f"Give the code of one of your warehouses: {', '.join(by_code)}."
            )
        return (by_code | by_id).get(text)

    def prepare_value(self, value: Any) -> Any:
        with suppress(forms.ValidationError):
            value = self.to_python(value) if isinstance(value, str) else value
        return super().prepare_value(value)


class DepositFileForm(Form):
    warehouse = WarehouseField(Warehouse.objects.none())
    commodity = forms.ChoiceField()

    def prepare(self) -> None:
        specs = commodities_at(self.user, Rules())
        offer(self, "warehouse", Warehouse.objects.visible_to(self.user))
        offer(
            self,
            "commodity",
            [(code, spec.name) for code, spec in specs.items()],
        )
        spec = specs.get(self.given("commodity"))
        facts = [fact for fact in spec.gate_facts if fact.kind != "count"] if spec else []
        lacking: dict[str, forms.Field] = {
            "stack": forms.CharField(max_length=40, required=False),
            "package_tare_kg": FigureField("Tare of one bag or bale, kg", 3, required=False),
            **{FACT + fact.name: gate_field(fact, False) for fact in facts},
        }
        self.add_section("For every row, if the file lacks it", lacking)


class TruckCorrectionForm(Form):
    vehicle = forms.CharField(label="Vehicle number", max_length=20)
    gross_kg = FigureField("Gross weight, kg", 3)
    tare_kg = FigureField("Vehicle tare, kg", 3)

    def prepare(self) -> None:
        deposit = self.row
        self.initial = {name: getattr(deposit, name) for name in self.fields}
        self.lots = [lot for each in same_truck(deposit) for lot in each.standing_lots()]
        if [lot.gate_kg for lot in self.lots] == [deposit.gross_kg - deposit.tare_kg]:
            self.lots = []  # its only lot takes the load
        shares: dict[str, forms.Field] = {}
        for lot in self.lots:
            share = share_field()
            share.label = f"Lot {lot} with packaging, kg"
            share.initial = lot.gate_kg
            shares[f"lot{lot.pk}"] = share
        self.add_section("The load", shares)
        self.fields["reason"] = LongText()

    def clean(self) -> dict[str, Any]:
        answers = self.cleaned_data
        weights = {lot.pk: answers.pop(f"lot{lot.pk}", None) for lot in self.lots}
        return answers | {"weights": weights}


class FirstWeighingForm(Form):
    vehicle = forms.CharField(label="Vehicle number", max_length=20)
    first_kg = FigureField(
        "Weight on the weighbridge, kg",
        3,
        help_text="Loaded if it brings goods, empty if it collects.",
    )
    reason = LongText()

    def prepare(self) -> None:
        self.initial = {"vehicle": self.row.vehicle, "first_kg": self.row.first_kg}


class WeighInForm(Form):
    purpose = forms.ChoiceField(
        label="The truck is",
        choices=Truck.Purpose.choices,
        widget=forms.RadioSelect,
        initial=Truck.Purpose.DEPOSIT,
    )
    warehouse = forms.ModelChoiceField(Warehouse.objects.none())
    client = ClientField(label="Depositor or holder")
    commodity = forms.ChoiceField(required=False, help_text="Of the goods that it brings.")
    vehicle = FirstWeighingForm.base_fields["vehicle"]
    first_kg = FirstWeighingForm.base_fields["first_kg"]
    slip = DepositForm.base_fields["slip"]

    def prepare(self) -> None:
        offer(self, "warehouse", Warehouse.objects.visible_to(self.user))
        specs = commodities_at(self.user, Rules())
        offer(self, "commodity", [(code, spec.name) for code, spec in specs.items()])
