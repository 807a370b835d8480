"""Forms for acting on many lots or samples. Their `row` is the list of them."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from django import forms

from assaying.models import empanelled_labs
from ncdex_delivery import clock
from ncdex_delivery.accounts.models import Organisation
from ncdex_delivery.web.forms import Form
from warehouses.forms.actions import DrawForm

PAPERS = [
    ("a4-12", "A4 sheet of 12, 100 × 44 mm"),
    ("a4-24", "A4 sheet of 24, 64 × 34 mm"),
    ("roll", "Roll, 100 × 50 mm"),
]
_NUMBERED = re.compile(r"([\w/-]*?)([0-9]{1,15})")


class DrawManyForm(DrawForm):
    seals = None  # type: ignore[assignment]
    first_seal = forms.RegexField(
        rf"^{_NUMBERED.pattern}\Z",
        label="First seal number",
        max_length=14,
        required=False,
        strip=True,
        help_text=(
            "If the seals run in order. Each ticked lot with no seals of its own takes the "
            "next ones."
        ),
        error_messages={"invalid": "A seal number ends in digits, as A1001."},
    )

    def labs(self) -> Any:
        labs = Organisation.objects.none()
        for commodity in {lot.commodity for lot in self.row}:
            labs |= empanelled_labs(commodity, clock.today())
        return labs

    def run_of_seals(self) -> Iterator[str]:
        if first := _NUMBERED.fullmatch(self.cleaned_data["first_seal"]):
            yield from (f"{first[1]}{number:0{len(first[2])}}" for number in count(int(first[2])))


class SendForm(Form):
    carrier = forms.CharField(
        label="Carried by",
        max_length=200,
        required=False,
        help_text="A person, or a courier and its docket number.",
    )


class LabelsForm(Form):
    paper = forms.ChoiceField(choices=PAPERS)
    used = forms.IntegerField(
        label="Labels already gone from the first sheet", min_value=0, max_value=23, required=False
    )


class WithdrawManyForm(Form):
    outbound_assay = forms.BooleanField(
        label="Have an outbound sample assayed first", required=False
    )
