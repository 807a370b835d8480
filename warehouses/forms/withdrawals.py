"""Forms for goods that leave, and for claims."""

from django import forms

from ncdex_delivery.figures import kilograms
from ncdex_delivery.web.forms import FigureField, Form, LongText, YesOrNo
from warehouses.forms.weights import share_field, weight_fields
from warehouses.models import Withdrawal
from warehouses.services.gate_passes import Load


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
    """`row` is one withdrawal. Others of its holder can be ticked, and each gets its own fields."""

    vehicle = forms.CharField(label="Vehicle number", max_length=20)
    gross_kg = FigureField("Gross weight, kg", 3)
    tare_kg = FigureField("Vehicle tare, kg", 3)

    def prepare(self) -> None:
        ready = Withdrawal.objects.filter(
            status=Withdrawal.Status.READY,
            client=self.row.client_id,
            lot__warehouse=self.row.lot.warehouse_id,
        )
        self.others = list(
            ready.exclude(lot=self.row.lot_id).select_related("lot__specification").order_by("pk")
        )
        ticked = self.initial.get("also", [])
        self.loaded = {"": self.row} | {f"w{w.pk}_": w for w in self.others if str(w.pk) in ticked}
        for prefix, withdrawal in self.loaded.items():
            self._add_load(prefix, withdrawal)
        if self.others:
            also = forms.MultipleChoiceField(
                label="This holder's other lots that are ready to load",
                choices=[(w.pk, f"{_load(w)}: {kilograms(w.remaining_kg)}") for w in self.others],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
            self.add_section("On the same truck", {"also": also})
        self.fields["reason"] = LongText(label="Reason for a loss or gain", required=False)

    def _add_load(self, prefix: str, withdrawal: Withdrawal) -> None:
        fields = weight_fields(withdrawal.lot.specification.spec, withdrawal.remaining_kg)
        fields["packages"].label = "Number of bags or bales"
        if len(self.loaded) > 1:
            fields["weighed_kg"] = share_field()
        fields["last"] = forms.BooleanField(
            label="This is the last truck",
            required=False,
            help_text=(
                "Closes the withdrawal. If it is for all that is left of the lot, any difference "
                "is booked as a loss or gain in store."
            ),
        )
        self.add_section(_load(withdrawal), {prefix + name: each for name, each in fields.items()})

    def loads(self) -> list[Load]:
        names = ("packages", "packaging_kg", "weighed_kg", "last")
        return [
            Load(
                withdrawal,
                **{n: self.cleaned_data[prefix + n] for n in names if prefix + n in self.fields},
            )
            for prefix, withdrawal in self.loaded.items()
        ]


def _load(withdrawal: Withdrawal) -> str:
    return f"Lot {withdrawal.lot}, stack {withdrawal.lot.stack} ({withdrawal})"


class ClaimForm(Form):
    upheld = YesOrNo("Decision", "Uphold", "Dismiss")
    awarded = FigureField(
        "Award, ₹", 2, required=False, help_text="Blank for the difference that the rules give."
    )
    reason = LongText()
