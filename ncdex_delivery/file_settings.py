"""Settings for the commands that work on files: the same, with only the apps that they read."""

from ncdex_delivery.settings import *  # noqa: F403

INSTALLED_APPS = [
    "assaying",
    "ncdex_delivery.imports",
    "ncdex_delivery.contracts",
    "ncdex_delivery.accounts",
    "ncdex_delivery",
    "django.contrib.auth",
    "django.contrib.contenttypes",
]
