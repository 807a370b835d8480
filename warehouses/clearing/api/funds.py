"""What is due, and the payments against it."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, OFFICER, Organisation
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Routes, Rows
from ncdex_delivery.contracts.api_figures import InContract
from warehouses.clearing import filters, models
from warehouses.clearing.services import payments


class ObligationSerializer(InContract):
    member = serializers.CharField(source="member.code")
    client_reference = serializers.CharField(source="client.reference")
    overdue = serializers.BooleanField()
    net_of = serializers.ListField(
        child=serializers.CharField(),
        help_text="Later supplements that took this one back while it was unpaid. "
        "`amount` includes them, and they have no row of their own.",
    )

    class Meta:
        model = models.Balance
        fields = "__all__"


class Obligations(Rows):
    """One for each client and delivery, supplement or closing. A negative sum is yours to pay.

    A correction changes `amount` and leaves `paid`, so an overpayment is a positive `open_amount`.
    """

    model = models.Balance
    serializer_class = ObligationSerializer
    filterset_class = filters.BalanceFilter
    related = ("contract", "member", "client__member")

    def get_queryset(self) -> Any:
        return super().get_queryset().prefetch_related(models.Balance.with_supplement_dues())


class AppliedSerializer(fields.OfModel):
    obligation = serializers.IntegerField(source="balance_id")

    class Meta:
        model = models.Application
        fields = ("obligation", "amount", "confirms")


class PaymentSerializer(fields.OfModel):
    number = fields.number()
    member = serializers.CharField(source="member.code")
    applications = AppliedSerializer(many=True)

    class Meta:
        model = models.Payment
        exclude = ("recorded_by",)


class NewPaymentSerializer(fields.Input):
    member = serializers.SlugRelatedField("code", queryset=Organisation.objects.filter(role=MEMBER))
    amount = fields.figure(2, 12)
    bank_reference = fields.text(60, True)
    direction = serializers.ChoiceField(models.Payment.Direction.values, default="in")
    paid_on = serializers.DateField(required=False)
    against = fields.text(40)
    overpaid = serializers.BooleanField(default=False, help_text="Take more than is due.")


class Payments(Rows):
    model = models.Payment
    serializer_class = PaymentSerializer
    filterset_class = filters.PaymentFilter
    related = ("member",)
    prefetched = ("applications",)

    @extend_schema(request=NewPaymentSerializer)
    def create(self, request: Request) -> Response:
        """An officer records one, against a reference or else the member's oldest dues."""
        self.user.require(OFFICER)
        return self.answer(
            payments.record_payment(self.user, **self.given(NewPaymentSerializer)), status=201
        )


class FundsDaySerializer(serializers.Serializer):
    due_on = serializers.DateField()
    member = serializers.IntegerField()
    name = serializers.CharField()
    pays = fields.shown(2, help_text="Negative, or nil.")
    receives = fields.shown(2)
    to_pay = fields.shown(2, help_text="What is still open of `pays`.")
    to_receive = fields.shown(2)
    state = serializers.ChoiceField(["open", "overdue", "paid"])


@extend_schema_serializer(many=False)
class FundsSerializer(serializers.Serializer):
    results = FundsDaySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class Funds(Routes):
    serializer_class = FundsSerializer
    filterset_class = filters.FundsFilter
    pagination_class = None
    queryset = models.Balance.objects.none()

    @extend_schema(filters=True)
    def list(self, request: Request) -> Response:
        """Each day's totals. With no dates, from a week ago or the earliest sum that is open."""
        days = self.filter_queryset(models.Balance.objects.visible_to(self.user))
        return self.answer({"results": days, "next": None})
