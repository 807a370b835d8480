"""For each released module, the names that have left it and where they are now.

"*" is all the rest. A home is a module, or `module:name` for one that was also renamed.
`Class.method` is now a function of that name.
"""

MOVED: dict[str, dict[str, str]] = {
    "ncdex_delivery.contracts.rules.months": {"*": "ncdex_delivery.months"},
    "ncdex_delivery.web.filtering": {"CommodityFilter": "ncdex_delivery.contracts.filters"},
    "warehouses.admin": {"AllocationForm DeliveryAdmin": "warehouses.clearing.admin"},
    "warehouses.api.deliveries": {
        "DocumentSerializer Documents": "warehouses.api.documents",
        "*": "warehouses.clearing.api",
    },
    "warehouses.api.urls": {"*": "warehouses.api_root"},
    "warehouses.filters": {"ByClient ClosingFilter DeliveryFilter": "warehouses.clearing.filters"},
    "warehouses.forms.actions": {
        "TenderForm BuyerForm BuyerDefaultForm TenderDayForm": "warehouses.clearing.forms",
        "DrawBuyersForm ClosingForm PositionFileForm": "warehouses.clearing.forms",
    },
    "warehouses.importers.positions": {"*": "warehouses.clearing.importers"},
    "warehouses.models": {
        "Allocation CashSettlement Default DefaultShare Delivery": "warehouses.clearing.models",
        "Expiry Obligation Position Settlement": "warehouses.clearing.models",
    },
    "warehouses.models.deliveries": {"*": "warehouses.clearing.models.deliveries"},
    "warehouses.models.expiry": {"*": "warehouses.clearing.models.expiry"},
    "warehouses.pdf.settlement": {"*": "warehouses.clearing.pdf"},
    "warehouses.selectors.dashboard": {"*": "warehouses.home.dashboard"},
    "warehouses.services.care": {
        "fails_only_on_quantity reweigh": "warehouses.services.weighings",
        "correct_weight reverse_deposit": "warehouses.services.corrections",
        "place_hold pledge release": "warehouses.services.encumbrances",
        "transfer set_enwr_number": "warehouses.services.title",
        "mark_lapses": "warehouses.services.lapses",
    },
    "warehouses.services.defaults": {"*": "warehouses.clearing.services.defaults"},
    "warehouses.services.expiry": {"*": "warehouses.clearing.services.expiry"},
    "warehouses.services.positions": {"*": "warehouses.clearing.services.positions"},
    "warehouses.services.review": {"*": "warehouses.clearing.services.review"},
    "warehouses.services.settlements": {"*": "warehouses.clearing.services.settlements"},
    "warehouses.services.statements": {"*": "warehouses.clearing.services.statements"},
    "warehouses.services.tenders": {"*": "warehouses.clearing.services.tenders"},
    "warehouses.urls": {"PAGES": "warehouses.views.urls"},
    "warehouses.views.contracts": {
        "SpecificationPage Publish": "warehouses.views.specifications",
        "*": "warehouses.clearing.views.contracts",
    },
    "warehouses.views.deliveries": {
        "DefaultPage": "warehouses.clearing.views.expiry",
        "*": "warehouses.clearing.views.deliveries",
    },
    "warehouses.views.home": {"*": "warehouses.home.views"},
    "warehouses.views.lists": {
        "CUSTODY CLEARING": "ncdex_delivery.accounts.models",
        "CODE code yes_no": "ncdex_delivery.web.lists",
        "LotTable Lots": "warehouses.views.lots",
        "DepositTable Deposits": "warehouses.views.deposits",
        "HoldingTable Holdings LedgerTable Ledger HeldLot RegisterTable": "warehouses.views.stock",
        "Register": "warehouses.views.stock",
        "CertificateTable Certificates GradingTable Gradings": "warehouses.views.quality",
        "DeliveryTable Deliveries": "warehouses.clearing.views.deliveries",
        "WithdrawalTable Withdrawals": "warehouses.views.withdrawals",
        "ClaimTable Claims": "warehouses.views.claims",
        "DocumentTable Documents": "warehouses.views.documents",
        "PositionTable Positions DefaultTable Defaults": "warehouses.clearing.views.expiry",
        "CashSettlementTable CashSettlements": "warehouses.clearing.views.expiry",
    },
    "warehouses.views.lots": {"Tender": "warehouses.clearing.views.deliveries"},
    "warehouses.views.withdrawals": {"DecideClaim": "warehouses.views.claims"},
}
