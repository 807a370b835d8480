"""Who may use each route. Every row belongs to WH1, LAB1 and M1; their rivals are outsiders."""

W, A, M, O = "warehouse1", "assayer1", "member1", "officer1"  # noqa: E741
WAREHOUSES, ASSAYERS, MEMBERS = {W, "warehouse2"}, {A, "assayer2"}, {M, "member2"}
SIGNED_IN = WAREHOUSES | ASSAYERS | MEMBERS | {O}
PUBLIC = SIGNED_IN | {None}
CUSTODY, CLEARING, AT_WORK = (
    WAREHOUSES | MEMBERS | {O},
    MEMBERS | {O},
    WAREHOUSES | ASSAYERS | {O},
)

# Each line: who is let in, the row in the address (see the `rows` fixture), and the routes' names.
PAGES = [
    (PUBLIC, None, "login logout password_reset healthz readyz"),
    (PUBLIC, "reset", "password_reset_confirm"),
    (PUBLIC, "token", "check"),
    (SIGNED_IN, None, "home account password_change authenticator second-factor what-if"),
    (SIGNED_IN, None, "contracts specifications certificates"),
    (SIGNED_IN, "contract", "contract"),
    (SIGNED_IN, "published", "specification specification-file"),
    (CUSTODY, None, "lots deposits holdings ledger register gradings withdrawals claims documents"),
    (CUSTODY, None, "losses"),
    (WAREHOUSES | {O}, None, "trucks audits"),
    (CLEARING, None, "deliveries positions defaults cash-settlements clients"),
    (SIGNED_IN, None, "imports find"),
    (AT_WORK, None, "samples dispatches"),
    (PUBLIC, None, "demo-sign-in language"),
    (CUSTODY, None, "client-search lots-receipts documents-print"),
    (WAREHOUSES, None, "lots-sample samples-send certificates-review"),
    (WAREHOUSES | {O}, None, "samples-labels lots-cards"),
    (WAREHOUSES | MEMBERS, None, "lots-withdraw"),
    (MEMBERS, None, "lots-tender"),
    (MEMBERS, "clients", "upload import-template"),
    (ASSAYERS, None, "samples-mark"),
    ({M, O}, "client", "client"),
    ({W, A, O}, "dispatch", "dispatch dispatch-pdf"),
    ({A}, "certificate", "certificate-recall"),
    (WAREHOUSES, None, "deposit-add truck-add"),
    (MEMBERS, None, "client-add"),
    (ASSAYERS, "certificates", "upload import-template"),
    (WAREHOUSES, "deposits", "upload import-template"),
    ({O}, "positions", "upload import-template"),
    ({O}, None, "contract-add draft-new draft-upload"),
    ({O}, "contract", "contract-expiry contract-fsp contract-schedule contract-draw"),
    ({O}, "contract", "contract-settle contract-close contract-statements"),
    ({O}, "draft", "specification specification-file draft draft-discard specification-publish"),
    ({M, O}, "allocation", "allocation"),
    (CLEARING, None, "funds obligations payments"),
    ({O}, None, "payment-add"),
    ({O}, "payments", "upload import-template"),
    ({M, O}, "payment", "payment"),
    ({O}, "payment", "payment-reverse"),
    ({O}, "delivery", "delivery-pay-out delivery-reverse delivery-reinstate"),
    ({O}, "default", "default-waive default-end-waiver default-correct"),
    ({O}, "cash", "odd-lot-penalty"),
    (MEMBERS, "contract", "contract-intention"),
    ({O}, "contract", "contract-pay-out contract-supplement"),
    ({O}, "approval", "approval"),
    ({O}, None, "failed-jobs"),
    ({O}, "failed_job", "failed-job"),
    ({M}, "api_token", "token-revoke"),
    (SIGNED_IN, None, "notices notices-mail webhooks webhook-add"),
    ({M}, "notice", "notice"),
    ({M, O}, "webhook", "webhook"),
    ({O}, "webhook", "webhook-decide"),
    ({M}, "webhook", "webhook-change webhook-rotate webhook-test webhook-replay"),
    ({M}, "webhook", "webhook-pause webhook-resume webhook-remove"),
    ({M, O}, "message", "webhook-message"),
    ({W, M, O}, "deposit", "deposit deposit-slip"),
    ({W, O}, "deposit", "deposit-correct"),
    ({W, O}, "truck", "truck"),
    ({W}, "truck", "truck-correct truck-send-away"),
    ({W}, "lot", "lot-split"),
    ({W, O}, "lot", "lot-undo-split lot-client lot-checks"),
    ({O}, "lot", "lot-let-stand lot-write-off"),
    ({W, M, O}, "question", "client-correction-decide"),
    ({W, M, O}, "claim", "claim"),
    ({O}, "loss", "loss-reverse"),
    ({O}, None, "audit-add"),
    ({W, O}, "audit", "audit"),
    ({O}, "audit", "audit-count audit-complete audit-cancel"),
    ({O}, "stock-count", "upload import-template"),
    ({W, M, O}, "lot", "lot"),
    ({W}, "lot", "lot-sample lot-reweigh lot-enwr"),
    ({W, O}, "lot", "lot-retest lot-correct lot-reverse lot-hold"),
    ({W, M}, "lot", "lot-withdraw"),
    ({M, O}, "lot", "lot-ask lot-transfer"),
    ({M}, "lot", "lot-pledge lot-tender"),
    ({W, O}, "pledge", "encumbrance-release"),
    ({W, A, O}, "sample", "sample"),
    ({W, O}, "sample", "sample-cancel"),
    ({A}, "sample", "sample-certify"),
    ({A, O}, "scan", "import import-file import-picture"),
    ({W, A, M, O}, "certificate", "certificate certificate-attachment"),
    ({A, O}, "certificate", "certificate-source"),
    ({W}, "certificate", "certificate-accept certificate-return"),
    ({W, M, O}, "grading", "grading"),
    ({W, M, O}, "withdrawal", "withdrawal withdrawal-cancel"),
    ({W}, "withdrawal", "withdrawal-sample withdrawal-gate-pass"),
    ({M, O}, "withdrawal", "withdrawal-waive"),
    ({W, O}, "gate_pass", "gate-pass-reverse"),
    ({O}, "claim", "claim-decide"),
    ({M, O}, "delivery", "delivery delivery-cancel"),
    ({O}, "delivery", "delivery-allocate delivery-settle delivery-supplement delivery-default"),
    ({M, O}, "default", "default"),
    ({W, M, O}, "receipt", "document"),
    ({M, O}, "report", "document"),
    ({M, O}, "statement", "document document-workbook"),
]

LISTS = (
    "lots holdings gradings certificates contracts deliveries withdrawals claims "
    "positions defaults "
    "cash-settlements documents events deposits samples imports encumbrances ledger stock-register "
    "clients warehouses empanelments trucks weighings gate-passes losses audits client-corrections "
    "obligations payments intentions allocations dispatches packets find funds specifications "
    "spot-prices closing-prices differentials holidays event-kinds webhooks webhook-messages "
    "notices"
)
API_READS = [
    (PUBLIC, None, "api-root schema docs"),
    (SIGNED_IN, None, " ".join(f"{name}-list" for name in LISTS.split())),
    (SIGNED_IN, "contract", "contracts-detail contracts-specification"),
    ({W, M, O}, "lot", "lots-detail lots-history lots-standing"),
    ({W, M, O}, "weighing", "weighings-detail"),
    ({W, M, O}, "gate_pass", "gate-passes-detail"),
    ({W, M, O}, "loss", "losses-detail"),
    ({W, M, O}, "question", "client-corrections-detail"),
    ({W, O}, "truck", "trucks-detail"),
    ({W, O}, "audit", "audits-detail audits-lines"),
    ({W, M, O}, "holding", "holdings-detail"),
    ({W, M, O}, "grading", "gradings-detail"),
    ({W, M, O}, "deposit", "deposits-detail deposits-slip"),
    ({W, M, O}, "withdrawal", "withdrawals-detail"),
    ({W, M, O}, "claim", "claims-detail"),
    ({W, M, O}, "pledge", "encumbrances-detail"),
    ({W, M, O}, "entry", "ledger-detail"),
    ({W, M, O}, "receipt", "documents-detail documents-pdf"),
    ({W, A, M, O}, "certificate", "certificates-detail certificates-attachment"),
    ({A, O}, "certificate", "certificates-source"),
    ({W, A, O}, "sample", "samples-detail"),
    ({A, O}, "scan", "imports-detail"),
    ({M, O}, "delivery", "deliveries-detail deliveries-report deliveries-current-report"),
    ({M, O}, "balance", "obligations-detail"),
    ({M, O}, "payment", "payments-detail"),
    ({M, O}, "intention", "intentions-detail"),
    ({M, O}, "allocation", "allocations-detail allocations-replay"),
    ({M, O}, "position", "positions-detail"),
    ({M, O}, "default", "defaults-detail"),
    ({M, O}, "cash", "cash-settlements-detail"),
    ({M, O}, "statement", "documents-xlsx documents-lines"),
    ({A, O}, "scan", "imports-original"),
    (ASSAYERS, None, "imports-template?kind=certificates&commodity=CASTOR"),
    ({W, A, O}, "dispatch", "dispatches-detail dispatches-pdf"),
    ({W, A, O}, "packet", "packets-detail"),
    ({W, O}, None, "printing-labels?samples=@sample printing-stack-cards?lots=@lot"),
    ({W, M, O}, None, "printing-documents?documents=@receipt"),
    (SIGNED_IN, "published", "specifications-detail specifications-file"),
    ({O}, "draft", "specifications-detail specifications-file"),
    (SIGNED_IN, "spot", "spot-prices-detail"),
    (SIGNED_IN, "close", "closing-prices-detail"),
    (SIGNED_IN, "differential", "differentials-detail"),
    (SIGNED_IN, "holiday", "holidays-detail"),
    ({M, O}, "webhook", "webhooks-detail"),
    ({M, O}, "message", "webhook-messages-detail"),
    ({M}, "notice", "notices-detail"),
    (SIGNED_IN, None, "notices-mail"),
    (WAREHOUSES | {M, O}, "client", "clients-detail"),
    (MEMBERS | {W, O}, "warehouse", "warehouses-detail"),
    (WAREHOUSES | {A, O}, "empanelment", "empanelments-detail"),
]

WHY = {"reason": "Why"}
WEIGHING = {"weighed_kg": 5067, "packaging_kg": 67, "packages": 67, **WHY}
TRUCK = {"vehicle": "X", "gross_kg": 2, "tare_kg": 1, "packaging_kg": 0, "packages": 1}
FIRST = {"vehicle": "X", "first_kg": 7250}
LOAD = {"withdrawal": "@withdrawal", "packages": 1, "packaging_kg": 1}
ARRIVAL = {
    "warehouse": "@warehouse",
    "client": "@client",
    "commodity": "CASTOR",
    "vehicle": "X",
    "gross_kg": 2,
    "tare_kg": 1,
    "lots": [],
}
RESULT = {
    "sample": "@code",
    "number": "9",
    "tested_on": "2024-04-15",
    "valid_until": "2024-09-01",
    "method": "M",
    "signatory": "S",
}
# With a well-formed body, so that only permission can stand in the way. "@name" is that row.
API_WRITES = [
    (SIGNED_IN, None, "gradings-what-if", {"commodity": "CASTOR"}),
    (SIGNED_IN, "contract", "contracts-check-order contracts-check-position contracts-margins", {}),
    (MEMBERS, None, "clients-list", {"code": "NEW", "name": "New"}),
    (SIGNED_IN, None, "imports-list", {}),
    ({A}, "scan", "imports-save imports-read-again", {}),
    ({M}, "client", "clients-change", {"name": "New"}),
    ({W}, "lot", "lots-enwr", {"enwr_number": "1"}),
    ({W}, None, "dispatches-list", {"samples": ["@sample"]}),
    ({A}, "packet", "packets-mark", {}),
    (SIGNED_IN, None, "notices-mail notices-mark-read", {}),
    (SIGNED_IN, None, "webhooks-list", {"url": "ftp://refused"}),
    ({O}, "webhook", "webhooks-decide", {"approved": True}),
    ({M}, "webhook", "webhooks-change webhooks-pause webhooks-resume webhooks-test", {}),
    ({M}, "webhook", "webhooks-replay webhooks-rotate-secret", {}),
    ({M}, "message", "webhook-messages-replay", {}),
    ({W}, None, "deposits-list", ARRIVAL),
    ({A}, None, "certificates-list", RESULT),
    ({M}, None, "tenders-list", {"lots": ["@lot"]}),
    ({W, M}, None, "withdrawals-list", {"lot": "@lot"}),
    ({W}, "lot", "lots-sample", {"lab": "LAB1"}),
    ({W, O}, "lot", "lots-retest", {"lab": "LAB2", **WHY}),
    ({M, O}, "lot", "lots-request-test", {"purpose": "retest", **WHY}),
    ({W}, "lot", "lots-reweigh", WEIGHING),
    ({W, O}, "lot", "lots-correct", WEIGHING),
    ({W, O}, "lot", "lots-reverse lots-hold", WHY),
    ({M}, "lot", "lots-pledge", {"lender": "Bank", "amount": 1}),
    ({M, O}, "lot", "lots-transfer", {"client": "M1/C2", **WHY}),
    ({W}, "lot", "lots-split", {"lots": [], **WHY}),
    ({W, O}, "lot", "lots-undo-split", WHY),
    ({W, O}, "lot", "lots-correct-client", {"client": "@client", **WHY}),
    ({W, O}, "lot", "lots-gate-checks", {"gate_facts": {}}),
    ({O}, "lot", "lots-let-grade-stand lots-write-off", WHY),
    ({O}, "loss", "losses-reverse", WHY),
    ({M, O}, "question", "client-corrections-decide", {"agreed": True}),
    ({W, O}, "deposit", "deposits-correct", {"gross_kg": 12300, "tare_kg": 7250, **WHY}),
    (
        {W},
        None,
        "trucks-list",
        {"warehouse": "@warehouse", "client": "@client", "purpose": "collect", **FIRST},
    ),
    ({W}, "truck", "trucks-correct", {**FIRST, **WHY}),
    ({W}, "truck", "trucks-send-away", WHY),
    ({W}, "truck", "trucks-unload", {"tare_kg": 7250, "lots": []}),
    ({W}, "truck", "trucks-load", {"gross_kg": 7250, "loads": []}),
    (
        {W},
        None,
        "gate-passes-list",
        {"vehicle": "X", "gross_kg": 7300, "tare_kg": 7250, "loads": [LOAD]},
    ),
    ({W, O}, "gate_pass", "gate-passes-reverse", WHY),
    ({O}, None, "audits-list", {"warehouse": "@warehouse"}),
    ({O}, "audit", "audits-count", {"counts": []}),
    ({O}, "audit", "audits-complete", {"auditor": "A"}),
    ({O}, "audit", "audits-cancel", WHY),
    ({W, O}, "pledge", "encumbrances-release", WHY),
    ({W, O}, "sample", "samples-cancel", WHY),
    ({W}, "certificate", "certificates-accept", {}),
    ({W}, "certificate", "certificates-send-back", WHY),
    ({A}, "certificate", "certificates-recall", WHY),
    ({W}, "withdrawal", "withdrawals-sample", {"lab": "LAB1"}),
    ({W}, "withdrawal", "withdrawals-gate-pass", TRUCK),
    ({M, O}, "withdrawal", "withdrawals-waive-assay", WHY),
    ({W, M, O}, "withdrawal", "withdrawals-cancel", WHY),
    ({O}, "claim", "claims-decide", {"upheld": False, **WHY}),
    ({M, O}, "delivery", "deliveries-cancel", WHY),
    ({O}, "delivery", "deliveries-allocate", {"buyer": "@client"}),
    ({O}, "delivery", "deliveries-settle deliveries-pay-out", {}),
    ({O}, None, "payments-list", {"member": "M1", "amount": 1, "bank_reference": "X"}),
    (
        {M},
        None,
        "intentions-list",
        {"commodity": "CASTOR", "contract": "2024-04", "client": "@client", "lots": 0},
    ),
]

# What a warehouse, lab or member does on a page, and the route that does the same.
BY_API = """
what-if:gradings-what-if contracts:contracts-list contract:contracts-detail
specifications:specifications-list specification:specifications-detail
specification-file:specifications-file certificates:certificates-list lots:lots-list
deposits:deposits-list holdings:holdings-list ledger:ledger-list register:stock-register-list
gradings:gradings-list withdrawals:withdrawals-list claims:claims-list documents:documents-list
losses:losses-list trucks:trucks-list audits:audits-list deliveries:deliveries-list
positions:positions-list defaults:defaults-list cash-settlements:cash-settlements-list
clients:clients-list imports:imports-list find:find-list samples:samples-list
dispatches:dispatches-list client-search:clients-list lots-receipts:printing-documents
documents-print:printing-documents lots-sample:lots-sample samples-send:dispatches-list
certificates-review:certificates-accept samples-labels:printing-labels
lots-cards:printing-stack-cards lots-withdraw:withdrawals-list lots-tender:tenders-list
upload:imports-list import-template:imports-template samples-mark:packets-mark
client:clients-change dispatch:dispatches-detail dispatch-pdf:dispatches-pdf
certificate-recall:certificates-recall deposit-add:deposits-list truck-add:trucks-list
client-add:clients-list allocation:allocations-replay funds:funds-list
obligations:obligations-list payments:payments-list payment:payments-detail
contract-intention:intentions-list deposit:deposits-detail deposit-slip:deposits-slip
deposit-correct:deposits-correct truck:trucks-detail truck-correct:trucks-correct
truck-send-away:trucks-send-away lot-split:lots-split lot-undo-split:lots-undo-split
lot-client:lots-correct-client lot-checks:lots-gate-checks
client-correction-decide:client-corrections-decide claim:claims-detail audit:audits-lines
lot:lots-detail lot-sample:lots-sample lot-reweigh:lots-reweigh lot-enwr:lots-enwr
lot-retest:lots-retest lot-correct:lots-correct lot-reverse:lots-reverse lot-hold:lots-hold
lot-withdraw:withdrawals-list lot-ask:lots-request-test lot-transfer:lots-transfer
lot-pledge:lots-pledge lot-tender:tenders-list encumbrance-release:encumbrances-release
sample:samples-detail sample-cancel:samples-cancel sample-certify:certificates-list
import:imports-read-again import-file:imports-original import-picture:imports-original
certificate:certificates-detail certificate-attachment:certificates-attachment
certificate-source:certificates-source certificate-accept:certificates-accept
certificate-return:certificates-send-back grading:gradings-detail withdrawal:withdrawals-detail
withdrawal-cancel:withdrawals-cancel withdrawal-sample:withdrawals-sample
withdrawal-gate-pass:gate-passes-list withdrawal-waive:withdrawals-waive-assay
gate-pass-reverse:gate-passes-reverse delivery:deliveries-detail
delivery-cancel:deliveries-cancel default:defaults-detail document:documents-pdf
document-workbook:documents-xlsx notices:notices-list notice:notices-detail
notices-mail:notices-mail webhooks:webhooks-list webhook-add:webhooks-list
webhook:webhook-messages-list webhook-change:webhooks-change webhook-rotate:webhooks-rotate-secret
webhook-test:webhooks-test webhook-replay:webhooks-replay webhook-pause:webhooks-pause
webhook-resume:webhooks-resume webhook-remove:webhooks-detail
webhook-message:webhook-messages-replay
"""
# A token must not be able to make itself another, or to take over its user's sign-in.
PAGE_ONLY = "home account password_change authenticator second-factor token-revoke"
