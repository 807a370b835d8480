from django.urls import include, path

from warehouses.home.views import home

urlpatterns = [
    path("", home, name="home"),
    path("", include("warehouses.views.urls")),
    path("", include("warehouses.clearing.urls")),
]
