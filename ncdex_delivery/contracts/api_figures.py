"""What officers announce, for back-offices to read: prices, differentials and holidays."""

import django_filters
from rest_framework import serializers

from ncdex_delivery.api import fields
from ncdex_delivery.api.views import Rows
from ncdex_delivery.contracts.filters import CommodityFilter, OfContract
from ncdex_delivery.contracts.models import ClosingPrice, Holiday, LocationDifferential, SpotPrice
from ncdex_delivery.web.filtering import DayFilter


class Dated(django_filters.FilterSet):
    date = DayFilter()
    since = DayFilter("date", "gte")
    until = DayFilter("date", "lte")


class SpotFilter(Dated):
    commodity = CommodityFilter()


class CloseFilter(Dated, OfContract):
    pass


class DifferentialFilter(OfContract):
    centre = django_filters.CharFilter(lookup_expr="iexact")


class InContract(fields.OfModel):
    commodity = serializers.CharField(source="contract.commodity")
    contract = serializers.CharField(source="contract.month")


class SpotPriceSerializer(fields.OfModel):
    class Meta:
        model = SpotPrice
        fields = ("id", "commodity", "date", "time", "price")


class ClosingPriceSerializer(InContract):
    class Meta:
        model = ClosingPrice
        fields = ("id", "commodity", "contract", "date", "price")


class DifferentialSerializer(InContract):
    class Meta:
        model = LocationDifferential
        fields = ("id", "commodity", "contract", "centre", "amount")


class HolidaySerializer(fields.OfModel):
    class Meta:
        model = Holiday
        fields = ("id", "date", "name")


class SpotPrices(Rows):
    """Each poll, in rupees for the quotation unit. A day's price is its last poll."""

    model = SpotPrice
    serializer_class = SpotPriceSerializer
    filterset_class = SpotFilter


class ClosingPrices(Rows):
    """In rupees for the quotation unit."""

    model = ClosingPrice
    serializer_class = ClosingPriceSerializer
    filterset_class = CloseFilter
    related = ("contract",)


class Differentials(Rows):
    """For delivery at an additional centre."""

    model = LocationDifferential
    serializer_class = DifferentialSerializer
    filterset_class = DifferentialFilter
    related = ("contract",)


class Holidays(Rows):
    """Days, other than weekends, on which the exchange does not trade."""

    model = Holiday
    serializer_class = HolidaySerializer
    filterset_class = Dated
