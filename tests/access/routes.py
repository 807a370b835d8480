"""Who may use each route. Every row belongs to WH1, LAB1 and M1; their rivals are outsiders."""

W, A, M, O = "warehouse1", "assayer1", "member1", "officer1"  # noqa: E741
WAREHOUSES, ASSAYERS, MEMBERS = {W, "warehouse2"}, {A, "assayer2"}, {M, "member2"}
SIGNED_IN = WAREHOUSES | ASSAYERS | MEMBERS | {O}
PUBLIC = SIGNED_IN | {None}
CUSTODY, CLEARING, IMPORTING = (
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
    (CLEARING, None, "deliveries positions defaults cash-settlements clients"),
    (IMPORTING, None, "imports samples"),
    (WAREHOUSES, None, "deposit-add"),
    (MEMBERS, None, "client-add"),
    (ASSAYERS, "certificates", "upload import-template"),
    (WAREHOUSES, "deposits", "upload import-template"),
    ({O}, "positions", "upload import-template"),
    ({O}, None, "contract-add draft-new draft-upload"),
    ({O}, "contract", "contract-expiry contract-fsp contract-schedule contract-draw"),
    ({O}, "contract", "contract-settle contract-close contract-statements"),
    ({O}, "draft", "specification specification-file draft draft-discard specification-publish"),
    ({O}, "allocation", "allocation"),
    ({M}, "api_token", "token-revoke"),
    ({W, M, O}, "deposit", "deposit"),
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
    "clients warehouses empanelments"
)
API_READS = [
    (PUBLIC, None, "api-root schema docs"),
    (SIGNED_IN, None, " ".join(f"{name}-list" for name in LISTS.split())),
    (SIGNED_IN, "contract", "contracts-detail contracts-specification"),
    ({W, M, O}, "lot", "lots-detail lots-history"),
    ({W, M, O}, "holding", "holdings-detail"),
    ({W, M, O}, "grading", "gradings-detail"),
    ({W, M, O}, "deposit", "deposits-detail"),
    ({W, M, O}, "withdrawal", "withdrawals-detail"),
    ({W, M, O}, "claim", "claims-detail"),
    ({W, M, O}, "pledge", "encumbrances-detail"),
    ({W, M, O}, "entry", "ledger-detail"),
    ({W, M, O}, "receipt", "documents-detail documents-pdf"),
    ({W, A, M, O}, "certificate", "certificates-detail certificates-attachment"),
    ({A, O}, "certificate", "certificates-source"),
    ({W, A, O}, "sample", "samples-detail"),
    ({A, O}, "scan", "imports-detail"),
    ({M, O}, "delivery", "deliveries-detail deliveries-report"),
    ({M, O}, "position", "positions-detail"),
    ({M, O}, "default", "defaults-detail"),
    ({M, O}, "cash", "cash-settlements-detail"),
    ({M, O}, "statement", "documents-xlsx"),
    (WAREHOUSES | {M, O}, "client", "clients-detail"),
    (MEMBERS | {W, O}, "warehouse", "warehouses-detail"),
    (WAREHOUSES | {A, O}, "empanelment", "empanelments-detail"),
]

WHY = {"reason": "Why"}
WEIGHING = {"weighed_kg": 5067, "packaging_kg": 67, "packages": 67, **WHY}
TRUCK = {"vehicle": "X", "gross_kg": 2, "tare_kg": 1, "packaging_kg": 0, "packages": 1}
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
    (IMPORTING, None, "imports-list", {}),
    ({A}, "scan", "imports-save", {}),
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
    ({W, O}, "pledge", "encumbrances-release", WHY),
    ({W, O}, "sample", "samples-cancel", WHY),
    ({W}, "certificate", "certificates-accept", {}),
    ({W}, "certificate", "certificates-send-back", WHY),
    ({W}, "withdrawal", "withdrawals-sample", {"lab": "LAB1"}),
    ({W}, "withdrawal", "withdrawals-gate-pass", TRUCK),
    ({M, O}, "withdrawal", "withdrawals-waive-assay", WHY),
    ({W, M, O}, "withdrawal", "withdrawals-cancel", WHY),
    ({O}, "claim", "claims-decide", {"upheld": False, **WHY}),
    ({M, O}, "delivery", "deliveries-cancel", WHY),
    ({O}, "delivery", "deliveries-allocate", {"buyer": "@client"}),
    ({O}, "delivery", "deliveries-settle", {}),
]
