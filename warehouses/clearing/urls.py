from django.urls import path

from warehouses.clearing.views import contracts, deliveries, expiry

PAGES = [
    ("lots/<int:pk>/tender/", deliveries.Tender, "lot-tender"),
    ("deliveries/", deliveries.Deliveries, "deliveries"),
    ("deliveries/<int:pk>/", deliveries.DeliveryPage, "delivery"),
    ("deliveries/<int:pk>/allocate/", deliveries.Allocate, "delivery-allocate"),
    ("deliveries/<int:pk>/settle/", deliveries.Settle, "delivery-settle"),
    ("deliveries/<int:pk>/supplement/", deliveries.Supplement, "delivery-supplement"),
    ("deliveries/<int:pk>/cancel/", deliveries.Cancel, "delivery-cancel"),
    ("deliveries/<int:pk>/default/", deliveries.BuyerDefault, "delivery-default"),
    ("allocations/<int:pk>/", deliveries.AllocationPage, "allocation"),
    ("positions/", expiry.Positions, "positions"),
    ("defaults/", expiry.Defaults, "defaults"),
    ("defaults/<int:pk>/", expiry.DefaultPage, "default"),
    ("cash-settlements/", expiry.CashSettlements, "cash-settlements"),
    ("contracts/<int:pk>/", contracts.ContractPage, "contract"),
    ("contracts/<int:pk>/draw/", contracts.DrawBuyers, "contract-draw"),
    ("contracts/<int:pk>/settle/", contracts.SettleDay, "contract-settle"),
    ("contracts/<int:pk>/close/", contracts.Close, "contract-close"),
    ("contracts/<int:pk>/statements/", contracts.IssueStatements, "contract-statements"),
]

urlpatterns = [path(route, view.as_view(), name=name) for route, view, name in PAGES]
