"""Contracts, and their trading terms as checks."""

from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

import django_filters
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from ncdex_delivery import clock
from ncdex_delivery.accounts.models import CLEARING, Client
from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows, file_route
from ncdex_delivery.contracts.filters import CommodityFilter
from ncdex_delivery.contracts.models import Contract, SpecificationVersion
from ncdex_delivery.contracts.rules import terms
from ncdex_delivery.contracts.selectors import Rules, announced_margins, exemptions
from ncdex_delivery.digests import jsonable
from ncdex_delivery.errors import InputError, Refused
from ncdex_delivery.web.filtering import IdFilter, month
from ncdex_delivery.web.pages import download

LEAST = Decimal("0.0001")


class ContractFilter(django_filters.FilterSet):
    commodity = CommodityFilter()
    month = month("month")


class ContractSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    commodity = serializers.CharField()
    month = serializers.CharField()
    name = serializers.CharField()
    settlement = serializers.ChoiceField(["delivery", "cash"])
    specification_version = serializers.IntegerField()
    stage = serializers.CharField()
    opens = serializers.DateField(allow_null=True)
    tender_days = serializers.ListField(child=serializers.DateField())
    expiry = serializers.DateField()
    final_pay_in = serializers.DateField()
    fsp = serializers.CharField(allow_null=True)
    fsp_working = serializers.CharField(allow_null=True)
    differentials = serializers.DictField(child=serializers.CharField())
    schedule = serializers.ListField(child=serializers.DictField(), allow_null=True)

    @cached_property
    def rules(self) -> Rules:
        return Rules()

    def to_representation(self, contract: Contract) -> Any:
        spec = self.rules.spec(contract)
        today = clock.today()
        dates = self.rules.dates(contract, spec)
        fsp = {}
        if today >= dates.expiry or contract.manual_fsp:
            with suppress(Refused):
                fsp = self.rules.final_price(contract, spec)
        return super().to_representation(
            {
                "id": contract.pk,
                "commodity": contract.commodity,
                "month": contract.month,
                "name": spec.name,
                "settlement": spec.settlement,
                "specification_version": spec.version,
                "stage": dates.stage(today),
                "opens": dates.opens,
                "tender_days": dates.tender_days,
                "expiry": dates.expiry,
                "final_pay_in": dates.final_pay_in,
                "fsp": fsp.get("price"),
                "fsp_working": fsp.get("source"),
                "differentials": {row.centre: row.amount for row in contract.differentials.all()},
                "schedule": contract.schedule,
            }
        )


class OrderSerializer(fields.Input):
    quantity = fields.figure(3, help_text="In the contract's trading measure: MT, or bales.")
    price = fields.figure(4, min_value=LEAST)
    previous_close = fields.figure(
        4,
        min_value=LEAST,
        required=False,
        help_text="By default, the one entered for the last trading day.",
    )
    enhanced = serializers.BooleanField(
        default=False, help_text="Whether the enhanced price limit is in force."
    )
    at = serializers.DateTimeField(required=False, help_text="When it is placed; by default, now.")


class HeldSerializer(fields.Input):
    level = serializers.ChoiceField(["client", "member"])
    overall = fields.figure(3, min_value=None, help_text="Across all of the commodity's contracts.")
    near_month = fields.figure(
        3,
        min_value=None,
        default=Decimal(0),
        help_text="In the contract whose expiry month has begun.",
    )
    open_interest = fields.figure(3, default=Decimal(0), help_text="The whole market's.")
    client = fields.Visible(
        Client, required=False, help_text="To allow for its exemption as a hedger."
    )


class ExposureSerializer(fields.Input):
    quantity = fields.figure(3, min_value=None, help_text="A short is negative.")
    price = fields.figure(2, 7, min_value=Decimal("0.01"))
    var_pct = fields.figure(4, 3)
    five_day_var_pct = fields.figure(4, 3, required=False)
    tendered = fields.figure(3, required=False, help_text="How much of a short has been tendered.")
    open_interest = fields.figure(
        3,
        required=False,
        help_text="The whole market's. Needed while a concentration margin is announced.",
    )


class CheckSerializer(serializers.Serializer):
    name = serializers.CharField()
    passed = serializers.BooleanField()
    working = serializers.CharField()


class VerdictSerializer(serializers.Serializer):
    valid = serializers.BooleanField()
    checks = CheckSerializer(many=True)


class MarginsSerializer(serializers.Serializer):
    lines = fields.StepSerializer(many=True)


class Contracts(Rows):
    model = Contract
    serializer_class = ContractSerializer
    filterset_class = ContractFilter
    prefetched = ("differentials",)
    stores_nothing = ("check_order", "check_position", "margins")

    def _verdict(self, checks: list[terms.Check]) -> Response:
        return self.answer(
            {"valid": all(check.passed for check in checks), "checks": checks}, VerdictSerializer
        )

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def specification(self, request: Request, pk: str) -> Response:
        """Every setting of the version that the contract is under."""
        return Response(jsonable(Rules().spec(self.get_object()).model_dump()))

    @extend_schema(request=OrderSerializer, responses=VerdictSerializer)
    @action(["post"], detail=True, url_path="check-order")
    def check_order(self, request: Request, pk: str) -> Response:
        """Whether an order meets the trading unit, largest size, tick, price band and hours."""
        contract = self.get_object()
        order = self.given(OrderSerializer)
        rules = Rules()
        at = order.pop("at", clock.now())
        spec = rules.spec(contract)
        if not 2000 < at.year < 2099:
            raise InputError("That is not in this century.", "at")
        if "previous_close" not in order:
            day = rules.days.before(clock.date_of(at), 1)[0]
            order["previous_close"] = rules.closing_price(contract, day)
            if order["previous_close"] is None:
                raise InputError(
                    f"No closing price is entered for {day}, so give it.", "previous_close"
                )
        return self._verdict(
            [*terms.check_order(spec, **order), terms.check_hours(spec, at, rules.days)]
        )

    @extend_schema(request=HeldSerializer, responses=VerdictSerializer)
    @action(["post"], detail=True, url_path="check-position")
    def check_position(self, request: Request, pk: str) -> Response:
        """Whether a position is within its overall and near-month limits."""
        contract = self.get_object()
        held = self.given(HeldSerializer)
        if client := held.pop("client", None):
            self.user.require(*CLEARING)
            hedgers = exemptions(contract.commodity, clock.today())
            if held["level"] == "client" and client.pk in hedgers:
                held["exempt"] = hedgers[client.pk]
        return self._verdict(terms.check_position(Rules().spec(contract), **held))

    @extend_schema(request=ExposureSerializer, responses=MarginsSerializer)
    @action(["post"], detail=True)
    def margins(self, request: Request, pk: str) -> Response:
        """The least margins that the specification and announcements allow, given your own VaR."""
        contract = self.get_object()
        exposure = self.given(ExposureSerializer)
        interest = exposure.pop("open_interest", None)
        announced = announced_margins(contract, clock.today(), exposure["quantity"], interest)
        lines = terms.least_margins(Rules().spec(contract), **exposure, announced=announced)
        return self.answer({"lines": [line.as_json() for line in lines]}, MarginsSerializer)


class VersionFilter(django_filters.FilterSet):
    commodity = CommodityFilter()
    version = IdFilter()


class SpecificationVersionSerializer(fields.OfModel):
    class Meta:
        model = SpecificationVersion
        fields = ("id", "commodity", "version", "sha256", "published_at")


class Specifications(Rows):
    """Every published version of each commodity's rules."""

    model = SpecificationVersion
    serializer_class = SpecificationVersionSerializer
    filterset_class = VersionFilter

    @file_route("application/toml")
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The file as it was published."""
        row = self.get_object()
        return download(row.file_name, row.source.encode(), "application/toml")
