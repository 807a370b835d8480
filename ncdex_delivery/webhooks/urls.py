from django.urls import path

from ncdex_delivery.webhooks import views

PAGES = [
    ("", views.Webhooks, "webhooks"),
    ("new/", views.Add, "webhook-add"),
    ("<int:pk>/", views.WebhookPage, "webhook"),
    ("<int:pk>/decide/", views.Decide, "webhook-decide"),
    ("<int:pk>/change/", views.Change, "webhook-change"),
    ("<int:pk>/secret/", views.Rotate, "webhook-rotate"),
    ("<int:pk>/test/", views.SendTest, "webhook-test"),
    ("<int:pk>/replay/", views.Replay, "webhook-replay"),
    ("<int:pk>/pause/", views.Pause, "webhook-pause"),
    ("<int:pk>/resume/", views.Resume, "webhook-resume"),
    ("<int:pk>/remove/", views.Remove, "webhook-remove"),
    ("messages/<int:pk>/", views.MessagePage, "webhook-message"),
]

urlpatterns = [path(route, view.as_view(), name=name) for route, view, name in PAGES]
