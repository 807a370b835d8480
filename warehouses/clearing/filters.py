"""Filter sets, shared by the list pages and the API."""

import django_filters as filters

from ncdex_delivery.web.filtering import DayFilter, IdFilter, choice
from warehouses.clearing.models import Delivery
from warehouses.filters import OfContract


class ByClient(OfContract):
    client = IdFilter()


class ClosingFilter(ByClient):
    current = filters.BooleanFilter(label="Still standing")


class DeliveryFilter(OfContract):
    status = choice("Status", Delivery.Status.choices)
    tender_date = DayFilter(label="Tendered on")
    supplement_due = filters.BooleanFilter("stale", label="Supplement due")
    lot = IdFilter()
