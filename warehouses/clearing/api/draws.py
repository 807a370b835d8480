"""Buyers' intentions, and the draws that serve them."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import MEMBER, Client
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows
from ncdex_delivery.contracts.api_figures import InContract
from ncdex_delivery.contracts.filters import OfContract
from ncdex_delivery.contracts.selectors import Rules
from ncdex_delivery.errors import InputError
from warehouses.clearing import filters, models
from warehouses.clearing.selectors.draws import replay
from warehouses.clearing.services import draws


class IntentionSerializer(InContract):
    class Meta:
        model = models.Intention
        fields = "__all__"


class NewIntentionSerializer(fields.Input):
    commodity = fields.text(16, True)
    contract = fields.month()
    client = fields.Visible(Client)
    lots = serializers.IntegerField(min_value=0, max_value=100_000, help_text="0 withdraws it.")
    centre = fields.text(200)


class Intentions(Rows):
    """`lots` counts down as draws serve it."""

    model = models.Intention
    serializer_class = IntentionSerializer
    filterset_class = filters.ByClient
    related = ("contract",)

    @extend_schema(request=NewIntentionSerializer)
    def create(self, request: Request) -> Response:
        """Ask to take delivery. It replaces the client's last intention in that contract."""
        self.user.require(MEMBER)
        given = self.given(NewIntentionSerializer)
        contract = Rules().peek(given.pop("commodity"), given.pop("contract"))
        if contract.pk is None:
            raise InputError(f"{contract} is not listed.", "contract")
        return self.answer(draws.state_intention(self.user, contract, **given), status=201)


class AllocationSerializer(InContract):
    number = fields.number()

    class Meta:
        model = models.Allocation
        fields = ("id", "number", "commodity", "contract", "tender_date", "seed", "at")


class TicketsSerializer(serializers.Serializer):
    client = serializers.CharField()
    first = serializers.IntegerField()
    last = serializers.IntegerField()


class PickSerializer(serializers.Serializer):
    n = serializers.IntegerField()
    delivery = serializers.IntegerField(source="delivery.pk", allow_null=True)
    round = serializers.CharField()
    tickets = serializers.IntegerField()
    ticket = serializers.IntegerField(help_text='SHA-256("seed:n") modulo `tickets`.')
    own = TicketsSerializer(many=True)
    buyer = serializers.CharField(source="buyer.reference", allow_null=True, help_text="If yours.")


class PassedOverSerializer(serializers.Serializer):
    delivery = serializers.IntegerField(source="delivery.pk")
    reason = serializers.CharField()


class ReplaySerializer(serializers.Serializer):
    picks = PickSerializer(many=True)
    passed_over = PassedOverSerializer(many=True)


class Allocations(Rows):
    """The draws in which you had a tender or an open long."""

    model = models.Allocation
    serializer_class = AllocationSerializer
    filterset_class = OfContract
    related = ("contract",)
    deferred = ("longs",)

    @extend_schema(responses=ReplaySerializer)
    @action(["get"], detail=True)
    def replay(self, request: Request, pk: str) -> Response:
        """Each pick, with your own tickets in it. It names no other member's client."""
        return self.answer(replay(self.get_object(), self.user), ReplaySerializer)
