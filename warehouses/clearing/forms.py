"""Forms for tenders, deliveries and contracts."""

from django import forms

from ncdex_delivery import clock
from ncdex_delivery.accounts.client_field import ClientField
from ncdex_delivery.accounts.models import MEMBER, Client, Organisation
from ncdex_delivery.contracts.forms import ContractChoiceForm
from ncdex_delivery.contracts.models import Contract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.web.forms import (
    DayField,
    FigureField,
    Form,
    LongText,
    MonthField,
    YesOrNo,
    offer,
)
from warehouses.clearing.models import Default, Payment
from warehouses.clearing.services.tenders import late_contracts


class TenderForm(Form):
    month = forms.ChoiceField(label="Contract")

    def prepare(self) -> None:
        rules = Rules()
        commodity = self.row.commodity
        listed = Contract.objects.filter(
            commodity=commodity, month__gte=rules.nearest_month(commodity, clock.today())
        )
        late = late_contracts([self.row], rules).get((self.row.holder_id, commodity))
        until = (
            [
                (
                    late.month,
                    f"{late}: until its final pay-in, {rules.dates(late).final_pay_in:%d %b}",
                )
            ]
            if late
            else []
        )
        days = {contract: rules.dates(contract).tender_days for contract in listed}
        offer(
            self,
            "month",
            until
            + [
                (c.month, f"{c}: tender days {d[0]:%d %b} to {d[-1]:%d %b}")
                for c, d in days.items()
                if d and c != late
            ],
        )


class TenderManyForm(Form):
    month = MonthField(
        label="Contract month",
        required=False,
        help_text="Blank for the first that is still open to each lot.",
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
    confirm_unusual = forms.BooleanField(
        label="The prices that are far from their neighbours are right", required=False
    )


class ReversalForm(Form):
    seller_paid = YesOrNo(
        "Has the seller's money left the bank?",
        "Yes: it is due back if the delivery is cancelled",
        "No: reverse the pay-out too",
    )
    reason = LongText()


class PenaltyForm(BuyerDefaultForm):
    counterparty = FigureField("To the other side, ₹", 2)

    def prepare(self) -> None:
        if isinstance(self.row, Default):
            self.initial = {
                name: getattr(self.row, name) for name in ("counterparty", "fund", "corporation")
            }


class IntentionForm(Form):
    client = ClientField()
    lots = forms.IntegerField(
        label="Lots that it wants to take", min_value=0, help_text="0 withdraws it."
    )
    centre = forms.ChoiceField(label="Preferred centre", required=False)

    def prepare(self) -> None:
        offer(
            self,
            "client",
            Client.objects.visible_to(self.user).filter(active=True).select_related("member"),
        )
        centres = Rules().spec(self.row).centres.names
        offer(self, "centre", [("", "Any"), *((name, name) for name in centres)])


class PaymentForm(Form):
    direction = forms.ChoiceField(
        choices=Payment.Direction.choices, widget=forms.RadioSelect, initial=Payment.Direction.IN
    )
    member = forms.ModelChoiceField(Organisation.objects.filter(role=MEMBER))
    amount = FigureField("Amount, ₹", 2, help_text="A part of what is due is taken too.")
    bank_reference = forms.CharField(label="Bank reference (UTR)", max_length=60)
    paid_on = DayField(required=False, help_text="Blank for today.")
    against = forms.CharField(
        max_length=40,
        required=False,
        help_text="A reference, as DL-000012. Blank for the oldest dues first.",
    )
    overpaid = forms.BooleanField(label="It is overpaid, and the rest is due back", required=False)


class PaymentFileForm(Form):
    overpaid = forms.BooleanField(label="Take what is overpaid, as due back", required=False)


class PaymentReversalForm(Form):
    bounced = YesOrNo(
        "What happened?", "The bank returned it: the money did not move", "It was entered wrongly"
    )
    reason = LongText()
