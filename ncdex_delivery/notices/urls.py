from django.urls import path

from ncdex_delivery.notices import views

urlpatterns = [
    path("", views.Notices.as_view(), name="notices"),
    path("<int:pk>/", views.NoticePage.as_view(), name="notice"),
    path("mail/", views.ChooseMail.as_view(), name="notices-mail"),
]
