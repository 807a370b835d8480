from django.urls import path

from ncdex_delivery.imports import views

urlpatterns = [
    path("", views.Imports.as_view(), name="imports"),
    path("<int:pk>/", views.ImportPage.as_view(), name="import"),
    path("<int:pk>/original/", views.Original.as_view(), name="import-file"),
    path("<int:pk>/picture/", views.Picture.as_view(), name="import-picture"),
    path("new/<slug:kind>/", views.Upload.as_view(), name="upload"),
    path("new/<slug:kind>/template/", views.BlankTemplate.as_view(), name="import-template"),
]
