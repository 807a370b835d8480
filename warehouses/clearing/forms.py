"""Forms for tenders, deliveries and contracts."""

from django import forms

from ncdex_delivery import clock
from ncdex_delivery.contracts.forms import ContractChoiceForm
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.forms import DayField, FigureField, Form, LongText, offer
from warehouses.forms.deposits import ClientField


class TenderForm(Form):
    month = forms.ChoiceField(label="Contract")

    def prepare(self) -> None:
        rules, commodity = Rules(), self.row.commodity
        listed = Contract.objects.filter(
            commodity=commodity, month__gte=rules.nearest_month(commodity, clock.today())
        )
        days = {contract: rules.dates(contract).tender_days for contract in listed}
        offer(
            self,
            "month",
            [
                (c.month, f"{c}: tender days {d[0]:%d %b} to {d[-1]:%d %b}")
                for c, d in days.items()
                if d
            ],
        )


class BuyerForm(Form):
    buyer = ClientField()

    def prepare(self) -> None:
        buyers = ClientField().queryset
        assert buyers is not None
        longs = self.row.contract.positions
        buyers = (
            buyers.filter(pk__in=longs.filter(open_quantity__gt=0).values("client"))
            if longs.exists()
            else buyers
        )
        offer(self, "buyer", buyers.exclude(pk=self.row.seller_id))


class BuyerDefaultForm(Form):
    counterparty = FigureField("To the seller, ₹", 2)
    fund = FigureField("To the guarantee fund, ₹", 2)
    corporation = FigureField("To the clearing corporation, ₹", 2)
    reason = LongText()


class TenderDayForm(Form):
    day = DayField(label="Tender day")


class DrawBuyersForm(TenderDayForm):
    seed = forms.CharField(
        max_length=64,
        required=False,
        help_text="Blank for a random one. Either way it is recorded.",
    )


class ClosingForm(Form):
    reason = LongText(
        required=False,
        help_text="Needed to close again after a correction, or with a spot price missing.",
    )


class PositionFileForm(ContractChoiceForm):
    net_of_deliveries = forms.TypedChoiceField(
        label="Lots already allocated",
        required=False,
        empty_value=None,
        coerce="yes".__eq__,
        choices=[
            ("", "There are none"),
            ("yes", "The file leaves them out"),
            ("no", "The file still includes them"),
        ],
    )
