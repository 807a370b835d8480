from django.urls import path

from warehouses.views import (
    claims,
    deposits,
    documents,
    lots,
    quality,
    specifications,
    stock,
    withdrawals,
)

PAGES = [
    ("deposits/", deposits.Deposits, "deposits"),
    ("deposits/new/", deposits.RecordDeposit, "deposit-add"),
    ("deposits/<int:pk>/", deposits.DepositPage, "deposit"),
    ("lots/", lots.Lots, "lots"),
    ("lots/<int:pk>/", lots.LotPage, "lot"),
    ("lots/<int:pk>/sample/", lots.DrawSample, "lot-sample"),
    ("lots/<int:pk>/retest/", lots.Retest, "lot-retest"),
    ("lots/<int:pk>/ask/", lots.AskForSample, "lot-ask"),
    ("lots/<int:pk>/reweigh/", lots.Reweigh, "lot-reweigh"),
    ("lots/<int:pk>/correct/", lots.Correct, "lot-correct"),
    ("lots/<int:pk>/reverse/", lots.Reverse, "lot-reverse"),
    ("lots/<int:pk>/hold/", lots.Hold, "lot-hold"),
    ("lots/<int:pk>/pledge/", lots.Pledge, "lot-pledge"),
    ("lots/<int:pk>/transfer/", lots.Transfer, "lot-transfer"),
    ("lots/<int:pk>/enwr/", lots.SetEnwr, "lot-enwr"),
    ("lots/<int:pk>/withdraw/", lots.Withdraw, "lot-withdraw"),
    ("encumbrances/<int:pk>/release/", lots.Release, "encumbrance-release"),
    ("holdings/", stock.Holdings, "holdings"),
    ("ledger/", stock.Ledger, "ledger"),
    ("register/", stock.Register, "register"),
    ("samples/<int:pk>/", quality.SamplePage, "sample"),
    ("samples/<int:pk>/cancel/", quality.CancelSample, "sample-cancel"),
    ("certificates/", quality.Certificates, "certificates"),
    ("certificates/<int:pk>/", quality.CertificatePage, "certificate"),
    ("certificates/<int:pk>/accept/", quality.Accept, "certificate-accept"),
    ("certificates/<int:pk>/return/", quality.Return, "certificate-return"),
    ("gradings/", quality.Gradings, "gradings"),
    ("gradings/<int:pk>/", lots.GradingPage, "grading"),
    ("withdrawals/", withdrawals.Withdrawals, "withdrawals"),
    ("withdrawals/<int:pk>/", withdrawals.WithdrawalPage, "withdrawal"),
    ("withdrawals/<int:pk>/sample/", withdrawals.DrawOutbound, "withdrawal-sample"),
    ("withdrawals/<int:pk>/gate-pass/", withdrawals.IssueGatePass, "withdrawal-gate-pass"),
    ("withdrawals/<int:pk>/waive/", withdrawals.Waive, "withdrawal-waive"),
    ("withdrawals/<int:pk>/cancel/", withdrawals.Cancel, "withdrawal-cancel"),
    ("gate-passes/<int:pk>/reverse/", withdrawals.ReverseGatePass, "gate-pass-reverse"),
    ("claims/", claims.Claims, "claims"),
    ("claims/<int:pk>/decide/", claims.DecideClaim, "claim-decide"),
    ("specifications/<int:pk>/", specifications.SpecificationPage, "specification"),
    ("specifications/<int:pk>/publish/", specifications.Publish, "specification-publish"),
    ("documents/", documents.Documents, "documents"),
    ("documents/<int:pk>/pdf/", documents.DocumentPdf, "document"),
    ("documents/<int:pk>/xlsx/", documents.StatementWorkbook, "document-workbook"),
]

urlpatterns = [
    path("check/<slug:token>/", documents.check, name="check"),
    *(path(route, view.as_view(), name=name) for route, view, name in PAGES),
    *(
        path(
            f"certificates/<int:pk>/{which}/",
            quality.CertificateFile.as_view(),
            {"which": which},
            f"certificate-{which}",
        )
        for which in ("source", "attachment")
    ),
]
