from django.contrib.auth.views import LogoutView
from django.urls import path

from ncdex_delivery.accounts import client_views, job_views, views
from ncdex_delivery.languages.choice import choose

urlpatterns = [
    path("login/", views.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("language/", choose, name="language"),
    path("login/code/", views.SecondFactor.as_view(), name="second-factor"),
    path("password/forgot/", views.ForgotPassword.as_view(), name="password_reset"),
    path(
        "password/set/<uidb64>/<token>/",
        views.ChoosePassword.as_view(),
        name="password_reset_confirm",
    ),
    path("account/", views.Account.as_view(), name="account"),
    path("account/password/", views.ChangePassword.as_view(), name="password_change"),
    path("account/authenticator/", views.Authenticator.as_view(), name="authenticator"),
    path("account/tokens/<int:pk>/revoke/", views.RevokeToken.as_view(), name="token-revoke"),
    path("clients/", client_views.Clients.as_view(), name="clients"),
    path("clients/add/", client_views.AddClient.as_view(), name="client-add"),
    path("clients/search/", client_views.ClientSearch.as_view(), name="client-search"),
    path("clients/<int:pk>/", client_views.ChangeClient.as_view(), name="client"),
    path("approvals/<int:pk>/", views.DecideApproval.as_view(), name="approval"),
    path("failed-jobs/", job_views.FailedJobs.as_view(), name="failed-jobs"),
    path("failed-jobs/<int:pk>/", job_views.RetryJob.as_view(), name="failed-job"),
]
