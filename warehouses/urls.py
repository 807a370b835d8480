from django.urls import include, path

from warehouses.demo.tour import sign_in
from warehouses.home.search import Find
from warehouses.home.views import home

urlpatterns = [
    path("", home, name="home"),
    path("find/", Find.as_view(), name="find"),
    path("demo/", sign_in, name="demo-sign-in"),
    path("", include("warehouses.views.urls")),
    path("", include("warehouses.clearing.urls")),
]
