"""Finding clients in a list, on its page and by API."""

from typing import Any

import django_filters

from ncdex_delivery.accounts import clients


class ClientFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Name or code", method="search")

    def search(self, rows: Any, name: str, text: str) -> Any:
        return clients.matching(rows, text)
