"""Trucks between their two weighings."""

from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery.accounts.models import WAREHOUSE, Client, User
from ncdex_delivery.api import fields
from ncdex_delivery.api.fields import ReasonSerializer
from ncdex_delivery.api.views import Rows, calls
from warehouses import filters, models
from warehouses.api.deposits import DepositSerializer, UnloadingSerializer
from warehouses.api.withdrawals import DepartedSerializer, LoadingSerializer
from warehouses.services import deposits, gate_passes, yard


class YardTruckSerializer(fields.OfModel):
    number = fields.number()
    warnings = fields.warnings()

    class Meta:
        model = models.Truck
        exclude = ("weighed_in_by",)


class FirstWeighingSerializer(fields.Input):
    vehicle = fields.text(20, True)
    first_kg = fields.figure(3, help_text="Its gross if it brings goods, its tare if it collects.")


class FirstWeighingCorrectionSerializer(FirstWeighingSerializer, ReasonSerializer):
    pass


class WeighInSerializer(FirstWeighingSerializer):
    warehouse = fields.Visible(models.Warehouse)
    purpose = serializers.ChoiceField(models.Truck.Purpose.values)
    client = fields.Visible(Client)
    commodity = fields.text(16)
    slip = fields.text(40)


class WeighOutSerializer(UnloadingSerializer):
    client = fields.Visible(Client, required=False, help_text="By default, as weighed in.")
    commodity = serializers.CharField(max_length=16, required=False)


@transaction.atomic
def _unload(user: User, truck: models.Truck, **given: Any) -> models.Deposit:
    truck = yard.waiting_truck(user, truck, models.Truck.Purpose.DEPOSIT)
    first = {
        name: getattr(truck, name)
        for name in ("warehouse", "client", "commodity", "vehicle", "slip")
    }
    arrival = deposits.Arrival(**first | given, gross_kg=truck.first_kg, truck=truck)
    return deposits.record_deposit(user, arrival)


def _load(user: User, truck: models.Truck, **given: Any) -> tuple[models.GatePass, ...]:
    first: dict[str, Any] = {"vehicle": truck.vehicle, "tare_kg": truck.first_kg, "truck": truck}
    return tuple(gate_passes.release_truck(user, **first, **given))


class Trucks(Rows):
    """With `status=in_yard`, those that wait for their second weighing."""

    model = models.Truck
    serializer_class = YardTruckSerializer
    filterset_class = filters.TruckFilter
    unload = calls(
        "unload",
        _unload,
        "Weigh it out empty, which records its deposit.",
        WeighOutSerializer,
        DepositSerializer,
        201,
    )
    load = calls(
        "load",
        _load,
        "Weigh it out loaded, which issues its gate pass.",
        LoadingSerializer,
        DepartedSerializer,
        201,
    )
    correct = calls(
        "correct",
        yard.correct_first_weighing,
        "Correct its first weighing.",
        FirstWeighingCorrectionSerializer,
    )
    send_away = calls("send_away", yard.send_away, "It leaves as it came.", ReasonSerializer)

    @extend_schema(request=WeighInSerializer)
    def create(self, request: Request) -> Response:
        """Weigh a truck in. No stock moves yet."""
        self.user.require(WAREHOUSE)
        return self.answer(yard.weigh_in(self.user, **self.given(WeighInSerializer)), status=201)
