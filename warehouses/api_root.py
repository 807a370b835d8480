from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.permissions import AllowAny
from rest_framework.routers import APIRootView, DefaultRouter

from ncdex_delivery.accounts.api import Clients, EventKinds, Events
from ncdex_delivery.api.views import AlwaysJson
from ncdex_delivery.contracts import api_figures
from ncdex_delivery.contracts.api import Contracts, Specifications
from ncdex_delivery.imports.api import Imports
from ncdex_delivery.notices.api import Notices
from ncdex_delivery.webhooks.api import WebhookMessages, Webhooks
from warehouses.api import (
    audits,
    claims,
    deposits,
    dispatches,
    documents,
    lots,
    printing,
    quality,
    stock,
    withdrawals,
    yard,
)
from warehouses.clearing.api import deliveries, draws, expiry, funds
from warehouses.home.api import Find

ROUTES = {
    "lots": lots.Lots,
    "holdings": stock.Holdings,
    "gradings": quality.Gradings,
    "certificates": quality.Certificates,
    "contracts": Contracts,
    "tenders": deliveries.Tenders,
    "deliveries": deliveries.Deliveries,
    "withdrawals": withdrawals.Withdrawals,
    "claims": claims.Claims,
    "obligations": funds.Obligations,
    "payments": funds.Payments,
    "intentions": draws.Intentions,
    "allocations": draws.Allocations,
    "positions": expiry.Positions,
    "defaults": expiry.Defaults,
    "cash-settlements": expiry.CashSettlements,
    "documents": documents.Documents,
    "events": Events,
    "deposits": deposits.Deposits,
    "trucks": yard.Trucks,
    "weighings": stock.Weighings,
    "gate-passes": withdrawals.GatePasses,
    "losses": claims.Losses,
    "audits": audits.Audits,
    "client-corrections": lots.ClientCorrections,
    "samples": quality.Samples,
    "imports": Imports,
    "encumbrances": lots.Encumbrances,
    "ledger": stock.Ledger,
    "stock-register": stock.StockRegister,
    "clients": Clients,
    "warehouses": deposits.Warehouses,
    "empanelments": quality.Empanelments,
    "dispatches": dispatches.Dispatches,
    "packets": dispatches.Packets,
    "printing": printing.Printing,
    "find": Find,
    "funds": funds.Funds,
    "specifications": Specifications,
    "spot-prices": api_figures.SpotPrices,
    "closing-prices": api_figures.ClosingPrices,
    "differentials": api_figures.Differentials,
    "holidays": api_figures.Holidays,
    "event-kinds": EventKinds,
    "webhooks": Webhooks,
    "webhook-messages": WebhookMessages,
    "notices": Notices,
}


class Root(APIRootView):
    permission_classes = (AllowAny,)
    content_negotiation_class = AlwaysJson


class Router(DefaultRouter):
    APIRootView = Root
    include_format_suffixes = False


router = Router()
for prefix, view in ROUTES.items():
    router.register(prefix, view, prefix)

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html"),
        name="docs",
    ),
    *router.urls,
]
