"""The one search box: a scan, or any number, vehicle, slip, stack or client, whole or in part."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlencode, urlsplit

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from assaying.models import Dispatch, Sample
from ncdex_delivery.accounts import clients
from ncdex_delivery.accounts.models import ASSAYER, Client, User
from ncdex_delivery.imports.models import Import
from ncdex_delivery.web.filters import day
from ncdex_delivery.web.pages import Page
from warehouses.clearing.models import Default, Delivery, Payment
from warehouses.models import Claim, Deposit, Document, GatePass, Lot, StockAudit, Truck, Withdrawal
from warehouses.selectors.access import certificates_for
from warehouses.services.yard import vehicle_number

MOST = 10
SHORTEST_PART = 3
LONGEST = 300
NONE = Q()  # no way of finding, so no query
_SAMPLE_CODE = re.compile(r"S?[- ]?([A-Z0-9]{4})[- ]?([A-Z0-9]{4})")


class Hit(NamedTuple):
    name: str
    url: str
    detail: str
    id: int


class Kind(NamedTuple):
    """`whole` finds the row that the text is the name of, and `parts` those that it occurs in.

    Each is a query of its own, as an index cannot serve a choice between two tables.
    """

    title: str
    rows: Any
    whole: Q
    parts: Sequence[Q]
    detail: Callable[[Any], object]
    url: Callable[[Any], str] = lambda row: row.get_absolute_url()


def scanned(text: str) -> str:
    """A hand-held reader types out a QR code's address."""
    text = " ".join(text.replace("\0", "").split())[:LONGEST]
    if re.match(r"https?://[^\[\]]+$", text):
        address = urlsplit(text)
        return parse_qs(address.query).get("q", [address.path.strip("/").rpartition("/")[2]])[0]
    return text


def _holding(text: str, *names: str) -> Q:
    lookup = "icontains" if len(text) >= SHORTEST_PART else "iexact"
    return Q(*((f"{name}__{lookup}", text) for name in names if text), _connector=Q.OR)


def _kinds(user: User, text: str) -> Iterator[Kind]:
    def numbered(
        title: str, model: Any, detail: Callable[[Any], object], part: Q = NONE, *related: str
    ) -> Kind:
        """L-000012 is the whole of a lot's number, and 12 only a part of many numbers."""
        rows = model.objects.visible_to(user)
        rows = rows.select_related(*related) if related else rows
        number = Q(pk=pk) if (pk := model.pk_of(text)) else NONE
        if text.isdecimal():
            return Kind(title, rows, NONE, [number, part], detail)
        return Kind(title, rows, number, [part], detail)

    code = _SAMPLE_CODE.fullmatch(text.upper())
    at_lab = user.role == ASSAYER
    yield Kind(
        "Samples",
        Sample.objects.visible_to(user),
        Q(code=f"S-{code[1]}-{code[2]}") if code else NONE,
        [_holding(text, "code"), _holding(text, "packet__seal" if at_lab else "draw__seals")],
        lambda sample: day(sample.drawn_on),
    )
    yield Kind(
        "Certificates",
        certificates_for(user).select_related("sample").defer("bales"),
        Q(number__iexact=text),
        [_holding(text, "number")],
        lambda c: c.sample,
    )
    yield numbered(
        "Dispatch notes", Dispatch, lambda note: note.lab, _holding(text, "carrier"), "lab"
    )
    yield numbered("Uploaded files", Import, lambda job: job.file, NONE, "file")
    if at_lab:
        return
    vehicle = vehicle_number(text)
    yield numbered(
        "Lots",
        Lot,
        lambda lot: f"{lot.stack} · {lot.holder.name}",
        _holding(text, "stack", "enwr_number", "marks"),
        "holder",
    )
    yield numbered(
        "Deposits",
        Deposit,
        lambda d: f"{d.vehicle} · {d.slip}",
        _holding(text, "slip") | _holding(vehicle, "vehicle"),
    )
    yield numbered(
        "Trucks",
        Truck,
        lambda truck: truck.vehicle,
        _holding(text, "slip") | _holding(vehicle, "vehicle"),
    )
    yield numbered("Withdrawals", Withdrawal, lambda w: w.lot, NONE, "lot")
    passes = numbered("Gate passes", GatePass, lambda p: p.vehicle, _holding(vehicle, "vehicle"))
    yield passes._replace(url=lambda p: reverse("withdrawal", args=[p.withdrawal_id]))
    yield numbered("Deliveries", Delivery, lambda delivery: delivery.lot, NONE, "lot")
    yield numbered(
        "Payments", Payment, lambda p: p.bank_reference, _holding(text, "bank_reference")
    )
    yield numbered("Claims", Claim, lambda claim: claim.lot, NONE, "lot")
    yield numbered("Defaults", Default, lambda default: day(default.date))
    yield numbered("Stock audits", StockAudit, lambda audit: audit.warehouse, NONE, "warehouse")
    yield Kind(
        "Documents",
        Document.objects.visible_to(user).defer("snapshot"),
        Q(number__iexact=text) | Q(token=text),
        [_holding(text, "number")],
        lambda document: document.get_kind_display(),
        lambda document: f"{reverse('documents')}?{urlencode({'number': document.number})}",
    )
    known = Client.objects.visible_to(user).select_related("member")
    yield Kind(
        "Clients",
        known,
        Q(pk__in=clients.named_exactly(known, text).values("pk")),
        [clients.matching_all(text)] if len(text) >= SHORTEST_PART else [],
        lambda client: client.member,
        lambda client: f"{reverse('lots')}?client={client.pk}",
    )


def _hits(kind: Kind, *ways: Q) -> list[Hit]:
    newest = kind.rows.order_by("-pk")
    ids = {
        pk
        for way in ways
        if way
        for pk in newest.filter(way).values_list("pk", flat=True)[: MOST + 1]
    }
    rows = newest.filter(pk__in=ids)[: MOST + 1] if ids else []
    return [Hit(str(row), kind.url(row), str(kind.detail(row) or ""), row.pk) for row in rows]


def kinds_to_search(user: User, text: str) -> list[Kind]:
    return list(_kinds(user, text)) if text else []


def search(kinds: Sequence[Kind]) -> list[tuple[Kind, list[Hit]]]:
    """Of each kind, the newest hits, and one over `MOST` if there are more."""
    return [(kind, hits) for kind in kinds if (hits := _hits(kind, kind.whole, *kind.parts))]


class Find(Page):
    title = "Find"
    template_name = "warehouses/find.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        text = scanned(request.GET.get("q", ""))
        kinds = kinds_to_search(self.user, text)
        # A row's own number opens it, before the documents that bear the same number.
        own = (kind for kind in kinds if kind.rows.model not in (Document, Client))
        named = [hit for kind in own for hit in _hits(kind, kind.whole)]
        if len(named) == 1 and not text.isdecimal():
            return redirect(named[0].url)
        found = [(kind.title, hits) for kind, hits in search(kinds)]
        if len(found) == 1 and len(found[0][1]) == 1:
            return redirect(found[0][1][0].url)
        groups = [(title, hits[:MOST], len(hits) > MOST) for title, hits in found]
        return self.render_to_response(self.get_context_data(searched=text, groups=groups))
