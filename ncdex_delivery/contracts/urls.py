from django.urls import path

from ncdex_delivery.contracts import views

urlpatterns = [
    path("contracts/", views.Contracts.as_view(), name="contracts"),
    path("contracts/add/", views.AddContract.as_view(), name="contract-add"),
    path("contracts/<int:pk>/expiry/", views.OverrideExpiry.as_view(), name="contract-expiry"),
    path("contracts/<int:pk>/fsp/", views.SetFsp.as_view(), name="contract-fsp"),
    path("contracts/<int:pk>/schedule/", views.SetSchedule.as_view(), name="contract-schedule"),
    path("specifications/", views.Specifications.as_view(), name="specifications"),
    path("specifications/new/", views.Draft.as_view(), name="draft-new"),
    path("specifications/upload/", views.UploadDraft.as_view(), name="draft-upload"),
    path("specifications/<int:pk>/draft/", views.Draft.as_view(), name="draft"),
    path("specifications/<int:pk>/discard/", views.DiscardDraft.as_view(), name="draft-discard"),
    path(
        "specifications/<int:pk>/file/",
        views.SpecificationSource.as_view(),
        name="specification-file",
    ),
]
