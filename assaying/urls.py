from django.urls import path

from assaying import views

urlpatterns = [
    path("samples/", views.Samples.as_view(), name="samples"),
    path("samples/<int:pk>/certificate/", views.TypeCertificate.as_view(), name="sample-certify"),
    path("samples/mark/", views.MarkPackets.as_view(), name="samples-mark"),
    path("dispatches/", views.Dispatches.as_view(), name="dispatches"),
    path("what-if/", views.WhatIf.as_view(), name="what-if"),
]
