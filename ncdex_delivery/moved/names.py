"""For each released module, the names that have left it and where they are now.

"*" is all the rest. A home is a module, or `module:name` for one that was also renamed.
`Class.method` is now a function of that name.
"""

MOVED: dict[str, dict[str, str]] = {
    "ncdex_delivery.accounts.views": {
        "ClientTable Clients ClientForm AddClient": "ncdex_delivery.accounts.client_views"
    },
    "ncdex_delivery.contracts.drafting": {
        "LABELS": "ncdex_delivery.contracts.rules.hints",
        "HINTS": "ncdex_delivery.contracts.rules.hints:MEANINGS",
    },
    "ncdex_delivery.contracts.files": {
        "SPOT_FIELDS CLOSING_FIELDS": "ncdex_delivery.contracts.price_fields",
        "last_polls read_spot_prices read_closing_prices": "ncdex_delivery.contracts.price_files",
    },
    "ncdex_delivery.contracts.rules.parameters": {"Percent": "ncdex_delivery.contracts.rules.rule"},
    "ncdex_delivery.contracts.rules.specification": {
        "RESERVED_NAMES": "ncdex_delivery.contracts.rules.agreement"
    },
    "ncdex_delivery.contracts.rules.months": {"*": "ncdex_delivery.months"},
    "ncdex_delivery.tables.alignment": {"*": "ncdex_delivery.tables.formats.alignment"},
    "ncdex_delivery.tables.archives": {"*": "ncdex_delivery.tables.formats.archives"},
    "ncdex_delivery.tables.body": {"*": "ncdex_delivery.tables.layout.rows"},
    "ncdex_delivery.tables.cells": {"*": "ncdex_delivery.tables.values.cells"},
    "ncdex_delivery.tables.codes": {"*": "ncdex_delivery.tables.values.codes"},
    "ncdex_delivery.tables.columns": {"*": "ncdex_delivery.tables.values.columns"},
    "ncdex_delivery.tables.dates": {"*": "ncdex_delivery.tables.values.dates"},
    "ncdex_delivery.tables.delimited": {"*": "ncdex_delivery.tables.formats.delimited"},
    "ncdex_delivery.tables.encodings": {"*": "ncdex_delivery.tables.formats.encodings"},
    "ncdex_delivery.tables.exports": {"*": "ncdex_delivery.tables.writing.exports"},
    "ncdex_delivery.tables.finding": {
        "name_columns refuse_doubles": "ncdex_delivery.tables.layout.headings",
        "*": "ncdex_delivery.tables.layout.locate",
    },
    "ncdex_delivery.tables.formats": {"open_sheets": "ncdex_delivery.tables.formats.detect"},
    "ncdex_delivery.tables.headings": {"*": "ncdex_delivery.tables.vocabulary"},
    "ncdex_delivery.tables.numbers": {"*": "ncdex_delivery.tables.values.numbers"},
    "ncdex_delivery.tables.ods": {"*": "ncdex_delivery.tables.formats.ods"},
    "ncdex_delivery.tables.pdfs": {"*": "ncdex_delivery.tables.formats.pdf"},
    "ncdex_delivery.tables.printouts": {"*": "ncdex_delivery.tables.formats.printouts"},
    "ncdex_delivery.tables.records": {"*": "ncdex_delivery.tables.values.records"},
    "ncdex_delivery.tables.sheets": {"*": "ncdex_delivery.tables.grid"},
    "ncdex_delivery.tables.stored": {"*": "ncdex_delivery.tables.formats.number_formats"},
    "ncdex_delivery.tables.summaries": {"*": "ncdex_delivery.tables.asides"},
    "ncdex_delivery.tables.survey": {"*": "ncdex_delivery.tables.reading"},
    "ncdex_delivery.tables.table": {"*": "ncdex_delivery.tables.layout.table"},
    "ncdex_delivery.tables.templates": {"*": "ncdex_delivery.tables.writing.templates"},
    "ncdex_delivery.tables.xls": {"*": "ncdex_delivery.tables.formats.xls"},
    "ncdex_delivery.tables.xlsx": {"*": "ncdex_delivery.tables.formats.xlsx"},
    "ncdex_delivery.web.filtering": {"CommodityFilter": "ncdex_delivery.contracts.filters"},
    "warehouses.admin": {"AllocationForm DeliveryAdmin": "warehouses.clearing.admin"},
    "warehouses.api.deliveries": {
        "PositionSerializer Positions ShareSerializer": "warehouses.clearing.api.expiry",
        "DefaultSerializer Defaults CashSettlementSerializer": "warehouses.clearing.api.expiry",
        "CashSettlements": "warehouses.clearing.api.expiry",
        "DocumentSerializer Documents": "warehouses.api.documents",
        "*": "warehouses.clearing.api.deliveries",
    },
    "warehouses.api.lots": {"LabSerializer": "warehouses.api.lot_inputs"},
    "warehouses.api.urls": {"*": "warehouses.api_root"},
    "warehouses.api.withdrawals": {
        "ClaimSerializer DecisionSerializer Claims": "warehouses.api.claims"
    },
    "warehouses.filters": {"ByClient ClosingFilter DeliveryFilter": "warehouses.clearing.filters"},
    "warehouses.forms.actions": {
        "TenderForm BuyerForm BuyerDefaultForm TenderDayForm": "warehouses.clearing.forms",
        "DrawBuyersForm ClosingForm PositionFileForm": "warehouses.clearing.forms",
        "WithdrawalForm GatePassForm ClaimForm": "warehouses.forms.withdrawals",
    },
    "warehouses.importers.positions": {"*": "warehouses.clearing.importers"},
    "warehouses.models": {
        "Allocation CashSettlement Default DefaultShare Delivery": "warehouses.clearing.models",
        "Expiry Obligation Position Settlement": "warehouses.clearing.models",
    },
    "warehouses.models.deliveries": {
        "Obligation": "warehouses.clearing.models.funds",
        "*": "warehouses.clearing.models.deliveries",
    },
    "warehouses.models.expiry": {"*": "warehouses.clearing.models.expiry"},
    "warehouses.models.lots": {
        "Lot.restraint Lot.commitment Lot.quality_obstacle Lot.obstacle": "warehouses.standing"
    },
    "warehouses.models.withdrawals": {"Claim": "warehouses.models.claims"},
    "warehouses.pdf.custody": {"gate_pass": "warehouses.pdf.gate"},
    "warehouses.pdf.settlement": {"*": "warehouses.clearing.pdf"},
    "warehouses.selectors.dashboard": {"*": "warehouses.home.dashboard"},
    "warehouses.services.care": {
        "fails_only_on_quantity": "warehouses.standing",
        "reweigh": "warehouses.services.weighings",
        "correct_weight reverse_deposit": "warehouses.services.corrections",
        "place_hold pledge release": "warehouses.services.encumbrances",
        "transfer set_enwr_number": "warehouses.services.title",
        "mark_lapses": "warehouses.services.lapses",
    },
    "warehouses.services.defaults": {
        "assess_buyer_default": "warehouses.clearing.services.penalties",
        "*": "warehouses.clearing.services.defaults",
    },
    "warehouses.services.deposits": {
        "MOST_LOTS": "warehouses.weighbridge",
        "vehicle_number slip_number require_centre": "warehouses.services.yard",
    },
    "warehouses.services.expiry": {"*": "warehouses.clearing.services.expiry"},
    "warehouses.services.lots": {
        "Tally tally_of": "warehouses.services.totals",
        "Kind post reverse credit_due settle_credit move_title": "warehouses.services.ledger",
        "inputs_for regrade": "warehouses.services.grading",
    },
    "warehouses.services.outbound": {
        "recall_samples": "warehouses.services.lots",
        "decide_claim": "warehouses.services.claims",
    },
    "warehouses.services.positions": {"*": "warehouses.clearing.services.positions"},
    "warehouses.services.review": {"*": "warehouses.clearing.services.review"},
    "warehouses.services.settlements": {
        "differs": "warehouses.clearing.services.pricing",
        "supplement": "warehouses.clearing.services.supplements",
        "*": "warehouses.clearing.services.settlements",
    },
    "warehouses.services.statements": {
        "Due post_dues": "warehouses.clearing.services.dues",
        "*": "warehouses.clearing.services.statements",
    },
    "warehouses.services.tenders": {
        "allocate_day replays": "warehouses.clearing.services.draws",
        "*": "warehouses.clearing.services.tenders",
    },
    "warehouses.services.withdrawals": {
        "packages_left": "warehouses.services.packages",
        "issue_gate_pass reverse_gate_pass": "warehouses.services.gate_passes",
    },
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
    "warehouses.views.lots": {
        "LotAction DrawSample Retest AskForSample Reweigh Correct": "warehouses.views.lot_actions",
        "Reverse Hold Pledge Release Transfer SetEnwr Withdraw": "warehouses.views.lot_actions",
        "Tender": "warehouses.clearing.views.deliveries",
    },
    "warehouses.views.withdrawals": {"DecideClaim": "warehouses.views.claims"},
}
