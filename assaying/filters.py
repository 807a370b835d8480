from typing import Any

import django_filters
from django.db.models import Q, QuerySet

from assaying.models import Certificate, Outcome, Sample
from ncdex_delivery.contracts.filters import CommodityFilter
from ncdex_delivery.web.filtering import IdFilter, choice, grade_choices


class SampleFilter(django_filters.FilterSet):
    code = django_filters.CharFilter(label="Sample code", lookup_expr="icontains")
    commodity = CommodityFilter("contract__commodity")
    status = choice("Status", Sample.Status.choices)


class CertificateFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Number or sample", method="search")
    commodity = CommodityFilter("sample__contract__commodity")
    status = choice("Status", Certificate.Status.choices)
    outcome = choice("Grade", grade_choices(Outcome.choices))
    sample = IdFilter()

    def search(self, certificates: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return certificates.filter(Q(number__icontains=text) | Q(sample__code=text.upper()))
