from django.urls import path

from warehouses.clearing.views import contracts, deliveries, expiry, funds

PAGES = [
    ("lots/tender/", deliveries.TenderLots, "lots-tender"),
    ("lots/<int:pk>/tender/", deliveries.Tender, "lot-tender"),
    ("deliveries/", deliveries.Deliveries, "deliveries"),
    ("deliveries/<int:pk>/", deliveries.DeliveryPage, "delivery"),
    ("deliveries/<int:pk>/allocate/", deliveries.Allocate, "delivery-allocate"),
    ("deliveries/<int:pk>/settle/", deliveries.Settle, "delivery-settle"),
    ("deliveries/<int:pk>/supplement/", deliveries.Supplement, "delivery-supplement"),
    ("deliveries/<int:pk>/cancel/", deliveries.Cancel, "delivery-cancel"),
    ("deliveries/<int:pk>/default/", deliveries.BuyerDefault, "delivery-default"),
    ("deliveries/<int:pk>/pay-out/", deliveries.PayOut, "delivery-pay-out"),
    ("deliveries/<int:pk>/reverse/", deliveries.ReverseSettlement, "delivery-reverse"),
    ("deliveries/<int:pk>/reinstate/", deliveries.UndoDefault, "delivery-reinstate"),
    ("funds/", funds.Funds, "funds"),
    ("obligations/", funds.Obligations, "obligations"),
    ("payments/", funds.Payments, "payments"),
    ("payments/new/", funds.RecordPayment, "payment-add"),
    ("payments/<int:pk>/", funds.PaymentPage, "payment"),
    ("payments/<int:pk>/reverse/", funds.ReversePayment, "payment-reverse"),
    ("allocations/<int:pk>/", deliveries.AllocationPage, "allocation"),
    ("positions/", expiry.Positions, "positions"),
    ("defaults/", expiry.Defaults, "defaults"),
    ("defaults/<int:pk>/", expiry.DefaultPage, "default"),
    ("cash-settlements/", expiry.CashSettlements, "cash-settlements"),
    ("contracts/<int:pk>/", contracts.ContractPage, "contract"),
    ("defaults/<int:pk>/waive/", expiry.WaiveDefault, "default-waive"),
    ("defaults/<int:pk>/end-waiver/", expiry.EndWaiver, "default-end-waiver"),
    ("defaults/<int:pk>/correct/", expiry.CorrectDefault, "default-correct"),
    ("cash-settlements/<int:pk>/penalty/", expiry.AssessOddLot, "odd-lot-penalty"),
    ("contracts/<int:pk>/intention/", contracts.StateIntention, "contract-intention"),
    ("contracts/<int:pk>/pay-out/", contracts.PayOutDay, "contract-pay-out"),
    ("contracts/<int:pk>/supplement/", contracts.SupplementAll, "contract-supplement"),
    ("contracts/<int:pk>/draw/", contracts.DrawBuyers, "contract-draw"),
    ("contracts/<int:pk>/settle/", contracts.SettleDay, "contract-settle"),
    ("contracts/<int:pk>/close/", contracts.Close, "contract-close"),
    ("contracts/<int:pk>/statements/", contracts.IssueStatements, "contract-statements"),
]

urlpatterns = [path(route, view.as_view(), name=name) for route, view, name in PAGES]
